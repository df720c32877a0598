//! Writes a known table in a random dialect, with random blemishes.

use hae_table::DecimalMark;

pub struct Case {
    pub text: String,
    pub column: Option<&'static str>,
    pub scale: u32,
    pub decimal_mark: Option<DecimalMark>,
    /// `f(0)`, `f(1)`, …, scaled.
    pub values: Vec<Option<i64>>,
    pub is_blemished: bool,
}

/// SplitMix64, so that a seed gives the same table everywhere.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Separated(char),
    /// R's `write.table`: text in quotes, and names of rows with no header.
    R(char),
    /// R's `write.csv` and pandas' `to_csv`: an empty header over the rows' numbers, which start here.
    Indexed(char, usize),
    Spaced,
    FlushLeft,
    FlushRight,
    /// A printed data frame, with its rows' numbers from here.
    Printed(usize),
    Markdown,
    Psql,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Argument,
    Name,
    Value,
    Other,
    Note,
}

struct Locale {
    mark: char,
    group: &'static str,
    has_cents: bool,
}

impl Locale {
    fn write(&self, number: i64) -> String {
        let (whole, cents) = if self.has_cents { (number.abs() / 100, number.abs() % 100) } else { (number.abs(), 0) };
        let digits = whole.to_string();
        let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let fraction = format!("{}{cents:02}", self.mark);
        let fraction = fraction.trim_end_matches('0').trim_end_matches(self.mark);
        format!("{}{}{fraction}", if number < 0 { "-" } else { "" }, groups.join(self.group))
    }
}

const NAMES: [&str; 8] = ["ann", "Bob", "New York", "Zoë", "Smith, J.", "Route 66", "x1", "2024-01-31"];
const NOTES: [&str; 9] = ["ok", "", "see; also", "a, b", "5\" nail", "a|b", "1;2", "late by 2", "fine"];

pub fn case(seed: u64) -> Case {
    use {Column::*, Style::*};
    let dice = &mut Dice(seed);
    let separator = dice.pick(&[',', ',', ';', '\t']);
    let (quoted, first) = (R(dice.pick(&[' ', separator])), dice.below(2));
    let plain = Separated(separator);
    let style = dice.pick(&[
        plain,
        plain,
        plain,
        plain,
        quoted,
        Indexed(separator, first),
        Spaced,
        FlushLeft,
        FlushRight,
        Printed(first),
        Markdown,
        Psql,
    ]);
    let (mark, group) =
        dice.pick(&[('.', ""), ('.', ""), ('.', ""), (',', ""), ('.', ","), (',', "."), (',', " "), (',', "\u{a0}")]);
    let is_by_hand = matches!(style, Separated(_) | FlushLeft | FlushRight | Markdown);
    let mark = if is_by_hand || style != R(',') { mark } else { '.' };
    let locale = Locale { mark, group: if is_by_hand { group } else { "" }, has_cents: dice.one_in(3) };
    let (columns, is_named) = dice.pick(&[
        (&[Value][..], false),
        (&[Value], true),
        (&[Argument, Value], false),
        (&[Argument, Value], false),
        (&[Argument, Value, Other], true),
        (&[Value, Other], true),
        (&[Other, Value], true),
        (&[Name, Value], true),
        (&[Value, Note], true),
        (&[Name, Other, Value, Note], true),
    ]);
    let at = columns.iter().position(|column| *column == Value).expect("there are values");

    let (least, range) = dice.pick(&[(0, 10), (0, 100), (100, 900), (1000, 9000), (-500, 1000), (0, 3_000_000)]);
    let mut values: Vec<_> = (0..3 + dice.below(8)).map(|_| Some(least + dice.below(range) as i64)).collect();
    let mut cell = |column: &Column, row: usize| match column {
        Argument => row.to_string(),
        Name => dice.pick(&NAMES).to_owned(),
        Value => values[row].map_or(String::new(), |value| locale.write(value)),
        Other => locale.write(least + dice.below(range) as i64),
        Note => dice.pick(&NOTES).to_owned(),
    };
    let mut rows: Vec<Vec<String>> =
        (0..values.len()).map(|row| columns.iter().map(|column| cell(column, row)).collect()).collect();
    let heading = |column: &Column| ["n", "name", "f", "g", "note"][*column as usize].to_owned();
    let has_header = is_named || !matches!(style, Separated(_) | Spaced | FlushLeft | FlushRight) || dice.one_in(2);

    let (blemish, victim) = (dice.below(20), dice.below(rows.len() - 1));
    let is_wide = columns.len() > 1;
    let mut is_blemished = true;
    match blemish {
        0 | 1 if is_wide => (rows[victim][at], values[victim]) = (String::new(), None),
        2 => (rows[victim][at], values[victim]) = (dice.pick(&["NA", "n.a.", "-", "#N/A", "missing"]).into(), None),
        3 if has_header => (rows[0][at], values[0]) = (dice.pick(&["n.a.", "ausgefallen", "---", "?"]).into(), None),
        4 if is_wide && matches!(style, Separated(_) | Markdown | Psql) => {
            (rows[victim], values[victim]) = (vec![String::new(); columns.len()], None)
        }
        5 if at > 0 => {
            let mut total = vec![String::new(); columns.len()];
            total[0] = dice.pick(&["Total", "Summe", "Grand total", "TOTAL:", "All", ""]).into();
            total[at] = locale.write(values.iter().flatten().sum());
            rows.push(total);
        }
        6 => rows[victim][at] = dice.pick(&["{}%", "${}", "{} €", "{} kg"]).replace("{}", &rows[victim][at]),
        7 if has_header && is_by_hand => {
            rows.insert(0, columns.iter().map(|column| if *column == Value { "kg" } else { "" }.into()).collect())
        }
        8 if columns.contains(&Other) => {
            rows[victim][columns.iter().position(|column| *column == Other).expect("it is there")].clear()
        }
        _ => is_blemished = false,
    }
    if has_header {
        rows.insert(0, columns.iter().map(heading).collect());
    }
    let mut lines = lay_out(style, rows);
    let victim = victim + usize::from(has_header);
    match (blemish, style) {
        (9, Separated(separator)) if columns.ends_with(&[Note]) => {
            // A quote that is opened in one note, and perhaps closed by an inch mark in the next.
            for (line, note) in lines[victim..].iter_mut().zip(["\"5 inch", dice.pick(&["x", "7\""])]) {
                *line = format!("{}{separator}{note}", without_note(line, separator));
            }
            is_blemished = true;
        }
        (10, Separated(_) | Spaced | FlushLeft) => lines.insert(victim + 1, dice.pick(&["", "# checked"]).into()),
        (11, Separated(separator)) => lines.iter_mut().for_each(|line| line.push(separator)),
        (12, _) if has_header => {
            lines.insert(0, dice.pick(&["Results\n", "Table 1", "Survey, 2024\n", "# run 7"]).into())
        }
        (13, Separated(_)) if is_named && is_wide => {
            lines.insert(victim + 1, "Second half".into());
            is_blemished = true;
        }
        _ => {}
    }
    let line_end = dice.pick(&["\n", "\n", "\r\n"]);
    let mark = if mark == '.' { DecimalMark::Point } else { DecimalMark::Comma };
    Case {
        text: lines.join(line_end) + dice.pick(&[line_end, line_end, ""]),
        column: is_named.then_some("f"),
        scale: if locale.has_cents { 100 } else { 1 },
        decimal_mark: dice.one_in(5).then_some(mark),
        values,
        is_blemished,
    }
}

fn without_note(line: &str, separator: char) -> &str {
    let start = if line.ends_with('"') { line.rfind(&format!("{separator}\"")) } else { line.rfind(separator) };
    &line[..start.expect("a note follows a value")]
}

fn lay_out(style: Style, mut rows: Vec<Vec<String>>) -> Vec<String> {
    use Style::*;
    if let Indexed(_, first) | Printed(first) = style {
        for (position, row) in rows.iter_mut().enumerate() {
            row.insert(0, if position == 0 { String::new() } else { (position - 1 + first).to_string() });
        }
    }
    if style == Markdown {
        rows.iter_mut().flatten().for_each(|cell| *cell = cell.replace('|', "\\|"));
    }
    let widths: Vec<_> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let padded = |row: &[String], is_left: bool, gap: &str| {
        let pad = |(cell, &width): (&String, &usize)| {
            if is_left { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        };
        row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join(gap)
    };
    let joined = |row: &[String], separator: char, needs_quotes: &dyn Fn(&str) -> bool, escape: &str| {
        let quote = |cell: &String| {
            if needs_quotes(cell) { format!("\"{}\"", cell.replace('"', escape)) } else { cell.clone() }
        };
        row.iter().map(quote).collect::<Vec<_>>().join(&separator.to_string())
    };
    let is_text = |cell: &str| cell.is_empty() || !cell.chars().all(|c| c.is_ascii_digit() || ",.-".contains(c));
    let line = |(position, row): (usize, &Vec<String>)| match style {
        Separated(separator) | Indexed(separator, _) => {
            joined(row, separator, &|cell| cell.contains([separator, '"']), "\"\"")
        }
        R(separator) if position == 0 => joined(row, separator, &is_text, "\\\""),
        R(separator) => format!("\"{position}\"{separator}{}", joined(row, separator, &is_text, "\\\"")),
        Spaced => row.join(" "),
        FlushLeft => padded(row, true, "  "),
        FlushRight | Printed(0) => padded(row, false, "  "),
        Printed(_) => padded(row, false, " "),
        Markdown => format!("| {} |", padded(row, true, " | ")),
        Psql => format!(" {}", padded(row, false, " | ")),
    };
    let mut lines: Vec<String> = rows.iter().enumerate().map(line).collect();
    let rule = |joint| widths.iter().map(|width| "-".repeat(width + 2)).collect::<Vec<_>>().join(joint);
    match style {
        Markdown => lines.insert(1, format!("|{}|", rule("|"))),
        Psql => {
            lines.insert(1, rule("+"));
            lines.push(format!("({} rows)", rows.len() - 1));
        }
        _ => {}
    }
    lines
}
