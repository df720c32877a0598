//! `hae fuzz`

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use clap::Args;
use hae_fuzz::{Options, Report};
use hae_session::{Host, counted};
use serde_json::{Map, Value};

use crate::shell::{self, Context, Failure, output, outputs};

const DEFAULT_CASES: u64 = 10_000;

/// Test the kernel, the translation, extraction, the engines and normalisation on generated derivations
#[derive(Args)]
#[command(after_help = "Example:\n  hae fuzz --seed 7 --seconds 60")]
pub struct Arguments {
    /// The seed, which determines every case
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many cases to try [default: 10000, or with --seconds as many as fit]
    #[arg(long, value_name = "N", value_parser = shell::count)]
    cases: Option<u64>,
    /// Begin no case after this many seconds
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// The number of the first case
    #[arg(long, value_name = "N", default_value_t = 0)]
    first: u64,
    /// Where to write the theorem on which a property fails [default: fuzz-SEED-CASE.hae]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { seed, cases, seconds, first, output } = arguments;
    let cases = cases.unwrap_or(if seconds.is_some() { u64::MAX } else { DEFAULT_CASES });
    let (start, stop, begun) = (Instant::now(), context.stop_flag(), AtomicU64::new(0));
    let go_on = |count| {
        begun.store(count, Relaxed);
        !stop.load(Relaxed) && seconds.is_none_or(|seconds| start.elapsed() < seconds)
    };
    let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
    let options = Options { seed, cases: first..first.saturating_add(cases), threads, go_on: &go_on };
    let report = (context as &dyn Host)
        .watch(|| format!("{} cases", begun.load(Relaxed)), || quietly(|| hae_fuzz::fuzz(&options)))
        .map_err(|error| Failure::limit("memory-limit", format!("the system refused a thread: {error}")))?;

    let failure = match &report.failure {
        None if stop.load(Relaxed) => context.interruption(),
        None => return context.finish(|| Value::Object(fields(seed, &report)), || text(seed, &report)),
        Some(found) => {
            let path = output.unwrap_or_else(|| format!("fuzz-{seed}-{}.hae", found.case).into());
            let message = format!("the property `{}` fails on case {}: {}", found.property, found.case, found.message);
            let failure = Failure::input("property-fails", message).help(format!(
                "this is a bug in hae; `hae fuzz --seed {seed} --first {} --cases 1` repeats it",
                found.case
            ));
            match outputs::write(&path, &found.source) {
                Ok(()) => failure.note(format!("the shrunk theorem is in {}", path.display())),
                Err(_) => failure.note(format!(
                    "{} cannot be written; the shrunk theorem is:\n{}",
                    path.display(),
                    found.source
                )),
            }
        }
    };
    if !context.json {
        output::print_line(&text(seed, &report))?;
    }
    Err(failure.with_fields(fields(seed, &report)))
}

/// A panic is a failure like any other, and shrinking repeats it many times. So none is printed meanwhile.
fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let result = work();
    std::panic::set_hook(usual_hook);
    result
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 60".to_owned())
}

fn tables(Report { coverage, .. }: &Report) -> [(&'static str, Vec<(String, u64)>); 3] {
    [("rules", coverage.rules()), ("reductions", coverage.reductions()), ("checks", coverage.checks())]
}

fn fields(seed: u64, report: &Report) -> Map<String, Value> {
    let totals = [("seed", seed), ("cases", report.cases), ("failures", report.failure.is_some().into())];
    let tables = tables(report).map(|(name, counts)| (name.to_owned(), Value::from_iter(counts)));
    totals.into_iter().map(|(name, number)| (name.to_owned(), number.into())).chain(tables).collect()
}

fn text(seed: u64, report: &Report) -> String {
    let mut text = String::new();
    for (title, counts) in tables(report) {
        text += &format!("{title}\n");
        text.extend(counts.iter().map(|(name, count)| format!("{count:>12}  {name}\n")));
    }
    let (cases, failures) = (report.cases as usize, report.failure.is_some().into());
    text + &format!("seed {seed}: {}, {}", counted(cases, "case"), counted(failures, "failure"))
}
