//! Expressions and types of the targets that apply a function by writing its arguments after it.

use crate::document::{Document, document, juxtapose, tuple};

/// Code, and how tightly it binds, on Haskell's scale.
pub struct Code(pub Document, pub u8);

pub const LOOSE: u8 = 0;
pub const APPLIED: u8 = 10;
pub const ATOMIC: u8 = 11;

impl Code {
    pub fn atom(text: impl Into<Document>) -> Self {
        Self(text.into(), ATOMIC)
    }

    pub fn apply(head: impl Into<Document>, arguments: impl IntoIterator<Item = Self>) -> Self {
        let arguments: Vec<_> = arguments.into_iter().map(|argument| argument.at(ATOMIC)).collect();
        let level = if arguments.is_empty() { ATOMIC } else { APPLIED };
        Self(juxtapose(head, arguments), level)
    }

    pub fn tuple(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::atom(tuple(parts, ", ")) }
    }

    /// In parentheses, unless it binds at least as tightly as `level`.
    pub fn at(self, level: u8) -> Document {
        if self.1 < level { document!["(", self.0.hang(1), ")"] } else { self.0 }
    }
}

impl From<Code> for Document {
    fn from(code: Code) -> Self {
        code.0
    }
}
