//! The last step of `simp` and `auto`: a goal is a fact, a fact about equal terms, or a matter of arithmetic.

use std::convert::Infallible;

use hae_kernel::{Derivation, Expression, Formula, Head, Term};
use hashbrown::HashMap;

use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::build::{absurd, rewrite, stated};
use crate::sequent::{Conjunct, Context};

/// Serves one context, which may grow.
pub(crate) struct Finisher<'a> {
    pub decider: Decider<'a>,
    /// The goals that did not follow, with the number of arithmetic facts that there were.
    failed: HashMap<Formula, usize>,
    /// How many facts it has counted, and how many of those are arithmetic.
    counted: (usize, usize),
    budget: &'a Budget,
}

impl<'a> Finisher<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Finisher { decider: Decider::new(Strength::Linear, budget), failed: HashMap::new(), counted: (0, 0), budget }
    }

    /// Proves a goal in normal form. The derivation is to be checked against it.
    pub fn finish(&mut self, context: &Context, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        match self.recall(context, goal)? {
            None if !is_arithmetic(goal) => Ok(self.decide(context, &Expression::truth(false))?.map(absurd)),
            found => Ok(found),
        }
    }

    /// The same, without looking for a contradiction if the goal is not arithmetic.
    pub fn recall(&mut self, context: &Context, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        self.budget.spend(10 + context.facts.len() / 2)?;
        if let Some(fact) = context.facts.iter().find(|fact| fact.formula == *goal) {
            return Ok(Some(fact.proof.clone()));
        }
        if is_arithmetic(goal) {
            return self.decide(context, goal);
        }
        if let Head::Parameter(_) = goal.head() {
            for fact in context.facts.iter().filter(|fact| fact.formula.head() == goal.head()) {
                if let Some(proof) = self.transport(context, fact, goal)? {
                    return Ok(Some(proof));
                }
            }
        }
        Ok(None)
    }

    fn decide(&mut self, context: &Context, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        let (counted, arithmetic) = self.counted;
        let arithmetic =
            arithmetic + context.facts[counted..].iter().filter(|fact| is_arithmetic(&fact.formula)).count();
        self.counted = (context.facts.len(), arithmetic);
        if self.failed.get(goal) == Some(&arithmetic) {
            return Ok(None);
        }
        let proof = self.decider.decide(context, goal)?.ok();
        if proof.is_none() {
            self.failed.insert(goal.clone(), arithmetic);
        }
        Ok(proof)
    }

    /// `P(u…)` from the fact `P(t…)`, if each `t = u`.
    fn transport(&mut self, context: &Context, fact: &Conjunct, goal: &Formula) -> Result<Option<Derivation>, Failure> {
        self.budget.spend(10)?;
        let (mut arguments, mut proof): (Vec<Term>, _) = (fact.formula.parts().to_vec(), fact.proof.clone());
        for (position, wanted) in goal.parts().iter().enumerate() {
            if arguments[position] != *wanted {
                let equation = Expression::equal(arguments[position].clone(), wanted.clone());
                let Some(same) = self.decide(context, &equation)? else { return Ok(None) };
                arguments[position] = Expression::bound(0, wanted.sort().clone());
                let motive = goal.with_parts(arguments[..].into());
                proof = rewrite(wanted.sort(), motive, stated(equation, same), proof);
                arguments[position] = wanted.clone();
            }
        }
        Ok(Some(proof))
    }
}

/// Whether a formula in normal form is made of comparisons by the connectives alone.
pub(crate) fn is_arithmetic(formula: &Formula) -> bool {
    let Ok(verdict) = formula.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Or | Head::Implies => None,
            head => Some(matches!(head, Head::True | Head::False | Head::Equal | Head::Less | Head::LessEqual)),
        },
        |_, parts, _| Ok(!parts.contains(&false)),
    );
    verdict
}
