//! The lines that programs draw around a table that they print.

/// The lines of a file that are no rows.
#[derive(Clone, Default)]
pub struct Decoration {
    pub blank_lines: usize,
    /// Rules, fences and footers.
    pub other_lines: usize,
    pub dashes: Vec<Dashes>,
    /// The line of a footer such as `(4 rows)`, and the number that it gives.
    pub row_count: Option<(u64, usize)>,
}

/// A rule that is only dashes, which people also write for a missing value.
#[derive(Clone)]
pub struct Dashes {
    pub line: u64,
    pub length: usize,
}

impl Decoration {
    pub fn underlines(&self, line: u64) -> bool {
        self.dashes.iter().any(|rule| rule.line == line + 1)
    }

    /// Notes the line, if it is no row. A footer must be the last line of the file, but for a fence.
    pub fn takes(&mut self, text: &str, line: u64, rest: &str) -> bool {
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            return false;
        }
        let text = text.trim();
        let is_last = || rest.trim_start().trim_start_matches('`').trim_start().is_empty();
        if is_rule(text) {
            self.dashes
                .extend(text.chars().all(|c| "-|: \t".contains(c)).then_some(Dashes { line, length: text.len() }));
        } else if let Some(count) = row_count(text).filter(|_| is_last()) {
            self.row_count = Some((line, count));
        } else if !(text.starts_with("```") || is_types(text) || is_series_footer(text) && is_last()) {
            return false;
        }
        self.other_lines += 1;
        true
    }
}

fn is_rule(text: &str) -> bool {
    let is_drawing = |c| ('─'..='╿').contains(&c);
    text.chars().all(|c| "-=+|: \t".contains(c) || is_drawing(c))
        && (text.contains("---")
            || text.contains("===")
            || text.contains(is_drawing)
            || text.contains('|') && text.contains('-'))
}

/// psql's `(4 rows)`, in any language, and pandas' `[4 rows x 2 columns]`.
fn row_count(text: &str) -> Option<usize> {
    let (count, rest) = text.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?.split_once(' ')?;
    (rest.chars().all(char::is_alphabetic) || rest.starts_with("rows x ")).then(|| count.parse().ok())?
}

/// The `<dbl> <chr>` under the header of a tibble.
fn is_types(text: &str) -> bool {
    let is_type =
        |word| matches!(word, "<dbl>" | "<int>" | "<num>" | "<chr>" | "<char>" | "<fct>" | "<lgl>" | "<date>");
    text.starts_with('<') && text.split_whitespace().all(is_type)
}

fn is_series_footer(text: &str) -> bool {
    text.starts_with("dtype: ") || text.starts_with("Name: ") && text.contains(", dtype: ")
}
