//! The learning loop: run, add the counterexample to the state, run again.

use std::sync::atomic::Ordering::Relaxed;

use crate::fast::FastEngine;
use crate::reference::ReferenceEngine;
use crate::{Answer, Engine, Fact, Job, Journal, Knowledge, Limit, Stop};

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
}

/// A finished round, as an observer sees it.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub journal: &'a Journal,
    /// Empty in the last round.
    pub learned: &'a [Fact],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    #[default]
    Fast,
    /// Evaluates the raw term, from the start in every round.
    Reference,
}

pub fn start<'p>(kind: EngineKind, job: Job<'p>) -> Result<Box<dyn Engine + 'p>, Stop> {
    if kind == EngineKind::Fast
        && let Some(engine) = FastEngine::new(job)?
    {
        job.control.is_fast.store(true, Relaxed);
        return Ok(Box::new(engine));
    }
    Ok(Box::new(ReferenceEngine::new(job)))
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
    mut observer: impl FnMut(Round<'_>),
) -> Result<Outcome, Stop> {
    let mut engine = start(kind, job)?;
    let mut backtracks = 0;
    loop {
        job.control.facts.store(knowledge.facts().len() as u64, Relaxed);
        let learned = engine.round(knowledge, journal)?;
        observer(Round { journal, learned: &learned });
        if learned.is_empty() {
            let status = if journal.guessed() && journal.left_open() { Status::Provisional } else { Status::Final };
            return Ok(Outcome { status, answer: journal.answer(job.program).unwrap_or_default(), backtracks });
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
