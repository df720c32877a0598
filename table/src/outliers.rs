//! Rows that give a value, but may be a second header above the data or a note below it.
//!
//! A correct table can have any of these, so the row stays, with a warning.

use crate::columns::Columns;
use crate::frame::Frame;
use crate::notice::{Doubt, Warnings, quote};
use crate::row::{Cell, Kind, Row};
use crate::sheet::Separator;
use crate::words::{is_summary, labels_heading, starts_note};

/// The most rows that pass for a note by the length of a label alone.
const LONGEST_NOTE: usize = 3;

pub fn check(frame: &Frame<'_>, columns: &Columns, warnings: &mut Warnings) {
    let rows: Vec<_> = frame.rows().collect();
    let [first, others @ ..] = &rows[..] else { return };
    if others.is_empty() {
        return;
    }
    let value = columns.value;
    if let Some(guess) = as_heading(first, others, frame.header.as_ref(), value) {
        let cause = format!("{} is read as data, but may be {guess}", quote(first.cell(value).text));
        warnings.add(Doubt::SecondHeader, || first.fault(value, cause).help("delete the row if it is no data"));
    } else if columns.is_list && frame.kind(first.margin()) == Kind::Text && may_name_index(first, frame, value) {
        let cause = format!(
            "{} is taken for a row without a value, which holds the first place, but may head the names of the rows",
            quote(first.text.trim())
        );
        let help = "delete the row if it is a header; if not, keep one line of headers, with a cell over the names";
        warnings.add(Doubt::SecondHeader, || first.fault(value, cause).help(help));
    }
    for row in notes(&rows, frame.separator, value) {
        warnings.add(Doubt::Note, || {
            let cause = format!("{} is read as a row of data, but may be a note", quote(row.text.trim()));
            row.fault(value, cause).help("delete the line if it is a note; if not, write it like the rows above it")
        });
    }
}

/// What else the first row may be, if it has a number that is unlike those below it.
fn as_heading(first: &Row<'_>, others: &[&Row<'_>], header: Option<&Row<'_>>, value: usize) -> Option<&'static str> {
    let cell = Some(first.cell(value)).filter(Cell::is_value)?;
    let below = |column: usize| others.iter().map(move |row| row.cell(column));
    let is_bracketed = |cell: &Cell<'_>| cell.text.starts_with('(');
    let digits = cell.text.replace(['(', ')', ',', '.', ' ', '’'], "");
    let is_thousands = digits.trim_start_matches('1').len() >= 3 && digits.trim_start_matches(['1', '0']).is_empty();
    let is_lone_bracket = is_bracketed(&cell) && !below(value).any(|cell| is_bracketed(&cell));
    let is_zeros = |cell: Cell<'_>| cell.text.trim_start_matches(['(', '’']).starts_with("000");
    if is_thousands && (is_lone_bracket || is_zeros(cell) && !below(value).any(is_zeros)) {
        return Some("a unit");
    }
    if is_lone_bracket && first.cells.iter().filter(|cell| is_bracketed(cell)).count() > 1 {
        return Some("the number of its column");
    }
    let year = |cell: Cell<'_>| cell.text.parse::<u32>().ok().filter(|year| (1900..=2100).contains(year));
    let are_years =
        |pair: &[Cell<'_>]| year(pair[0]).zip(year(pair[1])).is_some_and(|(one, next)| one.abs_diff(next) == 1);
    let has_years =
        year(cell).is_some() && first.cells.windows(2).any(are_years) && below(value).all(|it| year(it).is_none());
    // The label is in the first column that the rows below fill.
    let column = others.iter().map(|row| row.margin()).min().filter(|&column| column < value);
    let has_odd_label = header.zip(column).is_some_and(|(header, column)| {
        let label = first.cell(column);
        match label.kind {
            Kind::Empty => below(column).all(|cell| !cell.is_empty()),
            Kind::Value => below(column).all(|cell| cell.is_word()),
            _ => {
                let is_heading = labels_heading(label.text) || label.text == header.cell(column).text;
                is_heading && below(column).all(|cell| cell.text != label.text)
            }
        }
    });
    (has_years || has_odd_label).then_some("part of a second header, or a unit")
}

/// Under a header of several levels, pandas gives the names of the index a row of their own.
fn may_name_index(first: &Row<'_>, frame: &Frame<'_>, value: usize) -> bool {
    let Some(header) = frame.header.as_ref().filter(|_| first.is_words() && first.filled() <= value) else {
        return false;
    };
    let is_level = |title: &Row<'_>| title.line + 1 == header.line && title.cells.len() == header.cells.len();
    first.cells.len() == header.cells.len()
        && (header.cell(first.margin()).is_empty() || frame.titles.last().is_some_and(is_level))
}

/// The rows with a value that stand apart from the first block of rows, and are unlike it.
fn notes<'r, 't>(rows: &[&'r Row<'t>], separator: Separator, value: usize) -> Vec<&'r Row<'t>> {
    let blocks: Vec<_> = rows.chunk_by(|above, row| row.line == above.last_line() + 1).collect();
    let (main, last) = (blocks[0], blocks[blocks.len() - 1]);
    let label = |row: &Row<'t>| Some(row.cell(row.margin())).filter(Cell::is_word).map_or("", |cell| cell.text);
    let has_lead = |row: &Row<'t>| label(row).contains(": ") || label(row).ends_with(':');
    let is_prose = |row: &Row<'t>| {
        separator == Separator::COMMA && row.cells.iter().any(Cell::is_word) && {
            row.text.split(", ").count() == row.cells.len() && row.cells.len() > 1
        }
    };
    let has_note_word = |row: &Row<'t>| starts_note(label(row));
    let signs: [&dyn Fn(&Row<'t>) -> bool; 3] = [&has_lead, &is_prose, &has_note_word];
    let signs: Vec<_> = signs.into_iter().filter(|sign| !main.iter().any(|row| sign(row))).collect();
    let length = |row: &Row<'t>| label(row).chars().count();
    let longest = rows[..rows.len() - last.len()].iter().map(|row| length(row)).max().unwrap_or(0);
    // In a file with a gap after every row, a gap says nothing.
    let is_appended =
        |row: &Row<'t>| row.line >= last[0].line && last.len() <= LONGEST_NOTE && (main.len() > 1 || blocks.len() == 2);
    let is_unlike = |row: &&Row<'t>| signs.iter().any(|sign| sign(row)) || is_appended(row) && length(row) > longest;
    let mut notes: Vec<_> = rows[main.len()..].iter().copied().filter(is_unlike).collect();
    // `Source: …` is a note even with no gap above it.
    if let Some(start) = main.iter().position(|row| has_lead(row)).filter(|&start| start > 0)
        && main[start..].iter().all(|row| has_lead(row) || !row.cell(value).is_value())
    {
        notes.splice(0..0, main[start..].iter().copied());
    }
    notes.retain(|row| row.cell(value).is_value() && !is_summary(label(row)));
    notes
}
