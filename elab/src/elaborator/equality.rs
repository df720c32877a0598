//! Reasoning with equations: `symm`, `trans` and `congr`.

use std::slice;

use hae_kernel::{Binder, Derivation, Expression, Head, Law, Rule, Side, Sort, Term};
use hae_syntax::Span;
use hae_syntax::tree::ExpressionKind as Kind;

use super::application::Expected;
use super::inference::{Independence, Premise};
use super::unknowns::Origin;
use super::{Elaborator, Node, Proved, sides, step};
use crate::diagnostic::{Fallible, mistake};

/// `right = left`, from a derivation of `left = right`.
pub(super) fn symmetry(left: &Term, right: &Term, proof: Derivation, span: Span) -> Derivation {
    step(Rule::Law(Law::Symmetry, vec![left.clone(), right.clone()], vec![proof]), span)
}

/// `first = last`, from a derivation of each equation between neighbouring `terms`.
pub(super) fn transitivity(terms: &[Term], proofs: Vec<Derivation>, span: Span) -> Proved {
    let mut proofs = proofs.into_iter();
    let first = proofs.next().unwrap_or_else(|| Rule::Reflexivity.into());
    let derivation = proofs.zip(terms[1..].windows(2)).fold(first, |so_far, (proof, link)| {
        step(
            Rule::Law(Law::Transitivity, vec![terms[0].clone(), link[0].clone(), link[1].clone()], vec![so_far, proof]),
            span,
        )
    });
    Proved { derivation, formula: Expression::equal(terms[0].clone(), terms[terms.len() - 1].clone()).into() }
}

/// The callee and the arguments of `f(t, _)`, in which some argument is left to be inferred.
pub(super) fn general_call<'a>(node: Node<'a>) -> Option<(Node<'a>, &'a [Node<'a>])> {
    let Kind::Call(callee, arguments) = node.kind else { return None };
    arguments.iter().any(|argument| matches!(argument.kind, Kind::Wildcard)).then_some((callee, arguments))
}

impl<'a> Elaborator<'a> {
    /// The two sides of the equation that a place expects, if it expects one. They may have unknowns.
    fn expected_sides(&mut self, expected: Expected) -> Fallible<Option<(Term, Term)>> {
        let formula = match expected {
            Expected::Goal(goal) => self.expose(goal.clone())?,
            Expected::Shape(shape) => self.expose(shape.clone().into())?,
            Expected::Nothing | Expected::Occurrence(..) => return Ok(None),
        };
        Ok(formula
            .sides()
            .filter(|_| *formula.head() == Head::Equal)
            .map(|(left, right)| (left.force(), right.force())))
    }

    /// A proof that must state an equation, with the two sides.
    fn equation(&mut self, node: Node<'a>, user: &str, expected: Expected) -> Fallible<(Proved, Term, Term)> {
        let fact = self.state(node, expected)?;
        self.as_equation(node.span, user, fact)
    }

    fn as_equation(&mut self, span: Span, user: &str, fact: Proved) -> Fallible<(Proved, Term, Term)> {
        let formula = self.expose(fact.formula.clone())?;
        if *formula.head() != Head::Equal {
            return Err(self.wrong_fact(span, &format!("`{user}` needs an equation"), &formula));
        }
        let (left, right) = sides(&formula);
        Ok((fact, left.force(), right.force()))
    }

    /// `symm(p)`, for an equation or the denial of one.
    pub(super) fn symmetric(&mut self, span: Span, node: Node<'a>, expected: Expected) -> Fallible<Proved> {
        let turned = self.expected_sides(expected)?.map(|(left, right)| Expression::equal(right, left));
        let fact = match (&turned, expected) {
            (Some(goal), Expected::Goal(_)) if self.independence(node) > Independence::Complete => {
                Proved { derivation: self.check(node, goal.clone().into())?, formula: goal.clone().into() }
            }
            (Some(shape), _) => self.state(node, Expected::Shape(shape))?,
            (None, Expected::Occurrence(side, whole)) => {
                self.state(node, Expected::Occurrence(side.choose((Side::Right, Side::Left)), whole))?
            }
            (None, _) => self.state(node, Expected::Nothing)?,
        };
        let formula = self.expose(fact.formula.clone())?.force();
        if let (Head::Implies, [denied, absurd]) = (formula.head(), formula.parts())
            && let (Head::Equal, [left, right], Head::False) = (denied.head(), denied.parts(), absurd.head())
        {
            // The fact is bound first, since it is derived outside the new hypothesis.
            let [denial, equation] = [0, 1].map(|offset| step(Rule::Hypothesis(self.hypotheses.len() + offset), span));
            let clash = step(Rule::ImpliesElimination(denial, symmetry(right, left, equation, span)), span);
            let proof =
                Rule::Have("_".into(), fact.derivation, step(Rule::ImpliesIntroduction("same".into(), clash), span));
            return Ok(Proved::stated(
                Expression::negation(Expression::equal(right.clone(), left.clone())),
                step(proof, span),
                span,
            ));
        }
        let (fact, left, right) = self.as_equation(node.span, "symm", fact)?;
        Ok(Proved {
            derivation: symmetry(&left, &right, fact.derivation, span),
            formula: Expression::equal(right, left).into(),
        })
    }

    /// `trans(p, q, …)`. The terms in between are unknowns, so a link may be any proof that its neighbours determine.
    pub(super) fn transitive(&mut self, span: Span, links: &'a [Node<'a>], expected: Expected) -> Fallible<Proved> {
        let mut leader = None;
        let sort = match self.expected_sides(expected)? {
            Some((left, _)) => left.sort().clone(),
            None => {
                let position = (0..links.len()).min_by_key(|position| self.independence(links[*position])).unwrap_or(0);
                let (fact, left, _) = self.equation(links[position], "trans", Expected::Nothing)?;
                leader = Some((position, fact));
                left.sort().clone()
            }
        };
        let first_unknown = self.unknowns.len();
        let mut unknown = |span| self.unknowns.add(Origin::Term(Binder::new("middle", sort.clone())), span);
        let mut terms = vec![unknown(links[0].span)];
        terms.extend(links.iter().map(|link| unknown(link.span)));
        let mut premises = Vec::new();
        for (position, (link, ends)) in links.iter().zip(terms.windows(2)).enumerate() {
            let goal = Expression::equal(ends[0].clone(), ends[1].clone()).into();
            premises.push(match leader.take_if(|(led, _)| *led == position) {
                Some((_, fact)) => Premise::proved(link, &goal, fact),
                None => Premise::new(link, &goal),
            });
        }
        let conclusion = Expression::equal(terms[0].clone(), terms[links.len()].clone());
        self.infer_unknowns(first_unknown, &mut premises, Some((span, &conclusion, expected)))?;
        let proofs = self.prove_premises(premises)?;
        let terms: Vec<Term> = terms.iter().map(|term| self.unknowns.resolve(term)).collect();
        self.unknowns.truncate(first_unknown);
        Ok(transitivity(&terms, proofs, span))
    }

    /// `congr(fun z => t, p)`
    pub(super) fn congruent(
        &mut self,
        span: Span,
        function: Node<'a>,
        proof: Node<'a>,
        expected: Expected,
    ) -> Fallible<Proved> {
        let ends = self.expected_sides(expected)?;
        let result = ends.as_ref().map(|(left, _)| left.sort());
        let (derivation, function, from, to) = match &ends {
            // With a goal, the function shows what the equation must be.
            Some(_)
                if self.independence(proof) > Independence::Likely
                    && let Some((sort, function)) = self.any_function(function, result) =>
            {
                let first_unknown = self.unknowns.len();
                let [from, to] =
                    ["a", "b"].map(|name| self.unknowns.add(Origin::Term(Binder::new(name, sort.clone())), proof.span));
                let conclusion =
                    Expression::equal(function.apply(slice::from_ref(&from)), function.apply(slice::from_ref(&to)));
                let mut premises = vec![Premise::new(proof, &Expression::equal(from.clone(), to.clone()).into())];
                self.infer_unknowns(first_unknown, &mut premises, Some((span, &conclusion, expected)))?;
                let (from, to) = (self.unknowns.resolve(&from), self.unknowns.resolve(&to));
                let derivation = self.prove_premises(premises)?.remove(0);
                self.unknowns.truncate(first_unknown);
                (
                    Proved::stated(Expression::equal(from.clone(), to.clone()), derivation, span).derivation,
                    function,
                    from,
                    to,
                )
            }
            _ => {
                let (fact, from, to) = self.equation(proof, "congr", Expected::Nothing)?;
                (fact.derivation, self.abstraction(function, slice::from_ref(from.sort()), result)?, from, to)
            }
        };
        if *function.sort() == Sort::Prop {
            return Err(mistake("wrong-sort", span, "`congr` takes a function, not a predicate")
                .help("`rewrite` works in a formula"));
        }
        let start = function.apply(slice::from_ref(&from));
        let motive = function
            .with_parts([Expression::equal(start.clone(), function.under_lambdas().clone())].into_iter().collect());
        let formula = Expression::equal(start, function.apply(&[to])).into();
        Ok(Proved { derivation: step(Rule::Rewrite(motive, derivation, step(Rule::Reflexivity, span)), span), formula })
    }

    /// A function of one argument whose sort is not known: the first of the likely sorts that suits it.
    fn any_function(&mut self, node: Node<'a>, result: Option<&Sort>) -> Option<(Sort, Expression)> {
        let outside = self.checkpoint();
        let in_scope = self.variables.iter().rev().take(16).map(|variable| variable.sort.clone());
        let mut sorts: Vec<Sort> = result.cloned().into_iter().chain([Sort::Nat, Sort::Int]).chain(in_scope).collect();
        sorts.dedup();
        sorts.into_iter().find_map(|sort| {
            let function = self.abstraction(node, slice::from_ref(&sort), result);
            self.restore(outside);
            self.set_aside.clear();
            Some((sort, function.ok()?))
        })
    }
}
