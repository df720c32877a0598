//! `auto`, where there are inductive relations or formulas with arms.
//!
//! Every step here is invertible: it takes facts apart, inverts them, and takes cases. After each, [`chain`] tries to
//! finish by applying rules and facts backwards. A step that is not sure to end costs fuel.

mod chain;
mod steps;
mod task;
mod unknowns;

use std::cell::{Cell, RefCell};

use hae_kernel::{Derivation, Expression, Formula, Head, deep};
use hae_package::StandIns;
use hae_sequent::build::{absurd, hypothesis, pair};

use self::chain::Chain;
use self::steps::Step;
use self::task::Task;
use crate::auto::briefly;
use crate::budget::Budget;
use crate::prune::prune;
use crate::sequent::Context;
use crate::{Failure, Problem};

const MOST_FUEL: usize = 3;
/// How many steps are tried at a goal where none is free.
const MOST_CHOICES: usize = 10;
/// How often facts are derived from facts at one goal.
const MOST_ROUNDS: usize = 4;

type Found = Result<Option<Derivation>, Failure>;

/// The problem has the relations themselves. No hypothesis that is `dormant` is inverted.
pub fn by_rules(problem: &Problem, dormant: &[bool]) -> Result<Derivation, Failure> {
    let budget = &Budget::of(problem);
    let search = Search::new(problem, budget, 0);
    let mut task = Task::new(problem, budget);
    for wanted in [false, true] {
        for (level, (_, formula)) in problem.hypotheses.iter().enumerate().filter(|(it, _)| dormant[*it] == wanted) {
            task.learn_given(formula, hypothesis(level), wanted)?;
        }
    }
    let Some(derivation) = search.solve(task, None)? else {
        return Err(Failure::Unproved {
            message: "`auto` found no proof within its bounds".into(),
            details: search.stuck.take()
                + if search.is_cut_short.get() {
                    "\nsome of its searches ran out of steps, which `--tactic-budget` raises"
                } else {
                    ""
                },
        });
    };
    let revealed = budget.compute(|budget| search.stand_ins.borrow().reveal(derivation, budget))?;
    Ok(prune(&revealed, problem.variables.len(), problem.hypotheses.len()))
}

/// A closed goal, by applying rules to any depth. A number that they leave open is tried below `bound`.
pub fn by_rules_alone(problem: &Problem, bound: u64) -> Result<Derivation, Failure> {
    let budget = &Budget::of(problem);
    let search = Search::new(problem, budget, bound);
    let found = Chain::new(&search, &Task::new(problem, budget))?.exhaust()?;
    let derivation = found.ok_or(Failure::Unproved { message: "no rule applies".into(), details: String::new() })?;
    budget.compute(|budget| search.stand_ins.borrow().reveal(derivation, budget))
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    /// For the search that knows no rules.
    stand_ins: RefCell<StandIns>,
    /// The first goal at which the free steps ended and no other helped.
    stuck: RefCell<String>,
    /// Whether some part has used up its share of the budget.
    is_cut_short: Cell<bool>,
    /// The numbers below this are tried for an unknown.
    numbers: u64,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem<'a>, budget: &'a Budget, numbers: u64) -> Self {
        let (stand_ins, stuck, is_cut_short) = Default::default();
        Search { problem, budget, stand_ins, stuck, is_cut_short, numbers }
    }

    /// With no fuel given, each goal at which the free steps end gets as much as it needs.
    fn solve(&self, mut task: Task<'a>, fuel: Option<usize>) -> Found {
        let rest = deep(|| self.proceed(&mut task, fuel))?;
        Ok(rest.map(|rest| task.close(rest)))
    }

    fn proceed(&self, task: &mut Task<'a>, fuel: Option<usize>) -> Found {
        task.introduce()?;
        for round in 0.. {
            if let Some(contradiction) = task.solve_equations()? {
                return Ok(Some(absurd(contradiction)));
            }
            if task.introduce()? {
                continue;
            }
            if let (Head::And, [left, right]) = (task.goal.head(), task.goal.parts())
                && !task.is_arithmetic(&task.goal)?
            {
                let Some(first) = self.solve(task.towards(left), fuel)? else { return Ok(None) };
                return Ok(self.solve(task.towards(right), fuel)?.map(|second| pair(first, second)));
            }
            let mut chain = Chain::new(self, task)?;
            if let Some(proof) = chain.finish()? {
                return Ok(Some(proof));
            }
            let share = if round < MOST_ROUNDS { self.problem.budget / 200 } else { 0 };
            let consequences = self.budget.within(share, || chain.consequences())?.unwrap_or_default();
            if consequences.is_empty() {
                break;
            }
            task.learn_derived(consequences)?;
        }
        match (task.free_step()?, fuel) {
            (Some(step), _) => self.take(task, &step, fuel),
            (None, Some(fuel)) => self.choose(task, fuel),
            (None, None) => {
                for fuel in 0..=MOST_FUEL {
                    if let Some(proof) = self.choose(task, fuel)? {
                        return Ok(Some(proof));
                    }
                }
                self.stuck.borrow_mut().push_str(&task.describe(self.problem));
                Ok(None)
            }
        }
    }

    /// The order of two steps makes no difference, so one that has been tried first is not tried second.
    fn choose(&self, task: &Task<'a>, fuel: usize) -> Found {
        let Some(left) = fuel.checked_sub(1) else { return self.without_rules(task, &task.goal) };
        let mut task = task.towards(&task.goal);
        for step in task.other_steps()?.into_iter().take(MOST_CHOICES) {
            task.declined.push(step.subject(&task));
            if let Some(proof) = self.take(&task, &step, Some(left))? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    fn take(&self, task: &Task<'a>, step: &Step, fuel: Option<usize>) -> Found {
        step.take(task, &mut |case| self.solve(case, fuel))
    }

    /// The plain `auto`, where it has quantifiers to work on.
    fn without_rules(&self, task: &Task, goal: &Formula) -> Found {
        let is_quantified =
            |formula: &Formula| matches!(formula.head(), Head::Forall(_) | Head::Exists(_) | Head::Implies);
        if !is_quantified(goal) && !task.facts.iter().any(|fact| !fact.is_spent && is_quantified(&fact.formula)) {
            return Ok(None);
        }
        let hide =
            |formula: &Expression| self.budget.compute(|budget| self.stand_ins.borrow_mut().hide(formula, budget));
        let mut context = Context { facts: Vec::new(), ..task.arithmetic() };
        for fact in task.facts.iter().filter(|fact| !fact.is_taken_apart()) {
            context.learn(&hide(&fact.formula)?, fact.proof.clone(), self.budget)?;
        }
        let goal = hide(goal)?;
        Ok(self
            .budget
            .within(self.problem.budget / 1_000, || briefly(self.problem, context, &goal, self.budget))?
            .flatten())
    }
}
