//! Parameters read from tables, as people, spreadsheets and programs write them.
//!
//! A table gives the right values, or a warning, or an error. Each separator makes a `Sheet` of the text, a `Frame` parts
//! that into heading and data, and a `Reading` has its values. `choice` takes one of the readings.

mod align;
mod binary;
mod choice;
mod columns;
mod decoration;
mod format;
mod frame;
mod heading;
mod notice;
mod number;
mod outliers;
mod reading;
mod rivals;
mod row;
mod shape;
mod sheet;
mod summary;
mod survey;
mod values;
mod words;

use hae_eval::{Stop, Value};

pub use self::binary::check_is_text;
pub use self::format::TableFormat;
use self::format::show_call;
pub use self::notice::TableError;
pub use self::number::DecimalMark;
use self::reading::{Reading, Rows};
pub use self::survey::Survey;

#[derive(Debug)]
pub struct Table {
    file: String,
    parameter: String,
    rows: Rows,
    default: Option<Value>,
    warnings: Vec<TableError>,
    reading: String,
}

impl Table {
    pub fn read(text: &str, format: &TableFormat<'_>) -> Result<Table, TableError> {
        let Reading { rows, warnings, description } = choice::read(&sheet::normalize(text), format)?;
        Ok(Table {
            file: format.file.into(),
            parameter: format.parameter.into(),
            rows,
            default: format.default.clone(),
            warnings: warnings.finish(),
            reading: description,
        })
    }

    /// Where another reading is plausible too: the cell, and the reading that was taken.
    pub fn warnings(&self) -> &[TableError] {
        &self.warnings
    }

    /// One line that says how the table was read.
    pub fn reading(&self) -> String {
        format!("{} gives `{}`: {}", self.file, self.parameter, self.reading)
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
