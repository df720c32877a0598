//! Proofs that state their own formula: a hypothesis or a theorem, applied and projected.

use hae_kernel::{Binder, Delayed, Derivation, Expression, Formula, Head, Rule, Side, Term, deep};
use hae_syntax::Span;
use hae_syntax::tree::{self, ExpressionKind as Kind, Keyword};
use smallvec::SmallVec;

use super::computing::may_compute;
use super::inference::Premise;
use super::names::{Cited, Named, path_of};
use super::unknowns::Origin;
use super::{Elaborator, Local, Node, Proved, open, placeholder, sides, step};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Fallible, mistake};

/// What the place of a proof says of its formula.
#[derive(Clone, Copy)]
pub(super) enum Expected<'f> {
    Nothing,
    /// It must be this, up to computation.
    Goal(&'f Delayed),
    /// It is meant to be like this formula, which may have unknowns. The caller compares the two.
    Shape(&'f Formula),
    /// It is meant to be an equation or an equivalence, of which this side occurs in the formula.
    Occurrence(Side, &'f Formula),
}

#[derive(Clone, Copy)]
pub(super) enum Elimination<'a> {
    Argument(Node<'a>),
    Projection(usize, Span),
}

/// The eliminations applied to a head, last first.
pub(super) type Spine<'a> = SmallVec<[Elimination<'a>; 6]>;

/// An elimination that has been elaborated, but may hold unknowns.
enum Eliminated {
    Term(Term),
    Proof(Derivation),
    /// A proof that waits for the unknowns in its goal.
    Waiting,
    Projection(Side),
    /// An implication that is applied to the fact so far.
    Through(Derivation),
}

/// The fact that a spine starts from.
pub(super) enum Start<'a> {
    Derived(Derivation),
    Theorem(Cited<'a>, Vec<Expression>),
}

impl<'a> Elaborator<'a> {
    /// A derivation that states its formula.
    pub(super) fn state(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Proved> {
        deep(|| self.application(node, expected)).map_err(|failure| failure.at(node.span))
    }

    /// Splits `h(a).1(b)` into its head and what is applied to it.
    pub(super) fn spine(&mut self, mut node: Node<'a>) -> (Node<'a>, Spine<'a>) {
        let mut spine = Spine::new();
        loop {
            node = match node.kind {
                Kind::Call(callee, arguments)
                    if self.built_in(callee).is_none() && self.explicit_rule(callee).is_none() =>
                {
                    spine.extend(arguments.iter().rev().map(|argument| Elimination::Argument(argument)));
                    callee
                }
                Kind::Projection(pair, index) => {
                    spine.push(Elimination::Projection(index, node.span));
                    pair
                }
                _ => return (node, spine),
            };
        }
    }

    fn application(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Proved> {
        let (head, spine) = self.spine(node);
        let fact = match path_of(head) {
            Some((path, assignments)) => match self.resolve(&path)? {
                Named::Theorem(cited) => return self.citation(node.span, cited, &path, assignments, spine, expected),
                Named::Hypothesis(level) => {
                    self.refuse_assignments(&path, assignments)?;
                    self.hypothesis(level, head.span)
                }
                Named::BuiltIn(built_in) => self.built_in_fact(head, built_in, &[], Expected::Nothing)?,
                other => return Err(self.not_a_proof(self.wrong_kind(path.span(), &other, "a proof"), expected)),
            },
            None => self.primitive(head, if spine.is_empty() { expected } else { Expected::Nothing })?,
        };
        self.eliminate(node.span, Start::Derived(fact.derivation), fact.formula, &spine, self.unknowns.len(), expected)
    }

    /// Applies a fact to its spine. The unknowns from `first_unknown` on are its own, and are solved here.
    pub(super) fn eliminate(
        &mut self,
        span: Span,
        start: Start,
        mut formula: Delayed,
        spine: &Spine<'a>,
        first_unknown: usize,
        expected: Expected,
    ) -> Fallible<Proved> {
        let (mut done, mut waiting) = (SmallVec::<[Eliminated; 6]>::new(), Vec::new());
        for elimination in spine.iter().rev() {
            if may_compute(&formula) {
                let implications;
                (formula, implications) = self.computed_formula(formula)?;
                done.extend(implications.into_iter().map(Eliminated::Through));
            }
            if self.unknowns.len() > first_unknown {
                formula = self.expose_unknown(formula, first_unknown, &mut waiting)?;
            }
            // The terms before a proof may be left out.
            while let (Elimination::Argument(node), Head::Forall(binder)) = (*elimination, formula.head())
                && self.is_proof(node)
            {
                let term = self.unknowns.add(Origin::Term(binder.clone()), node.span);
                formula = self.expose(open(&formula, term.clone()))?;
                done.push(Eliminated::Term(term));
            }
            done.push(match (*elimination, formula.head()) {
                (Elimination::Argument(node), Head::Forall(binder)) => {
                    let term = self.argument(node, binder)?;
                    formula = open(&formula, term.clone());
                    Eliminated::Term(term)
                }
                (Elimination::Argument(node), Head::Implies) => {
                    let premise;
                    (premise, formula) = sides(&formula);
                    if self.unknowns.len() == first_unknown {
                        Eliminated::Proof(self.check(node, premise)?)
                    } else {
                        waiting.push(Premise::new(node, &premise));
                        Eliminated::Waiting
                    }
                }
                (Elimination::Projection(2.., span), _) => {
                    return Err(mistake("wrong-fact", span, "a conjunction has only the parts `.1` and `.2`")
                        .help("it nests to the right: the third of three parts is `.2.2`"));
                }
                (Elimination::Projection(index, _), Head::And) => {
                    let side = if index == 0 { Side::Left } else { Side::Right };
                    formula = side.choose(sides(&formula));
                    Eliminated::Projection(side)
                }
                (Elimination::Argument(node), _) => {
                    return Err(self.wrong_fact(node.span, "this argument needs a `forall` or an `->`", &formula));
                }
                (Elimination::Projection(_, span), _) => {
                    return Err(self.wrong_fact(span, "`.1` and `.2` need a conjunction", &formula));
                }
            });
        }
        // A quantified equation rewrites at its first instance.
        while let Expected::Occurrence(..) = expected {
            formula = self.expose(formula)?;
            let Head::Forall(binder) = formula.head() else { break };
            let term = self.unknowns.add(Origin::Term(binder.clone()), span);
            formula = open(&formula, term.clone());
            done.push(Eliminated::Term(term));
        }
        if self.unknowns.len() > first_unknown {
            let conclusion = formula.force();
            self.infer_unknowns(first_unknown, &mut waiting, Some((span, &conclusion, expected)))?;
            formula = self.unknowns.resolve(&conclusion).into();
        }
        if let Expected::Goal(goal) = expected
            && let Some(implication) = self.expect_formula(span, goal, &formula)?
        {
            done.push(Eliminated::Through(implication));
            formula = goal.clone();
        }
        let mut proofs = self.prove_premises(waiting)?.into_iter();
        let mut derivation = match start {
            Start::Derived(derivation) => derivation,
            Start::Theorem(Cited { theorem: None, .. }, _) => placeholder(),
            Start::Theorem(Cited { theorem: Some(theorem), .. }, mut values) => {
                values.iter_mut().for_each(|value| *value = self.unknowns.resolve(value));
                step(Rule::Theorem(self.citable(theorem, span)?, values), span)
            }
        };
        for eliminated in done {
            let rule = match eliminated {
                Eliminated::Term(term) => Rule::ForallElimination(derivation, self.unknowns.resolve(&term)),
                Eliminated::Proof(proof) => Rule::ImpliesElimination(derivation, proof),
                Eliminated::Waiting => Rule::ImpliesElimination(derivation, proofs.next().unwrap_or_else(placeholder)),
                Eliminated::Through(implication) => Rule::ImpliesElimination(implication, derivation),
                Eliminated::Projection(side) => Rule::AndElimination(side, derivation),
            };
            derivation = step(rule, span);
        }
        self.unknowns.truncate(first_unknown);
        Ok(Proved { derivation, formula })
    }

    /// Whether an argument is a proof by its look, and so cannot be the term for a quantifier.
    #[inline]
    pub(super) fn is_proof(&mut self, mut node: Node<'a>) -> bool {
        loop {
            node = match node.kind {
                Kind::Call(inner, _) | Kind::Projection(inner, _) | Kind::Ascription(inner, _) => inner,
                Kind::Tuple([.., last]) => last,
                Kind::If(conditional) if conditional.hypothesis.is_none() => conditional.then,
                // Their names may shadow a hypothesis, so only the form of the body tells.
                Kind::Let(_, body)
                | Kind::Match(&tree::Match { equations: [], arms: &[tree::Arm { body, .. }, ..], .. }) => {
                    return is_only_proof(body);
                }
                Kind::Name(name) if let Some(binding) = self.locals.find(name) => {
                    return matches!(binding.local, Local::Hypothesis(_));
                }
                _ if let Some((path, _)) = path_of(node) => {
                    return match self.scope.find(path.module.map(|it| it.text), path.name.text, node.span) {
                        Ok(Some(declaration)) => declaration.keyword() == Keyword::Theorem,
                        _ => self.explicit_rule(node).is_some() || self.built_in(node).is_some_and(BuiltIn::is_proof),
                    };
                }
                _ => return is_only_proof(node),
            };
        }
    }

    /// The term for a quantifier, or an unknown for `_`.
    #[inline]
    pub(super) fn argument(&mut self, node: Node<'a>, binder: &Binder) -> Fallible<Term> {
        if let Kind::Wildcard = node.kind {
            return Ok(self.unknowns.add(Origin::Term(binder.clone()), node.span));
        }
        self.expression_of(node, &binder.sort).map_err(|failure| match failure.code() {
            Some("wrong-kind") => {
                failure.help(format!("a term for `{}` comes here; `_` lets it be inferred", binder.name))
            }
            _ => failure,
        })
    }
}

/// Whether a form is one that no term has.
fn is_only_proof(node: Node) -> bool {
    match node.kind {
        Kind::If(conditional) => conditional.hypothesis.is_some(),
        Kind::Match(matching) => !matching.equations.is_empty(),
        Kind::Fun(..) | Kind::Cases(..) | Kind::Induction(_) | Kind::StrongInduction(_) => true,
        kind => matches!(kind, Kind::Unfold(_) | Kind::Calc(_) | Kind::Block(..) | Kind::By(_) | Kind::ByContra(..)),
    }
}
