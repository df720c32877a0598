//! What `simp` and `auto` try when their first searches have failed, so a goal that those prove keeps its witnesses.

use hae_kernel::{Derivation, Formula, Limits};

use crate::auto::auto;
use crate::budget::Budget;
use crate::build::having;
use crate::cases::Splitter;
use crate::first_order::first_order;
use crate::induct::without_induction;
use crate::prune::prune;
use crate::simp::{after_equivalences, simp_with_hypotheses};
use crate::tactic::{Search, Sight};
use crate::tauto::tauto;
use crate::{Failure, Problem};

/// The searches by cases may take this fraction of the budget, and each of them that fraction of it.
const SHARE: u64 = 4;
const CASE_SHARE: u64 = 8;
/// To find out that a goal is classical only improves a message.
const DIAGNOSIS_SHARE: u64 = 50;

/// A fact that the user did not list, with a derivation that states it and binds no hypothesis.
pub type Lemma = (Formula, Derivation);

/// `simp` with the quantified hypotheses and with `lemmas`, by the cases of any variable, and with witnesses.
/// The listed defining equations are at the levels `equations`.
pub fn simp_thoroughly(problem: &Problem, equations: &[usize], lemmas: &[Lemma]) -> Option<Derivation> {
    by_cases(&Problem { classical: false, ..*problem }, equations, lemmas, simplify)
}

/// The same, then the first search of `auto` in each case, and then first-order search. It adds to the earlier `failure`.
pub fn auto_thoroughly(
    problem: &Problem,
    equations: &[usize],
    lemmas: &[Lemma],
    failure: Failure,
) -> Result<Derivation, Failure> {
    let found = simp_thoroughly(problem, equations, lemmas).or_else(|| by_cases(problem, equations, lemmas, auto));
    let found = found.map_or_else(|| first_order(problem, &Budget::of(problem)), |it| Ok(Some(it)));
    let (message, details, ending) = match (found, failure) {
        (Ok(Some(derivation)), _) => return Ok(derivation),
        (ending, Failure::Unproved { message, details }) => (message, details, ending),
        (_, failure) => return Err(failure),
    };
    let classically = Problem { classical: true, budget: problem.budget / DIAGNOSIS_SHARE, ..*problem };
    let lack = match ending {
        _ if !problem.classical && matches!(first_order(&classically, &Budget::of(&classically)), Ok(Some(_))) => {
            "\nthe goal follows with the excluded middle, which `auto` uses only in a `classical theorem`"
        }
        Ok(_) => "\nlogic alone leads no further, so the goal needs an induction or another fact",
        Err(Failure::Budget) => "\nits first-order search ran out of steps, which `--tactic-budget` raises",
        Err(_) => "",
    };
    Err(Failure::Unproved { message, details: details + lack })
}

fn by_cases(problem: &Problem, equations: &[usize], lemmas: &[Lemma], search: Search) -> Option<Derivation> {
    let steps = problem.budget / SHARE;
    // A witness that is tried may take for ever to compute.
    let budget = &Budget::new(steps, Limits { steps: problem.limits.steps.min(steps), ..problem.limits });
    let unlisted = lemmas.iter().map(|(formula, _)| ("lemma".into(), formula.clone()));
    let hypotheses = &Vec::from_iter(problem.hypotheses.iter().cloned().chain(unlisted));
    let extended = Problem { hypotheses, listed: problem.listed + lemmas.len(), ..*problem };
    let split = |problem: &Problem| {
        let (sight, share) = (Sight::Everything, steps / CASE_SHARE);
        Splitter { problem, search, sight, share, is_thorough: true, budget }.run(equations, false).ok().flatten()
    };
    let finish = |rest: &Problem| tauto(&Problem { budget: steps / CASE_SHARE, ..*rest }).ok().or_else(|| split(rest));
    let rewritten = budget.within(steps / 2, || after_equivalences(&extended, equations, &finish, budget));
    let body = rewritten.ok().flatten().flatten().or_else(|| split(&extended))?;
    let whole = having(lemmas.iter().map(|(_, proof)| proof.clone()).collect(), body);
    Some(prune(&whole, problem.variables.len(), problem.hypotheses.len()))
}

/// One rewriter goes outermost first, by the equations as they are written. The other orders them, and finds witnesses.
fn simplify(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    let first = budget.within(problem.budget / 2, || simp_with_hypotheses(problem, budget));
    first.ok().flatten().map_or_else(|| without_induction(problem, budget), Ok)
}
