//! Weighs two readings of the same lines: `1,5` and `1 100` are one number, or two cells.

use hashbrown::HashSet;

use crate::format::TableFormat;
use crate::frame::Frame;
use crate::notice::{Doubt, quote};
use crate::number::{DecimalMark, are_groups, is_digits};
use crate::reading::{Outcome, Reading};
use crate::row::{Cell, Row};
use crate::sheet::Separator;
use crate::words::{fold, is_unit};

/// What speaks for a split of lines that are all numbers as they stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Excluded,
    Possible,
    Likely,
}

/// `whole` has each line for one number, and `split` parts it into cells.
pub fn one_column_or_more(
    whole: &Frame<'_>,
    split: &Frame<'_>,
    as_split: Outcome,
    format: &TableFormat<'_>,
) -> Outcome {
    let is_comma = split.separator == Separator::COMMA;
    let (standing, as_whole) = (standing(split, format), Reading::of(whole, format));
    match (as_whole, as_split) {
        (Ok(taken), _) if standing == Standing::Excluded => Ok(taken),
        (Ok(taken), _)
            if is_comma && format.decimal_mark == Some(DecimalMark::Comma) && !split.has_matching_header() =>
        {
            Ok(taken)
        }
        (Ok(other), Ok(mut taken))
            if standing == Standing::Likely && (split.has_matching_header() || is_ordered(split)) =>
        {
            warn_of(&mut taken, split, Some(&other), whole, format);
            Ok(taken)
        }
        (Ok(mut taken), other) => {
            // One slip may be all that is wrong with the split.
            let may_have_slip =
                split.has_matching_header() || split.counts_from().is_some() || is_comma && is_mostly_distinct(split);
            if other.is_ok() || may_have_slip {
                warn_of(&mut taken, whole, other.ok().as_ref(), split, format);
            }
            Ok(taken)
        }
        (Err(_), as_split) if format.arguments.len() > 1 => as_split,
        (Err(_), Ok(mut taken)) if standing == Standing::Likely => {
            // Decimals that only lack their `--scale` are still a reading.
            let are_thousands = || split.rows().all(|row| are_groups(row.cell(0).text, row.cell(1).text));
            let is_settled = match format.decimal_mark {
                _ if !is_comma => split.has_matching_header(),
                Some(mark) => mark == DecimalMark::Point,
                None => {
                    format.scale.is_one()
                        && has_tidy_arguments(split)
                        && !are_thousands()
                        && !split.header.iter().any(is_measure)
                }
            };
            if !is_settled {
                warn_of(&mut taken, split, None, whole, format);
            }
            Ok(taken)
        }
        (Err(_), Ok(mut taken))
            if standing == Standing::Possible
                && format.column.is_none()
                && split.counts_from().is_some_and(|first| first == 0 || is_comma && split.has_matching_header()) =>
        {
            warn_of(&mut taken, split, None, whole, format);
            Ok(taken)
        }
        (Err(_), Err(error)) if standing == Standing::Likely && format.decimal_mark != Some(DecimalMark::Comma) => {
            let decimals = "if the commas mark decimals, give `--decimal-mark comma` and a `--scale`";
            Err(if is_comma && error.help.is_none() { error.help(decimals) } else { error })
        }
        (Err(error), _) => Err(error),
    }
}

fn standing(split: &Frame<'_>, format: &TableFormat<'_>) -> Standing {
    let is_comma = split.separator == Separator::COMMA;
    let rows = split.rows().count();
    let counts = split.counts_from().filter(|_| rows > 1);
    let is_group = |cell: &Cell<'_>| cell.text.len() > 1 && cell.text.starts_with('0') && is_digits(cell.text);
    let has_groups = split.rows().any(|row| row.cells.iter().skip(1).any(is_group));
    let header = split.header.as_ref().filter(|header| !header.is_comment() || format.column.is_some());
    if split.rows().all(|row| row.cells.len() == 1) {
        // `n,f` over one column may have lost the other.
        let is_tight = |header: &Row<'_>| header.filled() > 1 && !header.text.contains(' ');
        return if header.is_some_and(is_tight) { Standing::Possible } else { Standing::Excluded };
    }
    if split.flaws() > 0 || has_groups {
        // Only between spaces does a missing value leave no trace.
        return match counts {
            Some(_) if rows > 2 && !is_comma => Standing::Possible,
            Some(_) if rows > 2 && split.flaws() == 0 && header.is_none() => Standing::Likely,
            _ => Standing::Excluded,
        };
    }
    match header {
        Some(header) if !split.has_matching_header() => {
            // The line above is a title, or has no word for the names of the rows.
            let is_header = format.column.is_some() || fold(header.text) == fold(format.parameter);
            let is_apart = split.rows().next().is_some_and(|first| first.line > header.line + 1);
            let is_possible = match counts {
                Some(first) if is_comma && is_header => first == 1 && rows > 5,
                Some(_) => true,
                None => is_apart && !is_header,
            };
            if is_possible { Standing::Possible } else { Standing::Excluded }
        }
        Some(header) if is_comma && heads_decimals(header, format) => Standing::Possible,
        Some(_) if is_comma && counts.is_some() => Standing::Likely,
        Some(header) if header.cells.last().is_some_and(|cell| is_unit(cell.text) && cell.text.len() > 1) => {
            Standing::Possible
        }
        _ if is_comma || counts.is_some() => Standing::Likely,
        Some(_) if split.index_rises() => Standing::Likely,
        _ => Standing::Possible,
    }
}

/// A quantity and its unit, as in `Depth, m`.
fn is_measure(header: &Row<'_>) -> bool {
    matches!(header.cells[..], [name, unit] if name.text.chars().count() > 1 && is_unit(unit.text))
}

/// Whether the header is that of one column of measurements, for a caller who has said that a comma marks decimals.
pub fn heads_decimals(header: &Row<'_>, format: &TableFormat<'_>) -> bool {
    is_measure(header) && format.decimal_mark == Some(DecimalMark::Comma)
}

/// Whether the first column fills a range of numbers, or rises from 0, as the whole parts of measurements seldom do.
fn has_tidy_arguments(split: &Frame<'_>) -> bool {
    let Some(mut index) = split.index() else { return false };
    let rises_from_zero = index.first() == Some(&0) && index.is_sorted();
    index.sort_unstable();
    index.dedup();
    rises_from_zero || matches!(index[..], [first, .., last] if last - first == index.len() as u64 - 1)
}

fn is_ordered(split: &Frame<'_>) -> bool {
    split.index_rises() || has_tidy_arguments(split)
}

fn is_mostly_distinct(split: &Frame<'_>) -> bool {
    let firsts: HashSet<_> = split.rows().map(|row| row.cell(0).text).collect();
    4 * firsts.len() >= 3 * split.rows().count()
}

/// Names the first line that the two frames part differently, with what each makes of it.
pub fn warn_of(
    taken: &mut Reading,
    frame: &Frame<'_>,
    other: Option<&Reading>,
    rival: &Frame<'_>,
    format: &TableFormat<'_>,
) {
    if other.is_some_and(|other| taken.agrees_with(other)) {
        return;
    }
    let split = if frame.separator == Separator::None { rival } else { frame };
    let Some(row) = split.rows().find(|row| row.cells.len() > 1).or(split.rows().next()) else { return };
    let show = |frame: &Frame<'_>, reading: Option<&Reading>| {
        let cells = match frame.separator {
            Separator::None => "one number".to_owned(),
            separator => format!("cells {}", separator.describe()),
        };
        let gives = reading.and_then(|reading| reading.show_line(row.line, format.parameter));
        cells + &gives.map_or(String::new(), |gives| format!(" ({})", quote(&gives)))
    };
    let cause = format!(
        "{} is read as {}, but may be {}",
        quote(row.text.trim()),
        show(frame, Some(taken)),
        show(rival, other)
    );
    let help = if split.separator == Separator::COMMA && split.has_matching_header() {
        "for two columns, give `--decimal-mark point`; for one, quote the header and give `--decimal-mark comma`"
    } else if split.separator == Separator::COMMA {
        "put a header such as `n,f` over two columns; for one, give `--decimal-mark comma` or quote the numbers"
    } else {
        "separate two columns with a tab or a semicolon; for one, quote the numbers or delete their spaces"
    };
    taken.warnings.add(Doubt::Separator, || row.fault(0, cause).help(help));
}
