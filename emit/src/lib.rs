//! Writes an optimised program in Haskell, OCaml, Scheme or Rust.
//!
//! The program form first becomes a `Listing`, in which everything that the targets share is decided: names, nested
//! expressions, hidden arguments, effects and memoisation. Each target then only spells it.

mod haskell;
mod listing;
mod names;
mod ocaml;
mod runtime;
mod rust;
mod scheme;
mod text;

use std::fmt;

use hae_extract::Program;
use hae_kernel::{Binder, Parameter};
use hae_optimise::Module;

pub use rust::manifest as cargo_manifest;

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

pub fn emit(program: &Program, module: Module, request: &Request<'_>) -> Result<String, EmitError> {
    let (lexicon, write): (_, fn(&listing::Listing) -> String) = match request.language {
        Language::Haskell => (&haskell::LEXICON, haskell::write),
        Language::OCaml => (&ocaml::LEXICON, ocaml::write),
        Language::Scheme => (&scheme::LEXICON, scheme::write),
        Language::Rust => (&rust::LEXICON, rust::write),
    };
    Ok(write(&listing::build(program, module, request, lexicon)?))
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
