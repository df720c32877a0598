//! `hae certify`, and what it shares with `hae export --to coq`.

use std::path::PathBuf;

use clap::Args;
use hae_elab::{Declaration, Meaning};
use hae_export::coq::{self, Item};
use hae_extract::{Merge, Monad, Program};

use super::export::{deliver, expect_other_file};
use crate::call;
use crate::shell::{self, Context, Failure, load, progress};

/// Write a Coq proof that the extracted program realizes its theorem
#[derive(Args)]
#[command(after_help = "Example:\n  hae certify examples/minimum.hae no_descent -o no_descent.v && coqc no_descent.v")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    size: Size,
}

#[derive(Args)]
pub struct Size {
    /// The most nodes of terms and proofs in a Coq file
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = coq::DEFAULT_MAX_SIZE)]
    max_coq_size: u64,
}

impl Size {
    pub fn options(&self, context: &Context) -> coq::Options {
        coq::Options { limits: context.limits.of_kernel(), max_size: self.max_coq_size }
    }
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    arguments.output.iter().try_for_each(|output| expect_other_file(output, &arguments.file))?;
    let module = load::module(&arguments.file, context)?;
    let theorem = load::theorem(&module, &arguments.theorem)?;
    let options = arguments.size.options(context);
    let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
    let certify = || {
        let program = Program::new(monad, Merge::First).with_limits(options.limits);
        let instance = program.extract(&theorem, &[]).map_err(|error| call::of_extraction(error, &module))?;
        let declarations = declarations(module.declaration_of(&theorem).into_iter().chain(module.declarations()));
        coq::certify(&program, instance, &declarations, options).map_err(of_coq)
    };
    let text = progress::show_while(|| "writing the certificate".to_owned(), certify)?;
    deliver(&text, arguments.output.as_deref(), context)
}

/// Those that Coq declares too. A parameter is only ever a binder there.
pub fn declarations<'a>(declarations: impl IntoIterator<Item = Declaration<'a>>) -> Vec<coq::Declaration> {
    let translate = |declaration: Declaration<'_>| {
        let item = match declaration.meaning()? {
            Meaning::Data(data) => Item::Data(data.clone()),
            Meaning::Definition(definition) => Item::Definition(definition.clone()),
            Meaning::Theorem(theorem) => Item::Theorem(theorem.clone()),
            Meaning::Parameter(_) => return None,
        };
        Some(coq::Declaration { item, documentation: declaration.documentation() })
    };
    declarations.into_iter().filter_map(translate).collect()
}

pub fn of_coq(error: coq::Error) -> Failure {
    match error {
        coq::Error::TooLarge(_) => {
            Failure::limit("coq-size-limit", format!("{error}; `--max-coq-size` raises the limit"))
                .note("a term that is shared, as by `let`, is written out wherever it occurs")
        }
        coq::Error::Kernel(error) => call::of_kernel(error),
        coq::Error::NoDerivation(_) | coq::Error::Internal(_) => call::bug(&error.to_string()),
    }
}
