//! Running a call: the one way from a prepared call, through learning, to what can be said of it.

mod certificate;
mod changes;
mod learned;
mod report;
mod state;
mod summary;

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use hae_eval::{Answer, Control, Fact, Job, Journal, Outcome, Status, Value, learn_in};
pub use hae_eval::{EngineKind, HAS_NATIVE_CODE, Knowledge};
pub use hae_extract::Merge;
use hae_translate::Detail;

pub use self::changes::Change;
use self::changes::Told;
use self::report::{Drawing, Recorder};
pub(crate) use self::summary::{Candidate, Lesson};
pub use self::summary::{Course, Summary};
use crate::call::{Call, Compiled};
use crate::{Failure, counted};

#[derive(Clone, Default)]
pub struct Options {
    pub engine: EngineKind,
    /// Merging all takes the reference engine, whichever is asked for.
    pub merge: Merge,
    /// Evaluates every instance of an assumed hypothesis that the proof takes, even if its value is not needed,
    /// and has the walk test every instance of the answer.
    pub check_assumed: bool,
    pub max_backtracks: Option<u64>,
    /// Keeps every round.
    pub trace: bool,
    pub statistics: bool,
    /// Shows the derivation of each inductive fact of the answer.
    pub derivations: bool,
    /// Whether [`Record::certificate`] will be asked for, which needs them too.
    pub certifies: bool,
    /// Keeps what a report needs, with a plot for each `F` or `X,Y`.
    pub report: Option<Vec<String>>,
}

/// A call whose program has been extracted.
pub struct Run<'c> {
    call: &'c Call<'c>,
    options: Options,
    compiled: Compiled,
    control: Control,
    drawings: Vec<Drawing>,
    /// The host's clock before and after the extraction.
    times: [Duration; 2],
}

/// What came of a run, whether it ended or was stopped.
pub struct Record<'r> {
    run: &'r Run<'r>,
    pub outcome: Result<Outcome, Failure>,
    /// Empty unless they were to be kept.
    pub rounds: Vec<Round>,
    /// The size of the state, before and after.
    facts: [usize; 2],
    ended: Duration,
    recorder: Option<Recorder<'r>>,
}

pub struct Round {
    /// `None` if the round raised before the realizer gave a value.
    pub candidate: Option<Answer>,
    pub learned: Vec<Fact>,
    /// With continuations, each change of mind ends a round.
    pub change: Option<Change>,
}

impl<'c> Run<'c> {
    pub fn new(call: &'c Call<'c>, options: Options) -> Result<Self, Failure> {
        let run = Self::within_other_work(call, options)?;
        Ok(Run { control: call.session.control(run.options.max_backtracks), ..run })
    }

    /// A run that leaves Ctrl-C its usual effect, since the work around it would not look at the host's flag.
    pub(crate) fn within_other_work(call: &'c Call<'c>, options: Options) -> Result<Self, Failure> {
        let (host, started) = (call.session.host, call.session.host.clock());
        let program = call.session.program(Some(call.monad.of_realizer()), options.merge, false);
        let detail = if options.trace || options.report.is_some() { Detail::Formulas } else { Detail::Place };
        let program = program.observed(options.report.is_some() && !call.is_translated());
        let program = program.telling_derivations(options.derivations || options.certifies);
        let compiled = call.compile(program, options.check_assumed, detail)?;
        let drawings = options.report.iter().flatten().map(|text| Drawing::read(text, call));
        let drawings = drawings.collect::<Result<_, _>>()?;
        let control = Control::new(call.session.run_limits(options.max_backtracks));
        Ok(Run { call, options, compiled, control, drawings, times: [started, host.clock()] })
    }

    fn job(&self) -> Job<'_> {
        let (Compiled { program, driver, .. }, parameters) = (&self.compiled, &self.call.parameters.meanings);
        Job {
            program,
            term: driver.term,
            parameters,
            check_assumed: self.options.check_assumed,
            control: &self.control,
        }
    }

    /// Evaluates the program until a round refutes no guess. What it learns stays in `knowledge`, even if it is stopped.
    pub fn learn(&self, knowledge: &mut Knowledge) -> Record<'_> {
        let (job, host, recalled) = (self.job(), self.call.session.host, knowledge.facts().len());
        let engine = if self.options.merge == Merge::All { EngineKind::Reference } else { self.options.engine };
        let mut recorder = self.options.report.is_some().then(|| Recorder::new(self.call, job, knowledge));
        let (mut rounds, mut journal, control) = (Vec::new(), Journal::default(), job.control);
        let observe = |round: hae_eval::Round<'_>| {
            recorder.iter_mut().for_each(|recorder| recorder.observe(round));
            rounds.extend(self.changes(round.journal));
            let keep = || Round {
                candidate: round.journal.answer(job.program),
                learned: round.learned.to_vec(),
                change: None,
            };
            rounds.extend(self.options.trace.then(keep));
        };
        let progress = || progress(control);
        let outcome = host.watch(progress, || match &self.compiled.choice {
            Some(choice) => choice.learn(engine, job, knowledge, &mut journal, observe),
            None => learn_in(engine, job, knowledge, &mut journal, observe),
        });
        let is_dropped = self.call.is_translated() && journal.left_open();
        let outcome = outcome.map(|it| if is_dropped { Outcome { status: Status::Provisional, ..it } } else { it });
        // A run that is stopped has not finished its round.
        if self.options.trace && (rounds.len() as u64) < control.backtracks.load(Relaxed) {
            rounds.extend(self.changes(&journal));
        }
        let (ended, facts) = (host.clock(), [recalled, knowledge.facts().len()]);
        recorder.iter_mut().for_each(|recorder| recorder.close(&journal));
        let outcome = outcome.map_err(|stop| self.call.failure(stop, job.program, control));
        let warned = self.call.session.warn_of_failed_guards(control);
        let outcome = outcome.and_then(|outcome| warned.map(|()| outcome));
        Record { run: self, outcome, rounds, facts, ended, recorder }
    }

    /// A round for each change of mind, if rounds are kept.
    fn changes<'j>(&'j self, journal: &'j Journal) -> impl Iterator<Item = Round> + 'j {
        let told = Told::all(journal, &self.compiled.program).take_while(|_| self.options.trace);
        told.map(|told| Round { candidate: None, learned: Vec::new(), change: Some(told.in_words(&self.call.session)) })
    }

    /// Each point at which the learned parameter has been set, with its value there.
    pub fn learned_points(&self) -> Vec<(Vec<Value>, Value)> {
        self.compiled.choice.as_ref().map_or_else(Vec::new, |choice| choice.points.all())
    }

    /// The claim that a fact refutes, in the names of the file.
    pub fn claim(&self, fact: &Fact) -> String {
        self.call.show_claim(&self.compiled.program, fact)
    }
}

/// One line on how a run is getting on.
fn progress(control: &Control) -> String {
    let (round, facts) = (control.backtracks.load(Relaxed) + 1, control.facts.load(Relaxed) as usize);
    let walk = match control.walked() {
        None => String::new(),
        Some([done, u64::MAX]) => format!("testing the answer: {done} of over 10^18 instances; "),
        Some([done, count]) => format!("testing the answer: {done} of {count} instances; "),
    };
    format!("{walk}round {round}, {} learned, {} steps", counted(facts, "fact"), control.steps.load(Relaxed))
}

impl Record<'_> {
    /// The web page, if the run was to keep what it needs. It says that `command` made the run.
    pub fn page(&mut self, command: &str) -> Option<String> {
        Some(self.recorder.take()?.page(self.outcome.as_ref(), &self.run.drawings, command))
    }
}
