//! Documents of the `pretty` crate, and the layouts that the targets share.

use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use hae_kernel::{Integer, deep};
use pretty::{Doc, DocPtr};

const WIDTH: usize = 112;
/// Haskell and Rust compare only tuples of up to a dozen or so parts, so wider ones are nested.
pub const WIDEST_TUPLE: usize = 12;

pub const HEADER: &str = "Extracted from a proof by hae.";

/// Like `pretty::RcDoc`, whose drop would overflow the stack. A line break in a text is a break of the document.
#[derive(Clone, Default)]
pub struct Document(Option<Rc<Doc<'static, Document>>>);

/// Texts and documents, one after another.
macro_rules! document {
    ($($part:expr),* $(,)?) => {
        $crate::document::Document::default()$(.then($part.into()))*
    };
}
pub(crate) use document;

impl Document {
    fn new(node: Doc<'static, Self>) -> Self {
        Self(Some(Rc::new(node)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn then(self, next: Self) -> Self {
        match (self.is_empty(), next.is_empty()) {
            (true, _) => next,
            (_, true) => self,
            _ => Self::new(Doc::Append(self, next)),
        }
    }

    /// Indents every line but the first.
    pub fn hang(self, columns: isize) -> Self {
        Self::new(Doc::Nest(columns, self))
    }

    /// Starts on a new line, and is indented.
    pub fn below(self, columns: isize) -> Self {
        document!["\n", self].hang(columns)
    }

    /// This if it is one line that fits, and otherwise `broken`.
    pub fn or_else(self, broken: Self) -> Self {
        Self::new(Doc::Group(Self::new(Doc::FlatAlt(broken, self))))
    }
}

/// `body` after `head`: on the same line if it fits, and otherwise indented below.
pub fn follow(head: impl Into<Document>, body: Document) -> Document {
    document![head, document![" ", body.clone()].or_else(body.below(2))]
}

pub fn join(items: impl IntoIterator<Item: Into<Document>>, separator: &str) -> Document {
    fn joined(items: &mut dyn Iterator<Item = Document>, separator: Document) -> Document {
        items.reduce(|all, item| document![all, separator.clone(), item]).unwrap_or_default()
    }
    joined(&mut items.into_iter().map(Into::into), separator.into())
}

/// All on one line if they fit, and otherwise each on its own.
pub fn row_or_column(items: Vec<Document>) -> Document {
    join(items.clone(), " ").or_else(join(items, "\n"))
}

/// A function and its arguments, side by side.
pub fn juxtapose(head: impl Into<Document>, arguments: impl IntoIterator<Item: Into<Document>>) -> Document {
    arguments.into_iter().fold(head.into(), |all, argument| document![all, " ", argument])
}

/// One item as it is, and any other number in parentheses.
pub fn tuple(items: impl IntoIterator<Item: Into<Document>>, separator: &str) -> Document {
    fn nested(items: &[Document], separator: &str) -> Document {
        match items {
            [only] => only.clone(),
            _ if items.len() <= WIDEST_TUPLE => document!["(", join(items.iter().cloned(), separator), ")"],
            _ => nested(&items.chunks(WIDEST_TUPLE).map(|it| nested(it, separator)).collect::<Vec<_>>(), separator),
        }
    }
    nested(&items.into_iter().map(Into::into).collect::<Vec<_>>(), separator)
}

/// Fills lines with the words of `text`, so that no line break in it survives.
pub fn fill(text: &str, first: &str, later: &str) -> Document {
    document![first, wrap(text.split_whitespace().map(Document::from), &format!("\n{later}"))]
}

/// The items with spaces between them, but with `line_end` wherever the next would not fit.
pub fn wrap(items: impl Iterator<Item = Document>, line_end: &str) -> Document {
    let gap = Document::from(" ").or_else(line_end.into());
    items.reduce(|all, item| document![all, gap.clone(), item]).unwrap_or_default()
}

/// A table as one string literal, with a `;` after each row. `continuation` breaks a line inside a literal.
pub fn quote_rows(rows: &[Vec<Integer>], continuation: &str) -> Document {
    document!["\"", wrap(rows.iter().map(|row| document![numerals(row), ";"]), continuation), "\""]
}

pub fn numerals(row: &[Integer]) -> String {
    row.iter().map(Integer::to_string).collect::<Vec<_>>().join(" ")
}

/// The parts that are not empty, with a blank line between them.
pub fn paragraphs(parts: impl IntoIterator<Item = Document>) -> Document {
    join(parts.into_iter().filter(|part| !part.is_empty()), "\n\n")
}

/// A string literal, in which `escape` writes all but the plainest characters.
pub fn quote(text: &str, escape: fn(char) -> String) -> String {
    let spell = |character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => escape(character),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

impl<T: AsRef<str>> From<T> for Document {
    fn from(text: T) -> Self {
        fn lines(text: &str) -> Document {
            let line = |line: &str| Document((!line.is_empty()).then(|| Rc::new(Doc::OwnedText(line.into()))));
            let lines = text.split('\n').map(line);
            lines.reduce(|all, line| all.then(Document::new(Doc::Hardline)).then(line)).unwrap_or_default()
        }
        lines(text.as_ref())
    }
}

impl fmt::Display for Document {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.render_fmt(WIDTH, formatter)
    }
}

impl DocPtr<'static, ()> for Document {
    type ColumnFn = Rc<dyn Fn(usize) -> Self>;
    type WidthFn = Rc<dyn Fn(isize) -> Self>;
}

impl Deref for Document {
    type Target = Doc<'static, Self>;

    fn deref(&self) -> &Self::Target {
        self.0.as_deref().unwrap_or(&Doc::Nil)
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        if let Some(node) = self.0.take() {
            deep(|| drop(node));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_document_is_written_and_freed() {
        let nested = (0..200_000).fold(Document::from("x"), |inner, _| document!["(", inner, ")"]);
        assert_eq!(follow("f", nested).to_string().len(), "f\n  x".len() + 400_000);
    }
}
