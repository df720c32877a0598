//! `hae check`

mod watch;

use std::collections::HashSet;
use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use hae_elab::{Loader, Module, Options};
use hae_notation::Printer;
use serde_json::{Value, json};

use crate::shell::load::{self, Disk, Session};
use crate::shell::output::{self, counted};
use crate::shell::{Context, Failure, files, memory};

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

    /// Check again whenever a file or an import changes
    #[arg(long)]
    watch: bool,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let defaults = load::options(context);
    let jobs = arguments.jobs.map_or(defaults.jobs, NonZeroUsize::get);
    let mut session = Session::new(Options { jobs, keep_derivations: false, ..defaults });
    let disk = Disk::new(&context.limits);
    if arguments.watch {
        return watch::run(&arguments, &mut session, &disk, context);
    }
    let paths = files::expand_folders(&arguments.paths)?;
    let mut outcome = Outcome::of(&paths, &mut session, &disk, &disk, context);
    let result = outcome.report(&arguments, context);
    // The process is about to end, which frees everything faster than dropping it would.
    std::mem::forget((outcome, session));
    result
}

struct Outcome {
    /// Each file that could be read, with the number of errors in it and its imports.
    modules: Vec<(Arc<Module>, usize)>,
    failure: Option<Failure>,
    time: Duration,
}

impl Outcome {
    /// `loader` is `disk`, or passes its requests on to it.
    fn of(paths: &[PathBuf], session: &mut Session, loader: &impl Loader, disk: &Disk, context: &Context) -> Self {
        let (start, mut modules, mut failures, mut seen) = (Instant::now(), Vec::new(), Vec::new(), HashSet::new());
        for path in paths {
            let module = match load::source(path, &context.limits) {
                Ok(source) => session.check(source, loader),
                Err(failure) => {
                    failures.push(failure);
                    continue;
                }
            };
            let mut diagnostics = module.diagnostics();
            modules.push((module, diagnostics.len()));
            // An error in a file that several others import is reported once.
            diagnostics.retain(|it| seen.insert((it.source.identity.clone(), it.span, it.message.clone())));
            failures.extend(disk.refusal().or_else(|| load::failure_of(&diagnostics)));
        }
        Self { modules, failure: failures.into_iter().reduce(Failure::and), time: start.elapsed() }
    }

    fn report(&mut self, arguments: &Arguments, context: &Context) -> Result<(), Failure> {
        let failure = self.failure.take();
        if context.json {
            let statistics = arguments.stats.then(|| ("stats", self.statistics()));
            let fields = [("theorems", self.theorems())].into_iter().chain(statistics);
            return match failure {
                Some(failure) => Err(fields.fold(failure, |failure, (name, value)| failure.with_field(name, value))),
                None => {
                    let fields = [("ok", json!(true))].into_iter().chain(fields).chain([("errors", json!([]))]);
                    output::print_json(&fields.collect())
                }
            };
        }
        // The summary is the last thing on the screen, below the errors that it counts.
        let failure = failure.map(Failure::shown);
        output::print(&self.summary(arguments.list))?;
        if arguments.stats {
            let (bytes, seconds, peak) = (self.bytes(), self.time.as_secs_f64(), memory::peak() as f64 / 1048576.0);
            output::tell(&format!(
                "{} in {seconds:.3} s, with at most {peak:.1} MiB allocated",
                counted(bytes, "byte")
            ));
        }
        failure.map_or(Ok(()), Err)
    }

    fn theorems(&self) -> Value {
        let mut theorems = Vec::new();
        for (module, _) in &self.modules {
            let names = module.names();
            let printer = Printer::new(&names, &[]);
            theorems.extend(module.theorems().map(|(declaration, theorem)| {
                json!({
                    "name": declaration.name(),
                    "statement": printer.print(theorem.statement()),
                    "uses_em": theorem.uses_excluded_middle(),
                    "file": module.source().name,
                })
            }));
        }
        Value::Array(theorems)
    }

    fn summary(&self, list: bool) -> String {
        let mut text = String::new();
        for (module, errors) in &self.modules {
            let classical = module.theorems().filter(|(_, theorem)| theorem.uses_excluded_middle()).count();
            _ = write!(text, "{}: ", module.source().name);
            if *errors > 0 {
                _ = write!(text, "{}; ", counted(*errors, "error"));
            }
            _ = write!(text, "{} proved", counted(module.theorems().count(), "theorem"));
            _ = if classical > 0 { writeln!(text, ", {classical} with em") } else { writeln!(text) };
            if list {
                let names = module.names();
                let printer = Printer::new(&names, &[]);
                for (declaration, theorem) in module.theorems() {
                    let remark = if theorem.uses_excluded_middle() { "  // uses em" } else { "" };
                    _ = writeln!(text, "  {} : {}{remark}", declaration.name(), printer.print(theorem.statement()));
                }
            }
        }
        text
    }

    fn bytes(&self) -> usize {
        self.modules.iter().map(|(module, _)| module.source().text.len()).sum()
    }

    fn statistics(&self) -> Value {
        let (files, seconds) = (self.modules.len(), self.time.as_secs_f64());
        json!({ "files": files, "bytes": self.bytes(), "seconds": seconds, "peak_memory_bytes": memory::peak() })
    }
}
