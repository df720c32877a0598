//! What to emit, and why that may be refused.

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
    /// The entry is a theorem or a definition, and takes these parameters first, whether or not it uses them.
    Module(&'a [Parameter]),
    /// The entry is a driver, and takes these values from the command line.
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

#[derive(Debug, thiserror::Error)]
pub enum EmitError {
    #[error("the program nests more than {0} deep")]
    TooDeep(usize),
}
