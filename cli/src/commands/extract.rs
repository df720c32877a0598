//! `hae extract`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hae_extract::optimise::{Options, Root, optimise};
use hae_extract::{Merge, Monad, Program};
use serde_json::json;

use crate::call::{self, ParameterArguments};
use crate::shell::{Context, Failure, files, load};

/// Print the program that a theorem's proof is
#[derive(Args)]
#[command(after_help = "Examples:
  hae extract examples/minimum.hae no_descent
  hae extract examples/minimum.hae no_descent --raw -o no_descent.t")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// The language of the program
    #[arg(long, default_value = "t")]
    to: Target,

    /// The monad of the realizer [default: `id` for a proof without `em`, and else `ir`]
    #[arg(long)]
    monad: Option<MonadChoice>,

    /// Leave the term exactly as the decoration gives it
    #[arg(long)]
    raw: bool,

    #[command(flatten)]
    parameters: ParameterArguments,

    /// Write the program to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// System T′, with its type
    T,
}

#[derive(Clone, Copy, ValueEnum)]
enum MonadChoice {
    /// The identity monad, which refuses `em`
    Id,
    /// Exceptions with local handlers, where no guess can outlive its `cases`
    Ex,
    /// The interactive monad, with a knowledge state
    Ir,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let (module, limits) = call::load_for_running(&arguments.file, context)?;
    let theorem = load::theorem(&module, &arguments.theorem)?;
    let mut reader = arguments.parameters.reader(&module, context, limits)?;
    theorem.parameters().iter().filter(|it| arguments.parameters.gives(it)).try_for_each(|it| reader.require(it))?;
    let parameters = reader.finish(&theorem)?;
    let values: Vec<_> = parameters.named.into_iter().zip(parameters.terms).collect();

    let (monad, monad_name) = match (arguments.monad, theorem.uses_excluded_middle()) {
        (Some(MonadChoice::Id), _) | (None, false) => (Monad::Identity, "id"),
        (Some(MonadChoice::Ex), _) => (Monad::Exception, "ex"),
        (Some(MonadChoice::Ir), _) | (None, true) => (Monad::Interactive, "ir"),
    };
    let program = Program::new(monad, Merge::First).with_limits(limits);
    let instance = program.extract(&theorem, &values).map_err(|error| call::of_extraction(error, &module))?;
    let text = match arguments.to {
        Target::T if arguments.raw => program.listing(&module.names()).map_err(call::of_kernel)?,
        Target::T => {
            let optimised = optimise(&program, Root::Theorem(instance), Options::default());
            optimised.map_err(call::of_optimiser)?.show(&program)
        }
    };
    match &arguments.output {
        Some(path) if !files::is_standard_stream(path) => {
            files::write(path, text.as_bytes())?;
            context.finish(|| json!({ "monad": monad_name, "file": files::name(path) }), String::new)
        }
        _ => context.finish(|| json!({ "monad": monad_name, "program": text }), || text.clone()),
    }
}
