//! Simplifies terms by definitions, facts and lemmas, innermost first.
//!
//! Unlike the kernel's computation, it unfolds a call only if that gets past every `match` and `if` at the top of the body.
//! So terms stay in the words of the goal, and what a call waits for says which cases to take.

use std::slice::from_ref;

use hae_kernel::{
    Definition, Derivation, Expression, Formula, Head, Law, Operator, Parts, Side, Sort, Term, deep, evaluate,
};
use hae_sequent::build::*;
use hashbrown::{HashMap, HashSet};

use super::branch::Fact;
use super::endless;
use super::splits::is_finite;
use super::theory::{Equation, Theory, computes, is_guarded, structural_argument};
use super::truth::Truth;
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::compute::normalize;
use crate::matching::{join_offset, split_offset, subexpressions};
use crate::sequent::Context;

/// After so many terms, or at one so large, the equations are taken to loop.
const MOST_TERMS: usize = 20_000;
pub(super) const LARGEST: usize = 4_000;
/// How many terms may wait, each for the next.
const LONGEST_WAIT: usize = 16;
/// How deep the premises of equations are themselves simplified.
const DEEPEST: usize = 2;

/// Every derivation that it makes is for a place under `depth` hypotheses.
pub(super) struct Rewriter<'a> {
    pub theory: &'a Theory<'a>,
    pub facts: &'a [Fact],
    pub depth: usize,
    /// The terms and atoms that were looked for among the facts.
    pub watched: HashSet<Expression>,
    /// With each result, how many terms its derivation goes through.
    normal: HashMap<Term, (Rewritten, usize)>,
    stuck: HashMap<Term, Stuck>,
    visited: usize,
    nesting: usize,
}

#[derive(Clone)]
pub(super) struct Rewritten {
    pub term: Term,
    /// States that the original equals `term`, unless they are the same up to computation.
    pub proof: Option<Derivation>,
}

#[derive(Clone)]
pub(super) enum Obstacle {
    /// Which constructor builds this term.
    Cases(Term),
    /// Whether this atom holds.
    Condition(Formula),
}

/// Why a term does not unfold.
#[derive(Clone)]
pub(super) struct Stuck {
    pub obstacle: Obstacle,
    /// Whether the recursion, if there is one, has already made a choice.
    pub is_under_way: bool,
}

/// One part of an expression, put in the hole of the motive, is rewritten.
pub(super) struct Change {
    pub motive: Expression,
    pub from: Term,
    pub to: Term,
    pub proof: Derivation,
}

impl Rewritten {
    fn computed(term: Term) -> Self {
        Rewritten { term, proof: None }
    }

    fn then(self, origin: &Term, next: Rewritten) -> Rewritten {
        let proof = match (self.proof, next.proof) {
            (Some(first), Some(second)) => Some(transitivity([origin, &self.term, &next.term], first, second)),
            (first, second) => first.or(second),
        };
        Rewritten { term: next.term, proof }
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(theory: &'a Theory<'a>, facts: &'a [Fact], depth: usize) -> Self {
        let (watched, normal, stuck) = Default::default();
        Rewriter { theory, facts, depth, watched, normal, stuck, visited: 0, nesting: 0 }
    }

    pub fn term(&mut self, term: &Term) -> Result<Rewritten, Failure> {
        if term.is_value() || matches!(term.head(), Head::Variable(..)) || !is_term(term) {
            return Ok(Rewritten::computed(term.clone()));
        }
        // A derivation that is used twice counts twice, since later stages walk it as a tree.
        let (known, before) = (self.normal.get(term).cloned(), self.visited);
        let cost = known.as_ref().map_or(1, |(_, cost)| *cost);
        self.theory.budget.spend(cost * (20 + self.facts.len()))?;
        self.visited += cost;
        if self.visited > MOST_TERMS || term.size() > LARGEST {
            return Err(endless());
        }
        if let Some((known, _)) = known {
            return Ok(known);
        }
        let result = deep(|| {
            let inner = self.inside(term)?;
            if inner.term != *term {
                let rest = self.term(&inner.term)?;
                return Ok(inner.then(term, rest));
            }
            let Some(next) = self.step(term)? else { return Ok(inner) };
            let rest = self.term(&next.term)?;
            Ok::<_, Failure>(next.then(term, rest))
        })?;
        let cost = if result.proof.is_some() { self.visited - before } else { 0 };
        self.normal.insert(term.clone(), (result.clone(), cost));
        Ok(result)
    }

    /// Simplifies the parts that are always evaluated, of a term or an atom.
    pub fn parts(&mut self, whole: &Expression) -> Result<(Expression, Vec<Change>), Failure> {
        let count = match whole.head() {
            Head::Match => 1,
            Head::If | Head::Let(_) => 0,
            _ => whole.parts().len(),
        };
        let (mut parts, mut changes): (Parts, _) = (whole.parts().into(), Vec::new());
        for (position, from) in whole.parts()[..count].iter().enumerate() {
            let Rewritten { term: to, proof } = self.term(from)?;
            if let Some(proof) = proof {
                parts[position] = hole(from.sort());
                changes.push(Change {
                    motive: whole.with_parts(parts.clone()),
                    from: from.clone(),
                    to: to.clone(),
                    proof,
                });
            }
            parts[position] = to;
        }
        Ok((if parts[..] == *whole.parts() { whole.clone() } else { whole.with_parts(parts) }, changes))
    }

    /// What the terms of a simplified expression wait for, innermost first.
    pub fn stuck_in(&self, expression: &Expression) -> Vec<Stuck> {
        subexpressions(expression).into_iter().rev().filter_map(|(part, _)| self.stuck_at(part)).collect()
    }

    /// If a term waits for one that is itself under way, it waits for what that does.
    pub fn stuck_at(&self, term: &Term) -> Option<Stuck> {
        let causes = std::iter::successors(self.stuck.get(term), |stuck| match &stuck.obstacle {
            Obstacle::Cases(subject) if !is_finite(subject.sort()) => {
                self.stuck.get(subject).filter(|it| it.is_under_way)
            }
            _ => None,
        });
        // Rewriting can make a term wait for itself.
        causes.take(LONGEST_WAIT).last().cloned()
    }

    fn inside(&mut self, term: &Term) -> Result<Rewritten, Failure> {
        let (rebuilt, changes) = self.parts(term)?;
        let proof = changes.into_iter().fold(None, |so_far, Change { motive, from, proof, .. }| {
            let motive = Expression::equal(term.clone(), motive);
            Some(rewrite(from.sort(), motive, proof, so_far.unwrap_or_else(reflexivity)))
        });
        Ok(Rewritten { term: rebuilt, proof })
    }

    /// One step at the root of a term whose parts are simplified.
    fn step(&mut self, term: &Term) -> Result<Option<Rewritten>, Failure> {
        if term.is_closed() {
            return Ok(Some(Rewritten::computed(self.theory.budget.compute(|budget| evaluate(term, budget))?)));
        }
        self.watched.insert(term.clone());
        if let Some((_, to, proof)) = self.facts.iter().filter_map(Fact::as_rewrite).find(|(from, ..)| *from == term) {
            return Ok(Some(Rewritten { term: to.clone(), proof: Some(proof()) }));
        }
        let unfolded = match term.head() {
            Head::Operator(operator) if *term.sort() == Sort::Nat => self.arithmetic(*operator, term)?,
            Head::Match | Head::If | Head::Let(_) => self.pass(term, Rewritten::computed(term.clone()), true)?,
            Head::Call(function) if self.theory.unfolds(function) => self.unfold(function, term)?,
            _ => None,
        };
        if unfolded.is_some() {
            return Ok(unfolded);
        }
        for equation in self.theory.equations_for(term) {
            if let Some(rewritten) = self.apply(equation, term)? {
                return Ok(Some(rewritten));
            }
        }
        Ok(None)
    }

    fn unfold(&mut self, function: &Definition, call: &Term) -> Result<Option<Rewritten>, Failure> {
        if let Some(argument) = structural_argument(function, call).filter(|_| !computes(function, call)) {
            let stuck = Stuck { obstacle: Obstacle::Cases(argument.clone()), is_under_way: false };
            let subject = function.body().parts().first().filter(|_| *function.body().head() == Head::Match);
            let is_it = |index: usize| call.parts().iter().nth_back(index).is_some_and(|it| std::ptr::eq(it, argument));
            // Another argument may still decide the call, unless the body begins with this one.
            if !subject.is_some_and(|it| matches!(it.head(), Head::Bound(index, _) if is_it(*index)))
                && let body = self.theory.body(function, call)?
                && let Some(leaf) = self.pass(call, body.clone(), false)?.filter(|leaf| leaf.term != body.term)
            {
                return Ok(Some(leaf));
            }
            self.stuck.insert(call.clone(), stuck);
            return Ok(None);
        }
        self.pass(call, self.theory.body(function, call)?, !is_guarded(function))
    }

    /// Follows a body down to a leaf. A recursion is under way at the latest when it has passed a `match` or an `if`.
    fn pass(
        &mut self,
        origin: &Term,
        mut body: Rewritten,
        mut is_under_way: bool,
    ) -> Result<Option<Rewritten>, Failure> {
        let obstacle = loop {
            let term = body.term.clone();
            self.theory.budget.spend(10 + term.size().min(LARGEST))?;
            let next = match (term.head(), term.parts()) {
                (Head::Let(_), [value, rest]) => Rewritten::computed(rest.instantiate(from_ref(value))),
                (Head::Match, [_, arms @ ..]) => {
                    let known = self.inside(&term)?;
                    let subject = &known.term.parts()[0];
                    let Some((index, fields)) = as_constructor(subject) else { break Obstacle::Cases(subject.clone()) };
                    Rewritten { term: arms[index].apply(&fields), proof: known.proof }
                }
                (Head::If, [test, ..]) => match self.truth(test)? {
                    Truth::Known(holds, proof) => self.branch(&term, holds, proof),
                    Truth::Open(obstacle) => break obstacle,
                },
                _ => return Ok(Some(body)),
            };
            is_under_way |= !matches!(term.head(), Head::Let(_));
            body = body.then(origin, next);
        };
        let stuck = Stuck { obstacle, is_under_way };
        self.stuck.insert(origin.clone(), stuck);
        Ok(None)
    }

    /// The side of an `if` that its test chooses.
    fn branch(&self, conditional: &Term, holds: bool, proof: Derivation) -> Rewritten {
        let (test, side) = (&conditional.parts()[0], &conditional.parts()[if holds { 1 } else { 2 }]);
        let (known, case) = (hypothesis(self.depth), hypothesis(self.depth + 1));
        let (condition, equation) = (project(Side::Left, case.clone()), project(Side::Right, case));
        let (premise, first, second) = match holds {
            true => (test.clone(), equation, clash(condition, known)),
            false => (Expression::negation(test.clone()), clash(known, condition), equation),
        };
        let body = cases(law(Law::Conditional, conditional), first, second);
        let proof = from_premises(vec![(premise, proof)], Expression::equal(conditional.clone(), side.clone()), body);
        Rewritten { term: side.clone(), proof: Some(proof) }
    }

    /// Brings the numerals of a sum to the outside, where they are successors, and cancels those in a difference.
    fn arithmetic(&mut self, operator: Operator, term: &Term) -> Result<Option<Rewritten>, Failure> {
        let [left, right] = term.parts() else { return Ok(None) };
        let ((left, ours), (right, theirs)) = (split_offset(left), split_offset(right));
        let simpler = match operator {
            Operator::Add => {
                let base =
                    left.into_iter().chain(right).reduce(|left, right| Expression::binary(operator, left, right));
                return Ok(Some(join_offset(base, ours + theirs)).filter(|sum| sum != term).map(Rewritten::computed));
            }
            Operator::Subtract if right.is_none() && theirs <= ours => join_offset(left, ours - theirs),
            Operator::Subtract if !ours.is_zero() && !theirs.is_zero() => {
                let common = (&ours).min(&theirs);
                Expression::binary(operator, join_offset(left, &ours - common), join_offset(right, &theirs - common))
            }
            _ => return Ok(None),
        };
        let (equation, budget) = (Expression::equal(term.clone(), simpler.clone()), self.theory.budget);
        let context = Context { variables: Vec::new(), depth: self.depth, facts: Vec::new(), limit: None };
        let proof = Decider::new(Strength::Linear, budget).decide(&context, &normalize(&equation, budget)?)?;
        Ok(proof.ok().map(|proof| Rewritten { term: simpler, proof: Some(stated(equation, proof)) }))
    }

    fn apply(
        &mut self,
        equation @ Equation { clause, from }: &Equation,
        term: &Term,
    ) -> Result<Option<Rewritten>, Failure> {
        let (sides, budget) = (clause.conclusion.parts(), self.theory.budget);
        let Some(values) = equation.values_at(term, budget)? else { return Ok(None) };
        budget.spend(4 * sides[1 - from].size().min(LARGEST))?;
        let to = sides[1 - from].instantiate(&values);
        let is_too_deep = self.nesting == DEEPEST && !clause.premises.is_empty();
        // Commutativity would hide which cases the call waits for.
        let only_turns = to.head() == term.head() && to.size() == term.size();
        let is_waiting = self.stuck.get(term).is_some_and(|stuck| stuck.is_under_way);
        if is_too_deep || only_turns && is_waiting || !self.theory.order.is_greater(term, &to, budget)? {
            return Ok(None);
        }
        let mut premises = Vec::new();
        for premise in &clause.premises {
            self.nesting += 1;
            let truth = self.truth(&premise.instantiate(&values));
            self.nesting -= 1;
            let Truth::Known(true, proof) = truth? else { return Ok(None) };
            premises.push(proof);
        }
        let proof = clause.conclude(&values, premises);
        Ok(Some(Rewritten { proof: Some(if *from == 0 { proof } else { symmetry(&to, term, proof) }), term: to }))
    }
}

/// States `conclusion`, by a `body` that has the premises as its next hypotheses. Their own proofs stay outside its binders.
pub(super) fn from_premises(premises: Vec<(Formula, Derivation)>, conclusion: Formula, body: Derivation) -> Derivation {
    let (formulas, proofs): (Vec<_>, Vec<_>) = premises.into_iter().unzip();
    applied(stated(implying(&formulas, conclusion), introducing(&[], formulas.len(), body)), &[], proofs)
}

/// Whether it is neither a formula nor a function.
pub(super) fn is_term(expression: &Expression) -> bool {
    *expression.sort() != Sort::Prop && !matches!(expression.head(), Head::Lambda(_))
}

/// The constructor and the fields of a term that is written as one.
pub(super) fn as_constructor(term: &Term) -> Option<(usize, Vec<Term>)> {
    match term.head() {
        Head::Construct(_, index) => Some((*index, term.parts().to_vec())),
        Head::Numeral(..) | Head::Operator(Operator::Add) if *term.sort() == Sort::Nat => match split_offset(term) {
            (None, offset) if offset.is_zero() => Some((0, Vec::new())),
            (base, offset) => (!offset.is_zero()).then(|| (1, vec![join_offset(base, offset - 1u8)])),
        },
        _ => None,
    }
}
