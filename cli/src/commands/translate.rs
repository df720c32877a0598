//! `hae translate`

use std::path::PathBuf;

use clap::Args;

use crate::shell::{Context, Failure, outputs};

/// Write a constructive proof of a concrete theorem, from its classical one
#[derive(Args)]
#[command(after_help = "Example:\n  hae translate examples/minimum.hae no_descent -o constructive.hae")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// Write to this file
    #[arg(short, long, value_name = "FILE", value_parser = outputs::parser())]
    output: Option<PathBuf>,
}

pub fn run(Arguments { file, theorem, output }: Arguments, context: &Context) -> Result<(), Failure> {
    let session = context.open(&file)?;
    outputs::expect_writable("command", &output)?;
    output.iter().try_for_each(|path| outputs::expect_generated(path))?;
    let text = session.translation(&session.theorem(&theorem)?, context.limits.max_file_size.0)?;
    context.deliver(&text, output.as_deref())
}
