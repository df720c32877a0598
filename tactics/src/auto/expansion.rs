//! Goals whose witness depends on the case: each `exists` becomes a disjunction over candidates, for `arith` to prove.

use hae_kernel::{Derivation, Expression, Formula, Head, Rule, Side, Term};

use super::Search;
use super::branch::Branch;
use crate::Failure;
use crate::build::{absurd, cases, hypothesis, project};
use crate::compute::normalize;
use crate::finish::is_arithmetic;

/// How an arithmetic formula implies a goal.
pub(super) enum Plan {
    /// It is the goal.
    Same,
    /// It is `false`.
    Abandoned,
    Both(Box<[Plan; 2]>),
    Either(Box<[Plan; 2]>),
    /// It is a disjunction with a side for each witness, and `false` at the end.
    Witnesses(Vec<(Term, Plan)>),
}

impl Search<'_> {
    /// An arithmetic formula that implies the goal, with at most `width` candidates for an outermost quantifier.
    pub fn expand(&self, branch: &Branch, goal: &Formula, width: usize) -> Result<(Formula, Plan), Failure> {
        Ok(match (goal.head(), goal.parts()) {
            _ if is_arithmetic(goal) => (goal.clone(), Plan::Same),
            (head @ (Head::And | Head::Or), [left, right]) if !goal.is_large() => {
                let ((left, first), (right, second)) =
                    (self.expand(branch, left, width)?, self.expand(branch, right, width)?);
                let plan = if *head == Head::And { Plan::Both } else { Plan::Either };
                (Expression::new(head.clone(), [left, right]), plan(Box::new([first, second])))
            }
            (Head::Exists(binder), [body]) if width > 0 => {
                let (mut sides, mut plans) = (Vec::new(), Vec::new());
                for witness in self.witnesses(branch, binder, body)?.into_iter().take(width) {
                    let instance = normalize(&body.instantiate(std::slice::from_ref(&witness)), self.budget)?;
                    let (side, plan) = self.expand(branch, &instance, width / 3)?;
                    sides.push(side);
                    plans.push((witness, plan));
                }
                (
                    sides.into_iter().rfold(Expression::truth(false), |rest, it| Expression::or(it, rest)),
                    Plan::Witnesses(plans),
                )
            }
            _ => (Expression::truth(false), Plan::Abandoned),
        })
    }
}

impl Plan {
    /// The goal, from a `proof` that states the formula and binds nothing, under `depth` hypotheses.
    pub fn carry_out(&self, proof: Derivation, depth: usize) -> Derivation {
        match self {
            Plan::Same => proof,
            Plan::Abandoned => absurd(proof),
            Plan::Both(plans) => {
                let side = |index: usize, side| plans[index].carry_out(project(side, proof.clone()), depth);
                Rule::AndIntroduction(side(0, Side::Left), side(1, Side::Right)).into()
            }
            Plan::Either(plans) => {
                let side = |index: usize, side| {
                    Rule::OrIntroduction(side, plans[index].carry_out(hypothesis(depth), depth + 1))
                };
                cases(proof, side(0, Side::Left).into(), side(1, Side::Right).into())
            }
            Plan::Witnesses(witnesses) => choose(witnesses, proof, depth),
        }
    }
}

fn choose(witnesses: &[(Term, Plan)], proof: Derivation, depth: usize) -> Derivation {
    let [(witness, plan), rest @ ..] = witnesses else { return absurd(proof) };
    let here = Rule::ExistsIntroduction(witness.clone(), plan.carry_out(hypothesis(depth), depth + 1));
    cases(proof, here.into(), choose(rest, hypothesis(depth), depth + 1))
}
