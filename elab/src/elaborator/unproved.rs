//! What is said when a tactic fails.

use hae_kernel::{Error, Expression, Formula, Head, Name, Recursion};
use hae_refute::levels_in;
use hae_syntax::{Span, tree};
use hae_tactics::{Failure as Refusal, does_not_follow};

use super::Elaborator;
use super::counterexample::Refutation;
use super::tactic::Call;
use super::unfolding::Applied;
use crate::diagnostic::{Failure, mistake};

impl<'a> Elaborator<'a> {
    /// Shows that the goal is false.
    #[cold]
    pub(super) fn refuted(
        &mut self,
        call: &Call,
        name: tree::Name,
        refusal: Refusal,
        goal: &Formula,
        found: Refutation,
    ) -> Failure {
        let notes = vec![format!("goal: {}", self.show(goal))];
        // What `ring` and `tauto` show is true of a false goal too, and tells more than the values alone.
        let failure = if matches!((name.text, &refusal), ("ring" | "tauto", Refusal::Unproved { .. })) {
            let refusal = self.in_users_words(call, goal, refusal);
            self.tactic_failure(call.span, name, refusal, notes)
        } else {
            mistake("tactic-failed", call.span, format!("`{}` found a counterexample", name.text)).notes(notes)
        };
        failure.notes([found.note]).counterexample(found.assignments)
    }

    /// Says what is missing.
    #[cold]
    pub(super) fn unproved(
        &mut self,
        call: &Call<'_, 'a>,
        name: tree::Name,
        refusal: Refusal,
        goal: &Formula,
    ) -> Failure {
        let (notes, is_unproved) =
            (vec![format!("goal: {}", self.show(goal))], matches!(refusal, Refusal::Unproved { .. }));
        // The hypotheses that `only` hides count too.
        if is_unproved && !matches!(name.text, "ring" | "tauto") && self.pose_as_written(goal, does_not_follow) {
            let message = "linear arithmetic shows that the goal does not follow";
            return mistake("tactic-failed", call.span, message).notes(notes);
        }
        let function =
            unlisted(goal, call.equations).filter(|_| is_unproved && !matches!(name.text, "ring" | "tauto" | "induct"));
        let help = function.map(|it| format!("`{it}` is unfolded only if it is listed: `by {} [{it}]`", name.text));
        let is_relation = |part: &Expression| matches!(part.head(), Head::Call(it) if hae_package::Relation::is(it));
        let is_blind = name.text != "auto"
            && self.stand_ins.has_hidden()
            && is_unproved
            && super::sorting::parts(&self.in_sight(&goal.clone().into(), true)).any(is_relation);
        let blindness = format!(
            "to `{}` an inductive relation is an arbitrary formula; `match`, `induction` and `auto` know its rules",
            name.text
        );
        let refusal = self.in_users_words(call, goal, refusal);
        let advice = if matches!(refusal, Refusal::Limit(_)) { None } else { self.advice_on(call, goal) };
        let failure =
            self.tactic_failure(call.span, name, refusal, notes).maybe_help(help.or(is_blind.then_some(blindness)));
        match advice {
            Some(advice) => failure.notes([advice.note]).suggestion(advice.proof),
            None => failure,
        }
    }

    /// The refusal again, from what the user can see, if it speaks of a variable that a shorthand made.
    #[cold]
    fn in_users_words(&mut self, call: &Call, goal: &Formula, refusal: Refusal) -> Refusal {
        let Refusal::Unproved { details, .. } = &refusal else { return refusal };
        let is_leaked = |level: &usize| {
            let name = self.printer().variable(*level);
            self.locals.find(&self.variables[*level].name).is_none()
                && details.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it)).any(|word| word == name)
        };
        let leaked = Vec::from_iter((0..self.variables.len()).filter(|it| self.origins[*it].hidden).filter(is_leaked));
        if leaked.is_empty() {
            return refusal;
        }
        let all = self.written_out.clone();
        for (_, formula) in &mut self.written_out {
            if levels_in([&*formula]).iter().any(|level| leaked.contains(level)) {
                *formula = Expression::truth(true);
            }
        }
        let shortcuts = std::mem::take(&mut self.shortcuts);
        let again = self.attempt(call, goal);
        (self.written_out, self.shortcuts) = (all, shortcuts);
        if let Ok(Err(plain @ Refusal::Unproved { .. })) = again { plain } else { refusal }
    }

    /// `notes` say what was to be proved.
    #[cold]
    pub(super) fn tactic_failure(&self, span: Span, name: tree::Name, refusal: Refusal, notes: Vec<String>) -> Failure {
        match refusal {
            Refusal::Unproved { message, details } => {
                mistake("tactic-failed", span, message).notes(notes).notes(details.lines().map(str::to_owned))
            }
            Refusal::Budget => {
                let message =
                    format!("`{}` found no answer in {} steps", name.text, self.scope.module.options.tactic_budget);
                mistake("tactic-limit", span, message).notes(notes).limit("--tactic-budget")
            }
            Refusal::Limit(limit) => Error::Limit(limit).into(),
        }
    }
}

/// A function of the goal that does not compute on open terms, and whose equation is not among those listed.
fn unlisted(goal: &Formula, equations: &[(usize, Applied)]) -> Option<Name> {
    super::sorting::parts([goal]).find_map(|part| {
        let Head::Call(function) = part.head() else { return None };
        let is_stuck = matches!(function.recursion(), Recursion::Guarded(_)) && !part.is_closed();
        let is_listed = equations.iter().any(|(_, listed)| listed.definition == *function);
        (is_stuck && !is_listed && hae_package::Group::of(function).is_none()).then(|| function.name().clone())
    })
}
