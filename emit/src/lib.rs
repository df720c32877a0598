//! Writes an optimised program in Haskell, OCaml, Scheme or Rust.
//!
//! The program form first becomes a `Listing`, in which everything that the targets share is decided: names, nested
//! expressions, hidden arguments, effects and memoisation. Each target then only spells it.

mod code;
mod document;
mod haskell;
mod listing;
mod names;
mod ocaml;
mod request;
mod runtime;
mod rust;
mod scheme;

use hae_extract::Program;
use hae_optimise::Module;

pub use request::{EmitError, Interface, Language, Request};
pub use rust::manifest as cargo_manifest;

use self::runtime::Runtime;

pub fn emit(program: &Program, module: Module, request: &Request<'_>) -> Result<String, EmitError> {
    let (lexicon, write): (_, fn(&listing::Listing, &Runtime) -> document::Document) = match request.language {
        Language::Haskell => (&haskell::LEXICON, haskell::write),
        Language::OCaml => (&ocaml::LEXICON, ocaml::write),
        Language::Scheme => (&scheme::LEXICON, scheme::write),
        Language::Rust => (&rust::LEXICON, rust::write),
    };
    let text = write(&listing::build(program, module, request, lexicon)?, &Runtime::new(lexicon.runtime)).to_string();
    Ok(text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}
