//! Which columns hold the values, the arguments and the names of the rows.

use hae_kernel::Sort;
use hashbrown::HashSet;

use crate::format::TableFormat;
use crate::frame::Frame;
use crate::heading::{self, check_list_header, column_named};
use crate::notice::{Doubt, TableError, Warnings, column_name, quote};
use crate::number::{DecimalMark, are_groups, is_digits};
use crate::row::{Kind, Row};
use crate::sheet::Separator;

pub struct Columns {
    /// The column of the values. Those of the arguments come just before it.
    pub value: usize,
    /// Whether the rows list `f(0)`, `f(1)` and so on, with no column for the argument.
    pub is_list: bool,
    /// The column after the last of the table.
    pub end: usize,
    pub has_row_names: bool,
    /// Whether the header leaves out the column of names, so that each header stands one column early.
    pub is_shifted: bool,
}

impl Columns {
    pub fn find(frame: &Frame<'_>, format: &TableFormat<'_>, warnings: &mut Warnings) -> Result<Self, TableError> {
        let columns = match (format.column, &frame.header) {
            (Some(name), Some(header)) => by_header(frame, header, column_named(header, name)?, format, warnings)?,
            (Some(_), None) if frame.body.is_empty() => return Err(TableError::new("the table is empty")),
            (Some(name), None) => {
                return Err(TableError::new(format!("no column is headed `{name}`; the table has no header")));
            }
            (None, _) => by_position(frame, format, warnings)?,
        };
        if columns.is_list && format.arguments != [Sort::Nat] {
            let (parameter, needed) = (format.parameter, format.width());
            return Err(TableError::new(format!(
                "a single column lists a function of one `Nat`, but `{parameter}` needs {needed} columns: its arguments, then its value"
            )));
        }
        Ok(columns)
    }
}

fn by_header(
    frame: &Frame<'_>,
    header: &Row<'_>,
    value: usize,
    format: &TableFormat<'_>,
    warnings: &mut Warnings,
) -> Result<Columns, TableError> {
    let end = header.cells.len();
    let has_row_names = value > 0 && header.cell(0).is_empty() && frame.kind(0) != Kind::Empty;
    let plain = Columns { value, is_list: true, end, has_row_names, is_shifted: false };
    let shifted = Columns { value: value + 1, end: end + 1, has_row_names: true, is_shifted: true, ..plain };
    let Some(first) = frame.rows().next() else { return Ok(plain) };
    if has_quoted_names(frame, header) {
        return Ok(shifted);
    }
    if frame.is_aligned && value == 1 && has_row_names && frame.counts_from().is_none() {
        check_groups(frame, warnings);
    }

    let may_be_index = frame.separator == Separator::Spaces && !frame.is_aligned && is_indented(header, first);
    if frame.width != end + 1 || frame.kind(end) == Kind::Empty {
        if may_be_index && frame.rows().any(|row| row.cells.len() > end) {
            let cause = format!(
                "{} is taken for column {}, but stands left of it",
                quote(first.cell(0).text),
                quote(header.cell(0).text)
            );
            warnings.add(Doubt::RowNames, || first.fault(0, cause).help("export the table as CSV"));
        }
        return Ok(plain);
    }
    // Every row has one cell too many: a name before it, a note after it, or a number that is cut in two.
    let may_have_notes = frame.kind(end) == Kind::Text && frame.kind(value) != Kind::Text;
    let may_have_names = frame.kind(value + 1) == Kind::Value || may_be_index;
    let counts = frame.counts_from().is_some();
    let has_names = may_have_names && (counts || !may_have_notes && has_distinct_names(frame));
    if !has_names && frame.kind(end) == Kind::Value {
        let cause = "every row has more cells than the header, so the columns cannot be told";
        return Err(header
            .fault(end, cause)
            .help("give every column a header, and quote the numbers that hold a separator"));
    }
    if may_have_names && (may_have_notes || !counts || may_be_cut(frame, format)) {
        warnings.add(Doubt::RowNames, || {
            let (taken, other) = if has_names { (value + 1, value) } else { (value, value + 1) };
            let surplus =
                if has_names { "the first is taken for the row's name" } else { "the last is taken for a note" };
            let (name, cell, other) = (header.cell(value).text, first.cell(taken).text, first.cell(other).text);
            let (name, cell, other) = (quote(name), quote(cell), quote(other));
            let cause =
                format!("the rows have one cell more than the header; {surplus}, so {name} is {cell}, not {other}");
            first.fault(taken, cause).help("give every column a header")
        });
    }
    Ok(if has_names { shifted } else { plain })
}

fn by_position(frame: &Frame<'_>, format: &TableFormat<'_>, warnings: &mut Warnings) -> Result<Columns, TableError> {
    let (needed, margin, header) = (format.width(), frame.margin(), frame.header.as_ref());
    let Some(first) = frame.rows().next() else {
        return if format.default.is_some() && frame.titles.is_empty() {
            Ok(Columns { value: needed - 1, is_list: false, end: needed, has_row_names: false, is_shifted: false })
        } else {
            Err(TableError::new("the table has no row of values"))
        };
    };
    let is_shifted = header.is_some_and(|header| {
        let is_short = header.cells.len() + 1 == frame.width && header.line + 1 == first.line && !header.is_comment();
        has_quoted_names(frame, header) || is_short && frame.counts_from().is_some()
    });
    let is_unheaded = |header: &&Row<'_>| is_shifted || header.cell(margin).is_empty() && header.filled() > margin;
    let above_names = header.filter(is_unheaded);
    // The first row may lack its value.
    let fills = |end: usize| header.into_iter().chain(frame.rows()).any(|row| row.filled() == end);
    let end = match above_names {
        Some(header) => first.filled().max(header.filled() + usize::from(is_shifted)),
        None if first.filled() < margin + needed && fills(margin + needed) => margin + needed,
        None => first.filled(),
    };
    let width = end - margin;
    let mut columns = Columns { value: end - 1, is_list: width != needed, end, has_row_names: false, is_shifted };
    match above_names {
        Some(header) if width == needed + 1 => {
            (columns.is_list, columns.has_row_names) = (false, true);
            if is_shifted && !has_quoted_names(frame, header) && may_be_cut(frame, format) {
                let cause = "the rows have one cell more than the header; the first is taken for the row's name";
                warnings.add(Doubt::RowNames, || first.fault(margin, cause).help("give every column a header"));
            }
        }
        Some(_) if width == 2 && needed == 2 && frame.kind(margin) == Kind::Text && frame.index().is_none() => {
            (columns.is_list, columns.has_row_names) = (true, true);
        }
        // R numbers its rows from 1, where a list starts at 0.
        Some(header)
            if width == needed && needed > 1 && (frame.counts_from() == Some(1) || first.cell(margin).is_quoted) =>
        {
            let is_from_r = first.cell(margin).is_quoted || frame.is_aligned;
            let is_list = is_from_r && frame.counts_from() == Some(1) && format.arguments == [Sort::Nat];
            (columns.is_list, columns.has_row_names) = (is_list, is_list);
            let name = header.cell(end - 1 - usize::from(is_shifted)).text;
            if frame.counts_from() != Some(0) {
                warnings.add(Doubt::RowNames, || names_or_arguments(first, margin, name, is_list, format));
            }
        }
        _ if width != needed && width != 1 => return Err(wrong_width(frame, first, margin, width, format)),
        Some(_) if frame.is_aligned && frame.counts_from().is_none() => check_groups(frame, warnings),
        _ => {}
    }
    check_roles(frame, first, &columns, format, warnings);
    if let Some(header) = header.filter(|_| width == 1) {
        check_list_header(frame.titles.last(), &frame.decoration, header, margin, format, warnings)?;
    }
    Ok(columns)
}

/// What is taken for arguments may be the values, and the reverse.
fn check_roles(
    frame: &Frame<'_>,
    first: &Row<'_>,
    columns: &Columns,
    format: &TableFormat<'_>,
    warnings: &mut Warnings,
) {
    let TableFormat { file, parameter, .. } = format;
    if let Some(header) = frame.header.as_ref().filter(|header| header.filled() > header.margin() + 1)
        && let [column] = heading::columns_named(header, parameter)[..]
        && header.cell(column).text == *parameter
        && !columns.is_list
        && column + usize::from(columns.is_shifted) < columns.value
    {
        let cause =
            format!("the column `{parameter}` is taken for an argument of `{parameter}`, and not for its value");
        let help = format!("the values come last; `@{file}:{parameter}` reads that column as a list");
        warnings.add(Doubt::Header, || header.fault(column, cause).help(help));
    }
    let ends_in_separator = first.cells.len() > columns.end && frame.separator != Separator::BAR;
    if columns.is_list
        && !columns.has_row_names
        && ends_in_separator
        && frame.rows().count() > 2
        && frame.counts_from().is_some()
    {
        let cause = "this column is taken for the values, but may be the arguments of values that are all missing";
        let help = "give the values, or delete the separators at the ends of the lines";
        warnings.add(Doubt::Header, || first.fault(columns.value, cause).help(help));
    }
}

fn names_or_arguments(
    first: &Row<'_>,
    column: usize,
    name: &str,
    is_list: bool,
    format: &TableFormat<'_>,
) -> TableError {
    let cell = quote(first.cell(column).text);
    let cause = if is_list {
        format!(
            "{cell} has no header and is taken for the row's name, not its argument, so this row gives `{}(0)`",
            format.parameter
        )
    } else {
        format!("{cell} has no header and is taken for an argument, but may be the row's name")
    };
    let list = quote(&format!("@{}:{name}", format.file));
    first.fault(column, cause).help(format!(
        "{list} lists the values from 0; a header over column {} makes it the argument",
        column_name(column)
    ))
}

fn wrong_width(
    frame: &Frame<'_>,
    first: &Row<'_>,
    margin: usize,
    width: usize,
    format: &TableFormat<'_>,
) -> TableError {
    let (file, parameter, needed) = (format.file, format.parameter, format.width());
    let choose = match &frame.header {
        _ if needed != 2 => String::new(),
        Some(header) => format!("; `@{file}:NAME` reads one column (the headers are {})", heading::list(header)),
        None if frame.rows().count() == 1 => "; a list has one value on each line".into(),
        None => format!("; under a header, `@{file}:NAME` reads one column"),
    };
    let cause =
        format!("there are {width} columns, but `{parameter}` needs {needed}: its arguments, then its value{choose}");
    first.fault(margin + width.min(needed), cause)
}

/// R's `write.table` quotes the headers and the names of the rows, but no number, and has no header for the names.
fn has_quoted_names(frame: &Frame<'_>, header: &Row<'_>) -> bool {
    let is_named = |row: &Row<'_>| row.cell(0).is_quoted && row.cells.len() == header.cells.len() + 1;
    let has_bare_number = |row: &Row<'_>| row.cells.iter().any(|cell| cell.is_value() && !cell.is_quoted);
    // A writer that quotes all text may as well have put a note after a row that starts with text.
    let may_have_notes = frame.kind(0) == Kind::Text && frame.kind(header.cells.len()) != Kind::Value;
    header.cells.iter().all(|cell| cell.is_quoted)
        && 2 * frame.rows().filter(|row| is_named(row)).count() > frame.rows().count()
        && frame.rows().any(has_bare_number)
        && !may_have_notes
}

/// Whether the header starts after the row's first cell has ended.
fn is_indented(header: &Row<'_>, row: &Row<'_>) -> bool {
    header.indent() > row.indent() + row.cell(0).text.chars().count()
}

/// Names are words, or the numbers that are left of a count when rows are filtered out.
fn has_distinct_names(frame: &Frame<'_>) -> bool {
    let mut seen = HashSet::new();
    match frame.kind(0) {
        Kind::Text => frame.rows().all(|row| seen.insert(row.cell(0).text)),
        _ => frame.width > 2 && frame.separator != Separator::COMMA && frame.index_rises(),
    }
}

/// Whether every row has two cells that may be the halves of one number.
fn may_be_cut(frame: &Frame<'_>, format: &TableFormat<'_>) -> bool {
    let are_halves = |left: &str, right: &str| match frame.separator {
        Separator::COMMA if format.decimal_mark != Some(DecimalMark::Point) => {
            is_digits(left.trim_start_matches('-')) && is_digits(right) || are_groups(left, right)
        }
        Separator::COMMA | Separator::Spaces => are_groups(left, right),
        _ => false,
    };
    frame.rows().all(|row| row.cells.windows(2).any(|pair| are_halves(pair[0].text, pair[1].text)))
}

/// Under a header that is set flush right, the thousands of the first column look like the names of the rows.
fn check_groups(frame: &Frame<'_>, warnings: &mut Warnings) {
    let joined = |row: &Row<'_>| format!("{} {}", row.cell(0).text, row.cell(1).text);
    let is_cut = |row: &Row<'_>| {
        are_groups(row.cell(0).text, row.cell(1).text) && row.text.trim_start().starts_with(&joined(row))
    };
    if let Some(first) = frame.rows().next()
        && frame.rows().filter(|row| !row.cell(0).is_empty()).all(is_cut)
    {
        let cause = format!("{} is taken for two cells, but may be one number", quote(&joined(first)));
        warnings.add(Doubt::RowNames, || first.fault(0, cause).help("separate the columns with tabs or semicolons"));
    }
}
