//! `tauto`: a decision procedure for intuitionistic propositional logic.
//!
//! The sequent is translated to a graph, and then to clauses. The search ends either in a refutation, which is rebuilt
//! as a derivation, or in a Kripke model, which is checked and made small before it is shown.

mod clause;
mod clausify;
mod formula;
mod model;
mod pigeonhole;
mod rebuild;
mod search;
mod solver;
mod translate;

use crate::budget::{Exhausted, Steps};
use crate::build::{absurd, apply, assuming, cases, having, hypothesis, law, stated};
use crate::{Failure, Problem};
use formula::{NodeSet, Sequent, Shape};
use hae_kernel::{Budget, Derivation, Error, Expression, Formula, Head, Law, Rule, is_decidable};
use model::Model;
use search::Verdict;
use translate::Translation;

/// Once the goal is known to fail, the classical test and the shrinking each get this fraction of the budget.
const EXPLANATION_SHARE: u64 = 3;
const WORLDS_SHOWN: usize = 32;

pub fn tauto(problem: &Problem) -> Result<Derivation, Failure> {
    let mut translation = Translation::new(problem.limits);
    let hypotheses = problem.hypotheses.iter().map(|(_, hypothesis)| translation.node(hypothesis));
    let mut hypotheses = hypotheses.collect::<Result<Vec<_>, _>>().map_err(computation_failed)?;
    let mut goal = translation.node(problem.goal).map_err(computation_failed)?;
    let Translation { graph, formulas, atoms, doubt, .. } = translation;
    while let Shape::Implies(antecedent, consequent) = graph.shape(goal) {
        hypotheses.push(antecedent);
        goal = consequent;
    }
    let sequent = Sequent { graph, hypotheses, goal };
    let steps = &Steps::new(problem.budget);
    match (search::decide(&sequent, steps)?, doubt) {
        (Verdict::Proved(proof), _) => {
            let depth = sequent.hypotheses.len();
            let body = rebuild::rebuild(&proof, formulas, depth, steps)?;
            Ok((problem.hypotheses.len()..depth).fold(body, |body, _| assuming(body)))
        }
        (Verdict::Refuted(_), _) if problem.classical => by_contradiction(problem),
        (Verdict::Refuted(_), Some(error)) => Err(computation_failed(error)),
        (Verdict::Refuted(worlds), None) => Err(explain(problem, &sequent, &atoms, &worlds)),
    }
}

/// By Glivenko's theorem, a goal follows classically just if its double negation follows intuitionistically.
fn by_contradiction(problem: &Problem) -> Result<Derivation, Failure> {
    let (goal, denial) = (problem.goal, Expression::negation(problem.goal.clone()));
    let (irrefutable, level) = (Expression::negation(denial.clone()), problem.hypotheses.len());
    let refutation = tauto(&Problem { goal: &irrefutable, classical: false, ..*problem })?;
    let choice = match is_decidable(goal, &mut Budget::new(problem.limits)).map_err(computation_failed)? {
        true => law(Law::Decide, std::slice::from_ref(goal)),
        false => Rule::ExcludedMiddle(Expression::or(goal.clone(), denial)).into(),
    };
    let chosen = cases(choice, hypothesis(level + 1), absurd(apply(hypothesis(level), hypothesis(level + 1))));
    Ok(having(vec![stated(irrefutable, refutation)], chosen))
}

fn explain(problem: &Problem, sequent: &Sequent, atoms: &[Formula], worlds: &[NodeSet]) -> Failure {
    let share = || Steps::new(problem.budget / EXPLANATION_SHARE);
    let classical = search::refute_classically(sequent, share());
    let mut model = match &classical {
        Ok(Some(row)) => Model::new(sequent, std::slice::from_ref(row)),
        _ => Model::new(sequent, worlds),
    };
    model.shrink(sequent, &share());
    if !model.refutes(sequent) {
        let message = "`tauto` found no proof, and the model that it found fails its check; this is a bug in hae";
        return Failure::Unproved { message: message.to_owned(), details: String::new() };
    }
    let message = match classical {
        Ok(Some(_)) => {
            "`tauto` found a countermodel: the goal does not follow by propositional logic, even classically"
        }
        Ok(None) => {
            "`tauto` found a Kripke countermodel: the goal is classically valid, but not intuitionistically, so it needs a `classical theorem`"
        }
        Err(Exhausted) => "`tauto` found a Kripke countermodel: the goal does not follow intuitionistically",
    };
    let mut lines = describe(&model, |atom| problem.printer.brief(&atoms[atom]));
    if atoms.iter().any(|atom| !matches!(atom.head(), Head::Parameter(_))) {
        lines.push(
            "comparisons and quantified formulas are atoms to `tauto`; `arith` and `auto` look inside".to_owned(),
        );
    }
    Failure::Unproved { message: message.to_owned(), details: lines.join("\n") }
}

fn describe(model: &Model, print: impl Fn(usize) -> String) -> Vec<String> {
    let mut lines = vec!["the hypotheses hold at world 0, and the goal does not:".to_owned()];
    for (position, world) in model.worlds.iter().enumerate().take(WORLDS_SHOWN) {
        let atoms: Vec<String> = world.atoms.iter().map(|&atom| format!("`{}`", print(atom))).collect();
        let atoms = if atoms.is_empty() { "no atom".to_owned() } else { format!("only {}", atoms.join(", ")) };
        let successors: Vec<String> = model.successors(position).iter().map(usize::to_string).collect();
        let order =
            if successors.is_empty() { String::new() } else { format!(", and leads to {}", successors.join(", ")) };
        lines.push(format!("  world {position} forces {atoms}{order}"));
    }
    if model.worlds.len() > WORLDS_SHOWN {
        lines.push(format!("  and {} more worlds", model.worlds.len() - WORLDS_SHOWN));
    }
    lines
}

fn computation_failed(error: Error) -> Failure {
    match error {
        Error::Limit(limit) => Failure::Limit(limit),
        error => Failure::Unproved { message: error.to_string(), details: String::new() },
    }
}
