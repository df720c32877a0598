//! `hae extract`

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use hae_session::extract::{self, Extracted, Language, Monad, cargo_manifest};
use serde_json::json;

use crate::shell::call::{CallArguments, HypothesisArguments, ParameterArguments};
use crate::shell::{self, Choices, Context, Failure, files, one_of, outputs};

/// Print the program that a theorem's proof or a `def` is
#[derive(Args)]
#[command(after_help = "Examples:
  hae extract examples/minimum.hae no_descent
  hae extract examples/minimum.hae no_descent --raw -o no_descent.t
  hae extract examples/minimum.hae no_descent --to haskell -o Descent.hs
  hae extract examples/minimum.hae no_descent --to rust --main --param 'f=fun x => 100 - x' -o descent")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of a theorem, or of a `def`
    #[arg(value_name = "NAME")]
    theorem: String,

    /// The language of the program
    #[arg(long, default_value = "t", value_parser = one_of(TARGETS))]
    to: Target,

    /// The monad of the realizer [default: `id` without `em`, `ir` for EM1, and `cont` beyond it]
    #[arg(long, value_parser = one_of(MONADS))]
    monad: Option<Monad>,

    /// Leave the term exactly as the decoration gives it
    #[arg(long)]
    raw: bool,

    #[command(flatten)]
    parameters: ParameterArguments,

    /// Write a whole program, which takes the arguments as values and prints the witnesses or the result
    #[arg(long)]
    main: bool,

    #[command(flatten)]
    hypotheses: HypothesisArguments,

    /// How deeply the blocks and types of Haskell, OCaml, Scheme or Rust may nest
    #[arg(long, value_name = "N", default_value = "500", value_parser = shell::count)]
    max_depth: u64,

    /// Write the program to this file. For Rust, a path that does not end in `.rs` becomes a Cargo package
    #[arg(short, long, value_name = "FILE", value_parser = outputs::parser())]
    output: Option<PathBuf>,
}

/// `None` is T′ itself.
type Target = Option<Language>;

const TARGETS: Choices<Target> = &[
    ("t", None, "System T′, with its type"),
    ("haskell", Some(Language::Haskell), "Haskell, with GHC's own packages"),
    ("ocaml", Some(Language::OCaml), "OCaml, with Zarith"),
    ("scheme", Some(Language::Scheme), "R6RS Scheme"),
    ("rust", Some(Language::Rust), "Rust, with dashu-int and stacker"),
];

const MONADS: Choices<Monad> = &[
    ("id", Monad::Identity, "The identity monad, which refuses `em`"),
    ("ex", Monad::Exception, "Exceptions with local handlers, where no guess can outlive its `cases`"),
    ("ir", Monad::Interactive, "The interactive monad, with a knowledge state"),
    ("cont", Monad::Continuation, "Continuations, through the translation of a concrete theorem"),
];

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { file, theorem, monad, raw, parameters, main, hypotheses, max_depth, output, to } = arguments;
    if !main && (!hypotheses.given.is_empty() || hypotheses.search.is_some()) {
        return Err(
            Failure::usage("`--given` and `--search` need `--main`").help("a module takes hypotheses as arguments")
        );
    }
    let output = output.filter(|path| !files::is_standard_stream(path));
    let name =
        output.as_deref().and_then(Path::file_stem).map_or(theorem.clone(), |it| it.to_string_lossy().into_owned());
    let call = CallArguments { file, theorem, arguments: Vec::new(), parameters, hypotheses };
    let session = context.open_to_run(&call.file)?;

    let target = to.map(|language| extract::Target { language, name: &name, max_depth: max_depth as usize });
    let Extracted { text, monad } = match &target {
        None if main => return Err(Failure::usage("`--main` needs `--to haskell`, `ocaml`, `scheme` or `rust`")),
        Some(_) if raw => return Err(Failure::usage("`--raw` is only for `--to t`")),
        _ if session.names_another_kind(&call.theorem) => {
            if raw || monad.is_some() || !call.hypotheses.given.is_empty() || call.hypotheses.search.is_some() {
                return Err(Failure::usage("`--raw`, `--monad`, `--given` and `--search` are only for a theorem"));
            }
            session.extract_definition(&call.theorem, &call.parameters.bindings(), target.as_ref(), main)?
        }
        None => session.extract_term(&call.request(&session)?, monad, raw)?,
        Some(target) if main => session.extract_main(&call.request(&session)?, monad, target)?,
        Some(target) => session.extract_module(&call.request(&session)?, monad, target)?,
    };
    let monad = MONADS.iter().find(|it| it.1 == monad).map(|it| it.0);
    let Some(path) = output else {
        return context.finish(|| json!({ "monad": monad, "program": text }), || text.clone());
    };
    if to == Some(Language::Rust) && path.extension().is_none_or(|extension| extension != "rs") {
        write_package(&path, &name, &text, main)?;
    } else if to.is_none() && outputs::is_named_like_source(&path) {
        // T′ looks much like source, so only this line lets the next extraction replace it.
        outputs::write(&path, &format!("{}{}`, in System T′.\n\n{text}", outputs::PROGRAM_HEADING, call.theorem))?;
    } else {
        outputs::write(&path, &text)?;
    }
    context.finish(|| json!({ "monad": monad, "file": files::name(&path) }), String::new)
}

/// Writes a Cargo package. It replaces only files that an earlier extraction wrote, and keeps an existing manifest.
fn write_package(folder: &Path, name: &str, source: &str, is_main: bool) -> Result<(), Failure> {
    let (manifest, sources) = (folder.join("Cargo.toml"), folder.join("src"));
    let file = sources.join(if is_main { "main.rs" } else { "lib.rs" });
    if fs::read_to_string(&file).is_ok_and(|old| old.lines().next() != source.lines().next()) {
        let failure = Failure::usage(format!("`{}` exists, and was not extracted", files::name(&file)));
        return Err(failure.help("choose another folder, or a file that ends in `.rs`"));
    }
    fs::create_dir_all(&sources).map_err(|error| outputs::unwritable(&sources, error))?;
    if !manifest.exists() {
        outputs::write(&manifest, &cargo_manifest(name, is_main))?;
    }
    outputs::write(&file, source)
}
