//! What to optimise and how, and why that may fail.

use hae_extract::{Instance, Term};
use hae_kernel::{Definition, Expression, Name, Parameter};

pub const MOST_VARIABLES: usize = 4_000_000;

/// What becomes the entry of the module.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// The realizer of a theorem.
    Theorem(Instance),
    /// A closed term. If it is a function, its parameters are the entry's.
    Driver(Term),
    /// A closed term or decidable formula of the logic.
    Expression(&'a Expression),
    /// A function of the logic.
    Definition(&'a Definition),
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// Parameters to specialise the program to, with values that mention no parameter but those of `tables`.
    pub values: &'a [(Parameter, Expression)],
    /// Parameters to write into the program as data. Only the emitters know the look-ups that these become.
    pub tables: &'a [Table],
    /// Keeps the check of every assumed instance, needed or not.
    pub check_assumed: bool,
    /// Keeps the guard of `crec`, which can fail only if something false is assumed.
    pub guard_recursion: bool,
    /// Tells of each guard of a definition that fails. Only the engine can do that.
    pub report_guards: bool,
    /// Inlines small theorems and definitions, for speed. Otherwise each keeps a function of its own, for the reader.
    pub flatten: bool,
}

/// A function that is given by its values, all of which are numerals and constructors.
pub struct Table {
    pub parameter: Parameter,
    /// Arguments, and the value there.
    pub rows: Vec<(Vec<Expression>, Expression)>,
    pub default: Expression,
}

#[derive(Debug, thiserror::Error)]
pub enum OptimiseError {
    /// The term shares its parts, and is too large once they are written out.
    #[error("the program has more than {MOST_VARIABLES} variables")]
    TooLarge,
    /// The term is not of the kind that the decoration gives.
    #[error("the optimiser met {0}")]
    Unsupported(&'static str),
    /// A bug in the optimiser.
    #[error("the optimised program is ill typed: in `{}`, {}", .0.function, .0.fault)]
    IllTyped(IllTyped),
}

#[derive(Debug, PartialEq, Eq)]
pub struct IllTyped {
    pub function: Name,
    pub fault: String,
}
