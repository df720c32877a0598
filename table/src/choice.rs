//! Lists the readings that the whole file admits, and takes one.
//!
//! A separator is admitted if the column that was asked for is there, and no other leaves fewer flaws.

use crate::format::TableFormat;
use crate::frame::Frame;
use crate::number::{DecimalMark, is_number};
use crate::reading::{Outcome, Reading};
use crate::rivals::{heads_decimals, one_column_or_more, warn_of};
use crate::row::Row;
use crate::sheet::{Separator, Sheet};
use crate::words::has_unit;

/// In order of preference. A comma may be a decimal mark and a space may group thousands, so they come last.
pub const SEPARATORS: [Separator; 5] =
    [Separator::Mark(b'\t'), Separator::Mark(b';'), Separator::BAR, Separator::COMMA, Separator::Spaces];

pub fn read(text: &str, format: &TableFormat<'_>) -> Outcome {
    let frame = |text, separator| Frame::new(Sheet::split(text, separator, format), format);
    // Excel's way to name the separator. The line end stays, so that lines keep their numbers.
    if let Some([mark, b'\n', ..]) = text.as_bytes().strip_prefix(b"sep=") {
        let mut frame =
            frame(&text["sep=;".len()..], if *mark == b' ' { Separator::Spaces } else { Separator::Mark(*mark) });
        frame.decoration.blank_lines -= 1;
        return Reading::of(&frame, format);
    }
    let mut ranked = Vec::new();
    for separator in SEPARATORS.into_iter().filter(|separator| text.bytes().any(|byte| separator.is(byte))) {
        let frame = frame(text, separator);
        let rank = rank(&frame, format);
        if is_beyond_doubt(&frame, rank, format) {
            return Reading::of(&frame, format);
        }
        let splits_header = frame.header.iter().any(|header| header.cells.len() > 1);
        if frame.body.iter().any(|row| row.cells.len() > 1)
            || splits_header && (separator != Separator::Spaces || format.column.is_some())
        {
            ranked.push((rank, frame));
        }
    }
    let whole = frame(text, Separator::None);
    let Some(best) = ranked.iter().map(|(rank, _)| *rank).min() else { return Reading::of(&whole, format) };
    let admitted = ranked.into_iter().filter(|(rank, _)| *rank == best).map(|(_, frame)| frame);
    let (split, reading) = best_split(admitted, format).expect("some frame has the best rank");
    let whole_rank = rank(&whole, format);
    if whole_rank == Rank::PERFECT && !best.lacks_column && whole.rows().next().is_some() {
        one_column_or_more(&whole, &split, reading, format)
    } else if whole_rank < best || !whole_rank.lacks_column && is_one_bad_column(&whole, &split, &reading) {
        Reading::of(&whole, format)
    } else {
        let mut taken = reading?;
        // A stray word does not rule out that the other lines are numbers.
        let are_numbers = split.rows().filter(|row| row.has_value()).all(|row| is_number(row.text.trim()));
        if are_numbers && split.width > 1 && !whole_rank.lacks_column && !split.has_matching_header() {
            warn_of(&mut taken, &split, None, &whole, format);
        }
        Ok(taken)
    }
}

/// Whether the separator only cuts the faulty cells of a single column, such as `12,5%` or `Total 60`.
fn is_one_bad_column(whole: &Frame<'_>, split: &Frame<'_>, reading: &Outcome) -> bool {
    let is_amount = |row: &Row<'_>| row.has_value() || has_unit(row.cell(0).text);
    let are_amounts = !split.has_matching_header() && whole.rows().all(is_amount);
    match reading {
        _ if whole.rows().next().is_none() => false,
        Ok(_) => are_amounts && split.separator == Separator::COMMA,
        Err(_) => are_amounts || split.width == 1 && split.header.iter().all(|header| header.cells.len() == 1),
    }
}

/// The less, the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    lacks_column: bool,
    lacks_values: bool,
    flaws: usize,
}

impl Rank {
    const PERFECT: Rank = Rank { lacks_column: false, lacks_values: false, flaws: 0 };
}

fn rank(frame: &Frame<'_>, format: &TableFormat<'_>) -> Rank {
    Rank {
        lacks_column: !frame.has_column(format),
        lacks_values: !frame.rows().any(Row::has_value),
        flaws: frame.flaws(),
    }
}

/// A mark that parts the header and most rows alike is the separator, unless it reads as prose: `Price, net`.
fn is_beyond_doubt(frame: &Frame<'_>, rank: Rank, format: &TableFormat<'_>) -> bool {
    let is_one_phrase = |header: &Row<'_>| header.text.contains(", ") || heads_decimals(header, format);
    let is_prose = frame.separator == Separator::COMMA && frame.header.iter().any(is_one_phrase);
    let is_marked = frame.separator != Separator::Spaces && frame.has_matching_header();
    let are_numbers = || format.column.is_none() && frame.rows().all(|row| is_number(row.text.trim()));
    let may_be_decimals = || frame.width == 2 && (frame.counts_from().is_none() || are_numbers());
    is_marked
        && !rank.lacks_column
        && !rank.lacks_values
        && 2 * rank.flaws < frame.rows().count()
        && !(is_prose && may_be_decimals())
}

/// The first of the frames that can be read, with a warning if another gives other values.
fn best_split<'t>(frames: impl Iterator<Item = Frame<'t>>, format: &TableFormat<'_>) -> Option<(Frame<'t>, Outcome)> {
    let mut best: Option<(Frame<'t>, Outcome)> = None;
    for frame in frames {
        // Only a comma can be part of a number, and so only a comma has a rival.
        if best.as_ref().is_some_and(|(best, _)| best.separator != Separator::COMMA) {
            break;
        }
        let outcome = Reading::of(&frame, format);
        match (&mut best, outcome) {
            (Some((first, Ok(taken))), Ok(other)) if format.decimal_mark != Some(DecimalMark::Comma) => {
                warn_of(taken, first, Some(&other), &frame, format);
            }
            (Some(_), Err(_)) => {}
            (_, outcome) => best = Some((frame, outcome)),
        }
    }
    best
}
