//! What a tactic tries last: to reason under binders, with itself for the places where two expressions differ.

use hae_kernel::{Derivation, Expression, Formula, Head, Term};
use hashbrown::HashSet;

use super::{Found, Oracle, Place, Walker, with_values_of};
use crate::budget::Budget;
use crate::compute::{expose, normalize};
use crate::matching::subexpressions;
use crate::tactic::{Search, Sight};
use crate::{Problem, Tactic};

/// How many pairs of calls are compared, and how many facts with the goal.
const MOST_TRIES: usize = 16;

struct Leaves<'a> {
    problem: &'a Problem<'a>,
    search: Search,
}

impl Leaves<'_> {
    fn prove(&self, place: &Place, goal: &Formula, share: u64, budget: &Budget) -> Found {
        let Place { variables, hypotheses } = place;
        let listed = self.problem.listed + hypotheses.len() - self.problem.hypotheses.len();
        let (printer, share) = (&self.problem.printer.over(variables), self.problem.budget / share);
        let problem = Problem { variables, hypotheses, listed, goal, printer, budget: share, ..*self.problem };
        Ok(budget.within(share, || (self.search)(&problem, budget)).ok().flatten())
    }
}

impl Oracle for Leaves<'_> {
    fn equation(&self, place: &Place, left: &Term, right: &Term, budget: &Budget) -> Found {
        self.prove(place, &Expression::equal(left.clone(), right.clone()), 256, budget)
    }

    fn consequence(&self, place: &Place, _: usize, goal: &Formula, budget: &Budget) -> Found {
        if matches!(goal.head(), Head::Forall(_) | Head::Exists(_) | Head::And | Head::Implies) {
            return Ok(None);
        }
        self.prove(place, goal, 256, budget)
    }
}

impl Tactic {
    /// Equates the calls whose function arguments are provably the same, and carries a quantified fact over to the goal.
    pub fn under_binders(&self, problem: &Problem) -> Option<Derivation> {
        let (leaves, budget) =
            (Leaves { problem, search: self.within? }, Budget::new(problem.budget / 4, problem.limits));
        let place = Place { variables: problem.variables.to_vec(), hypotheses: problem.hypotheses.to_vec() };
        Walker::new(place, &leaves, &budget).conclude(&leaves, problem.goal, self.sight).ok().flatten()
    }
}

impl Walker<'_> {
    fn conclude(&mut self, leaves: &Leaves, goal: &Formula, sight: Sight) -> Found {
        let (mut context, mut goal) = (self.place.context(), expose(goal, self.budget)?);
        loop {
            goal = match (goal.head(), goal.parts()) {
                (Head::Forall(binder), [body]) => {
                    self.budget.spend(body.size().min(65_536))?;
                    context.introduce(binder);
                    expose(&body.instantiate(&[self.place.declare(binder)]), self.budget)?
                }
                (Head::Implies, [premise, conclusion]) => {
                    context.assume();
                    self.place.assume(premise.clone());
                    expose(conclusion, self.budget)?
                }
                _ => break,
            };
        }
        let given = self.place.hypotheses.len();
        for (one, other) in self.similar_calls(&goal)? {
            if let Some(proof) = self.respects(&one, &other)? {
                context.restate(proof);
                self.place.assume(Expression::equal(one, other));
            }
        }
        if self.place.hypotheses.len() > given
            && let Some(proof) = leaves.prove(&self.place, &goal, 16, self.budget)?
        {
            return Ok(Some(context.close(proof)));
        }
        if sight == Sight::Everything && subexpressions(&goal).iter().any(|(_, depth)| *depth > 0) {
            let alike = (0..given).rev().filter(|level| self.place.formula(*level).head() == goal.head());
            for level in alike.take(MOST_TRIES).collect::<Vec<_>>() {
                if let Some(proof) = self.carry(level, &goal)? {
                    return Ok(Some(context.close(proof)));
                }
            }
        }
        Ok(None)
    }

    /// Each call in sight, with the same call at the values that an earlier one gives to the function's parameters.
    fn similar_calls(&self, goal: &Formula) -> Result<Vec<(Term, Term)>, crate::Failure> {
        let (mut calls, mut pairs, mut seen) = (Vec::<Term>::new(), Vec::new(), HashSet::new());
        for formula in [goal].into_iter().chain(self.place.hypotheses.iter().rev().take(256).map(|it| &it.1)) {
            for (call, _) in subexpressions(&normalize(formula, self.budget)?) {
                let Head::Call(function) = call.head() else { continue };
                if function.parameters().is_empty() || call.loose_range() > 0 || calls.len() == 4 * MOST_TRIES {
                    continue;
                }
                let others =
                    calls.iter().filter(|it| it.head() == call.head()).map(|it| with_values_of(it, call, function));
                let found = others.filter(|other| other != call).map(|other| (call.clone(), other));
                pairs.extend(found.filter(|pair| seen.insert(pair.clone())));
                calls.push(call.clone());
            }
        }
        pairs.truncate(MOST_TRIES);
        Ok(pairs)
    }
}
