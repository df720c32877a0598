//! What can go wrong.

use std::path::PathBuf;
use std::{fmt, io};

use hae_extract::ExtractError;

/// Why a check, an extraction or a run gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source text, a name, an argument or a parameter's value has errors. There is at least one.
    #[error("{}", .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
    Rejected(Vec<Diagnostic>),
    /// The file cannot be read as text.
    #[error("cannot read `{}`: {}", .0.display(), .1)]
    Unreadable(PathBuf, #[source] io::Error),
    /// The call does not fit the theorem: an argument or a parameter is missing, surplus or unfit.
    #[error("{0}")]
    Call(String),
    /// A hypothesis of the theorem is false for this call.
    #[error("{0}")]
    FalseHypothesis(String),
    /// An extraction or a run reached a limit.
    #[error("{0}")]
    Limit(String),
    /// `hae` is at fault.
    #[error("hae has a bug: {0}")]
    Bug(String),
}

/// One error in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The file's path, or a description in angle brackets.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
    /// The stable name of the kind of error, which `hae explain` takes.
    pub code: &'static str,
    /// What is wrong, on one line.
    pub message: String,
    /// The goal, a counterexample, a hint and the like.
    pub notes: Vec<String>,
    /// Whether a limit was reached, which says nothing on whether the text is right.
    pub is_limit: bool,
}

impl Diagnostic {
    pub(super) fn of(diagnostic: &hae_elab::Diagnostic) -> Self {
        let hae_elab::Diagnostic { code, is_limit, source, span, message, notes, help, .. } = diagnostic.clone();
        let hae_syntax::Position { line, column } = source.position(span.start);
        let notes = notes.into_iter().chain(help).collect();
        Self { file: source.name.clone(), line, column, code, message, notes, is_limit }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}: error[{}]: {}", self.file, self.line, self.column, self.code, self.message)
    }
}

#[doc(hidden)]
impl From<Box<hae_elab::Diagnostic>> for Error {
    fn from(diagnostic: Box<hae_elab::Diagnostic>) -> Self {
        Self::Rejected(vec![Diagnostic::of(&diagnostic)])
    }
}

impl From<hae_kernel::Error> for Error {
    fn from(error: hae_kernel::Error) -> Self {
        match error {
            hae_kernel::Error::Limit(limit) => Self::Limit(limit.to_string()),
            other => Self::Bug(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<ExtractError> for Error {
    fn from(error: ExtractError) -> Self {
        match error {
            ExtractError::Kernel(error) => error.into(),
            ExtractError::NotSearchable(..) => Self::Call(error.to_string()),
            other => Self::Bug(other.to_string()),
        }
    }
}
