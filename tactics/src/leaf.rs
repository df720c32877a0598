//! The searches that other crates run on goals of their own making.

use hae_kernel::Term;

use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::compute::normalize;
use crate::sequent::Context;
use crate::{Failure, Problem};

/// The numbers at which `arith` cannot prove the goal: those of variables, and of parameters at their arguments.
///
/// Only evaluation can tell whether the goal is false there. What it spends is taken from `steps`.
pub fn model(problem: &Problem, steps: &mut u64) -> Vec<(Term, Term)> {
    let found = metered(problem, steps, |budget| {
        let mut context = Context::of(problem, budget)?;
        let (_, goal) = context.introduce(problem.goal, budget)?;
        let mut decider = Decider::new(Strength::Linear, budget);
        let verdict = decider.decide(&context, &normalize(&goal, budget)?)?;
        Ok(verdict.err().map(|counterexample| decider.free_values(&counterexample)))
    });
    found.flatten().unwrap_or_default()
}

/// Runs a search within the problem's budget and within `steps`, and takes what it spends from those.
fn metered<T>(problem: &Problem, steps: &mut u64, search: impl FnOnce(&Budget) -> Result<T, Failure>) -> Option<T> {
    let allowed = problem.budget.min(*steps);
    let budget = &Budget::new(allowed, problem.limits);
    let found = search(budget);
    *steps -= if matches!(found, Err(Failure::Limit(_))) { allowed } else { allowed - budget.remaining() };
    found.ok()
}
