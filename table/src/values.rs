//! Turns cells into values, under the decimal mark that the table shows.

use hae_eval::Value;
use hae_kernel::{Integer, Sort};
use hae_notation::Printer;

use crate::columns::Columns;
use crate::format::{TableFormat, parse_data};
use crate::frame::Frame;
use crate::notice::{Doubt, TableError, Warnings, quote};
use crate::number::{Decimal, DecimalMark, evident_mark, is_digits};
use crate::row::{Cell, Kind, Row};
use crate::sheet::Separator;
use crate::words::{around_number, is_currency};

const WHICH_MARK: &str = "say which with `--decimal-mark point` or `--decimal-mark comma`";

pub struct CellReader<'a> {
    format: &'a TableFormat<'a>,
    /// The mark that was asked for, or that all the telling cells agree on.
    pub mark: Option<DecimalMark>,
    point: LonePoint,
}

/// What to make of `1.234`, if no cell shows the mark.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LonePoint {
    Decimal,
    Doubtful,
    Refused,
}

impl<'a> CellReader<'a> {
    pub fn new(frame: &Frame<'_>, columns: &Columns, format: &'a TableFormat<'a>) -> Self {
        let agreed = |cells: &mut dyn Iterator<Item = Cell<'_>>| {
            let mut marks = cells.filter_map(|cell| evident_mark(cell.text));
            marks.next().map(|first| marks.all(|mark| mark == first).then_some(first))
        };
        let values = || frame.rows().map(|row| row.cell(columns.value)).filter(Cell::is_value);
        let cells = frame.rows().flat_map(|row| row.cells.iter().copied().enumerate());
        let mut numbers = cells.filter(|(column, _)| frame.kind(*column) == Kind::Value).map(|(_, cell)| cell);
        let evident = agreed(&mut values()).or_else(|| agreed(&mut numbers));
        let is_scaled =
            || (&format.scale % Integer::from(1000)).is_zero() && values().all(|cell| cell.text.contains('.'));
        // Spreadsheets that group with points separate with semicolons, and not with commas.
        let point = match frame.separator {
            _ if evident.is_some() => LonePoint::Refused,
            Separator::Mark(b';') => LonePoint::Refused,
            Separator::COMMA if !values().any(|cell| cell.is_quoted) => LonePoint::Decimal,
            _ if is_scaled() => LonePoint::Decimal,
            _ => LonePoint::Doubtful,
        };
        CellReader { format, mark: format.decimal_mark.or(evident.flatten()), point }
    }

    /// `scale` is that of the values. An argument has none.
    pub fn read(
        &self,
        row: &Row<'_>,
        column: usize,
        sort: &Sort,
        scale: Option<&Integer>,
        warnings: &mut Warnings,
    ) -> Result<Value, TableError> {
        let cell = row.cell(column);
        let fault = |cause: &str| row.fault(column, format!("{} {cause}", quote(cell.text)));
        if cell.is_empty() {
            return Err(row.fault(column, "the cell is empty"));
        }
        if !matches!(sort, Sort::Nat | Sort::Int) {
            let unfit = || fault(&format!("is not a value of `{}`", Printer::default().sort(sort)));
            return parse_data(cell.text, sort).ok_or_else(unfit);
        }
        let parse = |mark| Decimal::parse(cell.text, mark);
        let decimal = match self.mark {
            Some(mark) => parse(mark),
            None if is_digits(cell.text) => parse(DecimalMark::Point),
            None => match (parse(DecimalMark::Point), parse(DecimalMark::Comma)) {
                (Some(point), Some(comma)) if point != comma => {
                    if self.point == LonePoint::Refused || !cell.text.contains('.') {
                        return Err(fault(&format!("may have decimals or thousands; {WHICH_MARK}")));
                    }
                    if self.point == LonePoint::Doubtful {
                        let cause = "is read with a decimal point, but the point may mark thousands";
                        warnings.add(Doubt::DecimalMark, || fault(cause).help(WHICH_MARK));
                    }
                    Some(point)
                }
                (point, comma) => point.or(comma),
            },
        };
        let Some(decimal) = decimal else {
            let (cause, help) = self.why_no_number(cell, scale.is_none());
            return Err(TableError { help, ..fault(&format!("is not a number{cause}")) });
        };
        let number = decimal.times(scale.unwrap_or(&Integer::ONE)).ok_or_else(|| {
            let enough = Integer::from(10).pow(decimal.decimal_places() as usize);
            match scale {
                None => row.fault(column, format!("the argument {} is not a whole number", quote(cell.text))),
                Some(scale)
                    if scale.is_one()
                        && self.mark.is_none()
                        && parse(DecimalMark::Comma).is_some_and(|it| it.decimal_places() == 0) =>
                {
                    let cause = "is not a whole number; `--scale 1000` multiplies every value and makes it one";
                    fault(cause).help("if the point marks thousands, give `--decimal-mark comma`")
                }
                Some(scale) if scale.is_one() => {
                    fault(&format!("is not a whole number; `--scale {enough}` multiplies every value and makes it one"))
                }
                Some(scale) => fault(&format!("times {scale} is not a whole number; it needs `--scale {enough}`")),
            }
        })?;
        if *sort == Sort::Nat && number < Integer::ZERO {
            return Err(fault(&format!("is negative, but `{}` needs a `Nat` here", self.format.parameter)));
        }
        if is_rounded(cell.text) {
            let cause = "is read as it stands, but is how a spreadsheet rounds a long number";
            warnings.add(Doubt::Notation, || {
                fault(cause).help("format the column as numbers without decimals, and save it again")
            });
        }
        Ok(Value::Number(number))
    }

    /// The cause, and the remedy.
    fn why_no_number(&self, cell: Cell<'_>, is_argument: bool) -> (String, Option<String>) {
        let TableFormat { file, parameter, .. } = self.format;
        let plain = "format the column as plain numbers, and save it again";
        let is_date = || cell.text.split(['-', '/', '.', ':']).filter(|part| is_digits(part)).count() >= 3;
        let (cause, help) = match around_number(cell.text) {
            _ if cell.is_value() && self.mark.is_some() => {
                let mark = if self.mark == Some(DecimalMark::Point) { "point" } else { "comma" };
                let source = if self.format.decimal_mark.is_some() {
                    "`--decimal-mark` asks for"
                } else {
                    "the other cells have"
                };
                return (format!(" with a decimal {mark}, which {source}"), None);
            }
            _ if matches!(cell.text, "..." | "…") => {
                (": it may stand for rows that were not printed".into(), "export the table as CSV".into())
            }
            _ if cell.kind == Kind::Missing => (
                ": it marks a missing value".into(),
                format!(
                    "leave the cell empty (`\"\"` in a single column), and fill the gap with `--default {parameter}=VALUE`"
                ),
            ),
            Some(("", "%" | "％") | ("%", "")) => {
                (": it is a percentage".into(), format!("remove the percent sign, or {plain}"))
            }
            Some((sign, "") | ("", sign)) if is_currency(sign) => {
                (format!(": it has the currency sign {}", quote(sign)), format!("remove the sign, or {plain}"))
            }
            Some(("", unit)) if unit.starts_with(|c: char| c.is_alphabetic() || c == '°') => {
                (format!(": it has the unit {}", quote(unit)), "move the unit to the header".into())
            }
            _ if is_argument && self.format.arguments.len() == 1 => (
                String::new(),
                format!("the first column holds the argument; `@{file}:NAME` reads one column as a list"),
            ),
            None if is_date() => (": it looks like a date or a time".into(), plain.into()),
            _ if cell.is_word() => (String::new(), "delete the row if it is a note or a header".into()),
            _ => return (String::new(), None),
        };
        (cause, Some(help))
    }
}

/// Excel saves 123456789012 as `1.23457E+11`.
fn is_rounded(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(mantissa, exponent)| {
        let is_long = exponent.parse::<u32>().is_ok_and(|exponent| exponent >= 11);
        is_long && mantissa.trim_start_matches('-').len() == "1.23457".len() && !mantissa.ends_with('0')
    })
}
