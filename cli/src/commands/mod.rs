//! The commands. Each has a file, with its `Arguments` and its `run`.

pub mod arguments;
mod certify;
mod check;
mod completions;
mod eval;
mod explain;
mod export;
mod extract;
mod fmt;
#[cfg(feature = "fuzzer")]
mod fuzz;
mod herbrand;
mod info;
#[cfg(feature = "server")]
mod lsp;
mod normalize;
mod play;
mod repl;
mod run;
mod search;
mod translate;

use clap::Subcommand;

use crate::shell::{Context, Failure};

#[derive(Subcommand)]
pub enum Command {
    Check(check::Arguments),
    Eval(eval::Arguments),
    Run(run::Arguments),
    Play(play::Arguments),
    Normalize(normalize::Arguments),
    Herbrand(herbrand::Arguments),
    Translate(translate::Arguments),
    Extract(extract::Arguments),
    Certify(certify::Arguments),
    Export(export::Arguments),
    Info(info::Arguments),
    Search(search::Arguments),
    Repl(repl::Arguments),
    #[cfg(feature = "server")]
    Lsp(lsp::Arguments),
    Fmt(fmt::Arguments),
    #[cfg(feature = "fuzzer")]
    Fuzz(fuzz::Arguments),
    Explain(explain::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<(), Failure> {
        match self {
            Self::Check(arguments) => check::run(arguments, context),
            Self::Eval(arguments) => eval::run(arguments, context),
            Self::Run(arguments) => run::run(arguments, context),
            Self::Play(arguments) => play::run(arguments, context),
            Self::Normalize(arguments) => normalize::run(arguments, context),
            Self::Herbrand(arguments) => herbrand::run(arguments, context),
            Self::Translate(arguments) => translate::run(arguments, context),
            Self::Extract(arguments) => extract::run(arguments, context),
            Self::Certify(arguments) => certify::run(arguments, context),
            Self::Export(arguments) => export::run(arguments, context),
            Self::Info(arguments) => info::run(arguments, context),
            Self::Search(arguments) => search::run(arguments, context),
            Self::Repl(arguments) => repl::run(arguments, context),
            #[cfg(feature = "server")]
            Self::Lsp(arguments) => lsp::run(arguments, context),
            Self::Fmt(arguments) => fmt::run(arguments, context),
            #[cfg(feature = "fuzzer")]
            Self::Fuzz(arguments) => fuzz::run(arguments, context),
            Self::Explain(arguments) => explain::run(arguments, context),
            Self::Completions(arguments) => completions::run(arguments, context),
        }
    }
}
