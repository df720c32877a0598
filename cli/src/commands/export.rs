//! `hae export`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hae_elab::Module;
use hae_export::coq;
use hae_export::latex::{self, Document, Style};
use hae_kernel::Theorem;
use hae_notation::Printer;
use serde_json::json;

use super::certify;
use crate::call;
use crate::shell::{self, Context, Failure, files, load, progress};

/// Write proofs in another notation: for Coq to check, or for LaTeX to draw
#[derive(Args)]
#[command(after_help = "Examples:
  hae export examples/minimum.hae --to coq -o minimum.v
  hae export examples/minimum.hae no_descent --to latex -o no_descent.tex
  hae export examples/minimum.hae minimum --to latex --style sequent --realizers")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of a theorem; for Coq, the whole file if there is none
    theorem: Option<String>,

    /// The notation
    #[arg(long)]
    to: Target,

    /// How LaTeX shows the assumptions
    #[arg(long, default_value = "gentzen")]
    style: StyleChoice,

    /// In LaTeX, decorate each line with its realizer
    #[arg(long)]
    realizers: bool,

    /// For Coq, export all that the file's imports declare, and not just what it uses
    #[arg(long, conflicts_with = "theorem")]
    imports: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The bytes of formulas that LaTeX may draw
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = 2_000_000)]
    max_latex_size: u64,

    #[command(flatten)]
    size: certify::Size,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Definitions, statements and proofs, for `coqc`
    Coq,
    /// A document with proof trees, for `pdflatex` and `bussproofs`
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StyleChoice {
    /// As leaves in brackets
    Gentzen,
    /// To the left of a turnstile
    Sequent,
}

impl From<StyleChoice> for Style {
    fn from(choice: StyleChoice) -> Self {
        match choice {
            StyleChoice::Gentzen => Style::Gentzen,
            StyleChoice::Sequent => Style::Sequent,
        }
    }
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    arguments.output.iter().try_for_each(|output| expect_other_file(output, &arguments.file))?;
    let module = load::module(&arguments.file, context)?;
    let theorem = arguments.theorem.as_ref().map(|name| load::theorem(&module, name)).transpose()?;
    let text = match (arguments.to, theorem) {
        (Target::Latex, Some(theorem)) => draw(&theorem, &module, &arguments)?,
        (Target::Latex, None) => return Err(Failure::usage("`--to latex` needs the name of a theorem")),
        (Target::Coq, theorem) => {
            let declarations = match theorem {
                Some(theorem) => certify::declarations(module.declaration_of(&theorem)),
                None if arguments.imports => certify::declarations(module.visible()),
                None => certify::declarations(module.declarations()),
            };
            let options = arguments.size.options(context);
            progress::show_while(|| "exporting".to_owned(), || coq::export(&declarations, options))
                .map_err(certify::of_coq)?
        }
    };
    deliver(&text, arguments.output.as_deref(), context)
}

/// Writes a text to the file named, or else to standard output.
pub fn deliver(text: &str, output: Option<&Path>, context: &Context) -> Result<(), Failure> {
    match output {
        Some(path) if !files::is_standard_stream(path) => {
            files::write(path, text.as_bytes())?;
            context.finish(|| json!({ "file": files::name(path) }), String::new)
        }
        _ => context.finish(|| json!({ "text": text }), || text.to_owned()),
    }
}

fn draw(theorem: &Theorem, module: &Module, arguments: &Arguments) -> Result<String, Failure> {
    let names = module.names();
    let mut document = Document::new(&names, arguments.style.into()).with_max_size(arguments.max_latex_size);
    document.heading(theorem.name());
    document.remark("", &[Printer::new(&names, &[]).brief(theorem.statement())]);
    let drawn = if arguments.realizers { document.decorated_derivation(theorem) } else { document.derivation(theorem) };
    drawn.map_err(|error| of_drawing(error, module))?;
    Ok(document.finish())
}

pub fn of_drawing(error: latex::Error, module: &Module) -> Failure {
    match error {
        latex::Error::Kernel(error) => call::of_kernel(error),
        latex::Error::Extraction(error) => call::of_extraction(error, module),
        latex::Error::TooLarge(_) => {
            Failure::limit("latex-size-limit", format!("{error}; `--max-latex-size` raises the limit"))
        }
    }
}

/// Refuses to write over a file that the command also reads or writes.
pub fn expect_other_file(output: &Path, other: &Path) -> Result<(), Failure> {
    let is_same =
        output == other || output.canonicalize().is_ok_and(|it| other.canonicalize().is_ok_and(|other| it == other));
    if is_same && !files::is_standard_stream(output) {
        return Err(Failure::usage(format!("the output would replace `{}`; name another file", files::name(other))));
    }
    Ok(())
}
