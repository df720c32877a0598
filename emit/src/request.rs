//! What to emit, and why that may be refused.

use std::fmt;

use hae_kernel::{Binder, Parameter};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Haskell,
    OCaml,
    Scheme,
    Rust,
}

/// How the outside calls the entry.
#[derive(Clone, Copy)]
pub enum Interface<'a> {
    /// The entry is a theorem, and takes these parameters first, whether or not it uses them.
    Module(&'a [Parameter]),
    /// The entry is a driver, and takes these numbers from the command line.
    Main(&'a [Binder]),
}

pub struct Request<'a> {
    pub language: Language,
    /// What the module, library or package is named after.
    pub name: &'a str,
    pub interface: Interface<'a>,
    /// How deeply blocks and types may nest. Indentation makes the text quadratic in this.
    pub max_depth: usize,
}

#[derive(Debug)]
pub enum EmitError {
    TooDeep(usize),
    /// A whole program was asked for, but this argument is not a number.
    NotNumeric(Binder),
}

impl fmt::Display for EmitError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooDeep(limit) => write!(formatter, "the program nests more than {limit} deep"),
            Self::NotNumeric(Binder { name, sort }) => {
                write!(formatter, "a whole program takes only numerals, but `{name}` is a `{sort}`")
            }
        }
    }
}

impl std::error::Error for EmitError {}
