//! `hae export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hae_elab::Module;
use hae_export::latex::{self, Document, Style};
use hae_kernel::Theorem;
use hae_notation::Printer;
use serde_json::json;

use crate::call;
use crate::shell::{Context, Failure, files, load};

/// Write a theorem's derivation in another notation
#[derive(Args)]
#[command(after_help = "Examples:
  hae export examples/minimum.hae no_descent --to latex -o no_descent.tex
  hae export examples/minimum.hae minimum --to latex --style sequent --realizers")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// The notation
    #[arg(long)]
    to: Target,

    /// How LaTeX shows the assumptions
    #[arg(long, default_value = "gentzen")]
    style: StyleChoice,

    /// In LaTeX, decorate each line with its realizer
    #[arg(long)]
    realizers: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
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
    let theorem = load::theorem(&module, &arguments.theorem)?;
    let text = match arguments.to {
        Target::Latex => draw(&theorem, &module, &arguments)?,
    };
    match &arguments.output {
        Some(path) if !files::is_standard_stream(path) => {
            files::write(path, text.as_bytes())?;
            context.finish(|| json!({ "file": files::name(path) }), String::new)
        }
        _ => context.finish(|| json!({ "text": text }), || text.clone()),
    }
}

fn draw(theorem: &Theorem, module: &Module, arguments: &Arguments) -> Result<String, Failure> {
    let names = module.names();
    let mut document = Document::new(&names, arguments.style.into());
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
    }
}

/// Refuses to write over a file that the command also reads or writes.
pub fn expect_other_file(output: &std::path::Path, other: &std::path::Path) -> Result<(), Failure> {
    let is_same =
        output == other || output.canonicalize().is_ok_and(|it| other.canonicalize().is_ok_and(|other| it == other));
    if is_same && !files::is_standard_stream(output) {
        return Err(Failure::usage(format!("the output would replace `{}`; name another file", files::name(other))));
    }
    Ok(())
}
