//! Finds the data among a sheet's titles and headers, and the columns to read.

use hae_kernel::Sort;
use unicode_normalization::UnicodeNormalization;

use super::number::is_number;
use super::sheet::{Row, Sheet};
use super::{TableError, TableFormat};
use crate::Value;

pub struct Layout<'s> {
    pub data: &'s [Row],
    /// The column of the values. Those of the arguments come just before it.
    pub value: usize,
    /// Whether the rows list `f(0)`, `f(1)` and so on, with no column for the argument.
    pub is_list: bool,
    width: usize,
}

/// What people write for a missing value. Taking one for a header would shift every row of a list.
const MISSING: [&str; 11] = ["na", "n/a", "#n/a", "nan", "null", "none", "inf", "infinity", "?", "-", "—"];

impl<'s> Layout<'s> {
    pub fn find(sheet: &'s Sheet, format: &TableFormat<'_>) -> Result<Self, TableError> {
        let layout = match format.column {
            Some(name) => Layout::by_header(&sheet.rows, name, format)?,
            None => Layout::by_position(&sheet.rows, format)?,
        };
        if layout.is_list && format.arguments != [Sort::Nat] {
            let (parameter, needed) = (format.parameter, format.arguments.len() + 1);
            return Err(fault(format!(
                "a single column lists a function of one `Nat`, but `{parameter}` needs {needed} columns: its arguments, then its value"
            )));
        }
        Ok(layout)
    }

    /// A surplus cell means that the row was split at the wrong places, so none of its cells can be trusted.
    pub fn check_width(&self, row: &Row) -> Result<(), TableError> {
        if row.cells.len() <= self.width {
            return Ok(());
        }
        let cause = format!("the table has only {} column(s); is a decimal comma taken for a separator?", self.width);
        Err(row.fault(self.width, cause))
    }

    fn by_header(rows: &'s [Row], name: &str, format: &TableFormat<'_>) -> Result<Self, TableError> {
        // A title may repeat a header, so the row nearest to the data counts.
        let heading = &rows[..(first_data_row(rows, format) + 1).min(rows.len())];
        let folded = fold(name);
        let tests: [&dyn Fn(&str) -> bool; 2] = [&|cell| cell == name, &|cell| fold(cell) == folded];
        for (position, header) in heading.iter().enumerate().rev() {
            for test in tests {
                let mut columns = (0..header.cells.len()).filter(|&column| test(&header.cells[column]));
                let Some(value) = columns.next() else { continue };
                if let Some(other) = columns.next() {
                    return Err(header.fault(other, format!("column {} is also headed `{name}`", column_name(value))));
                }
                let data = &rows[position + 1..];
                let narrowest = data.iter().map(|row| row.cells.len()).min().unwrap_or(0);
                let has_notes =
                    data.iter().flat_map(|row| row.cells.iter().skip(header.cells.len())).all(|cell| !is_number(cell));
                let width = if has_notes { usize::MAX } else { header.cells.len() };
                if narrowest > width {
                    return Err(header.fault(
                        width,
                        "every row has more cells than the header, so the columns cannot be told".into(),
                    ));
                }
                return Ok(Layout { data, value, is_list: true, width });
            }
        }
        let header = heading.iter().rev().find(|row| !row.cells.iter().any(|cell| is_number(cell)));
        let headers =
            header.map_or("the table has no header".to_owned(), |row| format!("the headers are {}", list(row)));
        Err(fault(format!("no column is headed `{name}`; {headers}")))
    }

    fn by_position(rows: &'s [Row], format: &TableFormat<'_>) -> Result<Self, TableError> {
        let (heading, data) = rows.split_at(first_data_row(rows, format));
        let Some(first) = data.first() else {
            return if format.default.is_some() && heading.len() <= 1 {
                Ok(Layout { data, value: format.arguments.len(), is_list: false, width: 0 })
            } else {
                Err(fault("the table has no row of values".into()))
            };
        };
        if let Some(header) = heading.last()
            && let ([cell], [_]) = (&header.cells[..], &first.cells[..])
            && cell.split(|c: char| c.is_whitespace() || c == '=' || c == ':').any(is_number)
        {
            // Taking `approx 5` for a header would shift every row of the list.
            let (cell, file) = (cell.escape_debug(), format.file);
            let cause = format!("`{cell}` may be a header or a value; if it is a header, read `@{file}:{cell}`");
            return Err(header.fault(0, cause));
        }
        let needed = format.arguments.len() + 1;
        let fills = |row: &Row| row.cells.len() == needed;
        let width = if first.cells.len() < needed && heading.last().into_iter().chain(data).any(fills) {
            needed
        } else {
            first.cells.len()
        };
        if width != needed && width != 1 {
            let (file, parameter) = (format.file, format.parameter);
            let headers = heading.last().map_or(String::new(), |row| format!(" (the headers are {})", list(row)));
            let choose =
                if needed == 2 { format!("; `@{file}:NAME` reads one column{headers}") } else { String::new() };
            let cause = format!(
                "there are {width} columns, but `{parameter}` needs {needed}: its arguments, then its value{choose}"
            );
            return Err(first.fault(width.min(needed), cause));
        }
        Ok(Layout { data, value: width - 1, is_list: width != needed, width })
    }
}

/// The data starts after the last row of words that comes before the first row that ends like a row of data.
fn first_data_row(rows: &[Row], format: &TableFormat<'_>) -> usize {
    let trees: Vec<&Sort> =
        format.arguments.iter().chain([format.result]).filter(|sort| matches!(sort, Sort::Data(_))).collect();
    let is_value = |cell: &str| is_number(cell) || trees.iter().any(|sort| Value::parse(cell, sort).is_some());
    let is_word = |cell: &String| {
        let digits_first =
            cell.trim_start_matches(['-', '−', '+', '$', '€', '£', '.', ',']).starts_with(char::is_numeric);
        !is_value(cell) && !digits_first && !MISSING.contains(&cell.to_lowercase().as_str())
    };
    let is_words = |row: &Row| row.cells.iter().all(is_word);
    // A title such as `Year, 2024` holds a number, but a header follows it.
    let width = rows.last().map_or(0, |row| row.cells.len());
    let is_data = |row: &Row| row.cells.iter().filter(|cell| is_value(cell)).count() >= width.clamp(1, 2);
    let Some(sure) = rows.iter().position(is_data).or_else(|| rows.iter().position(|row| !is_words(row))) else {
        return rows.len();
    };
    // A lone cell such as `#DIV/0!` or `~5` on top of a single column is a bad value, and no header.
    let is_mangled = |row: &Row| match &row.cells[..] {
        [cell] if width == 1 => !cell.starts_with(char::is_alphabetic) && !cell.starts_with("# ") && cell != "#",
        _ => false,
    };
    let start = rows[..sure].iter().rposition(is_words).map_or(0, |header| header + 1);
    let start = if start > 0 && is_mangled(&rows[start - 1]) { start - 1 } else { start };
    start - rows[..start].iter().rev().take_while(|row| row.cells == [""]).count()
}

/// Headers match whatever their case, spacing and spelling of accents.
fn fold(header: &str) -> String {
    header.to_lowercase().nfkc().filter(|c| !c.is_whitespace()).collect()
}

fn list(header: &Row) -> String {
    header.cells.iter().take(30).map(|cell| format!("`{}`", cell.escape_debug())).collect::<Vec<_>>().join(", ")
}

/// As in a spreadsheet: `A` … `Z`, `AA`.
pub fn column_name(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.to_string() } else { format!("{}{letter}", column_name(column / 26 - 1)) }
}

fn fault(message: String) -> TableError {
    TableError { line: 0, column: 0, message }
}
