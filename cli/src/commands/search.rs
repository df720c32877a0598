//! `hae search`

use std::path::PathBuf;

use clap::Args;
use hae_session::search::search;

use crate::shell::{Context, Failure, output};

/// Find theorems of the library by name, by words, or by the shape of the statement
#[derive(Args)]
#[command(after_help = "Examples:
  hae search commutative
  hae search '_ * (_ + _)'
  hae search 'a <= b -> b <= c -> _' --file examples/minimum.hae")]
pub struct Arguments {
    /// Words, or a term or formula in which `_` stands for anything
    #[arg(required = true)]
    pattern: Vec<String>,

    /// Search this file and the files that it imports too
    #[arg(long)]
    file: Option<PathBuf>,
}

pub fn run(Arguments { pattern, file }: Arguments, context: &Context) -> Result<(), Failure> {
    let session = file.map(|path| context.open(&path)).transpose()?;
    let found = search(&pattern.join(" "), session.as_ref().map(|it| &*it.module), &context.limits.of_session())?;
    if found.0.is_empty() && !context.json {
        output::tell("no theorem matches");
    }
    context.describe(&found)
}
