//! Splits the text of a table into cells, at one given separator.

use std::borrow::Cow;

use crate::decoration::Decoration;
use crate::format::TableFormat;
use crate::row::{Cell, Row};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// An ASCII character.
    Mark(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// Each line is one cell.
    None,
}

pub struct Sheet<'t> {
    pub separator: Separator,
    pub rows: Vec<Row<'t>>,
    pub decoration: Decoration,
}

impl Separator {
    pub const COMMA: Separator = Separator::Mark(b',');
    pub const BAR: Separator = Separator::Mark(b'|');

    pub fn is(self, byte: u8) -> bool {
        match self {
            Separator::Mark(mark) => byte == mark,
            Separator::Spaces => byte == b' ' || byte == b'\t',
            Separator::None => false,
        }
    }

    pub fn describe(self) -> String {
        match self {
            Separator::COMMA => "separated by commas".into(),
            Separator::Mark(b';') => "separated by semicolons".into(),
            Separator::Mark(b'\t') => "separated by tabs".into(),
            Separator::Mark(mark) => format!("separated by `{}`", mark.escape_ascii()),
            Separator::Spaces => "separated by spaces".into(),
            Separator::None => "a single column".into(),
        }
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == b'\n' || self.is(byte)
    }

    /// The length of the spaces at the start that can be no separator.
    fn padding(self, text: &[u8]) -> usize {
        text.iter().take_while(|&&byte| matches!(byte, b' ' | b'\t') && !self.is(byte)).count()
    }
}

/// Leaves one kind of line end, and one kind of vertical bar.
pub fn normalize(text: &str) -> Cow<'_, str> {
    const BARS: [char; 4] = ['│', '┃', '┆', '║'];
    let mut text = Cow::from(text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']));
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.is_ascii() && text.contains(BARS) {
        text = text.replace(BARS, "|").into();
    }
    text
}

impl<'t> Sheet<'t> {
    pub fn split(text: &'t str, separator: Separator, format: &TableFormat<'_>) -> Self {
        let mut sheet = Sheet { separator, rows: Vec::new(), decoration: Decoration::default() };
        let (mut rest, mut line) = (text, 1);
        while !rest.is_empty() {
            let (mut taken, after) = rest.split_once('\n').unwrap_or((rest, ""));
            let has_blank_cells = separator == Separator::Mark(b'\t') && taken.contains('\t')
                || separator == Separator::Spaces && !taken.is_empty();
            if taken.trim().is_empty() && !has_blank_cells {
                sheet.decoration.blank_lines += 1;
            } else if !sheet.decoration.takes(taken, line, after) {
                let row = read_row(rest, line, separator, format);
                line += row.text[taken.len()..].matches('\n').count() as u64;
                taken = row.text;
                sheet.rows.push(row);
            }
            rest = rest.get(taken.len() + 1..).unwrap_or("");
            line += 1;
        }
        sheet
    }
}

/// Reads the row at the start of `text`.
fn read_row<'t>(text: &'t str, line: u64, separator: Separator, format: &TableFormat<'_>) -> Row<'t> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let (mut cells, mut open_quote) = (Vec::with_capacity(if separator == Separator::None { 1 } else { 2 }), None);
    loop {
        if separator == Separator::Spaces {
            at += Separator::None.padding(&bytes[at..]);
            if bytes.get(at).is_none_or(|&byte| byte == b'\n') {
                break;
            }
        }
        let field = Field::read(&text[at..], separator);
        open_quote = open_quote.or(field.is_open.then_some(cells.len()));
        // Markdown stresses a cell with stars or backticks.
        let inner = if separator == Separator::BAR { field.text.trim().trim_matches(['*', '`']) } else { field.text };
        cells.push(Cell::new(if inner.is_empty() { field.text } else { inner }, field.is_quoted, format));
        at += field.length;
        if bytes.get(at).is_none_or(|&byte| byte == b'\n') {
            break;
        }
        at += 1;
    }
    Row { line, text: &text[..at], cells, open_quote }
}

struct Field<'t> {
    /// Without the quotes around it. Those inside stay as they are written, for no value has any.
    text: &'t str,
    /// Up to the separator or the line end.
    length: usize,
    is_quoted: bool,
    is_open: bool,
}

impl<'t> Field<'t> {
    fn read(text: &'t str, separator: Separator) -> Self {
        let bytes = text.as_bytes();
        let plain = |start: usize, from: usize, is_open| {
            let is_escaped = |at: usize| bytes[at] == b'|' && at > 0 && bytes[at - 1] == b'\\';
            let end = (from..bytes.len()).find(|&at| separator.ends_cell(bytes[at]) && !is_escaped(at));
            let length = end.unwrap_or(bytes.len());
            Field { text: &text[start..length], length, is_quoted: false, is_open }
        };
        let padding = separator.padding(bytes);
        let start = match bytes[padding..] {
            [b'"', ..] => padding + 1,
            // Excel's way to keep a number as text.
            [b'=', b'"', ..] => padding + 2,
            _ => return plain(0, 0, false),
        };
        // A quote inside is doubled, or follows a backslash as in R.
        let on_its_line = |&close: &usize| !text[start..close].contains('\n');
        let (after_backslashes, after_doubles) =
            (unescaped_quote(bytes, start, b'\\'), unescaped_quote(bytes, start, b'"'));
        for close in after_backslashes.filter(on_its_line).into_iter().chain(after_doubles) {
            let length = close + 1 + separator.padding(&bytes[close + 1..]);
            if bytes.get(length).is_none_or(|&byte| separator.ends_cell(byte)) {
                return Field { text: &text[start..close], length, is_quoted: true, is_open: false };
            }
        }
        // A quote that does not end a cell may not swallow a line.
        match after_doubles.filter(on_its_line) {
            Some(close) => plain(0, close, false),
            None => plain(start, start, true),
        }
    }
}

fn unescaped_quote(bytes: &[u8], mut at: usize, escape: u8) -> Option<usize> {
    loop {
        match bytes[at..] {
            [] => return None,
            [first, b'"', ..] if first == escape => at += 2,
            [b'"', ..] => return Some(at),
            _ => at += 1,
        }
    }
}
