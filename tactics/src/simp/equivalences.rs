//! Rewriting by `<->`, and under binders, where the kernel's rule for equations cannot go.

use hae_kernel::{Derivation, Expression, Formula, Head, Side};
use hae_sequent::Context;
use hae_sequent::build::{apply, hypothesis};

use super::rules::{Growth, growth};
use crate::budget::Budget;
use crate::congruence::{Rewriting, implication};
use crate::{Failure, Problem};

/// How often each rule is applied to the whole sequent.
const MOST_ROUNDS: usize = 8;

/// Rewrites the goal and the hypotheses, but for those at `equations`. If anything changes, `finish` gets what is left.
pub(crate) fn after_equivalences(
    problem: &Problem,
    equations: &[usize],
    finish: &dyn Fn(&Problem) -> Option<Derivation>,
    budget: &Budget,
) -> Result<Option<Derivation>, Failure> {
    let (mut variables, mut hypotheses) = (problem.variables.to_vec(), problem.hypotheses.to_vec());
    let (mut context, mut goal) = (Context::new(variables.len(), hypotheses.len()), problem.goal.clone());
    loop {
        budget.spend(goal.size().min(65_536))?;
        goal = match (goal.head(), goal.parts()) {
            (Head::Forall(binder), [body]) => {
                variables.push(binder.clone());
                body.instantiate(&[context.introduce(binder)])
            }
            (Head::Implies, [premise, conclusion]) => {
                context.assume();
                hypotheses.push(("h".into(), premise.clone()));
                conclusion.clone()
            }
            _ => break,
        };
    }
    let levels = Vec::from_iter((0..hypotheses.len()).filter(|level| !equations.contains(level)));
    let rules = Vec::from_iter(levels.iter().rev().filter_map(|&level| rule(level, &hypotheses[level].1)));
    // `None` stands for the goal.
    let others = levels.into_iter().filter(|level| rules.iter().all(|rule| rule.level != *level));
    let (mut targets, mut changes) = (Vec::from_iter(others.map(Some).chain([None])), 0);
    for _ in 0..MOST_ROUNDS {
        let before = changes;
        for (rule, position) in
            rules.iter().flat_map(|rule| (0..targets.len()).map(move |it| (rule, it))).collect::<Vec<_>>()
        {
            let old = targets[position].map_or(&goal, |level| &hypotheses[level].1);
            budget.spend(old.size().saturating_mul(100))?;
            let sequent =
                Problem { variables: &variables, hypotheses: &hypotheses, budget: budget.remaining(), ..*problem };
            let new = rule.apply(&Problem { goal: old, ..sequent })?;
            if new == *old {
                continue;
            }
            budget.spend(new.size().saturating_mul(400))?;
            let (given, wanted) = if targets[position].is_some() { (old, &new) } else { (&new, old) };
            let Some(step) = implication(&Problem { goal: wanted, ..sequent }, given, Some(rule))? else { continue };
            changes += 1;
            if let Some(level) = &mut targets[position] {
                context.restate(apply(step, hypothesis(*level)));
                *level = hypotheses.len();
                hypotheses.push(("h".into(), new));
            } else {
                context.reduce_by(step);
                goal = new;
            }
        }
        if changes == before {
            break;
        }
    }
    let rest = Problem { variables: &variables, hypotheses: &hypotheses, listed: 0, goal: &goal, ..*problem };
    let printer = &problem.printer.over(&variables);
    Ok((changes > 0).then(|| finish(&Problem { printer, ..rest })).flatten().map(|body| context.close(body)))
}

/// An equivalence, or a quantified equation, whose left side gives each variable its value and does not come back.
fn rule(level: usize, mut formula: &Formula) -> Option<Rewriting> {
    let mut binders = Vec::new();
    while let (Head::Forall(binder), [body]) = (formula.head(), formula.parts()) {
        binders.push(binder.clone());
        formula = body;
    }
    let (left, right) = match (formula.head(), formula.parts()) {
        _ if formula.is_large() => return None,
        (Head::Equal, [left, right]) if !binders.is_empty() => (left, right),
        (Head::And, [forth, back]) if let (Head::Implies, [left, right]) = (forth.head(), forth.parts()) => {
            (*back == Expression::implies(right.clone(), left.clone())).then_some((left, right))?
        }
        _ => return None,
    };
    let is_pattern = !matches!(left.head(), Head::Bound(..)) && (0..binders.len()).all(|it| left.mentions_bound(it));
    (is_pattern && growth(left, right, &binders) == Growth::Harmless).then(|| Rewriting {
        level,
        sorts: binders.into_iter().map(|binder| binder.sort).collect(),
        sides: (left.clone(), right.clone()),
        side: Side::Left,
    })
}
