//! `hae check`

mod watch;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use hae_elab::Options;
use hae_session::{Checker, Host, Verdicts, counted};
use serde_json::json;

use crate::shell::{Context, Failure, complaint, files, memory, output};

/// Check the proofs in files
#[derive(Args)]
#[command(after_help = "Examples:\n  hae check examples/minimum.hae --list\n  hae check --watch examples")]
pub struct Arguments {
    /// Files, folders of `.hae` files, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,

    /// Print each accepted theorem with its statement
    #[arg(long)]
    list: bool,

    /// The most threads to use [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Report the size of the input, the time and the memory
    #[arg(long)]
    stats: bool,

    /// Look for a proof of each `?`
    #[arg(long)]
    suggest: bool,

    /// Check again whenever a file or an import changes
    #[arg(long)]
    watch: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let defaults = context.limits.of_session().of_checker();
    let jobs = arguments.jobs.map_or(defaults.jobs, NonZeroUsize::get);
    // As in an editor, the trial of a suggestion then checks only its own theorem again.
    let options = Options { jobs, keep_derivations: false, editor: arguments.suggest, ..defaults };
    // The process ends with the command, which frees everything faster than dropping it would.
    let checker = Box::leak(Box::new(Checker::new(options)));
    let mut check = |paths: &[PathBuf], host: &dyn Host| {
        let (start, mut verdicts) = (Instant::now(), Verdicts::default());
        checker.start_batch();
        for path in paths {
            let mut checked = files::source(path, &context.limits).map(|source| checker.check_next(source, host));
            checked.iter_mut().filter(|_| arguments.suggest).for_each(|checked| checker.suggest(checked, host));
            verdicts.add(checked, host);
        }
        report(verdicts, start.elapsed().as_secs_f64(), &arguments, context)
    };
    match arguments.watch {
        true => watch::run(&arguments.paths, &mut check, context),
        false => check(&files::expand_folders(&arguments.paths)?, context),
    }
}

fn report(mut verdicts: Verdicts, seconds: f64, arguments: &Arguments, context: &Context) -> Result<(), Failure> {
    let (failure, peak) = (verdicts.failure.take(), memory::peak());
    let (files, bytes) = (verdicts.sources().count(), verdicts.sources().map(|source| source.text.len()).sum());
    if context.json {
        let statistics = json!({ "files": files, "bytes": bytes, "seconds": seconds, "peak_memory_bytes": peak });
        let fields =
            [("theorems", verdicts.theorems())].into_iter().chain(arguments.stats.then_some(("stats", statistics)));
        return match failure {
            Some(failure) => Err(fields.fold(failure, |failure, (name, value)| failure.with_field(name, value))),
            None => output::print_json(
                [("ok", json!(true))].into_iter().chain(fields).chain([("errors", json!([]))]).collect(),
            ),
        };
    }
    // The summary is the last thing on the screen, below the errors that it counts.
    let failure = failure.as_ref().map(complaint::show);
    output::print(&verdicts.summary(arguments.list, context))?;
    if arguments.stats {
        let (size, peak) = (counted(bytes, "byte"), peak as f64 / 1048576.0);
        output::tell(&format!("{size} in {seconds:.3} s, with at most {peak:.1} MiB allocated"));
    }
    failure.map_or(Ok(()), Err)
}
