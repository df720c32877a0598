//! Splits the text of a table into cells, whichever separator it was saved with.

use super::number::is_number;

pub struct Sheet {
    pub separator: u8,
    /// The rows that hold something.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub line: u64,
    /// Trimmed, with no empty cell at the end, unless it is the only one.
    pub cells: Vec<String>,
}

/// A byte that no text holds: with it for a separator, each line is one cell.
const NO_SEPARATOR: u8 = 0xff;

impl Sheet {
    pub fn parse(text: &str) -> Sheet {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // Excel's way to name the separator. The line end stays, so that lines keep their numbers.
        if let Some([separator, b'\n', ..]) = text.as_bytes().strip_prefix(b"sep=") {
            return Sheet::split(&text["sep=;".len()..], *separator);
        }
        // A comma may be a decimal mark and a space may group thousands, so they come last.
        let separated = [b'\t', b';', b'|', b','].into_iter().filter(|&byte| text.as_bytes().contains(&byte));
        let mut sheets = separated.map(|byte| Sheet::split(&text, byte)).filter(Sheet::has_columns);
        if let Some(sheet) = sheets.next() {
            // A mark that splits only the header is part of a name, if another splits the header and the data.
            let data = sheet.header_and_data().1;
            let splits_data = data.is_empty() || data.iter().any(|row| row.cells.len() > 1);
            let splits_header = |other: &Sheet| other.header_and_data().0.is_some_and(|row| row.cells.len() > 1);
            return if splits_data { sheet } else { sheets.find(splits_header).unwrap_or(sheet) };
        }
        let lines = Sheet::split(&text, NO_SEPARATOR);
        let spaced = Sheet::split(&text, b' ');
        if !lines.rows.last().is_some_and(|row| is_number(&row.cells[0])) && spaced.has_columns() {
            return spaced;
        }
        // One column may still have a separator at the end of each line.
        let ends_lines = |&byte: &u8| lines.rows.last().is_some_and(|row| row.cells[0].as_bytes().ends_with(&[byte]));
        [b';', b','].into_iter().find(ends_lines).map_or(lines, |byte| Sheet::split(&text, byte))
    }

    fn split(text: &str, separator: u8) -> Sheet {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(text.as_bytes());
        let mut rows = Vec::new();
        for record in reader.records().map_while(Result::ok) {
            let mut cells: Vec<String> = record.iter().map(trim).collect();
            if separator == b' ' {
                cells.retain(|cell| !cell.is_empty());
            }
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            // The reader gives the place where it began to look, which is before any blank lines.
            let (line, start) = record.position().map_or((0, 0), |place| (place.line(), place.byte() as usize));
            let blank = text.bytes().skip(start).take_while(|&byte| byte == b'\n').count() as u64;
            // In a single column, `""` is how a missing value is told from an empty line.
            if separator == NO_SEPARATOR && record.iter().eq([""]) {
                cells.push(String::new());
            }
            // A table copied from Markdown may have kept its fences.
            if cells.first().is_some_and(|cell| !cell.starts_with("```")) {
                rows.push(Row { line: line + blank, cells });
            }
        }
        // A table need not start in the first column.
        let filled = rows.iter().filter(|row| row.cells.len() > 1);
        let margin = filled.map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
        for row in rows.iter_mut().filter(|row| row.cells.len() > 1) {
            row.cells.drain(..margin);
        }
        Sheet { separator, rows }
    }

    /// The rows from the first that holds a number, and the row above them.
    fn header_and_data(&self) -> (Option<&Row>, &[Row]) {
        let first = self.rows.iter().position(|row| row.cells.iter().any(|cell| is_number(cell)));
        let (above, data) = self.rows.split_at(first.unwrap_or(self.rows.len()));
        (above.last(), data)
    }

    /// Whether the separator splits the data, and not just a title or the decimals of a single column.
    fn has_columns(&self) -> bool {
        let (header, data) = self.header_and_data();
        if data.is_empty() {
            return self.rows.last().is_some_and(|row| row.cells.len() > 1) && self.separator != b' ';
        }
        let split = data.iter().filter(|row| row.cells.len() > 1).count();
        let is_decimal = |row: &Row| is_number(&row.cells.join(","));
        match header {
            Some(header) if header.cells.len() > 1 => split > 0 || self.separator != b' ',
            Some(_) if self.separator == b',' && data.iter().all(is_decimal) => false,
            _ if self.separator == b',' && split < data.len() && data.iter().all(is_decimal) => false,
            _ => 2 * split >= data.len(),
        }
    }
}

/// Also takes off the quotes that the reader leaves when a space comes before them, and Excel's marks of text.
fn trim(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let quoted = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell).trim_matches('\'').trim().to_owned()
}
