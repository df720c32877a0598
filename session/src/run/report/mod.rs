//! Gathers what the web page says of a run.

mod plots;
mod rounds;

use std::sync::atomic::Ordering::Relaxed;

use hae_eval::{Fact, Job, Journal, Knowledge, Outcome, Status};
use hae_report::{Ending, Report, Round, Text};

pub use self::plots::Drawing;
use self::rounds::Describer;
use super::changes::Told;
use crate::Failure;
use crate::call::Call;

/// So many rounds are all shown. After them come only 60, 70, …, 100, 200, … and the last.
const FIRST_ROUNDS: u64 = 50;
const LONGEST_HEADING: usize = 2000;

/// Watches a run, and keeps the rounds that the page will show.
pub struct Recorder<'a> {
    call: &'a Call<'a>,
    job: Job<'a>,
    rounds: Vec<Round>,
    finished: u64,
    /// The state in which the next round runs.
    facts: Vec<Fact>,
    /// What the last round to finish learned.
    learned: Vec<Fact>,
}

impl<'a> Recorder<'a> {
    pub fn new(call: &'a Call<'a>, job: Job<'a>, knowledge: &Knowledge) -> Self {
        Recorder { call, job, rounds: Vec::new(), finished: 0, facts: knowledge.facts().to_vec(), learned: Vec::new() }
    }

    pub fn observe(&mut self, round: hae_eval::Round<'_>) {
        self.observe_changes(round.journal);
        self.facts.append(&mut self.learned);
        self.learned.extend_from_slice(round.learned);
        self.finished += 1;
        let number = self.finished;
        let is_last = round.learned.is_empty() || self.job.control.limits.max_backtracks == Some(number - 1);
        if is_last || is_shown(number) {
            self.keep(number, round.journal);
        }
    }

    /// With continuations, each change of mind ends a round.
    fn observe_changes(&mut self, journal: &Journal) {
        let describer = Describer { call: self.call, program: self.job.program };
        for told in Told::all(journal, self.job.program) {
            self.finished += 1;
            self.rounds.extend(is_shown(self.finished).then(|| describer.change(self.finished, told)));
        }
    }

    fn keep(&mut self, number: u64, journal: &Journal) {
        let describer = Describer { call: self.call, program: self.job.program };
        self.rounds.push(describer.round(number, journal, &self.facts, &self.learned));
    }

    /// `journal` is as the run left it, which may be in the middle of a round.
    pub fn close(&mut self, journal: &Journal) {
        if self.finished < self.job.control.backtracks.load(Relaxed) {
            self.observe_changes(journal);
        }
        if self.finished == self.job.control.backtracks.load(Relaxed) {
            self.facts.append(&mut self.learned);
            self.keep(self.finished + 1, journal);
        }
    }

    pub fn page(self, outcome: Result<&Outcome, &Failure>, drawings: &[Drawing], command: &str) -> String {
        let (call, backtracks) = (self.call, self.job.control.backtracks.load(Relaxed));
        let (describer, names) = (Describer { call, program: self.job.program }, call.session.module.names());
        let answer = |outcome: &Outcome| describer.answer(&outcome.answer).text;
        let ending = match outcome {
            Ok(outcome) if outcome.status == Status::Final => Ending::Final(answer(outcome)),
            Ok(outcome) => Ending::Provisional(answer(outcome)),
            Err(failure) => Ending::Stopped(Text::cut(&failure.reason(), LONGEST_HEADING)),
        };
        let untested = outcome.iter().flat_map(|it| &it.untested).map(|it| ("partly untested", describer.brief(it)));
        let unproved =
            call.unproved_formulas().map(|(how, formula)| (how, call.show_in(&names, formula))).chain(untested);
        let report = Report {
            theorem: Text::new(call.theorem.name()),
            statement: Text::cut(&call.show_in(&names, &call.signature.answer), LONGEST_HEADING),
            command: Text::cut(command, LONGEST_HEADING),
            hypotheses: unproved.map(|(how, formula)| (how, Text::new(&formula))).collect(),
            ending,
            backtracks,
            has_state: !call.is_translated() || call.learned.is_some(),
            plots: drawings.iter().map(|drawing| drawing.plot(call, &self.rounds)).collect(),
            rounds: self.rounds,
        };
        hae_report::render(&report)
    }
}

fn is_shown(round: u64) -> bool {
    round <= FIRST_ROUNDS || round.is_multiple_of(10u64.pow(round.ilog10()))
}
