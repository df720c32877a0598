//! What can go wrong.

use std::path::PathBuf;
use std::{fmt, io};

use hae_session::{Failure, Problem, Status};

/// Why a check, an extraction or a run gave no result. A message has the cause on its first line, and then any details.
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
    /// A [`State`](crate::State) is damaged, or was learned for another theorem or with other parameters.
    #[error("{0}")]
    State(String),
    /// An extraction or a run reached a limit.
    #[error("{0}")]
    Limit(String),
    /// `hae` is at fault.
    #[error("hae has a bug: {0}")]
    Bug(String),
}

/// One error or warning in a text.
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
    /// Whether the text is accepted in spite of it.
    pub is_warning: bool,
}

impl Diagnostic {
    pub(super) fn warning(problem: &Problem) -> Self {
        let Problem { code, message, notes, help, .. } = problem.clone();
        let (file, notes) = ("<call>".to_owned(), notes.into_iter().chain(help).collect());
        let of_call = Self { file, line: 1, column: 1, code, message, notes, is_limit: false, is_warning: true };
        Self::of(problem).map_or(of_call, |warning| Self { is_warning: true, ..warning })
    }

    /// `None` unless the problem is in a text.
    fn of(problem: &Problem) -> Option<Self> {
        let Problem { code, is_limit, message, file, position, notes, help, excerpt, .. } = problem.clone();
        let (hae_syntax::Position { line, column }, notes) =
            (excerpt.and(position)?, notes.into_iter().chain(help).collect());
        Some(Self { file: file?, line, column, code, message, notes, is_limit, is_warning: false })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, code, message, .. } = self;
        let kind = if self.is_warning { "warning" } else { "error" };
        write!(formatter, "{file}:{line}:{column}: {kind}[{code}]: {message}")
    }
}

#[doc(hidden)]
impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        if let Some(diagnostics) = failure.problems.iter().map(Diagnostic::of).collect() {
            return Self::Rejected(diagnostics);
        }
        let lines = failure.problems.iter().flat_map(|it| [&it.message].into_iter().chain(&it.notes).chain(&it.help));
        let reason = lines.cloned().collect::<Vec<_>>().join("\n");
        match (failure.status, failure.problems[0].code) {
            (Status::Limit, _) => Self::Limit(reason),
            (Status::Bug, _) => Self::Bug(reason.trim_start_matches("hae has a bug: ").to_owned()),
            (_, "false-hypothesis") => Self::FalseHypothesis(reason),
            (_, "state") => Self::State(reason),
            _ => Self::Call(reason),
        }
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
