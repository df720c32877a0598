//! `hae export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hae_session::export::{Extent, Style};

use super::certify;
use crate::shell::{self, Choices, Context, Failure, one_of, outputs};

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
    #[arg(long, default_value = "gentzen", value_parser = one_of(STYLES))]
    style: Style,

    /// In LaTeX, decorate each line with its realizer
    #[arg(long)]
    realizers: bool,

    /// For Coq, export all that the file's imports declare, and not just what it uses
    #[arg(long, conflicts_with = "theorem")]
    imports: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE", value_parser = outputs::parser())]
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

pub const STYLES: Choices<Style> =
    &[("gentzen", Style::Gentzen, "As leaves in brackets"), ("sequent", Style::Sequent, "To the left of a turnstile")];

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { file, theorem, to, style, realizers, imports, output, max_latex_size, size } = arguments;
    let session = context.open(&file)?;
    outputs::expect_writable("export", &output)?;
    let whole = if imports { Extent::FileAndImports } else { Extent::File };
    let text = match (to, theorem.map(|name| session.theorem(&name)).transpose()?) {
        (Target::Coq, theorem) => session.export_to_coq(theorem.map_or(whole, Extent::Theorem), size.max_coq_size)?,
        (Target::Latex, Some(theorem)) => session.draw(&theorem, style, realizers, max_latex_size)?,
        (Target::Latex, None) => return Err(Failure::usage("`--to latex` needs the name of a theorem")),
    };
    context.deliver(&text, output.as_deref())
}
