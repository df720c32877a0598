//! `hae run`

use std::path::PathBuf;

use clap::Args;
use hae_session::Describe;
use hae_session::call::Request;
use hae_session::run::{Course, Knowledge, Merge, Options, Run};
use hae_session::translate::Monad;

use crate::shell::call::{CallArguments, EngineArgument};
use crate::shell::interrupt::Saving;
use crate::shell::state::StateFile;
use crate::shell::{self, Choices, Context, Failure, files, one_of, output, outputs};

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

    /// Challenge the answer: each `forall` in it takes the next value, which may be a function of the latest witnesses, such as 'fun x => x + 100'. It may be repeated
    #[arg(long, value_name = "V,V,…")]
    ask: Vec<String>,

    /// Learn the function F from the challenges: the answer `exists x. D[F(x)]` becomes `exists x. forall y. D[y]`
    #[arg(long, value_name = "F", value_parser = shell::call::name)]
    learn: Option<String>,

    /// How the excluded middle is realized [default: `ir` for EM1, and `cont` beyond it]
    #[arg(long, value_parser = shell::one_of(shell::call::MONADS))]
    monad: Option<Monad>,

    /// Show every round: its candidate, the guess that failed, and the counterexample
    #[arg(long)]
    trace: bool,

    /// Whether the right side of a pair still runs once the left has raised
    #[arg(long, default_value = "first", value_parser = one_of(MERGES))]
    merge: Merge,

    /// Evaluate every instance of an assumed hypothesis that the proof takes, needed or not, and test every instance of the answer
    #[arg(long)]
    check_assumed: bool,

    /// Show how each inductive fact of the answer is derived, by the names of its rules
    #[arg(long)]
    derivations: bool,

    /// Start from the facts in this file, if it exists, and save what is learned in it
    #[arg(long, value_name = "FILE", value_parser = outputs::parser())]
    state: Option<PathBuf>,

    /// Write a `.hae` file that proves the result from its witnesses, without `em`
    #[arg(long, value_name = "FILE", value_parser = outputs::parser())]
    certificate: Option<PathBuf>,

    /// Write a web page that steps through the rounds
    #[arg(long, value_name = "FILE.html", value_parser = outputs::parser())]
    report: Option<PathBuf>,

    /// Add to the page the graph of a function, or the points whose coordinates two give. It may be repeated
    #[arg(long, value_name = "F|X,Y", requires = "report")]
    plot: Vec<String>,

    #[command(flatten)]
    engine: EngineArgument,

    /// Stop with status 3 rather than backtrack more often than this
    #[arg(long, value_name = "N", value_parser = shell::count)]
    max_backtracks: Option<u64>,

    /// Show the steps, the facts and the time of each phase
    #[arg(long)]
    stats: bool,
}

const MERGES: Choices<Merge> = &[
    ("first", Merge::First, "It does not, so a round learns one fact"),
    ("all", Merge::All, "It does, so a round may learn several. This takes the reference engine"),
];

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let session = context.open_to_run(&arguments.call.file)?;
    let (asks, learn) = (arguments.ask.clone(), arguments.learn.clone());
    let call = session.call(&Request { monad: arguments.monad, asks, learn, ..arguments.call.request(&session)? })?;
    arguments.expect_writable(context)?;
    arguments.state.iter().try_for_each(|_| call.expect_facts())?;
    arguments.certificate.iter().try_for_each(|_| call.expect_certifiable())?;
    let run = Run::new(&call, arguments.options())?;
    let saving = (arguments.state.is_some() || arguments.report.is_some()).then(Saving::begin);
    let opened = arguments.state.as_ref().map(|path| StateFile::open(path, &run, context)).transpose()?;
    let (state, mut knowledge) = opened.map_or((None, Knowledge::default()), |(state, facts)| (Some(state), facts));

    let mut record = run.learn(&mut knowledge);
    let mut unwritten = Vec::new();
    let held = state.and_then(|state| state.save(&knowledge).map_err(|failure| unwritten.push(failure)).ok());
    drop(knowledge);
    let saving = saving.filter(|_| arguments.report.is_some());
    // It may find the answer false, so it comes before anything tells of the answer.
    let certificate = arguments.certificate.as_ref().and_then(|path| Some((path, record.certificate()?)));
    let page = arguments.report.as_ref().zip(record.page(&command_line()));
    unwritten.extend(page.and_then(|(path, page)| outputs::write(path, &page).err()));
    drop(saving);

    let course = record.course();
    let outcome = match record.outcome {
        Ok(outcome) => outcome,
        Err(stopped) => {
            let stopped = stopped.note(held.unwrap_or_default());
            let stopped = course.iter().fold(stopped, |stopped, course| with_course(stopped, course, context));
            return Err(unwritten.into_iter().fold(stopped, Failure::and));
        }
    };
    unwritten.extend(certificate.and_then(|(path, text)| text.and_then(|text| outputs::write(path, &text)).err()));
    let summary = run.summary(&outcome, course?)?;
    let told = if arguments.report.as_deref().is_some_and(files::is_standard_stream) {
        output::tell(&summary.text());
        unwritten.into_iter().reduce(Failure::and).map_or(Ok(()), Err)
    } else {
        context.describe_despite(&summary, unwritten)
    };
    summary.course.statistics().iter().filter(|_| !context.json).for_each(|text| output::tell(text));
    told
}

impl Arguments {
    fn options(&self) -> Options {
        Options {
            engine: self.engine.kind,
            merge: self.merge,
            check_assumed: self.check_assumed,
            max_backtracks: self.max_backtracks,
            trace: self.trace,
            statistics: self.stats,
            derivations: self.derivations,
            certifies: self.certificate.is_some(),
            report: self.report.is_some().then(|| self.plot.clone()),
        }
    }

    fn expect_writable(&self, context: &Context) -> Result<(), Failure> {
        let is_stream = |path: &Option<PathBuf>| path.as_deref().is_some_and(files::is_standard_stream);
        if is_stream(&self.state) {
            return Err(Failure::usage("`--state` both reads and writes, so it needs a file"));
        }
        for (what, path) in [("certificate", &self.certificate), ("report", &self.report)] {
            if context.json && is_stream(path) {
                let message = format!("with `--json`, standard output holds one object, so the {what} needs a file");
                return Err(Failure::usage(message));
            }
        }
        outputs::expect_writable("run", [&self.state, &self.certificate, &self.report].into_iter().flatten())?;
        self.certificate.iter().try_for_each(|path| outputs::expect_generated(path))
    }
}

/// Shows the rounds and the statistics of a run that was stopped.
fn with_course(stopped: Failure, course: &Course, context: &Context) -> Failure {
    if context.json {
        return stopped.with_fields(course.fields());
    }
    let unprinted = course.table().and_then(|table| output::print(&table).err());
    unprinted.into_iter().fold(stopped.note(course.statistics().unwrap_or_default()), Failure::and)
}

/// The call, as a POSIX shell would take it.
fn command_line() -> String {
    let quoted = |word: &str| {
        let is_plain = !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "-_./:=@,+".contains(it));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) }
    };
    std::env::args_os().skip(1).fold("hae".to_owned(), |line, word| line + &quoted(&word.to_string_lossy()))
}
