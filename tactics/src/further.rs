//! What a tactic tries last. These searches come after all others, so a goal that those prove keeps its witnesses.

use hae_kernel::Derivation;
use hae_refute::{Claim, Premise, refute};

use crate::arith::Strength;
use crate::budget::Budget;
use crate::cases::Splitter;
use crate::sequent::Context;
use crate::tactic::Sight;
use crate::{Failure, Problem, Tactic, nonlinear};

impl Tactic {
    /// Tries the rest of arithmetic, with half a budget, on a goal that all other searches have left with `failure`.
    /// The listed defining equations are at the levels `equations`.
    pub fn further(&self, problem: &Problem, equations: &[usize], failure: Failure) -> Result<Derivation, Failure> {
        let Some(search) = self.last.filter(|_| is_settled(problem) && !is_refuted(problem)) else {
            return Err(failure);
        };
        let budget = &Budget::new(problem.budget / 2, problem.limits);
        let splitter = Splitter { problem, search, sight: Sight::Decidable, share: problem.budget / 4, budget };
        splitter.run(equations, false).ok().flatten().ok_or(failure)
    }
}

pub(crate) fn nlarith(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    nonlinear::prove(&Context::of(problem, budget)?, problem.goal, Strength::Repeated, budget)?
        .ok_or_else(Failure::silent)
}

/// Whether no term is still to be inferred. Such a term is a variable from beyond the scope.
fn is_settled(problem: &Problem) -> bool {
    let mut formulas = problem.hypotheses.iter().map(|(_, formula)| formula).chain([problem.goal]);
    formulas.all(|formula| formula.variable_range() <= problem.variables.len())
}

/// Testing is far cheaper than a search that cannot succeed.
fn is_refuted(problem: &Problem) -> bool {
    let premises =
        problem.hypotheses.iter().map(|(_, it)| Premise { formula: it.clone(), is_derived: false }).collect();
    let claim = Claim { variables: problem.variables.to_vec(), premises, conclusion: problem.goal.clone() };
    refute(claim, |_| Vec::new()).is_some()
}
