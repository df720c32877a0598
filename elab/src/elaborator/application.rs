//! Proofs that state their own formula: a hypothesis or a theorem, applied and projected.

use hae_kernel::{
    Binder, Delayed, Derivation, Error, Expression, Formula, Head, Rule, Side, Term, deep, excluded_middle,
};
use hae_syntax::Span;
use hae_syntax::tree::{self, Assignment, ExpressionKind as Kind, FunBinder, Path, Pattern};
use smallvec::SmallVec;

use super::inference::Premise;
use super::names::{BuiltIn, Cited, Named, path_of};
use super::substitution::generalize;
use super::unknowns::Origin;
use super::{Elaborator, Fact, Node, Pending, open, placeholder, sides, step};
use crate::diagnostic::{Failure, Fallible, mistake};

/// What the place of a proof says of its formula.
#[derive(Clone, Copy)]
pub(super) enum Expected<'f> {
    Nothing,
    /// It must be this, up to computation.
    Goal(&'f Delayed),
    /// It is meant to be like this formula, which may have unknowns. The caller compares the two.
    Shape(&'f Formula),
    /// It is meant to be an equation, of which this side occurs in the formula.
    Occurrence(Side, &'f Formula),
}

#[derive(Clone, Copy)]
pub(super) enum Elimination<'a> {
    Argument(Node<'a>),
    Projection(Side, Span),
}

/// The eliminations applied to a head, last first.
type Spine<'a> = SmallVec<[Elimination<'a>; 6]>;

/// An elimination that has been elaborated, but may hold unknowns.
enum Eliminated {
    Term(Term),
    Proof(Derivation),
    /// A proof that waits for the unknowns in its goal.
    Waiting,
    Projection(Side),
}

/// The fact that a spine starts from.
enum Start<'a> {
    Fact(Derivation),
    Theorem(Cited<'a>, Vec<Expression>),
}

/// After this many citations have failed both ways, no more are tried twice, so that nested ones stay linear.
const FAILED_ATTEMPTS: usize = 16;

impl<'a> Elaborator<'a> {
    /// A derivation that states its formula.
    pub(super) fn state(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Fact> {
        if let Kind::Name(name) = node.kind
            && self.probe.is_none()
            && !matches!(expected, Expected::Occurrence(..))
            && let Some(&super::Local::Hypothesis(level)) = self.locals.find(name).map(|binding| &binding.local)
        {
            let fact = self.hypothesis(level, node.span);
            return self.meet(node.span, fact, expected);
        }
        deep(|| self.application(node, expected)).map_err(|failure| failure.at(node.span))
    }

    #[inline]
    fn meet(&mut self, span: Span, fact: Fact, expected: Expected) -> Fallible<Fact> {
        if let Expected::Goal(goal) = expected {
            self.expect_formula(span, goal, &fact.formula)?;
        }
        Ok(fact)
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
                Kind::Projection(pair, side) => {
                    let side = if side == tree::Side::First { Side::Left } else { Side::Right };
                    spine.push(Elimination::Projection(side, node.span));
                    pair
                }
                _ => return (node, spine),
            };
        }
    }

    fn application(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Fact> {
        let (head, spine) = self.spine(node);
        let fact = match path_of(head) {
            Some((path, assignments)) => match self.resolve(&path)? {
                Named::Theorem(cited) => return self.citation(node.span, cited, &path, assignments, &spine, expected),
                Named::Hypothesis(level) => {
                    self.refuse_assignments(&path, assignments)?;
                    self.hypothesis(level, head.span)
                }
                Named::BuiltIn(built_in) => self.built_in_fact(head, built_in, &[], Expected::Nothing)?,
                other => return Err(self.not_a_proof(self.wrong_kind(path.span(), &other, "a proof"), expected)),
            },
            None => self.primitive(head, if spine.is_empty() { expected } else { Expected::Nothing })?,
        };
        self.eliminate(node.span, Start::Fact(fact.derivation), fact.formula, &spine, self.unknowns.len(), expected)
    }

    /// A parameter that is left out stands for the file's own. If that does not fit, or there is none, it is inferred.
    fn citation(
        &mut self,
        span: Span,
        cited: Cited<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        spine: &Spine<'a>,
        expected: Expected,
    ) -> Fallible<Fact> {
        let attempt = |this: &mut Self, infer: bool| {
            let first_unknown = this.unknowns.len();
            let values = this.parameter_values(cited, path.span(), assignments, infer)?;
            let statement = cited.statement.instantiate_parameters(cited.parameters, &values, &mut this.budget)?;
            this.eliminate(span, Start::Theorem(cited, values), statement.into(), spine, first_unknown, expected)
        };
        let site = path.span().start;
        if self.hasty || cited.parameters.len() <= assignments.len() {
            return attempt(self, false);
        }
        if self.attempts.inferred.contains(&site) {
            return attempt(self, true);
        }
        let is_default = |it: &hae_kernel::Parameter| self.scope.own(it.name()).is_some();
        if self.attempts.failed >= FAILED_ATTEMPTS || !cited.parameters.iter().any(is_default) {
            return attempt(self, false);
        }
        let (outside, parameters, holes) = (self.checkpoint(), self.parameters.clone(), self.holes.len());
        self.attempts.open += 1;
        let first = attempt(self, false);
        self.attempts.open -= 1;
        let first = match first {
            Err(failure) if failure.code().is_some() && self.attempts.failed < FAILED_ATTEMPTS => failure,
            settled => return settled,
        };
        self.restore(outside);
        self.set_aside.clear();
        self.holes.truncate(holes);
        self.parameters = parameters;
        self.probe
            .iter_mut()
            .filter(|probe| probe.goal.as_ref().is_some_and(|it| span.touches(it.span.start)))
            .for_each(|probe| probe.goal = None);
        self.attempts.inferred.insert(site);
        attempt(self, true).map_err(|second| {
            self.attempts.failed += 1;
            // A namesake in another file is likely a coincidence, and then the second attempt is what was meant.
            let is_own = std::ptr::eq(cited.declaration.module, self.scope.module);
            if is_own || second.code() == Some("cannot-infer") { first } else { second }
        })
    }

    fn parameter_values(
        &mut self,
        cited: Cited<'a>,
        span: Span,
        assignments: &'a [Assignment<'a>],
        infer: bool,
    ) -> Fallible<Vec<Expression>> {
        let given = self.given_values(cited.declaration, cited.parameters, assignments)?;
        let mut values = Vec::with_capacity(given.len());
        for (parameter, given) in cited.parameters.iter().zip(given) {
            let value = if given.is_some() || infer { given } else { self.own_value(parameter)? };
            let origin = || Origin::Parameter(cited.declaration.name().into(), parameter.clone());
            values.push(value.unwrap_or_else(|| self.unknowns.add(origin(), span)));
        }
        Ok(values)
    }

    /// Applies a fact to its spine. The unknowns from `first_unknown` on are its own, and are solved here.
    fn eliminate(
        &mut self,
        span: Span,
        start: Start<'a>,
        mut formula: Delayed,
        spine: &Spine<'a>,
        first_unknown: usize,
        expected: Expected,
    ) -> Fallible<Fact> {
        let (mut done, mut waiting) = (SmallVec::<[Eliminated; 6]>::new(), Vec::new());
        for elimination in spine.iter().rev() {
            formula = self.expose(formula)?;
            if self.unknowns.len() > first_unknown {
                formula = self.expose_unknown(formula, first_unknown, &mut waiting)?;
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
                (Elimination::Projection(side, _), Head::And) => {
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
        if let Expected::Goal(goal) = expected {
            self.expect_formula(span, goal, &formula)?;
        }
        let mut proofs = self.prove_premises(waiting)?.into_iter();
        let mut derivation = match start {
            Start::Fact(derivation) => derivation,
            Start::Theorem(Cited { theorem: None, .. }, _) => placeholder(),
            Start::Theorem(Cited { theorem: Some(theorem), .. }, mut values) => {
                values.iter_mut().for_each(|value| *value = self.unknowns.resolve(value));
                step(Rule::Theorem(theorem.clone(), values), span)
            }
        };
        for eliminated in done {
            let rule = match eliminated {
                Eliminated::Term(term) => Rule::ForallElimination(derivation, self.unknowns.resolve(&term)),
                Eliminated::Proof(proof) => Rule::ImpliesElimination(derivation, proof),
                Eliminated::Waiting => Rule::ImpliesElimination(derivation, proofs.next().unwrap_or_else(placeholder)),
                Eliminated::Projection(side) => Rule::AndElimination(side, derivation),
            };
            derivation = step(rule, span);
        }
        self.unknowns.truncate(first_unknown);
        Ok(Fact { derivation, formula })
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

    /// A head that is no name.
    fn primitive(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Fact> {
        match node.kind {
            Kind::Ascription(proof, formula) => self.ascribed(proof, formula, node.span),
            Kind::Unfold(call) => self.unfold(node.span, call),
            Kind::Calc(steps) => self.calc(node.span, steps, expected),
            Kind::Call(callee, arguments) if let Some(built_in) = self.built_in(callee) => {
                self.built_in_fact(node, built_in, arguments, expected)
            }
            Kind::Call(callee, arguments) if let Some(rule) = self.explicit_rule(callee) => {
                self.explicit(node.span, rule, arguments)
            }
            Kind::Tuple(parts) => self.conjunction(node.span, parts, expected),
            Kind::Fun(binders, body) => self.generalization(node, binders, body),
            Kind::Block(..) | Kind::Let(..) | Kind::Cases(..) | Kind::If(_) | Kind::Match(_) => {
                let mut conclusion = None;
                let derivation = self.branching(node, &mut conclusion)?;
                Ok(Fact::stated(conclusion.ok_or_else(|| self.needs_goal(node))?.force(), derivation, node.span))
            }
            Kind::Hole => {
                Err(mistake("hole", node.span, "unfinished proof, of a formula that is not stated")
                    .notes(self.context()))
            }
            Kind::By(..) | Kind::Induction(..) | Kind::StrongInduction(_) | Kind::Wildcard => {
                Err(self.needs_goal(node))
            }
            _ => {
                let message = format!("expected a proof, but {} is a term or a formula", self.quote(node.span));
                Err(self.not_a_proof(mistake("wrong-kind", node.span, message), expected))
            }
        }
    }

    fn not_a_proof(&self, failure: Failure, expected: Expected) -> Failure {
        let Expected::Goal(goal) = expected else { return failure };
        failure.notes([format!("goal: {}", self.show(&goal.force()))])
    }

    fn built_in_fact(
        &mut self,
        node: Node<'a>,
        built_in: BuiltIn,
        arguments: &'a [Node<'a>],
        expected: Expected,
    ) -> Fallible<Fact> {
        let usage = match (built_in, arguments) {
            (BuiltIn::Trivial, []) => return Ok(Fact::stated(Expression::truth(true), Rule::Truth.into(), node.span)),
            (BuiltIn::Symmetry, [proof]) => return self.symmetric(node.span, proof, expected),
            (BuiltIn::Transitivity, [_, _, ..]) => return self.transitive(node.span, arguments, expected),
            (BuiltIn::Congruence, [function, proof]) => return self.congruent(node.span, function, proof, expected),
            (BuiltIn::ExcludedMiddle, [claim]) => return self.excluded_middle(node.span, claim),
            (BuiltIn::Left | BuiltIn::Right, [_, ..])
            | (BuiltIn::Absurd, [_])
            | (BuiltIn::Reflexivity | BuiltIn::Compute, []) => {
                return Err(self.needs_goal(node));
            }
            (BuiltIn::Trivial | BuiltIn::Reflexivity | BuiltIn::Compute, _) => "no arguments",
            (BuiltIn::Left | BuiltIn::Right | BuiltIn::Absurd | BuiltIn::Symmetry, _) => "one proof",
            (BuiltIn::Transitivity, _) => "two or more equations",
            (BuiltIn::Congruence, _) => "a function and an equation",
            (BuiltIn::ExcludedMiddle, _) => "one formula",
            _ => {
                return Err(self.not_a_proof(
                    self.wrong_kind(node.span, &Named::Term(Expression::natural(0)), "a proof"),
                    expected,
                ));
            }
        };
        let name = if let Kind::Call(callee, _) = node.kind { callee } else { node };
        Err(mistake("argument-count", node.span, format!("{} takes {usage}", self.quote(name.span))))
    }

    fn excluded_middle(&mut self, span: Span, claim: Node<'a>) -> Fallible<Fact> {
        let formula = self.formula(claim)?;
        match excluded_middle(&formula, &mut self.budget) {
            Ok(instance) => {
                Ok(Fact { derivation: step(Rule::ExcludedMiddle(formula), span), formula: instance.into() })
            }
            Err(Error::NotDecidable(matrix)) => {
                Err(self.undecidable(claim.span, "what follows the quantifier", &matrix))
            }
            Err(Error::WrongShape { .. }) => {
                Err(mistake("wrong-fact", claim.span, "`em` takes `forall y. D` or `exists y. D`")
                    .help("a decidable formula needs no `em`: write `if h : D then … else …`"))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// With no goal, a tuple of facts is their conjunction.
    fn conjunction(&mut self, span: Span, parts: &'a [Node<'a>], expected: Expected) -> Fallible<Fact> {
        let (first, rest) = match parts {
            [first, rest @ ..] if !rest.is_empty() => (first, rest),
            _ => return self.state(parts[0], expected),
        };
        let [left, right] = match expected {
            Expected::Shape(shape) if let (Head::And, [a, b]) = (shape.head(), shape.parts()) => {
                [a, b].map(Expected::Shape)
            }
            _ => [Expected::Nothing; 2],
        };
        let first = self.state(first, left).map_err(|failure| match failure.code() {
            Some("wrong-kind") => failure.help("a witness needs the formula to be stated, as in `have h : A := …;`"),
            _ => failure,
        })?;
        let rest = deep(|| self.conjunction(span, rest, right))?;
        // One `Stated` at the top is enough, and keeps a long tuple linear.
        let bare = |fact: &Fact| match fact.derivation.rule() {
            Rule::Stated(_, inner) if matches!(inner.rule(), Rule::AndIntroduction(..)) => inner.clone(),
            _ => fact.derivation.clone(),
        };
        let pair = step(Rule::AndIntroduction(bare(&first), bare(&rest)), span);
        Ok(Fact::stated(Expression::and(first.formula.force(), rest.formula.force()), pair, span))
    }

    /// With no goal, a `fun` whose names all have sorts generalises a fact.
    fn generalization(&mut self, node: Node<'a>, written: &'a [FunBinder<'a>], body: Node<'a>) -> Fallible<Fact> {
        let (outside, mut variables) = (self.checkpoint(), Vec::new());
        for binder in written {
            let FunBinder { pattern: Pattern::Name(name), sort: Some(sort) } = binder else {
                return Err(self.needs_goal(node));
            };
            let sort = self.sort(sort)?;
            self.pending.push((Pending::ForallIntroduction(name.text.into()), name.span));
            variables.push(self.declare_named(*name, sort));
        }
        let Fact { derivation, formula } = self.state(body, Expected::Nothing)?;
        let binders = self.variables[outside.variables..].iter().cloned();
        let formula = binders.rfold(generalize(&formula.force(), &variables), |body, it| Expression::forall(it, body));
        Ok(Fact::stated(formula, self.discharge(outside, derivation), node.span))
    }
}
