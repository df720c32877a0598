//! What the parser reports.

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// Another place that explains this one, such as the bracket that was left open.
    pub related: Option<(Span, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    /// The text may be right, but it is nested more deeply than the caller allows.
    NestingLimit,
}

impl ErrorKind {
    /// The stable code that `hae explain` takes.
    pub fn code(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::NestingLimit => "nesting-limit",
        }
    }
}
