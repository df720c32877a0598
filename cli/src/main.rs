//! The `hae` command.

mod commands;
#[cfg(feature = "server")]
mod lsp;
mod shell;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use commands::arguments;
use hae_session::{Failure, Status};
use shell::{Context, complaint, memory};

/// The system maps its own stack lazily, and kills the process if it then cannot. This one is mapped from the start.
const STACK: usize = 8 << 20;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    let json = arguments::asks_for_json(&words);
    memory::prepare(json);
    let outcome = catch_unwind(AssertUnwindSafe(|| stacker::grow(STACK, || run(words)))).unwrap_or_else(|_| {
        Err(Failure::new(Status::Bug, "internal", "hae has a bug; please report it, with the input that shows it"))
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => complaint::report(failure, json),
    }
}

fn run(words: Vec<std::ffi::OsString>) -> Result<(), Failure> {
    let Some(call) = arguments::parse(words)? else { return Ok(()) };
    memory::set_limit(call.limits.max_memory.0);
    call.command.run(&Context::new(call.json, call.deny_warnings, call.limits, None))
}
