//! What is to be written, and why it may not be.

use hae_kernel::{Derivation, Formula, Logic, Name, Parameter, Theorem};

/// A statement and its derivation, which the kernel need not have accepted.
#[derive(Clone, Copy)]
pub struct Draft<'a> {
    pub name: &'a Name,
    pub is_classical: bool,
    pub parameters: &'a [Parameter],
    pub statement: &'a Formula,
    pub derivation: &'a Derivation,
}

/// Why there is no text.
#[derive(Clone, Debug, thiserror::Error)]
pub enum SourceError {
    #[error("the derivation would take more than {0} bytes of text")]
    TooLarge(usize),
    #[error("the derivation of `{0}` was not kept")]
    NoDerivation(Name),
    /// The rules of a draft do not fit its formulas.
    #[error("the derivation is not well formed: {0}")]
    Unreadable(hae_kernel::Error),
}

impl<'a> Draft<'a> {
    pub fn of(theorem: &'a Theorem) -> Result<Self, SourceError> {
        let derivation = theorem.derivation().ok_or_else(|| SourceError::NoDerivation(theorem.name().clone()))?;
        let is_classical = theorem.logic() == Logic::Peano;
        Ok(Draft {
            name: theorem.name(),
            is_classical,
            parameters: theorem.parameters(),
            statement: theorem.statement(),
            derivation,
        })
    }
}

impl From<hae_kernel::Error> for SourceError {
    fn from(error: hae_kernel::Error) -> Self {
        SourceError::Unreadable(error)
    }
}
