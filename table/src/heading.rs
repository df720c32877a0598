//! Tells the titles and the header from the data.

use crate::decoration::Decoration;
use crate::format::TableFormat;
use crate::notice::{Doubt, TableError, Warnings, column_name, quote};
use crate::number::is_number;
use crate::row::{Cell, Row, usual};
use crate::sheet::{Separator, Sheet};
use crate::words::{fold, is_unit, may_be_missing};

/// The number of rows above the data, and which of them is the header.
pub fn find(sheet: &Sheet<'_>, format: &TableFormat<'_>) -> (usize, Option<usize>) {
    // Markdown underlines its header, even one of numbers.
    let is_underlined = |row: &Row<'_>| sheet.separator == Separator::BAR && sheet.decoration.underlines(row.line);
    let start =
        first_data_row(&sheet.rows).max(matches!(&sheet.rows[..], [first, _, ..] if is_underlined(first)).into());
    match format.column.and_then(|name| named_header(sheet, start, name)) {
        Some(header) => (header + 1, Some(header)),
        None => {
            let mut above = (0..start).rev().filter(|&row| !sheet.rows[row].is_empty());
            let (nearest, next) = (above.next(), above.next());
            let is_second = |row: usize| next.is_some_and(|next| is_index_name(&sheet.rows[next], &sheet.rows[row]));
            (start, if nearest.is_some_and(is_second) && sheet.separator == Separator::Spaces { next } else { nearest })
        }
    }
}

/// Under the header of a printed data frame, pandas gives the name of the index a line of its own.
pub fn is_index_name(header: &Row<'_>, row: &Row<'_>) -> bool {
    row.is_words() && row.text.trim_end().len() <= header.indent() && row.text.ends_with(' ')
}

/// The data starts after the last row of words that comes before the first row that is filled like a row of data.
fn first_data_row(rows: &[Row<'_>]) -> usize {
    let values = |row: &Row<'_>| row.cells.iter().filter(|cell| cell.is_value()).count();
    let width = usual(rows.iter().filter(|row| row.has_value()).map(|row| row.filled() - row.margin()));
    let is_heading = |row: &Row<'_>| row.is_words() || row.is_comment();
    // A title such as `Year, 2024` holds a number, but a header follows it.
    let sure = rows.iter().position(|row| values(row) >= width.clamp(1, 2) && !row.is_comment());
    let Some(sure) = sure.or_else(|| rows.iter().position(|row| !is_heading(row) && !row.is_empty())) else {
        return rows.len();
    };
    let start = rows[..sure].iter().rposition(is_heading).map_or(0, |header| header + 1);
    // A lone cell such as `~5` on top of a single column is a bad value, and no header.
    let is_mangled = |row: &Row<'_>| {
        let text = row.cell(row.margin()).text;
        let is_header = text.starts_with(char::is_alphabetic) || text == "#" || row.is_comment();
        let is_second = start > 1 && is_unit(text);
        width == 1 && row.filled() == row.margin() + 1 && !is_header && !is_second
    };
    match start.checked_sub(1) {
        Some(last) if is_mangled(&rows[last]) => last,
        _ if rows.get(start).is_some_and(is_numbered) && rows.get(start + 1).is_some_and(|row| row.margin() == 0) => {
            start + 1
        }
        _ => start,
    }
}

/// pandas heads columns that have no names with `0`, `1`, …, and leaves the index without a header.
pub fn is_numbered(row: &Row<'_>) -> bool {
    let mut numbers = row.cells.iter().skip(1).zip(0usize..);
    row.cells.len() > 1 && row.cells[0].is_empty() && numbers.all(|(cell, number)| cell.text.parse() == Ok(number))
}

/// A title may repeat a header, so the row nearest to the data counts.
fn named_header(sheet: &Sheet<'_>, start: usize, name: &str) -> Option<usize> {
    let rows = &sheet.rows;
    let is_phrase = sheet.separator == Separator::Spaces && name.contains(' ');
    let has_name = |&row: &usize| {
        !columns_named(&rows[row], name).is_empty() || is_phrase && fold(rows[row].text).contains(&fold(name))
    };
    // Details of an export may look like data, and have the header below them.
    let below = (start + 1..rows.len().min(start + 100)).filter(|&row| !rows[row].has_value());
    (0..start).rev().chain((start < rows.len()).then_some(start)).chain(below).find(has_name)
}

/// The columns with exactly this header, or else with one like it.
pub fn columns_named(header: &Row<'_>, name: &str) -> Vec<usize> {
    let folded = fold(name);
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|cell| cell == name, &|cell| fold(cell) == folded, &|cell| fold(cell.trim_start_matches('#')) == folded];
    let columns = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.filled()).filter(|&column| test(header.cells[column].text)).collect()
    };
    tests.into_iter().map(columns).find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// The one column that `name` heads.
pub fn column_named(header: &Row<'_>, name: &str) -> Result<usize, TableError> {
    match columns_named(header, name)[..] {
        [] => Err(TableError::new(format!("no column is headed `{name}`; the headers are {}", list(header)))),
        [column] => Ok(column),
        [first, other, ..] => {
            Err(header.fault(other, format!("column {} is also headed `{name}`", column_name(first))))
        }
    }
}

pub fn list(header: &Row<'_>) -> String {
    let names = header.cells.iter().filter(|cell| !cell.is_empty()).take(30);
    names.map(|cell| quote(cell.text)).collect::<Vec<_>>().join(", ")
}

/// To take a list's first value for its header would shift every row, so a header that was not asked for must look like one.
pub fn check_list_header(
    title: Option<&Row<'_>>,
    decoration: &Decoration,
    header: &Row<'_>,
    column: usize,
    format: &TableFormat<'_>,
    warnings: &mut Warnings,
) -> Result<(), TableError> {
    let Cell { text, .. } = header.cell(column);
    if header.is_comment() || header.margin() + 1 < header.filled() || text == format.parameter {
        return Ok(());
    }
    let remedy = format!("if it is a header, read {}", quote(&format!("@{}:{text}", format.file)));
    let has_number = |text: &str| text.split(|c: char| c.is_whitespace() || c == '=' || c == ':').any(is_number);
    if header.cell(column).is_word() && has_number(text) {
        return Err(header.fault(column, format!("{} may be a header or a value; {remedy}", quote(text))));
    }
    let may_be_header = |title: &Row<'_>| {
        let above = title.cell(column);
        let is_title = above.is_empty() || title.is_comment() || above.text.contains(':');
        let is_next = title.line + 1 == header.line || decoration.underlines(title.line);
        above.text == format.parameter || is_next && !is_title && !(above.is_word() && has_number(above.text))
    };
    if may_be_missing(text) || title.is_some_and(may_be_header) && !is_unit(text) {
        warnings.add(Doubt::Header, || {
            let cause = format!("{} is taken for the header, but may stand for a missing first value", quote(text));
            header.fault(column, cause).help(format!("{remedy}; write a missing value as `\"\"`"))
        });
    }
    Ok(())
}
