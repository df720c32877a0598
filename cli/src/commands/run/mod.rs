//! `hae run`

mod certificate;
mod outputs;
mod report;
mod state;
pub mod summary;

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use clap::{Args, ValueEnum};
use hae_eval::{EngineKind, Job, Journal, Knowledge, learn_in};
use hae_extract::Merge;
use serde_json::json;

use self::report::{Recorder, ReportArguments};
use self::summary::{RoundSummary, Statistics, Summary};
use crate::call::{self, Call, CallArguments, Compiled};
use crate::shell::{self, Context, Failure, output, progress};

/// Run a theorem's proof as a program, learning from its wrong guesses
#[derive(Args)]
#[command(after_help = "Examples:
  hae run examples/minimum.hae no_descent 7 --param 'f=fun x => 100 - x'
  hae run examples/minimum.hae minimum --param 'f=fun x => (x - 5) + (5 - x)' --ask 9 --ask 3 --trace
  hae run examples/dickson.hae dickson --param f=@data.csv:f --param g=@data.csv:g --certificate pair.hae
  hae run examples/valley.hae no_descent_by_doubling --report run.html --plot f")]
pub struct Arguments {
    #[command(flatten)]
    call: CallArguments,

    /// Challenge the answer: each `forall` in it takes the next value. It may be repeated
    #[arg(long, value_name = "V,V,…")]
    ask: Vec<String>,

    /// Show every round: its candidate, the guess that failed, and the counterexample
    #[arg(long)]
    trace: bool,

    /// Whether the right side of a pair still runs once the left has raised
    #[arg(long, default_value = "first")]
    merge: MergeChoice,

    /// Evaluate every instance of an assumed hypothesis that the proof takes, even if its value is not needed
    #[arg(long)]
    check_assumed: bool,

    /// Start from the facts in this file, if it exists, and save what is learned in it
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,

    /// Write a `.hae` file that proves the result from its witnesses, without `em`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    report: ReportArguments,

    /// What evaluates the program
    #[arg(long, default_value = "fast")]
    engine: EngineChoice,

    /// Stop with status 3 rather than backtrack more often than this
    #[arg(long, value_name = "N", value_parser = shell::count)]
    max_backtracks: Option<u64>,

    /// Show the steps, the facts and the time of each phase
    #[arg(long)]
    stats: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum MergeChoice {
    /// It does not, so a round learns one fact
    First,
    /// It does, so a round may learn several. This takes the reference engine
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineChoice {
    /// The optimised program, resumed at the refuted guess
    Fast,
    /// The raw term, from the start in every round
    Reference,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let (engine, merge) = match (arguments.engine, arguments.merge) {
        (_, MergeChoice::All) => (EngineKind::Reference, Merge::All),
        (EngineChoice::Reference, MergeChoice::First) => (EngineKind::Reference, Merge::First),
        (EngineChoice::Fast, MergeChoice::First) => (EngineKind::Fast, Merge::First),
    };
    let started = Instant::now();
    let call = Call::prepare(&arguments.call, &arguments.ask, context)?;
    outputs::expect_writable(&arguments, &call, context)?;
    if arguments.certificate.is_some() {
        certificate::expect_possible(&call)?;
    }
    let checked = Instant::now();
    let Compiled { program, driver } = &call.compile(merge, arguments.report.path.is_some())?;
    let extracted = Instant::now();

    let control = &call::control(context, arguments.max_backtracks);
    let parameters = &call.parameters.meanings;
    let job = Job { program, term: driver.term, parameters, check_assumed: arguments.check_assumed, control };
    let mut recorder = Recorder::new(&arguments, &call, job)?;
    let mut knowledge = match &arguments.state {
        Some(path) => state::load(path, &call, job, context)?,
        None => Knowledge::default(),
    };
    let recalled = knowledge.facts().len();
    recorder.iter_mut().for_each(|recorder| recorder.start_from(&knowledge));

    let (mut rounds, mut journal) = (Vec::new(), Journal::default());
    let describe = || {
        let (round, facts) = (control.backtracks.load(Relaxed) + 1, control.facts.load(Relaxed) as usize);
        format!("round {round}, {} learned, {} steps", output::counted(facts, "fact"), control.steps.load(Relaxed))
    };
    let outcome = progress::show_while(describe, || {
        learn_in(engine, job, &mut knowledge, &mut journal, |round| {
            recorder.iter_mut().for_each(|recorder| recorder.observe(round));
            rounds.extend(arguments.trace.then(|| RoundSummary::of(round, &call, job)))
        })
    });
    let times = [checked - started, extracted - checked, extracted.elapsed()];
    let statistics = arguments.stats.then(|| Statistics::of(job, &knowledge, recalled, times));
    let rounds = arguments.trace.then(|| rounds.into_iter().collect::<Result<Vec<_>, _>>()).transpose();

    let outcome = outcome.map_err(|stop| call.failure(stop, program, control));
    let saved = arguments.state.as_ref().map_or(Ok(()), |path| state::save(path, program, &knowledge));
    let reported = recorder.map_or(Ok(()), |recorder| recorder.write(outcome.as_ref(), &journal));
    let saved = saved.and(reported);
    let (outcome, rounds) = match (outcome, saved, rounds) {
        (Ok(outcome), Ok(()), rounds) => (outcome, rounds?),
        (Ok(_), Err(unsaved), _) => return Err(unsaved),
        (Err(stopped), Err(unsaved), _) => return Err(stopped.and(unsaved)),
        (Err(mut stopped), Ok(()), rounds) => {
            if let Some(path) = &arguments.state {
                stopped = stopped.note(format!(
                    "{} holds {}",
                    path.display(),
                    output::counted(knowledge.facts().len(), "fact")
                ));
            }
            let stopped = stopped.with_field("backtracks", json!(control.backtracks.load(Relaxed)));
            return Err(summary::attach(stopped, rounds.ok().flatten(), statistics, context));
        }
    };
    if let Some(path) = &arguments.certificate {
        certificate::write(path, &call, &outcome.answer, job)?;
    }
    let summary = Summary::of(&outcome, &call, job, rounds, statistics)?;
    if arguments.report.path.as_deref().is_some_and(shell::files::is_standard_stream) {
        output::tell(&summary.text());
    } else {
        context.finish(|| summary.json(), || summary.text())?;
    }
    summary.statistics.iter().filter(|_| !context.json).for_each(|statistics| output::tell(&statistics.text()));
    Ok(())
}
