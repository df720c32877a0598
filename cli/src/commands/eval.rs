//! `hae eval`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::shell::call::{EngineArgument, ParameterArguments};
use crate::shell::{Context, Failure};

/// Print the value of a term, or the truth of a decidable formula
#[derive(Args)]
#[command(after_help = "Example:\n  hae eval examples/minimum.hae 'exists d < 91. 1 < d /\\ 91 % d = 0'")]
pub struct Arguments {
    /// The file whose names the term may use
    file: PathBuf,

    /// A term or a formula, in `.hae` syntax
    term: String,

    #[command(flatten)]
    parameters: ParameterArguments,

    #[command(flatten)]
    engine: EngineArgument,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let (bindings, engine) = (arguments.parameters.bindings(), arguments.engine.kind);
    let value = context.open_to_run(&arguments.file)?.evaluate(&arguments.term, &bindings, engine)?;
    context.finish(|| json!({ "value": value }), || value.clone())
}
