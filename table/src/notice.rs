//! Errors and warnings.

/// Why a table is refused, or why the reading that was taken may not be the one that was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    /// `table` for an error. For a warning, `table-layout`, `table-row` or `table-number`.
    pub code: &'static str,
    /// From 1, or 0 if the fault is in no one cell. So is `column`.
    pub line: u64,
    pub column: usize,
    pub message: String,
    pub help: Option<String>,
}

impl TableError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        TableError { code: "table", line: 0, column: 0, message: message.into(), help: None }
    }

    /// `column` counts from 0.
    pub(crate) fn at(line: u64, column: usize, cause: impl AsRef<str>) -> Self {
        let message = format!("row {line}, column {}: {}", column_name(column), cause.as_ref());
        TableError { line, column: column + 1, ..TableError::new(message) }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        TableError { help: Some(help.into()), ..self }
    }
}

/// What a warning is about. One warning stands for all of its kind, so rows that are read differently need two kinds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    Separator,
    Header,
    RowNames,
    Quote,
    LongCell,
    EmptyRow,
    Width,
    StrayRow,
    KeptComment,
    SkippedComment,
    SecondHeader,
    Note,
    KeptSummary,
    SkippedSummary,
    RowCount,
    DecimalMark,
    Notation,
    Unit,
}

impl Doubt {
    fn code(self) -> &'static str {
        use Doubt::*;
        match self {
            Separator | Header | RowNames => "table-layout",
            Quote | LongCell | EmptyRow | Width | StrayRow | KeptComment | SkippedComment | SecondHeader | Note
            | KeptSummary | SkippedSummary | RowCount => "table-row",
            DecimalMark | Notation | Unit => "table-number",
        }
    }
}

/// The first warning of each kind, and how many more there are: a million rows give no million warnings.
#[derive(Default)]
pub struct Warnings(Vec<(Doubt, TableError, usize)>);

impl Warnings {
    pub fn add(&mut self, doubt: Doubt, warning: impl FnOnce() -> TableError) {
        match self.0.iter_mut().find(|(known, ..)| *known == doubt) {
            Some((.., more)) => *more += 1,
            None => self.0.push((doubt, TableError { code: doubt.code(), ..warning() }, 0)),
        }
    }

    pub fn finish(mut self) -> Vec<TableError> {
        self.0.sort_by_key(|(_, warning, _)| warning.line);
        let counted = |(_, mut warning, more): (Doubt, TableError, usize)| {
            if more > 0 {
                warning.message += &format!(" ({} like it)", count(more, "more row"));
            }
            warning
        };
        self.0.into_iter().map(counted).collect()
    }
}

/// As in a spreadsheet: `A` … `Z`, `AA`.
pub fn column_name(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.to_string() } else { format!("{}{letter}", column_name(column / 26 - 1)) }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The file's text in a message: short, on one line, and with nothing that a terminal would obey.
pub fn quote(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars().take(60) {
        if matches!(c, '"' | '\'' | '\\') { shown.push(c) } else { shown.extend(c.escape_debug()) }
    }
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}
