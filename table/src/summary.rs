//! Rows that sum up the others.

use hae_eval::Value;
use hae_kernel::Integer;

use crate::columns::Columns;
use crate::frame::Frame;
use crate::notice::{Doubt, TableError, Warnings, quote};
use crate::row::{Cell, Kind, Row};
use crate::words::is_summary;

/// Follows the values down their column.
pub struct Summaries<'a> {
    frame: &'a Frame<'a>,
    columns: &'a Columns,
    /// The last line with a value and with no label such as `Total`.
    last_plain: Option<u64>,
    last_line: u64,
    sum: Integer,
    /// Since the last summary.
    subtotal: Integer,
    count: usize,
    nonzero: usize,
    extremes: Option<(Integer, Integer)>,
    /// Whether the last value was the sum of those above it, as each is in 1, 1, 2, 4, 8.
    was_sum: bool,
    /// Whether a row that can be data may be left out of a list.
    may_skip: bool,
    /// Whether one was.
    pub has_skipped: bool,
}

impl<'a> Summaries<'a> {
    pub fn new(frame: &'a Frame<'a>, columns: &'a Columns, may_skip: bool) -> Self {
        let has_value = |row: &&Row<'_>| row.cell(columns.value).is_value();
        let last_plain = frame.rows().filter(has_value).rfind(|row| summary_label(row, columns, true).is_none());
        // Where every row has such a word, it names what was measured.
        let last_plain = last_plain.map(|row| row.line);
        let last_line = frame.rows().rfind(has_value).map_or(0, |row| row.line);
        let (sum, subtotal, count, nonzero, extremes, was_sum, has_skipped) = Default::default();
        Summaries {
            frame,
            columns,
            last_plain,
            last_line,
            sum,
            subtotal,
            count,
            nonzero,
            extremes,
            was_sum,
            may_skip,
            has_skipped,
        }
    }

    /// Whether the row is to be left out: its label calls it a summary, and it is one below the data, or can be no data.
    pub fn leaves_out(&mut self, row: &Row<'_>, value: Option<&Value>, warnings: &mut Warnings) -> bool {
        let number = value.and_then(Value::as_number);
        if let Some(is_below) = self.last_plain.map(|last| row.line > last)
            && let Some(label) = summary_label(row, self.columns, is_below)
        {
            let is_sum = |number: &Integer| *number == self.sum || *number == self.subtotal;
            let is_summary = match number {
                Some(number) if is_below && self.columns.is_list => is_sum(number) || number * self.count == self.sum,
                _ if is_below => true,
                number => self.count > 1 && number.is_some_and(is_sum),
            };
            // To leave a row out of a list would move those below it.
            let may_be_data = self.columns.is_list && number.is_some();
            let is_left_out = is_summary && (!may_be_data || is_below && self.may_skip);
            self.has_skipped |= is_left_out && may_be_data;
            let (doubt, taken) = if is_left_out {
                (Doubt::SkippedSummary, "is taken for a summary of the others, and left out")
            } else {
                (Doubt::KeptSummary, "is read as data, but may be a summary of the others")
            };
            warnings.add(doubt, || self.warning(row, format!("the row {} {taken}", quote(label.text))));
            if is_summary {
                self.subtotal = Integer::ZERO;
                return is_left_out;
            }
        } else if row.line == self.last_line
            && let Some(reason) = number.and_then(|number| self.unlabelled(row, number))
        {
            warnings
                .add(Doubt::KeptSummary, || self.warning(row, format!("the last row is read as data, but {reason}")));
        }
        if let Some(number) = number {
            self.add(number);
        }
        false
    }

    fn add(&mut self, number: &Integer) {
        self.was_sum = *number == self.sum;
        self.sum += number;
        self.subtotal += number;
        self.count += 1;
        self.nonzero += usize::from(!number.is_zero());
        match &mut self.extremes {
            None => self.extremes = Some((number.clone(), number.clone())),
            Some((least, _)) if number < least => *least = number.clone(),
            Some((_, greatest)) if number > greatest => *greatest = number.clone(),
            Some(_) => {}
        }
    }

    /// Why the last row may be a summary, though no word that is known says so.
    fn unlabelled(&self, row: &Row<'_>, number: &Integer) -> Option<&'static str> {
        let (frame, (least, greatest)) = (self.frame, self.extremes.as_ref()?);
        if !self.columns.is_list || self.count < 2 {
            return None;
        }
        let margin = frame.margin();
        let label = Some(row.cell(margin)).filter(|_| margin < self.columns.value);
        let is_labelled = |word: &str| row.cells.iter().any(|cell| cell.text.eq_ignore_ascii_case(word));
        // Among small numbers, or few, a sum is a coincidence.
        let is_striking = self.nonzero > 2 && !self.was_sum && number > greatest && *number >= Integer::from(10);
        let first = frame.rows().next()?;
        let is_blank = |column: usize| row.cell(column).is_empty() && !first.cell(column).is_empty();
        let stands_out = (0..self.columns.value).any(is_blank) || is_labelled("all");
        if *number == self.sum && (stands_out || is_striking && (label.is_none() || frame.counts_from().is_none())) {
            Some("it is the sum of the others, and may be their total")
        } else if is_labelled("max") && number == greatest || is_labelled("min") && number == least {
            Some("it repeats the extreme of the others, and may be a summary")
        } else if label.is_some_and(|label| label.text.eq_ignore_ascii_case("n"))
            && *number == Integer::from(self.count)
        {
            Some("it counts the others, and may be a summary")
        } else if label.is_some_and(|label| label.is_word()) && frame.kind(margin) == Kind::Value {
            Some("it starts with a word where the others have a number, and may be a summary")
        } else {
            None
        }
    }

    fn warning(&self, row: &Row<'_>, cause: String) -> TableError {
        row.fault(self.columns.value, cause)
            .help("delete the row if it is a summary, or give `--keep-summaries` if it is data")
    }
}

/// A cell such as `Total`. After the value it is a note, unless it is that one word in a row below the data.
fn summary_label<'t>(row: &Row<'t>, columns: &Columns, is_below: bool) -> Option<Cell<'t>> {
    let may_be_label = |column: usize, cell: &Cell<'_>| {
        column < columns.value || column > columns.value && is_below && !cell.text.contains(' ')
    };
    let texts =
        row.cells.iter().enumerate().filter(|(column, cell)| cell.kind == Kind::Text && may_be_label(*column, cell));
    texts.map(|(_, cell)| *cell).take(2).find(|cell| is_summary(cell.text))
}
