//! One reading of a table: its values under one separator, and the doubts about them.

use hae_eval::Value;
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::columns::Columns;
use crate::format::{TableFormat, show_call};
use crate::frame::Frame;
use crate::notice::{Doubt, TableError, Warnings, column_name, count, quote};
use crate::number::DecimalMark;
use crate::outliers;
use crate::row::Row;
use crate::shape::Shape;
use crate::sheet::Separator;
use crate::summary::Summaries;
use crate::values::CellReader;

/// For each list of arguments, the value and its line.
pub type Rows = HashMap<Box<[Value]>, (Value, u64)>;

pub type Outcome = Result<Reading, TableError>;

pub struct Reading {
    pub rows: Rows,
    pub warnings: Warnings,
    pub description: String,
}

/// The rows that gave no value.
#[derive(Default)]
struct Skipped {
    gaps: usize,
    empty: usize,
    summaries: usize,
}

impl Reading {
    pub fn of(frame: &Frame<'_>, format: &TableFormat<'_>) -> Outcome {
        Reading::with_summaries(frame, format, true)
    }

    fn with_summaries(frame: &Frame<'_>, format: &TableFormat<'_>, may_skip: bool) -> Outcome {
        let mut warnings = Warnings::default();
        let columns = Columns::find(frame, format, &mut warnings)?;
        let (shape, reader) = (Shape::new(frame, &columns, format), CellReader::new(frame, &columns, format));
        shape.check_frame(&mut warnings)?;
        let mut summaries = Summaries::new(frame, &columns, may_skip);
        let (mut rows, mut skipped) = (Rows::with_capacity(frame.body.len()), Skipped::default());
        for row in &frame.body {
            let position = rows.len() + skipped.gaps;
            // In a single column, `""` is how a missing value is told from an empty line. A program prints no spacers.
            if row.is_empty() && (row.cells.len() > 1 || columns.end > 1) && frame.decoration.row_count.is_none() {
                shape.check_empty(row, position, &mut warnings);
                skipped.empty += 1;
                continue;
            }
            shape.check(row, &mut warnings)?;
            // Columns may differ in length, so an empty cell is a row that the table lacks.
            if row.cell(columns.value).is_empty() {
                skipped.gaps += 1;
                continue;
            }
            let value = reader.read(row, columns.value, format.result, Some(&format.scale), &mut warnings);
            if !format.keeps_summaries && summaries.leaves_out(row, value.as_ref().ok(), &mut warnings) {
                skipped.summaries += 1;
                continue;
            }
            // The row that was left out was not the end of the data after all.
            if summaries.has_skipped {
                return Reading::with_summaries(frame, format, false);
            }
            let value = value?;
            let arguments: Box<[Value]> = if columns.is_list {
                Box::new([Value::Number(position.into())])
            } else {
                let places = (columns.value - format.arguments.len()..).zip(format.arguments);
                places
                    .map(|(column, sort)| reader.read(row, column, sort, None, &mut warnings))
                    .collect::<Result<_, _>>()?
            };
            match rows.entry(arguments) {
                Entry::Vacant(slot) => _ = slot.insert((value, row.line)),
                Entry::Occupied(known) if known.get().0 == value => {}
                Entry::Occupied(known) => {
                    let (call, (earlier, line)) = (show_call(format.parameter, known.key()), known.get());
                    return Err(
                        row.fault(columns.value, format!("`{call}` is {value} here, but {earlier} on line {line}"))
                    );
                }
            }
        }
        if let Some(first) = frame.rows().next().filter(|_| rows.is_empty()) {
            let cause = "this column is read for the values, but has none";
            warnings.add(Doubt::RowCount, || {
                first.fault(columns.value, cause).help("check that the header has a cell for each column")
            });
        }
        outliers::check(frame, &columns, &mut warnings);
        check_bullets(frame, &mut warnings);
        let description = describe(frame, &columns, reader.mark, rows.len(), &skipped, format);
        Ok(Reading { rows, warnings, description })
    }

    pub fn agrees_with(&self, other: &Reading) -> bool {
        let agrees = |arguments, value| other.rows.get::<[Value]>(arguments).is_some_and(|(it, _)| it == value);
        self.rows.len() == other.rows.len() && self.rows.iter().all(|(arguments, (value, _))| agrees(arguments, value))
    }

    /// What the line gives, as in `f(1) = 100`.
    pub fn show_line(&self, line: u64, parameter: &str) -> Option<String> {
        let (arguments, (value, _)) = self.rows.iter().find(|(_, (_, at))| *at == line)?;
        Some(format!("{} = {value}", show_call(parameter, arguments)))
    }
}

fn check_bullets(frame: &Frame<'_>, warnings: &mut Warnings) {
    let is_item = |row: &Row<'_>| row.text.trim_start().starts_with("- ");
    if let Some(first) = frame.rows().next().filter(|_| frame.separator == Separator::None && frame.rows().all(is_item))
    {
        let cause =
            format!("{} is read as negative, but the dash may mark an item of a list", quote(first.text.trim()));
        warnings.add(Doubt::Notation, || first.fault(0, cause).help("delete the dashes, or the spaces after them"));
    }
}

fn describe(
    frame: &Frame<'_>,
    columns: &Columns,
    mark: Option<DecimalMark>,
    rows: usize,
    skipped: &Skipped,
    format: &TableFormat<'_>,
) -> String {
    let (value, parameter) = (columns.value, format.parameter);
    let mut parts = vec![
        if frame.is_aligned { "aligned with spaces".into() } else { frame.separator.describe() },
        if mark == Some(DecimalMark::Comma) { "decimal comma" } else { "decimal point" }.into(),
        frame.header.as_ref().map_or("no header".into(), |header| format!("header on line {}", header.line)),
    ];
    parts.extend(columns.has_row_names.then(|| "row names".into()));
    let header = frame.header.as_ref().map(|header| header.cell(value.saturating_sub(columns.is_shifted.into())));
    let name = header.filter(|cell| !cell.is_empty()).map_or(String::new(), |cell| format!(" ({})", quote(cell.text)));
    let values = format!("column {}{name}", column_name(value));
    parts.push(match format.arguments.len() {
        _ if columns.is_list => format!("{values} as a list from {parameter}(0)"),
        0 => format!("value in {values}"),
        1 => format!("argument in column {}, value in {values}", column_name(value - 1)),
        many => format!(
            "arguments in columns {} to {}, value in {values}",
            column_name(value - many),
            column_name(value - 1)
        ),
    });
    parts.push(count(rows, "row"));
    let skipped = [
        (frame.titles.len(), "title line"),
        (frame.decoration.blank_lines, "blank line"),
        (frame.decoration.other_lines, "border line"),
        (frame.comments.len(), "comment"),
        (skipped.empty, "empty row"),
        (skipped.gaps, "empty cell"),
        (skipped.summaries, "summary row"),
    ];
    let skipped: Vec<_> =
        skipped.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun)).collect();
    parts.join(", ") + &if skipped.is_empty() { String::new() } else { format!("; skipped {}", skipped.join(", ")) }
}
