//! What the caller asks of a table.

use hae_eval::Value;
use hae_kernel::{Integer, Sort};

use crate::number::{DecimalMark, is_number};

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
    /// Whether rows such as `Total` are known to be data.
    pub keeps_summaries: bool,
    /// The value wherever the table has none.
    pub default: Option<Value>,
}

impl TableFormat<'_> {
    /// Whether `text` is a number, or a value of one of the parameter's `data` types.
    pub(crate) fn is_value(&self, text: &str) -> bool {
        let mut trees = self.arguments.iter().chain([self.result]).filter(|sort| matches!(sort, Sort::Data(_)));
        is_number(text) || trees.any(|sort| Value::parse(text, sort).is_some())
    }

    /// The columns of a table that gives the arguments beside each value.
    pub(crate) fn width(&self) -> usize {
        self.arguments.len() + 1
    }
}

pub fn show_call(parameter: &str, arguments: &[Value]) -> String {
    if arguments.is_empty() {
        return parameter.to_owned();
    }
    format!("{parameter}({})", arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}
