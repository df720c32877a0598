//! The learning loop: run, add the counterexample to the state, run again.

use std::sync::atomic::Ordering::Relaxed;

use hae_extract::{Merge, Monad};
use hae_kernel::Formula;
use hae_native::Policy;

use crate::fast::FastEngine;
use crate::reference::ReferenceEngine;
use crate::{Answer, Engine, EngineKind, Fact, Job, Journal, Knowledge, Limit, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The answer is true.
    Final,
    /// The answer has withstood the questions asked, but rests on a guess.
    Provisional,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Final => "final",
            Status::Provisional => "provisional",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: Status,
    pub answer: Answer,
    pub backtracks: u64,
    /// The parts of the answer that rest on a hypothesis, and of which only the first instances were tested.
    pub untested: Vec<Formula>,
}

/// A finished round, as an observer sees it.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub journal: &'a Journal,
    /// Empty in the last round.
    pub learned: &'a [Fact],
}

pub fn start<'p>(kind: EngineKind, job: Job<'p>) -> Result<Box<dyn Engine + 'p>, Stop> {
    let stops_at_first = job.program.monad() == Monad::Identity || job.program.merge_policy() == Merge::First;
    if let Some(policy) = kind.policy()
        && stops_at_first
        && let Some(engine) = FastEngine::new(job, policy)?
    {
        job.control.is_fast.store(true, Relaxed);
        return Ok(Box::new(engine));
    }
    Ok(Box::new(Lenient(job)))
}

/// The reference engine, except in a round where a parameter has no value at some arguments.
///
/// That stops a run only if the value is needed, and the raw term does not show whether it is. The optimised program
/// asks for just what is, so it runs such a round instead.
struct Lenient<'p>(Job<'p>);

impl Engine for Lenient<'_> {
    fn round(&mut self, knowledge: &Knowledge, journal: &mut Journal) -> Result<Vec<Fact>, Stop> {
        match ReferenceEngine::new(self.0).round(knowledge, journal) {
            Err(Stop::Parameter(_)) if let Some(mut engine) = FastEngine::new(self.0, Policy::Never)? => {
                self.0.control.backtracks.fetch_sub(journal.changes_of_mind(), Relaxed);
                journal.clear();
                engine.round(knowledge, journal)
            }
            outcome => outcome,
        }
    }
}

/// Runs `job` until a round raises nothing. What was learned stays in `knowledge`, even if the run is stopped.
pub fn learn(
    kind: EngineKind,
    job: Job<'_>,
    knowledge: &mut Knowledge,
    observer: impl FnMut(Round<'_>),
) -> Result<Outcome, Stop> {
    learn_in(kind, job, knowledge, &mut Journal::default(), observer)
}

/// The same, with an empty journal of the caller's. It is left with the last round, even one that was cut short.
pub fn learn_in(
    kind: EngineKind,
    job: Job<'_>,
    knowledge: &mut Knowledge,
    journal: &mut Journal,
    observer: impl FnMut(Round<'_>),
) -> Result<Outcome, Stop> {
    learn_after(0, kind, job, knowledge, journal, observer)
}

/// The same, as the rest of a run that has had some `backtracks`.
pub(crate) fn learn_after(
    mut backtracks: u64,
    kind: EngineKind,
    job: Job<'_>,
    knowledge: &mut Knowledge,
    journal: &mut Journal,
    mut observer: impl FnMut(Round<'_>),
) -> Result<Outcome, Stop> {
    let mut engine = start(kind, job)?;
    loop {
        job.control.facts.store(knowledge.facts().len() as u64, Relaxed);
        job.control.show_walk([0, 0]);
        let learned = engine.round(knowledge, journal)?;
        backtracks += journal.changes_of_mind();
        observer(Round { journal, learned: &learned });
        if learned.is_empty() {
            let status = if journal.guessed() && journal.left_open() { Status::Provisional } else { Status::Final };
            let (answer, untested) = (journal.answer(job.program).unwrap_or_default(), journal.untested(job.program));
            return Ok(Outcome { status, answer, backtracks, untested });
        }
        if job.control.limits.max_backtracks.is_some_and(|limit| backtracks >= limit) {
            return Err(Stop::Limit(Limit::Backtracks));
        }
        for fact in learned {
            if !knowledge.learn(fact) {
                return Err(Stop::Bug("an exception did not extend the state"));
            }
        }
        backtracks += 1;
        job.control.backtracks.store(backtracks, Relaxed);
    }
}
