//! The concrete syntax of `.hae` files: decoding, the lexer, the parser and the formatter. Internal to `hae`.
//!
//! This crate knows no logic. The parser always gives a tree, with one error beside each declaration that is broken.

mod characters;
mod error;
mod format;
mod lexer;
mod parser;
mod source;
mod span;
mod token;
pub mod tree;

pub use bumpalo::Bump as Arena;
pub use characters::{
    compatibility_form, is_bidirectional_control, is_invisible, is_line_end, normalize_name, unescape_name,
};
pub use error::{ErrorKind, SyntaxError};
pub use format::{FormatError, Spelling, format};
pub use lexer::{Lexer, is_name, reveal_names};
pub use parser::{DEFAULT_MAX_NESTING, Outline, Parsed, Parser, documentation, parse_expression, parse_expressions};
pub use source::{DecodeError, LineIndex, Position, decode};
pub use span::Span;
pub use token::{RESERVED_WORDS, Token, TokenKind};

/// The way round sorts that mention each other, which both the parser and the elaborator can meet.
pub const MUTUAL_SORTS_ADVICE: &str = "make them one sort with the constructors of all, as in \
    `data Forest = empty | tree(Nat, Forest, Forest);`, where a tree holds its children and then its siblings";

/// Runs one step of a recursion over the tree, on a new piece of stack if this one is nearly full.
fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
