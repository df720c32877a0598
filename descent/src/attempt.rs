//! That no earlier arm of a `match` fits, in words that a user can read and prove.

use hae_kernel::{Binder, Definition, Derivation, Expression, Formula, Head, Limits, Parts, Rule, Term, Theorem, deep};
use hae_notation::Printer;
use hae_package::{Generic, as_success, boolean, holds, is_failure};
use hae_sequent::replace_variables;
use hae_tactics::{Problem, decide};

use crate::lemma::own_values;
use crate::prover::GLANCE;
use hae_sequent::build::{applied, for_all, stated, variables};

/// For `attempt = fails`, the premise `match … { patterns => false, _ => true }`, and a proof that it is enough.
pub(crate) fn no_arm_fits(condition: &Formula, function: &Definition) -> Option<(Formula, Derivation)> {
    let premise = holds(verdict(&condition.parts()[0], &mut 10_000)?);
    let (mut values, mut binders) = (Vec::new(), Vec::new());
    let implication = replace_variables(&Expression::implies(premise.clone(), condition.clone()), |level, sort| {
        let variable = Expression::variable(level, sort.clone());
        let position = values.iter().position(|known| *known == variable).unwrap_or_else(|| {
            values.push(variable);
            binders.push(Binder::new("x", sort.clone()));
            values.len() - 1
        });
        Expression::variable(position, sort.clone())
    });
    let goal = &for_all(&binders, &variables(&binders, 0), &implication);
    let (printer, limits, budget) = (&Printer::default(), GLANCE, GLANCE.steps);
    let problem =
        Problem { variables: &[], hypotheses: &[], listed: 0, goal, printer, limits, budget, classical: false };
    let (name, proof) = (format!("{}_falls_through", function.name()), decide(&problem, &mut { budget })?);
    let lemma =
        Theorem::check(name, function.parameters(), goal.clone(), stated(goal.clone(), proof), Limits::default())
            .ok()?;
    lemma.declare(function.sort_variables().to_vec(), Vec::new(), Limits::default());
    Some((premise, applied(Rule::Theorem(lemma, own_values(function.parameters())).into(), &values, [])))
}

/// The tree of an attempt, with `true` where it fails and `false` where it succeeds.
fn verdict(attempt: &Term, fuel: &mut usize) -> Option<Term> {
    *fuel = fuel.checked_sub(1)?;
    let kept = match attempt.head() {
        _ if is_failure(attempt) || as_success(attempt).is_some() => return Some(boolean(is_failure(attempt))),
        Head::Lambda(_) => 0,
        Head::If | Head::Let(_) | Head::Match => 1,
        _ => return None,
    };
    let mut parts = Parts::from(attempt.parts());
    for part in &mut parts[kept..] {
        *part = deep(|| verdict(part, fuel))?;
    }
    Some(attempt.with_parts(parts))
}
