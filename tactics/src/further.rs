//! What a tactic tries last. These searches come after all others, so a goal that those prove keeps its witnesses.

use hae_kernel::{Derivation, Expression, Head, Sort};
use hae_refute::{Claim, Premise, refute};

use crate::arith::is_nonlinear;
use crate::budget::Budget;
use crate::cases::Splitter;
use crate::finite::add_sizes;
use crate::matching::subexpressions;
use crate::presburger::{self, Leaves};
use crate::sequent::Context;
use crate::tactic::Sight;
use crate::{Failure, Problem, Tactic, nonlinear};

/// To find out that a goal does not follow only improves a message.
const DIAGNOSIS_SHARE: u64 = 10;

impl Tactic {
    /// Tries the rest of arithmetic, with half a budget, on a goal that all other searches have left with `failure`.
    /// The listed defining equations are at the levels `equations`. `is_tested` says that tests have not refuted it.
    pub fn further(
        &self,
        problem: &Problem,
        equations: &[usize],
        is_tested: bool,
        failure: Failure,
    ) -> Result<Derivation, Failure> {
        let budget = &Budget::new(problem.budget / 2, problem.limits);
        let is_worthwhile = || is_settled(problem) && is_promising(problem, is_tested, budget).unwrap_or(false);
        let Some(search) = self.last.filter(|_| is_worthwhile()) else { return Err(failure) };
        let (sight, share) = (Sight::Decidable, problem.budget / 2);
        match (Splitter { problem, search, sight, share, is_thorough: true, budget }).run(equations, false) {
            Ok(Some(derivation)) => Ok(derivation),
            // The goal may be within reach of a decision procedure, and a larger budget would tell.
            Err(Failure::Budget) => Err(Failure::Budget),
            _ => Err(failure),
        }
    }
}

/// Whether the goal and all hypotheses are linear arithmetic, in which the goal does not follow.
pub fn does_not_follow(problem: &Problem) -> bool {
    let budget = &Budget::new(problem.budget / DIAGNOSIS_SHARE, problem.limits);
    let decide = || {
        let mut context = Context::of(problem, budget)?;
        let (mut block, goal) = context.introduce(problem.goal, budget)?;
        let goal = block.compute(&goal, budget)?;
        presburger::has_countermodel(&context, &goal, budget)
    };
    is_settled(problem) && decide().unwrap_or(false)
}

/// Linear arithmetic with quantifiers, over finite trees.
pub(crate) fn arith(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    search(problem, Leaves { prove: presburger::linear, suggest: |_, _, _| Ok(Vec::new()) }, budget)
}

/// The same, with what is known of products, remainders and powers.
pub(crate) fn nlarith(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    search(problem, Leaves { prove: nonlinear::prove, suggest: nonlinear::suggest }, budget)
}

fn search(problem: &Problem, leaves: Leaves, budget: &Budget) -> Result<Derivation, Failure> {
    let mut context = Context::of(problem, budget)?;
    let (mut block, goal) = context.introduce(problem.goal, budget)?;
    add_sizes(&mut block, &mut context, &goal, budget)?;
    Ok(block.around(presburger::prove(context, &goal, leaves, budget)?))
}

/// Whether no term is still to be inferred. Such a term is a variable from beyond the scope.
fn is_settled(problem: &Problem) -> bool {
    let mut formulas = problem.hypotheses.iter().map(|(_, formula)| formula).chain([problem.goal]);
    formulas.all(|formula| formula.variable_range() <= problem.variables.len())
}

/// The first search has decided a linear problem without quantifiers or trees. One that no search here decides is
/// tested first, which is far cheaper than a search that cannot succeed.
fn is_promising(problem: &Problem, is_tested: bool, budget: &Budget) -> Result<bool, Failure> {
    let mut context = Context::of(problem, budget)?;
    let (mut block, goal) = context.introduce(problem.goal, budget)?;
    let goal = block.compute(&goal, budget)?;
    let formulas = context.facts.iter().map(|fact| &fact.formula).chain([&goal]);
    let parts = Vec::from_iter(formulas.flat_map(subexpressions).map(|(part, _)| part));
    if parts.iter().any(|part| is_nonlinear(part) || matches!(part.sort(), Sort::Data(_)) || is_stuck(part)) {
        return Ok(is_tested || !is_refuted(problem));
    }
    Ok(parts.iter().any(|part| matches!(part.head(), Head::Forall(_) | Head::Exists(_))))
}

fn is_stuck(normal: &Expression) -> bool {
    matches!(normal.head(), Head::Call(_) | Head::Match)
}

fn is_refuted(problem: &Problem) -> bool {
    let premises =
        problem.hypotheses.iter().map(|(_, it)| Premise { formula: it.clone(), is_derived: false }).collect();
    let claim = Claim { variables: problem.variables.to_vec(), premises, conclusion: problem.goal.clone() };
    refute(claim, |_| Vec::new()).is_some()
}
