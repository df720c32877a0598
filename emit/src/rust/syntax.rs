//! Rust's literals, blocks and calls.

use crate::document::{Document, document, join, quote};
use crate::listing::{Piece, Type};

pub fn string(text: &str) -> String {
    quote(text, |character| character.escape_unicode().to_string())
}

pub fn braces(lines: Document) -> Document {
    if lines.is_empty() { "{}".into() } else { document!["{", lines.below(4), "\n}"] }
}

/// The lines of a block, as one expression.
pub fn as_expression(lines: Document) -> Document {
    if lines.is_empty() { braces(lines) } else { lines.clone().or_else(braces(lines)) }
}

pub fn call(function: impl Into<Document>, arguments: impl IntoIterator<Item = Document>) -> Document {
    document![function, "(", join(arguments, ", "), ")"]
}

/// The arguments of `format!` or `write!`.
pub fn template(pieces: &[Piece], mut value: impl FnMut(usize, &Type) -> Document) -> Document {
    let (mut text, mut values) = (String::new(), Document::default());
    for piece in pieces {
        match piece {
            Piece::Text(literal) => text += &literal.replace('{', "{{").replace('}', "}}"),
            Piece::Value(position, ty) => {
                text += "{}";
                values = document![values, ", ", value(*position, ty)];
            }
        }
    }
    document![string(&text), values]
}
