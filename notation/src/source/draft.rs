//! What is to be written, and why it may not be.

use std::fmt;

use hae_kernel::{Derivation, Formula, Name, Parameter, Theorem};

/// A statement and its derivation, which the kernel need not have accepted.
#[derive(Clone, Copy)]
pub struct Draft<'a> {
    pub name: &'a Name,
    pub parameters: &'a [Parameter],
    pub statement: &'a Formula,
    pub derivation: &'a Derivation,
}

/// Why there is no text.
#[derive(Clone, Debug)]
pub enum SourceError {
    /// The text would have more than this many bytes.
    TooLarge(usize),
    /// This theorem has let its derivation go.
    NoDerivation(Name),
    /// The rules of a draft do not fit its formulas.
    Unreadable(hae_kernel::Error),
}

impl<'a> Draft<'a> {
    pub fn of(theorem: &'a Theorem) -> Result<Self, SourceError> {
        let derivation = theorem.derivation().ok_or_else(|| SourceError::NoDerivation(theorem.name().clone()))?;
        Ok(Draft { name: theorem.name(), parameters: theorem.parameters(), statement: theorem.statement(), derivation })
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SourceError::TooLarge(size) => {
                write!(formatter, "the derivation would take more than {size} bytes of text")
            }
            SourceError::NoDerivation(name) => write!(formatter, "the derivation of `{name}` was not kept"),
            SourceError::Unreadable(error) => write!(formatter, "the derivation is not well formed: {error}"),
        }
    }
}

impl std::error::Error for SourceError {}

impl From<hae_kernel::Error> for SourceError {
    fn from(error: hae_kernel::Error) -> Self {
        SourceError::Unreadable(error)
    }
}
