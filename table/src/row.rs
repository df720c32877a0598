//! Rows and cells.

use crate::format::TableFormat;
use crate::notice::TableError;
use crate::words::{around_number, is_currency, is_missing};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    /// A number, or a `data` value.
    Value,
    /// `NA` or the like.
    Missing,
    Text,
}

#[derive(Clone, Copy)]
pub struct Cell<'t> {
    pub text: &'t str,
    pub kind: Kind,
    pub is_quoted: bool,
}

#[derive(Clone)]
pub struct Row<'t> {
    pub line: u64,
    /// As in the file: several lines, if a quoted cell holds a line end.
    pub text: &'t str,
    pub cells: Vec<Cell<'t>>,
    /// The column of a cell that opens a quote and does not close it.
    pub open_quote: Option<usize>,
}

impl<'t> Cell<'t> {
    pub const EMPTY: Cell<'static> = Cell { text: "", kind: Kind::Empty, is_quoted: false };

    /// Takes off the padding, and the apostrophe with which a spreadsheet marks text.
    pub fn new(text: &'t str, is_quoted: bool, format: &TableFormat<'_>) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\''));
        let kind = match text {
            "" => Kind::Empty,
            _ if format.is_value(text) => Kind::Value,
            _ if is_missing(text) => Kind::Missing,
            _ => Kind::Text,
        };
        Cell { text, kind, is_quoted }
    }

    pub fn is_empty(&self) -> bool {
        self.kind == Kind::Empty
    }

    pub fn is_value(&self) -> bool {
        self.kind == Kind::Value
    }

    /// Text that is no attempt at a number, as `10%` and `USD 5` are.
    pub fn is_word(&self) -> bool {
        self.kind == Kind::Text
            && !self.text.trim_start_matches(['-', '−', '+', '.', ',']).starts_with(char::is_numeric)
            && !around_number(self.text).is_some_and(|(before, after)| is_currency(before) && after.is_empty())
    }

    /// Whether the cell is at home in a column of this kind.
    pub fn fits(&self, column: Kind) -> bool {
        matches!(self.kind, Kind::Empty | Kind::Missing) || self.kind == column
    }
}

impl<'t> Row<'t> {
    pub fn cell(&self, column: usize) -> Cell<'t> {
        self.cells.get(column).copied().unwrap_or(Cell::EMPTY)
    }

    /// The number of cells, without the empty ones at the end.
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of empty cells at the start.
    pub fn margin(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    pub fn last_line(&self) -> u64 {
        self.line + self.text.matches('\n').count() as u64
    }

    pub fn indent(&self) -> usize {
        self.text.len() - self.text.trim_start().len()
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(Cell::is_empty)
    }

    pub fn has_value(&self) -> bool {
        self.cells.iter().any(Cell::is_value)
    }

    pub fn is_words(&self) -> bool {
        !self.is_empty() && self.cells.iter().all(|cell| cell.is_empty() || cell.is_word())
    }

    pub fn is_comment(&self) -> bool {
        let text = self.text.trim();
        text.starts_with("# ") || text.starts_with("//")
    }

    pub fn fault(&self, column: usize, cause: impl AsRef<str>) -> TableError {
        TableError::at(self.line, column, cause)
    }
}

/// The commonest of some numbers of cells, and the greatest such.
pub fn usual(widths: impl Iterator<Item = usize>) -> usize {
    let mut tally = Vec::new();
    for width in widths {
        tally.resize(tally.len().max(width + 1), 0usize);
        tally[width] += 1;
    }
    (0..tally.len()).max_by_key(|&width| tally[width]).unwrap_or(0)
}
