//! A first look at a table, before anyone has said what it is for.

use hae_kernel::{Integer, Sort};

use crate::choice::SEPARATORS;
use crate::format::TableFormat;
use crate::frame::Frame;
use crate::row::Kind;
use crate::sheet::{self, Separator, Sheet};

/// What a form may suggest. Only [`crate::Table::read`] decides what the table means.
#[derive(Debug, PartialEq, Eq)]
pub struct Survey {
    /// The headers of the columns that hold numbers.
    pub columns: Vec<String>,
    pub rows: usize,
}

impl Survey {
    pub fn of(text: &str) -> Survey {
        let format = TableFormat {
            file: "",
            parameter: "",
            arguments: &[Sort::Nat],
            result: &Sort::Int,
            column: None,
            scale: Integer::ONE,
            decimal_mark: None,
            keeps_summaries: false,
            default: None,
        };
        let text = sheet::normalize(text);
        let frame = |separator| Frame::new(Sheet::split(&text, separator, &format), &format);
        let split = SEPARATORS.into_iter().map(frame).find(|it| it.width > 1 && it.has_matching_header());
        let frame = split.unwrap_or_else(|| frame(Separator::None));
        let headers = frame.header.iter().flat_map(|header| header.cells.iter().enumerate());
        let of_numbers = headers.filter(|(column, cell)| frame.kind(*column) == Kind::Value && !cell.is_empty());
        Survey { columns: of_numbers.map(|(_, cell)| cell.text.to_owned()).collect(), rows: frame.rows().count() }
    }
}
