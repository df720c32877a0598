//! The commands. Each has a file, with its `Arguments` and its `run`.

mod completions;
mod explain;
mod fmt;

use clap::Subcommand;

use crate::shell::{Context, Failure};

#[derive(Subcommand)]
pub enum Command {
    Fmt(fmt::Arguments),
    Explain(explain::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<(), Failure> {
        match self {
            Self::Fmt(arguments) => fmt::run(arguments, context),
            Self::Explain(arguments) => explain::run(arguments, context),
            Self::Completions(arguments) => completions::run(arguments, context),
        }
    }
}
