//! Rows that do not have the shape of the others, so that their cells may be in the wrong columns.

use std::ops::Range;

use crate::columns::Columns;
use crate::decoration::Dashes;
use crate::format::TableFormat;
use crate::frame::Frame;
use crate::notice::{Doubt, TableError, Warnings, count, quote};
use crate::number::{are_groups, is_digits};
use crate::row::{Cell, Kind, Row};
use crate::sheet::Separator;
use crate::words::{is_currency, is_unit};

pub struct Shape<'a> {
    frame: &'a Frame<'a>,
    columns: &'a Columns,
    format: &'a TableFormat<'a>,
    /// The line below which some columns have ended. That takes several short rows: one may be a slip.
    ended: u64,
    last_value: u64,
    /// Whether the first column counts the rows, so that no row lacks its first cell.
    is_counted: bool,
}

impl<'a> Shape<'a> {
    pub fn new(frame: &'a Frame<'a>, columns: &'a Columns, format: &'a TableFormat<'a>) -> Self {
        let last = |test: &dyn Fn(&Row<'_>) -> bool| frame.rows().rfind(|row| test(row)).map_or(0, |row| row.line);
        let (last_full, last_value) =
            (last(&|row| row.cells.len() >= columns.end), last(&|row| row.cell(columns.value).is_value()));
        let ended = if frame.rows().nth_back(1).is_none_or(|row| row.line > last_full) { last_full } else { u64::MAX };
        Shape { frame, columns, format, ended, last_value, is_counted: frame.counts_from().is_some() }
    }

    /// What is around the rows: a second row of headers, rules that may be missing values, and counts of rows.
    pub fn check_frame(&self, warnings: &mut Warnings) -> Result<(), TableError> {
        let Shape { frame, columns, .. } = *self;
        if let Some(header) = &frame.header {
            self.check_quotes(header, 0, warnings);
            self.check_units()?;
        }
        let is_underline = |rule: &Dashes, header: &Row<'_>| {
            let spans = || frame.separator == Separator::BAR || rule.length + 1 >= header.text.trim().chars().count();
            let is_drawn = || columns.end > 1 && spans() || frame.decoration.row_count.is_some();
            rule.line < header.line || rule.line == header.line + 1 && is_drawn()
        };
        let is_among_values = |rule: &&Dashes| {
            columns.is_list
                && rule.line < self.last_value
                && !frame.header.iter().any(|header| is_underline(rule, header))
        };
        for &Dashes { line, .. } in frame.decoration.dashes.iter().filter(is_among_values) {
            warnings.add(Doubt::EmptyRow, || {
                let cause = "this line of dashes is skipped as a rule, but may stand for a missing value";
                TableError::at(line, columns.value, cause).help("delete the line, or write a missing value as `\"\"`")
            });
        }
        let rows = frame.body.len();
        if let Some((line, stated)) = frame.decoration.row_count.filter(|&(_, stated)| stated != rows) {
            let cause = format!("the footer counts {}, but the table is read with {rows}", count(stated, "row"));
            warnings.add(Doubt::RowCount, || TableError::at(line, 0, cause).help("export the table as CSV"));
        }
        for row in frame.comments.iter().filter(|row| row.text.contains(" more row")) {
            let cause = format!("{} says that the table is cut short", quote(row.text));
            warnings.add(Doubt::RowCount, || row.fault(0, cause).help("export the table as CSV"));
        }
        let may_be_row = |row: &&Row<'_>| row.cells.len() == columns.end && row.cell(columns.value).is_value();
        for row in frame.comments.iter().filter(may_be_row).filter(|_| columns.is_list) {
            let cause = format!("{} is skipped as a comment, but may be a row", quote(row.text.trim()));
            warnings.add(Doubt::SkippedComment, || row.fault(0, cause).help("delete the row, or quote its first cell"));
        }
        Ok(())
    }

    /// A first row with words over the numbers is part of the heading, or else a row of missing values.
    fn check_units(&self) -> Result<(), TableError> {
        let Shape { frame, columns, .. } = *self;
        let Some(row) = frame.rows().next().filter(|row| !row.has_value()) else { return Ok(()) };
        let is_over_numbers = |&column: &usize| row.cell(column).is_word() && frame.kind(column) == Kind::Value;
        let Some(column) = [columns.value].into_iter().chain(0..row.cells.len()).find(is_over_numbers) else {
            return Ok(());
        };
        let cause = format!(
            "{} is not a number; this looks like a row of units, or a second header",
            quote(row.cell(column).text)
        );
        Err(row.fault(column, cause).help("delete the row, or leave the cell empty if it stands for a missing value"))
    }

    /// In a list, a row of empty cells may be space for the eye or a row of missing values.
    pub fn check_empty(&self, row: &Row<'_>, position: usize, warnings: &mut Warnings) {
        if self.columns.is_list && row.line < self.last_value && (position > 0 || self.frame.header.is_some()) {
            warnings.add(Doubt::EmptyRow, || {
                let cause = format!(
                    "this row of empty cells is skipped, so the next row gives `{}({position})`",
                    self.format.parameter
                );
                row.fault(self.columns.value, cause)
                    .help("delete the row; to keep its place, put something in another column")
            });
        }
    }

    pub fn check(&self, row: &Row<'_>, warnings: &mut Warnings) -> Result<(), TableError> {
        let Shape { frame, columns, .. } = *self;
        self.check_quotes(row, 1, warnings);
        let is_spaced = frame.separator == Separator::Spaces;
        let length = row.cells.len();
        let is_doubtful = if length > columns.end && !frame.is_aligned {
            self.is_pushed_aside(row)?
        } else if is_spaced {
            // Alignment shows where a blank is, but nothing shows that it was meant.
            let first = if frame.is_aligned { columns.value } else { 0 };
            let has_blank =
                row.cells.iter().take(columns.value + 1).skip(first).any(|cell| cell.is_empty() && !cell.is_quoted);
            let is_short =
                length < columns.end && !frame.is_aligned && self.may_lack_a_cell(row, self.is_counted.into());
            // Under its own header, only a first cell out of place gives a heading or a note away.
            let telling = if frame.is_aligned && row.has_value() { columns.value.min(1) } else { columns.value };
            has_blank || is_short || !self.fits(row, 0..telling)
        } else {
            length < columns.end && self.is_short_of_a_cell(row)
        };
        let next = row.cell(columns.value + 1);
        if is_spaced && length > columns.end && next.kind == Kind::Text && is_unit(next.text) {
            let noun = if is_currency(next.text) { "currency sign" } else { "unit" };
            warnings.add(Doubt::Unit, || {
                let cause =
                    format!("the {noun} {} after {} is ignored", quote(next.text), quote(row.cell(columns.value).text));
                row.fault(columns.value, cause).help(format!("move the {noun} to the header"))
            });
        } else if is_doubtful {
            warnings.add(Doubt::Width, || self.odd_width(row));
        } else if row.is_comment() {
            let cause = "this row is read as data, but may be a comment";
            warnings.add(Doubt::KeptComment, || row.fault(0, cause).help("delete the row, or quote its first cell"));
        } else if self.is_stray(row) {
            warnings.add(Doubt::StrayRow, || {
                let cause = format!(
                    "{} is taken for a row without a value, but may be a heading or a note",
                    quote(row.text.trim())
                );
                row.fault(columns.value, cause).help("delete the row if it is no part of the data")
            });
        }
        Ok(())
    }

    fn odd_width(&self, row: &Row<'_>) -> TableError {
        let (value, end) = (self.columns.value, self.columns.end);
        let is_spaced = self.frame.separator == Separator::Spaces;
        let cells = row.cells.iter().filter(|cell| !is_spaced || !cell.is_empty()).count();
        let shape = if cells == end {
            "this row has words where the others have numbers, or the reverse".to_owned()
        } else {
            format!("this row has {} where the table has {}", count(cells, "cell"), count(end, "column"))
        };
        let taken = if row.cell(value).is_empty() { "missing".to_owned() } else { quote(row.cell(value).text) };
        let help = if is_spaced {
            "write an empty cell as `\"\"`, and quote a cell that holds a space"
        } else {
            "give the row a separator for every column, and quote a cell that holds one"
        };
        row.fault(value, format!("{shape}; its value is taken to be {taken}")).help(help)
    }

    fn fits(&self, row: &Row<'_>, columns: Range<usize>) -> bool {
        // A name may be a number, but a column of numbers holds no word.
        let fits = |(column, cell): (usize, &Cell<'_>)| {
            cell.fits(self.frame.kind(column)) || cell.is_value() && row.cells.len() == self.columns.end
        };
        row.cells.iter().enumerate().take(columns.end).skip(columns.start).all(fits)
    }

    /// Cells beyond the table are notes, unless a separator inside a cell has pushed them there.
    fn is_pushed_aside(&self, row: &Row<'_>) -> Result<bool, TableError> {
        let Shape { frame, columns: &Columns { value, end, .. }, format, .. } = *self;
        let ends_in_note = end - 1 > value && row.cell(end - 1).is_word() && frame.kind(end - 1) == Kind::Text;
        let is_refused =
            |cell: &Cell<'_>| if format.column.is_some() { cell.is_value() && !ends_in_note } else { !cell.is_empty() };
        if let Some(surplus) = row.cells[end..].iter().position(is_refused) {
            let question = match frame.separator {
                Separator::COMMA if row.cells[end + surplus].is_value() => {
                    "; is a decimal comma taken for a separator?"
                }
                _ => "",
            };
            let cause = format!("the table has only {} column(s){question}", end - frame.margin());
            return Err(row
                .fault(end + surplus, cause)
                .help("give every column a header, and quote a cell that holds a separator"));
        }
        if row.filled() > end {
            let is_cut_number = value + 1 == end && row.cell(end).text.starts_with(|c: char| c.is_ascii_digit());
            let may_be_long_name =
                frame.separator == Separator::Spaces && (0..value).any(|column| row.cell(column).kind == Kind::Text);
            return Ok(is_cut_number || may_be_long_name || !self.fits(row, 0..end));
        }
        let are_halves = |pair: &[Cell<'_>]| {
            let (left, right) = (pair[0].text, pair[1].text);
            are_groups(left, right) || !format.scale.is_one() && pair[0].is_value() && is_digits(right)
        };
        let may_be_cut = frame.separator == Separator::COMMA && row.cells.windows(2).take(value + 1).any(are_halves);
        Ok(row.cells.len() > frame.width && (!self.fits(row, 0..end) || format.column.is_some() && may_be_cut))
    }

    /// People leave out the separators at the end of a row, but not those at its start.
    fn is_short_of_a_cell(&self, row: &Row<'_>) -> bool {
        let has_ended = row.line > self.ended;
        row.has_value() && (!self.fits(row, 0..row.cells.len()) || !has_ended && self.may_lack_a_cell(row, 1))
    }

    /// Whether the row would fit as well with a gap in some column from `first` to that of the values.
    fn may_lack_a_cell(&self, row: &Row<'_>, first: usize) -> bool {
        let fits_later =
            |&column: &usize| row.cells[column].fits(self.frame.kind(column + 1)) || column + 1 >= self.frame.width;
        let mut movable = (first..row.cells.len()).rev().take_while(fits_later);
        movable.any(|column| column <= self.columns.value)
    }

    /// A line of words holds a place in a list, and may hide a row of a table with arguments.
    fn is_stray(&self, row: &Row<'_>) -> bool {
        let Shape { frame, columns, .. } = *self;
        if !row.cell(columns.value).is_empty()
            || row.is_empty()
            || row.has_value()
            || row.line > self.last_value && row.is_words()
        {
            return false;
        }
        let is_cut_off = row.cells.len() < columns.end && !frame.is_aligned;
        is_cut_off || !columns.is_list || !self.fits(row, 0..columns.end)
    }

    /// Two stray quotes on different lines make one cell of all that is between them.
    fn check_quotes(&self, row: &Row<'_>, expected_values: usize, warnings: &mut Warnings) {
        if let Some(column) = row.open_quote {
            let cause = "the quote that opens this cell is not closed; it is ignored";
            warnings.add(Doubt::Quote, || {
                row.fault(column, cause).help("close the quote, and double a quote inside a cell")
            });
        }
        if !row.text.contains('\n') {
            return;
        }
        let separator = self.frame.separator;
        let is_row = |line: &&str| {
            let cells = line.split(|c| u8::try_from(c).is_ok_and(|byte| separator.is(byte)));
            let mut cells = cells.filter(|cell| separator != Separator::Spaces || !cell.is_empty());
            cells.nth(self.columns.value).is_some_and(|cell| self.format.is_value(cell.trim().trim_matches('"')))
        };
        if row.text.lines().filter(is_row).count() > expected_values {
            warnings.add(Doubt::LongCell, || {
                let column = row.cells.iter().position(|cell| cell.text.contains('\n')).unwrap_or(0);
                let last = row.last_line();
                let cause =
                    format!("this quoted cell runs to line {last} and is taken for one, but its lines look like rows");
                row.fault(column, cause).help("close the quote on its own line, and double a quote inside a cell")
            });
        }
    }
}
