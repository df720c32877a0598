//! Derivations as LaTeX, drawn with `bussproofs`.
//!
//! A derivation becomes a [`tree`] of typeset lines, whose sizes are estimated. A tree that would not fit a page is cut
//! into named parts.

mod abridge;
mod labels;
mod math;
mod realizer;
mod rules;
mod tree;

use std::fmt::Write;

use hae_extract::{ExtractError, Merge, Monad, Program};
use hae_kernel::{Expression, Theorem};
use hae_notation::Names;
use hae_sequent::Sequent;

use realizer::Realizers;
pub use rules::Style;

/// Why a derivation cannot be drawn.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Kernel(hae_kernel::Error),
    #[error(transparent)]
    Extraction(ExtractError),
    #[error("the formulas of the drawing take more than {0} bytes")]
    TooLarge(u64),
}

/// A whole document, which needs only `bussproofs` and the packages of a basic LaTeX installation.
pub struct Document<'a> {
    names: &'a dyn Names,
    style: Style,
    max_size: u64,
    text: String,
}

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm,includefoot]{geometry}
\usepackage{amssymb,bussproofs,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\raggedright
% A named part of a derivation. Its size was only estimated, so it is shrunk if it is too large after all.
\newsavebox{\haebox}
\newenvironment{haepart}[1]{\def\haename{#1}\begin{lrbox}{\haebox}}{\end{lrbox}%
  \ifdim\wd\haebox>0.95\linewidth \sbox{\haebox}{\resizebox{0.95\linewidth}{!}{\usebox{\haebox}}}\fi
  \ifdim\dimexpr\ht\haebox+\dp\haebox\relax>0.85\textheight
    \sbox{\haebox}{\resizebox*{!}{0.85\textheight}{\usebox{\haebox}}}\fi
  \par\medskip\makebox[0.05\linewidth][l]{\haename}\makebox[0.95\linewidth]{\usebox{\haebox}}\par\medskip}
\begin{document}
";

impl<'a> Document<'a> {
    pub fn new(names: &'a dyn Names, style: Style) -> Self {
        Document { names, style, max_size: u64::MAX, text: PREAMBLE.to_owned() }
    }

    /// Limits the bytes that the formulas of one derivation take in `.hae` syntax. Each line repeats its formula.
    pub fn with_max_size(self, max_size: u64) -> Self {
        Document { max_size, ..self }
    }

    /// Starts a section. The title is plain text, in which logical symbols are typeset.
    pub fn heading(&mut self, title: &str) {
        _ = writeln!(self.text, "\n\\subsection*{{{}}}", math::text(title));
    }

    /// Adds a line of plain text, and then any closed formulas or terms.
    pub fn remark(&mut self, text: &str, formulas: &[Expression]) {
        let typeset = |formula| math::Math::of_source(&math::brief(self.names, &[], formula)).inline();
        let formulas: Vec<String> = formulas.iter().map(typeset).collect();
        _ = writeln!(self.text, "{} {}\\par\\nopagebreak", math::text(text), formulas.join(";\\quad\n"));
    }

    /// Draws the derivation of a theorem. The theorems that it cites are leaves.
    pub fn derivation(&mut self, theorem: &Theorem) -> Result<(), Error> {
        self.draw(theorem, None)
    }

    /// The same, with each line decorated by its realizer.
    pub fn decorated_derivation(&mut self, theorem: &Theorem) -> Result<(), Error> {
        let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        let program = Program::new(monad, Merge::First);
        let instance = program.extract(theorem, &[]).map_err(Error::Extraction)?;
        self.draw(theorem, program.instance(instance).last_step().map(|whole| Realizers::new(&program, whole)))
    }

    fn draw(&mut self, theorem: &Theorem, realizers: Option<Realizers>) -> Result<(), Error> {
        let root = Sequent::of(theorem).map_err(Error::Kernel)?;
        let forest = rules::draw(&root, self.names, self.style, realizers, self.max_size).map_err(Error::Kernel)?;
        forest.ok_or(Error::TooLarge(self.max_size))?.write(&mut self.text);
        Ok(())
    }

    pub fn finish(self) -> String {
        self.text + "\\end{document}\n"
    }
}
