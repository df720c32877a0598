//! Testing a goal that was not proved, and the values that falsify it, in the user's names.

use hae_kernel::{Binder, Expression, Formula, Head, Sort};
use hae_notation::Printer;
use hae_refute::{Claim, Counterexample, Premise, at_numbers, refute};
use hae_tactics::Problem;

use super::{Elaborator, Ground, Pending};
use crate::diagnostic::Assignment;

/// How many values a message shows. The JSON has all.
const LONGEST_LISTING: usize = 40;
/// A guess only improves a message, so `arith` gets little time for it.
const GUESS_STEPS: u64 = 10_000_000;

/// What testing found.
pub(super) struct Refutation {
    pub assignments: Vec<Assignment>,
    /// One line: `A is false at x = 1`.
    pub note: String,
}

impl Elaborator<'_> {
    /// Values under which evaluation shows that the hypotheses hold and that the goal does not.
    #[cold]
    pub(super) fn refutation(&self, goal: &Formula) -> Option<Refutation> {
        let premises = self.hypotheses.iter().map(|hypothesis| {
            let is_derived = matches!(hypothesis.ground, Ground::Pending(position) if matches!(self.pending.get(position), Some((Pending::Have(..), _))));
            Premise { formula: hypothesis.formula.force(), is_derived }
        });
        let claim = Claim { variables: self.variables.clone(), premises: premises.collect(), conclusion: goal.clone() };
        let formulas = || claim.premises.iter().map(|it| &it.formula).chain([goal]);
        if formulas().any(super::unknowns::has_unknown) || self.scope.module.options.is_cancelled() {
            return None;
        }
        let mut steps = GUESS_STEPS.min(self.scope.module.options.tactic_budget);
        Some(self.worded(&refute(claim, |claim| self.guess(claim, &mut steps))?))
    }

    /// The values at which `arith` gives up. They meet equations and narrow bounds that random values miss.
    fn guess(&self, claim: &Claim, steps: &mut u64) -> Vec<(Expression, Expression)> {
        let hypotheses: Vec<_> = claim.premises.iter().map(|it| ("_".into(), it.formula.clone())).collect();
        let problem = Problem {
            variables: &claim.variables,
            hypotheses: &hypotheses,
            listed: 0,
            goal: &claim.conclusion,
            printer: &Printer::default(),
            limits: self.scope.module.options.limits,
            budget: GUESS_STEPS,
            classical: false,
        };
        hae_tactics::model(&problem, steps)
    }

    fn worded(&self, Counterexample { claim, values, functions }: &Counterexample) -> Refutation {
        let printer = Printer::new(&self.scope, &claim.variables);
        let is_shown = |level: &usize| {
            self.origins.get(*level).is_none_or(|origin| !origin.hidden) && claim.variables[*level].name != "_"
        };
        let shown: Vec<usize> = (0..values.len()).filter(is_shown).collect();
        let signatures = functions.iter().flat_map(|(it, _)| it.domain().iter().chain([it.result()]));
        let sorts = shown.iter().map(|level| &claim.variables[*level]).map(|Binder { sort, .. }| sort);
        let arbitrary: Vec<Sort> = hae_package::variables_of(signatures.chain(sorts));
        let written = |value: &Expression| {
            let value = at_numbers(value, &arbitrary).unwrap_or_else(|| value.clone());
            let (names, body) = printer.print_under(&hae_sequent::build::binders_of(&value), value.under_lambdas());
            if names.is_empty() { body } else { format!("fun {} => {body}", names.join(", ")) }
        };
        let named = |name: &str, value: String| Assignment { name: name.to_owned(), value };
        let mut assignments: Vec<_> = arbitrary.iter().map(|sort| named(&printer.sort(sort), "Nat".into())).collect();
        assignments.extend(functions.iter().map(|(parameter, value)| named(parameter.name(), written(value))));
        assignments.extend(shown.iter().map(|level| named(&printer.variable(*level), written(&values[*level]))));

        let mut listing: Vec<String> = assignments.iter().take(LONGEST_LISTING).map(Assignment::to_string).collect();
        listing.extend((assignments.len() > LONGEST_LISTING).then(|| "…".to_owned()));
        let place = if listing.is_empty() { String::new() } else { format!(" at {}", listing.join(", ")) };
        let note = match claim.conclusion.head() {
            Head::False => format!("the hypotheses hold, and the goal is false{place}"),
            _ => format!("{} is false{place}", printer.brief(&claim.conclusion)),
        };
        Refutation { assignments, note }
    }
}
