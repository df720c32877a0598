//! A sheet parted into titles, header and data, and how well the data make a table.

use crate::align;
use crate::decoration::Decoration;
use crate::format::TableFormat;
use crate::heading::{self, columns_named, is_index_name};
use crate::number::is_number;
use crate::row::{Cell, Kind, Row, usual};
use crate::sheet::{Separator, Sheet};

pub struct Frame<'t> {
    pub separator: Separator,
    /// Whether each cell was placed by the header that it stands under.
    pub is_aligned: bool,
    pub titles: Vec<Row<'t>>,
    pub header: Option<Row<'t>>,
    pub body: Vec<Row<'t>>,
    pub comments: Vec<Row<'t>>,
    pub decoration: Decoration,
    /// The number of cells in most rows.
    pub width: usize,
    /// What each column mostly holds, in the rows of that width.
    kinds: Vec<Kind>,
}

impl<'t> Frame<'t> {
    pub fn new(sheet: Sheet<'t>, format: &TableFormat<'_>) -> Self {
        let (start, header) = heading::find(&sheet, format);
        let Sheet { separator, rows: mut body, decoration } = sheet;
        let mut titles: Vec<_> = body.drain(..start).collect();
        let header = header.map(|header| titles.remove(header));
        let is_spaced = separator == Separator::Spaces;
        if is_spaced && header.as_ref().zip(body.first()).is_some_and(|(header, row)| is_index_name(header, row)) {
            titles.push(body.remove(0));
        }
        let notes = body.split_off(start_of_notes(&body));
        let width = usual(body.iter().filter(|row| !row.is_comment()).map(|row| row.cells.len()));
        // If every row looks like a comment, only the header tells the width.
        let width = if width == 0 { header.as_ref().map_or(0, |header| header.cells.len()) } else { width };
        let may_be_row = |row: &Row<'_>| !is_spaced && width > 1 && row.cells.len() == width && row.has_value();
        let comments = body.extract_if(.., |row| row.is_comment() && !may_be_row(row)).chain(notes).collect();
        let mut frame = Frame {
            separator,
            is_aligned: false,
            titles,
            header,
            body,
            comments,
            decoration,
            width,
            kinds: Vec::new(),
        };
        if is_spaced {
            frame.align(format);
        }
        frame.measure();
        frame
    }

    fn align(&mut self, format: &TableFormat<'_>) {
        // numpy writes `# ` before the header.
        if let Some(header) = &mut self.header
            && header.is_comment()
            && header.cells.len() > self.width
        {
            header.cells.remove(0);
        } else if align::is_padded(self.body.iter().chain(&self.header))
            && let Some(header) = &self.header
            && let Some((header, body)) = align::with_header(header, &self.body, format)
            && format.column.is_none_or(|name| heads_values(&header, &body, name))
        {
            (self.header, self.body, self.is_aligned) = (Some(header), body, true);
            return;
        }
        let headers = self.header.as_ref().filter(|_| format.column.is_some()).map(|header| header.cells.len());
        if self.body.iter().any(|row| row.cells.len() != self.width)
            && align::is_padded(self.body.iter())
            && let Some(body) = align::without_header(&self.body, headers, format)
        {
            self.body = body;
            // pandas' header of numbers shows only once it is in its place.
            if self.header.is_none() && self.body.len() > 1 && heading::is_numbered(&self.body[0]) {
                self.header = Some(self.body.remove(0));
            }
        }
    }

    fn measure(&mut self) {
        let lengths = || self.rows().map(|row| row.cells.len());
        let headed = self.header.as_ref().map_or(0, |header| header.cells.len());
        let full = lengths().filter(|&length| length == headed).count();
        // A header that some rows fill outweighs rows with notes beyond it, or rows that end early.
        let width = match self.separator {
            _ if self.is_aligned => lengths().max().unwrap_or(0).max(headed),
            _ if headed > 1 && 4 * full > lengths().count() => headed,
            _ if full > 0 => usual(lengths()).max(headed),
            _ => usual(lengths()),
        };
        let mut tallies = vec![(0usize, 0usize); width];
        for row in self.rows().filter(|row| self.is_aligned || row.cells.len() == width) {
            for (cell, (values, texts)) in row.cells.iter().zip(&mut tallies) {
                *values += usize::from(cell.is_value());
                *texts += usize::from(cell.kind == Kind::Text);
            }
        }
        let kind = |(values, texts)| match (values, texts) {
            (0, 0) => Kind::Empty,
            _ if values >= texts => Kind::Value,
            _ => Kind::Text,
        };
        (self.width, self.kinds) = (width, tallies.into_iter().map(kind).collect());
    }

    /// The rows of data that hold something.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &Row<'t>> + Clone {
        self.body.iter().filter(|row| !row.is_empty())
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    /// The first column that holds something. A table need not start in column A.
    pub fn margin(&self) -> usize {
        let header = self.header.iter().filter(|header| header.filled() > header.margin() + 1);
        self.rows().chain(header).map(Row::margin).min().unwrap_or(0)
    }

    /// Whether the column that was asked for is there, if one was.
    pub fn has_column(&self, format: &TableFormat<'_>) -> bool {
        format.column.is_none_or(|name| self.header.iter().any(|header| !columns_named(header, name).is_empty()))
    }

    /// Whether the separator parts the header just as it parts the data.
    pub fn has_matching_header(&self) -> bool {
        self.width > 1 && self.header.as_ref().is_some_and(|header| header.cells.len() == self.width)
    }

    /// How much speaks against the separator: rows of an odd width, rows without a value, and cells that another would part.
    pub fn flaws(&self) -> usize {
        let is_mark = |c| matches!(c, ',' | ';' | '|' | '\t');
        let is_torn = |cell: &Cell<'_>| match self.separator {
            _ if cell.is_quoted => false,
            _ if cell.text.starts_with('"') => true,
            Separator::Spaces if cell.text.ends_with(is_mark) => true,
            _ => {
                let is_numeric = |c: char| c.is_ascii_digit() || is_mark(c) || " .-".contains(c);
                cell.kind == Kind::Text
                    && cell.text.chars().all(is_numeric)
                    && cell.text.contains(|c| is_mark(c) || c == ' ')
            }
        };
        let flaws = |row: &Row<'_>| {
            let is_odd = !self.is_aligned && row.cells.len() != self.width;
            let is_bare = !row.has_value() && row.cells.iter().any(|cell| cell.kind == Kind::Text);
            usize::from(is_odd) + usize::from(is_bare) + usize::from(row.cells.iter().any(is_torn))
        };
        // Words below the data are a note, whatever the separator.
        self.rows().rev().skip_while(|row| row.is_words() && row.text.contains(char::is_alphabetic)).map(flaws).sum()
    }

    /// The whole numbers in the first column, if it has nothing else.
    pub fn index(&self) -> Option<Vec<u64>> {
        let margin = self.margin();
        self.rows().map(|row| row.cell(margin).text.trim_end_matches(':').parse().ok()).collect()
    }

    pub fn index_rises(&self) -> bool {
        self.index().is_some_and(|index| index.is_sorted_by(|one, next| one < next))
    }

    /// The number from which the first column counts the rows, if that is 0 or 1.
    pub fn counts_from(&self) -> Option<u64> {
        let index = self.index()?;
        let first = *index.first().filter(|&&first| first <= 1)?;
        index.into_iter().zip(first..).all(|(number, expected)| number == expected).then_some(first)
    }
}

/// Words below the last value are notes, from a blank line on or from a lead such as `Source:`.
fn start_of_notes(body: &[Row<'_>]) -> usize {
    let is_prose = |row: &&Row<'_>| row.is_empty() || row.is_words() || row.is_comment();
    let below_values = body.len() - body.iter().rev().take_while(is_prose).count();
    let starts_notes = |&position: &usize| {
        let (above, row) = (&body[position - 1], &body[position]);
        let has_lead =
            row.text.trim_start().split_once(": ").is_some_and(|(lead, _)| lead.chars().all(char::is_alphabetic));
        row.is_words() && (row.line > above.line + 1 || has_lead)
    };
    (below_values.max(1)..body.len()).find(starts_notes).unwrap_or(body.len())
}

/// Whether `name` stands over values, and over no value that has run into the word after it.
fn heads_values(header: &Row<'_>, body: &[Row<'_>], name: &str) -> bool {
    let has_run_on =
        |cell: Cell<'_>| !cell.is_value() && cell.text.split_once(' ').is_some_and(|(first, _)| is_number(first));
    columns_named(header, name).first().is_some_and(|&column| {
        body.iter().any(|row| row.cell(column).is_value()) && !body.iter().any(|row| has_run_on(row.cell(column)))
    })
}
