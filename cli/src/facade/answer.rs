//! What a run gives.

use hae_eval::Status;
use hae_session::call::Call;
use hae_session::run::{self, Record, Run};

use super::error::{Diagnostic, Error};
use crate::{Side, Value, Witness};

/// What a run found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The witnesses outside any `forall` or `->`, from left to right.
    pub witnesses: Vec<Witness>,
    /// Likewise, the side that each disjunction takes.
    pub choices: Vec<Side>,
    /// If not, the answer has withstood the questions asked, but still rests on a guess.
    pub is_final: bool,
    /// How often a guess was refuted, or an `em` changed its mind.
    pub backtracks: u64,
    /// The hypotheses that were not proved. The run has confirmed only the instances that it evaluated.
    pub assumed: Vec<String>,
    /// Those of them whose witnesses were [searched](crate::Call::search) for.
    pub searched: Vec<String>,
    /// The parts of the answer that rest on those, and of which the run tested only the first instances.
    pub untested: Vec<String>,
    /// Each point at which the [learned](crate::Call::learn) function was set, with its value there.
    pub learned_points: Vec<(Vec<Value>, Value)>,
    /// Every round, if the call was [traced](crate::Call::trace).
    pub rounds: Vec<Round>,
    /// The places in the arguments, asks and parameters that may not mean what they seem to.
    pub warnings: Vec<Diagnostic>,
}

impl Answer {
    /// The first witness of this name.
    pub fn witness(&self, name: &str) -> Option<&Value> {
        self.witnesses.iter().find(|witness| witness.name == name).map(|witness| &witness.value)
    }

    pub(super) fn of(record: Record, run: &Run, call: &Call, warnings: Vec<Diagnostic>) -> Result<Self, Error> {
        let outcome = record.outcome?;
        let (untested, hae_eval::Outcome { status, answer, backtracks, .. }) = (run.untested(&outcome), outcome);
        let round = |run::Round { candidate, learned, change }| Round {
            change: change.map(|run::Change { theorem, formula, stand, asserted, .. }| ChangeOfMind {
                theorem,
                formula,
                side: stand.side,
                holds: stand.affirms,
                asserted,
                is_guess: stand.is_guess,
            }),
            candidate: candidate.map(|it| (it.witnesses, it.choices)),
            learned: learned
                .into_iter()
                .map(|it| Fact { claim: run.claim(&it), counterexample: it.counterexample })
                .collect(),
        };
        let (is_final, rounds) = (status == Status::Final, record.rounds.into_iter().map(round).collect());
        Ok(Answer {
            witnesses: answer.witnesses,
            choices: answer.choices,
            is_final,
            backtracks,
            assumed: call.unproved().map(|(_, formula)| formula).collect(),
            searched: call.unproved().filter(|(how, _)| *how == "searched").map(|(_, formula)| formula).collect(),
            untested,
            learned_points: run.learned_points(),
            rounds,
            warnings,
        })
    }
}

/// One evaluation of the program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Round {
    /// The witnesses and the choices, unless a guess failed before there were any.
    pub candidate: Option<(Vec<Witness>, Vec<Side>)>,
    /// Empty in the last round.
    pub learned: Vec<Fact>,
    /// With [continuations](crate::Call::with_continuations), this ends a round, in place of a fact.
    pub change: Option<ChangeOfMind>,
}

/// An `em` that takes its other side.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChangeOfMind {
    /// The theorem in whose proof it stands.
    pub theorem: String,
    /// Its formula at the present values, in `.hae` syntax.
    pub formula: String,
    /// The side that it now takes.
    pub side: Side,
    /// Whether that is the side of the formula, rather than of its dual.
    pub holds: bool,
    /// The part of that side which made it change.
    pub asserted: String,
    /// Whether that part is a new guess, rather than something that it has been shown.
    pub is_guess: bool,
}

/// A guess that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// A `forall`, in `.hae` syntax.
    pub claim: String,
    /// The value at which it is false.
    pub counterexample: Value,
}

/// The facts that runs have learned. By default there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State(Option<String>);

impl State {
    /// The state of a file that `hae run --state` wrote. Nothing in it is believed: a run evaluates each fact again.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self(Some(text.into()))
    }

    /// The text of that file, once there has been a run.
    pub fn text(&self) -> Option<&str> {
        self.0.as_deref()
    }
}
