//! `--report` and `--plot`

mod plots;
mod rounds;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use hae_eval::{Fact, Job, Journal, Knowledge, Outcome, Status};
use hae_report::{self as report, Ending, Report, Round, Text};

use self::plots::Request;
use self::rounds::Describer;
use crate::call::{Call, Support};
use crate::shell::{Failure, files};

/// So many rounds are all shown. After them come only 60, 70, …, 100, 200, … and the last.
const FIRST_ROUNDS: u64 = 50;
const LONGEST_HEADING: usize = 2000;

#[derive(Args)]
pub struct ReportArguments {
    /// Write a web page that steps through the rounds
    #[arg(long = "report", value_name = "FILE.html")]
    pub path: Option<PathBuf>,

    /// Add to the page the graph of a function, or the points whose coordinates two give. It may be repeated
    #[arg(long = "plot", value_name = "F|X,Y", requires = "path")]
    plots: Vec<String>,
}

/// Watches a run, and keeps the rounds that the page will show.
pub struct Recorder<'a> {
    path: &'a Path,
    call: &'a Call,
    job: Job<'a>,
    requests: Vec<Request>,
    rounds: Vec<Round>,
    finished: u64,
    /// The state in which the next round runs.
    facts: Vec<Fact>,
    /// What the last round to finish learned.
    learned: Vec<Fact>,
}

impl<'a> Recorder<'a> {
    pub fn new(arguments: &'a super::Arguments, call: &'a Call, job: Job<'a>) -> Result<Option<Self>, Failure> {
        let Some(path) = &arguments.report.path else { return Ok(None) };
        let requests = arguments.report.plots.iter().map(|text| Request::read(text, call, &arguments.call.parameters));
        let requests = requests.collect::<Result<_, _>>()?;
        let (rounds, facts, learned) = Default::default();
        Ok(Some(Recorder { path, call, job, requests, rounds, finished: 0, facts, learned }))
    }

    pub fn start_from(&mut self, knowledge: &Knowledge) {
        self.facts = knowledge.facts().to_vec();
    }

    pub fn observe(&mut self, round: hae_eval::Round<'_>) {
        self.facts.append(&mut self.learned);
        self.learned.extend_from_slice(round.learned);
        self.finished += 1;
        let number = self.finished;
        let is_last = round.learned.is_empty() || self.job.control.limits.max_backtracks == Some(number - 1);
        if is_last || number <= FIRST_ROUNDS || number.is_multiple_of(10u64.pow(number.ilog10())) {
            self.keep(number, round.journal);
        }
    }

    fn keep(&mut self, number: u64, journal: &Journal) {
        let describer = Describer { call: self.call, program: self.job.program };
        self.rounds.push(describer.round(number, journal, &self.facts, &self.learned));
    }

    /// `journal` is as the run left it, which may be in the middle of a round.
    pub fn write(mut self, outcome: Result<&Outcome, &Failure>, journal: &Journal) -> Result<(), Failure> {
        let (call, backtracks) = (self.call, self.job.control.backtracks.load(Relaxed));
        if self.finished == backtracks {
            self.facts.append(&mut self.learned);
            self.keep(backtracks + 1, journal);
        }
        let answer = |outcome: &Outcome| Describer { call, program: self.job.program }.answer(&outcome.answer).text;
        let ending = match outcome {
            Ok(outcome) if outcome.status == Status::Final => Ending::Final(answer(outcome)),
            Ok(outcome) => Ending::Provisional(answer(outcome)),
            Err(failure) => {
                let reasons: Vec<_> = failure.problems.iter().map(|problem| problem.message.as_str()).collect();
                Ending::Stopped(Text::cut(&reasons.join("; "), LONGEST_HEADING))
            }
        };
        let hypotheses = call.hypotheses.iter().filter_map(|hypothesis| {
            let how = match hypothesis.support {
                Support::Assumed => "assumed",
                Support::Searched(_) => "searched",
                Support::Evaluated | Support::Given(..) => return None,
            };
            Some((how, Text::new(&call.show(&hypothesis.formula))))
        });
        let report = Report {
            theorem: Text::new(call.theorem.name()),
            statement: Text::cut(&call.show(&call.signature.answer), LONGEST_HEADING),
            command: Text::cut(&command_line(), LONGEST_HEADING),
            hypotheses: hypotheses.collect(),
            ending,
            backtracks,
            plots: self.requests.iter().map(|request| request.plot(call, &self.rounds)).collect(),
            rounds: self.rounds,
        };
        files::write(self.path, report::render(&report).as_bytes())
    }
}

/// The call, as a POSIX shell would take it.
fn command_line() -> String {
    let quoted = |word: &str| {
        let is_plain = !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "-_./:=@,+".contains(it));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) }
    };
    std::env::args_os().skip(1).fold("hae".to_owned(), |line, word| line + &quoted(&word.to_string_lossy()))
}
