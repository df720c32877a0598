//! Parameters read from tables, as people and spreadsheets save them.

mod layout;
mod number;
mod sheet;

use hae_eval::{Stop, Value};
use hae_kernel::{Integer, Sort};
use hashbrown::HashMap;

use self::layout::{Layout, column_name};
pub use self::number::DecimalMark;
use self::number::{Decimal, evident_mark};
use self::sheet::{Row, Sheet};

/// How to read a table, and for what.
pub struct TableFormat<'a> {
    /// The file's name, for messages.
    pub file: &'a str,
    /// The parameter's name, for messages.
    pub parameter: &'a str,
    pub arguments: &'a [Sort],
    pub result: &'a Sort,
    /// The header of the one column to read.
    pub column: Option<&'a str>,
    /// Multiplies every value, but no argument.
    pub scale: Integer,
    /// `None` leaves it to the cells to tell.
    pub decimal_mark: Option<DecimalMark>,
    /// The value wherever the table has none.
    pub default: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    /// From 1, or 0 if the fault is in no one cell. So is `column`.
    pub line: u64,
    pub column: usize,
    pub message: String,
}

#[derive(Debug)]
pub struct Table {
    file: String,
    parameter: String,
    rows: HashMap<Box<[Value]>, (Value, u64)>,
    default: Option<Value>,
}

impl Table {
    pub fn read(text: &str, format: &TableFormat<'_>) -> Result<Table, TableError> {
        let sheet = Sheet::parse(text);
        let layout = Layout::find(&sheet, format)?;
        let reader = CellReader::new(&sheet, &layout, format);
        let mut rows = HashMap::with_capacity(layout.data.len());
        for (position, row) in layout.data.iter().enumerate() {
            layout.check_width(row)?;
            // Columns may differ in length, so an empty cell is a row that the table lacks.
            if row.cells.get(layout.value).is_none_or(String::is_empty) {
                continue;
            }
            let value = reader.read(row, layout.value, format.result, Some(&format.scale))?;
            let arguments: Box<[Value]> = if layout.is_list {
                Box::new([Value::Number(position.into())])
            } else {
                let columns = (layout.value - format.arguments.len()..).zip(format.arguments);
                columns.map(|(column, sort)| reader.read(row, column, sort, None)).collect::<Result<_, _>>()?
            };
            let (earlier, line) = rows.entry(arguments.clone()).or_insert((value.clone(), row.line));
            if *earlier != value {
                let call = show_call(format.parameter, &arguments);
                return Err(row.fault(layout.value, format!("`{call}` is {value} here, but {earlier} on line {line}")));
            }
        }
        Ok(Table {
            file: format.file.into(),
            parameter: format.parameter.into(),
            rows,
            default: format.default.clone(),
        })
    }

    /// In no particular order.
    pub fn rows(&self) -> impl Iterator<Item = (&[Value], &Value)> {
        self.rows.iter().map(|(arguments, (value, _))| (&**arguments, value))
    }

    pub fn default_value(&self) -> Option<&Value> {
        self.default.as_ref()
    }

    pub fn look_up(&self, arguments: &[Value]) -> Result<Value, Stop> {
        let value = self.rows.get(arguments).map(|(value, _)| value).or(self.default.as_ref());
        value.cloned().ok_or_else(|| {
            let (file, parameter, call) = (&self.file, &self.parameter, show_call(&self.parameter, arguments));
            Stop::Parameter(format!(
                "{file} has no row for `{call}`: add one, or give every missing row a value with `--default {parameter}=VALUE`"
            ))
        })
    }
}

fn show_call(parameter: &str, arguments: &[Value]) -> String {
    if arguments.is_empty() {
        return parameter.to_owned();
    }
    format!("{parameter}({})", arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}

impl Row {
    fn fault(&self, column: usize, cause: String) -> TableError {
        let message = format!("row {}, column {}: {cause}", self.line, column_name(column));
        TableError { line: self.line, column: column + 1, message }
    }
}

struct CellReader<'a> {
    format: &'a TableFormat<'a>,
    /// The mark that was asked for, or that all the telling cells agree on.
    mark: Option<DecimalMark>,
    /// Whether `1.234` can only be a fraction: spreadsheets that group with points separate with semicolons.
    point_is_decimal: bool,
}

impl<'a> CellReader<'a> {
    fn new(sheet: &Sheet, layout: &Layout<'_>, format: &'a TableFormat<'a>) -> Self {
        let agreed = |cells: &mut dyn Iterator<Item = &String>| {
            let mut marks = cells.filter_map(|cell| evident_mark(cell));
            marks.next().map(|first| marks.all(|mark| mark == first).then_some(first))
        };
        let in_column = agreed(&mut layout.data.iter().filter_map(|row| row.cells.get(layout.value)));
        let evident = in_column.or_else(|| agreed(&mut layout.data.iter().flat_map(|row| &row.cells)));
        let point_is_decimal = evident.is_none() && sheet.separator != b';';
        CellReader { format, mark: format.decimal_mark.or(evident.flatten()), point_is_decimal }
    }

    fn read(&self, row: &Row, column: usize, sort: &Sort, scale: Option<&Integer>) -> Result<Value, TableError> {
        let text = row.cells.get(column).map_or("", String::as_str);
        let value = match sort {
            _ if text.is_empty() => Err("the cell is empty".to_owned()),
            Sort::Nat | Sort::Int => self.whole_number(text, scale).and_then(|number| {
                if *sort == Sort::Nat && number < Integer::ZERO {
                    return Err(format!("`{text}` is negative, but `{}` needs a `Nat` here", self.format.parameter));
                }
                Ok(Value::Number(number))
            }),
            _ => Value::parse(text, sort).ok_or_else(|| format!("`{text}` is not a value of `{sort}`")),
        };
        value.map_err(|cause| row.fault(column, cause))
    }

    fn whole_number(&self, text: &str, scale: Option<&Integer>) -> Result<Integer, String> {
        let decimal = self.decimal(text)?;
        decimal.times(scale.unwrap_or(&Integer::ONE)).ok_or_else(|| {
            let enough = Integer::from(10).pow(decimal.decimal_places() as usize);
            match scale {
                None => format!("the argument `{text}` is not a whole number"),
                Some(scale) if scale.is_one() => {
                    format!(
                        "`{text}` is not a whole number; `--scale {enough}` multiplies every value and makes it one"
                    )
                }
                Some(scale) => format!("`{text}` times {scale} is not a whole number; it needs `--scale {enough}`"),
            }
        })
    }

    fn decimal(&self, text: &str) -> Result<Decimal, String> {
        let parse = |mark| Decimal::parse(text, mark);
        let decimal = match (self.mark, parse(DecimalMark::Point), parse(DecimalMark::Comma)) {
            (Some(DecimalMark::Point), decimal, _) | (Some(DecimalMark::Comma), _, decimal) => decimal,
            (None, Some(point), Some(comma)) if point != comma && !(self.point_is_decimal && text.contains('.')) => {
                return Err(format!(
                    "`{text}` may have decimals or thousands; say which with `--decimal-mark point` or `--decimal-mark comma`"
                ));
            }
            (None, point, comma) => point.or(comma),
        };
        decimal.ok_or_else(|| format!("`{}` is not a number", text.chars().take(60).collect::<String>().escape_debug()))
    }
}
