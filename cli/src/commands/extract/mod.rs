//! `hae extract`

mod emitted;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use hae_elab::Module;
use hae_emit::Language;
use hae_extract::{Merge, Monad, Program};
use hae_kernel::{Limits, Theorem};
use hae_optimise::{Options, Root, optimise};
use serde_json::json;

use crate::call::{self, CallArguments, HypothesisArguments, ParameterArguments, ParameterValues};
use crate::shell::{self, Context, Failure, files, load};

/// Print the program that a theorem's proof is
#[derive(Args)]
#[command(after_help = "Examples:
  hae extract examples/minimum.hae no_descent
  hae extract examples/minimum.hae no_descent --raw -o no_descent.t
  hae extract examples/minimum.hae no_descent --to haskell -o Descent.hs
  hae extract examples/minimum.hae no_descent --to rust --main --param 'f=fun x => 100 - x' -o descent")]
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

    /// Write a whole program, which takes the theorem's arguments as numerals and prints its witnesses
    #[arg(long)]
    main: bool,

    #[command(flatten)]
    hypotheses: HypothesisArguments,

    /// How deeply the blocks and types of Haskell, OCaml, Scheme or Rust may nest
    #[arg(long, value_name = "N", default_value = "500", value_parser = shell::count)]
    max_depth: u64,

    /// Write the program to this file. For Rust, a path that does not end in `.rs` becomes a Cargo package
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// System T′, with its type
    T,
    /// Haskell, with GHC's own packages
    Haskell,
    /// OCaml, with Zarith
    Ocaml,
    /// R6RS Scheme
    Scheme,
    /// Rust, with dashu-int and stacker
    Rust,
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

/// The text of a program, and the monad that it is in.
struct Extracted {
    text: String,
    monad: Monad,
}

/// A theorem, and the values of those of its parameters that have one.
struct Subject {
    module: Arc<Module>,
    theorem: Theorem,
    parameters: ParameterValues,
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let language = match arguments.to {
        Target::T => None,
        Target::Haskell => Some(Language::Haskell),
        Target::Ocaml => Some(Language::OCaml),
        Target::Scheme => Some(Language::Scheme),
        Target::Rust => Some(Language::Rust),
    };
    let Arguments { file, theorem, monad, raw, parameters, main, hypotheses, max_depth, output, .. } = arguments;
    if !main && (!hypotheses.given.is_empty() || hypotheses.search.is_some()) {
        return Err(
            Failure::usage("`--given` and `--search` need `--main`").help("a module takes hypotheses as arguments")
        );
    }
    let output = output.filter(|path| !files::is_standard_stream(path));
    let name =
        output.as_deref().and_then(Path::file_stem).map_or(theorem.clone(), |it| it.to_string_lossy().into_owned());
    let call = CallArguments { file, theorem, arguments: Vec::new(), parameters, hypotheses };

    let Extracted { text, monad } = match language {
        None if main => return Err(Failure::usage("`--main` needs `--to haskell`, `ocaml`, `scheme` or `rust`")),
        None => term(&Subject::read(&call, context)?, monad, raw)?,
        Some(_) if raw => return Err(Failure::usage("`--raw` is only for `--to t`")),
        Some(language) => {
            let emitter = emitted::Emitter { language, name: &name, monad, max_depth: max_depth as usize };
            if main { emitter.program(&call, context)? } else { emitter.module(&Subject::read(&call, context)?)? }
        }
    };
    let monad = match monad {
        Monad::Identity => "id",
        Monad::Exception => "ex",
        Monad::Interactive => "ir",
    };
    let Some(path) = output else {
        return context.finish(|| json!({ "monad": monad, "program": text }), || text.clone());
    };
    if language == Some(Language::Rust) && path.extension().is_none_or(|extension| extension != "rs") {
        emitted::write_package(&path, &name, &text, main)?;
    } else {
        files::write(&path, text.as_bytes())?;
    }
    context.finish(|| json!({ "monad": monad, "file": files::name(&path) }), String::new)
}

impl Subject {
    fn read(call: &CallArguments, context: &Context) -> Result<Subject, Failure> {
        let (module, limits) = call::load_for_running(&call.file, context)?;
        let theorem = load::theorem(&module, &call.theorem)?;
        let mut reader = call.parameters.reader(&module, context, limits)?;
        theorem.parameters().iter().filter(|it| call.parameters.gives(it)).try_for_each(|it| reader.require(it))?;
        let parameters = reader.finish(&theorem)?;
        Ok(Subject { module, theorem, parameters, limits })
    }
}

fn choose_monad(choice: Option<MonadChoice>, uses_excluded_middle: bool) -> Monad {
    match (choice, uses_excluded_middle) {
        (Some(MonadChoice::Id), _) | (None, false) => Monad::Identity,
        (Some(MonadChoice::Ex), _) => Monad::Exception,
        (Some(MonadChoice::Ir), _) | (None, true) => Monad::Interactive,
    }
}

fn term(subject: &Subject, monad: Option<MonadChoice>, raw: bool) -> Result<Extracted, Failure> {
    let Subject { module, theorem, parameters, limits } = subject;
    let values: Vec<_> = parameters.named.iter().cloned().zip(parameters.terms.iter().cloned()).collect();
    let monad = choose_monad(monad, theorem.uses_excluded_middle());
    let program = Program::new(monad, Merge::First).with_limits(*limits);
    let instance = program.extract(theorem, &values).map_err(|error| call::of_extraction(error, module))?;
    let text = if raw {
        program.listing(&module.names()).map_err(call::of_kernel)?
    } else {
        optimise(&program, Root::Theorem(instance), Options::default()).map_err(call::of_optimiser)?.show(&program)
    };
    Ok(Extracted { text, monad })
}
