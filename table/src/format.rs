//! What the caller asks of a table.

use hae_eval::Value;
use hae_kernel::{Integer, Sort};
use hae_package::bool_sort;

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
        is_number(text) || trees.any(|sort| parse_data(text, sort).is_some())
    }

    /// The columns of a table that gives the arguments beside each value.
    pub(crate) fn width(&self) -> usize {
        self.arguments.len() + 1
    }
}

/// A value of a data sort. A truth value may be written as spreadsheets, R and Python do, and a lone one as 0 or 1.
pub fn parse_data(text: &str, sort: &Sort) -> Option<Value> {
    Value::parse(text, sort).or_else(|| match text {
        "0" | "1" if sort == bool_sort() => Some(Value::boolean(text == "1")),
        _ => {
            let lowered = |piece: &str| {
                let word = piece.trim_end_matches(|letter: char| !is_in_name(letter));
                if matches!(word, "TRUE" | "True" | "FALSE" | "False") {
                    piece.to_lowercase()
                } else {
                    piece.to_owned()
                }
            };
            let plain = || text.split_inclusive(|letter| !is_in_name(letter)).map(lowered).collect::<String>();
            text.contains(['T', 'F']).then(|| Value::parse(&plain(), sort)).flatten()
        }
    })
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_'".contains(letter)
}

pub fn show_call(parameter: &str, arguments: &[Value]) -> String {
    if arguments.is_empty() {
        return parameter.to_owned();
    }
    format!("{parameter}({})", arguments.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}
