//! Cuts text that is aligned with spaces by where its words stand, so that a cell may be blank or hold spaces.

use std::ops::Range;

use crate::format::TableFormat;
use crate::number::{is_digits, is_number};
use crate::row::{Cell, Row};

/// A stretch of the page, between two strips that are blank in every line.
#[derive(Clone, Default)]
struct Band {
    place: Range<usize>,
    header: Option<Range<usize>>,
    /// How many words of the data it has, how many of them are values, and how many could follow a mark of thousands.
    words: usize,
    values: usize,
    groups: usize,
}

impl Band {
    fn is_numeric(&self) -> bool {
        2 * self.values > self.words
    }
}

struct Word {
    /// In characters.
    place: Range<usize>,
    bytes: Range<usize>,
}

/// Whether there is padding to go by, and nothing that spoils the count of characters.
pub fn is_padded<'r, 't: 'r>(rows: impl Iterator<Item = &'r Row<'t>> + Clone) -> bool {
    let is_plain = |row: &Row<'_>| !row.text.contains('\t') && !row.cells.iter().any(|cell| cell.is_quoted);
    rows.clone().any(|row| row.text.starts_with(' ') || row.text.trim_end().contains("  "))
        && rows.clone().all(is_plain)
}

/// Cuts the header and the data alike, if each column stands under its header.
pub fn with_header<'t>(
    header: &Row<'t>,
    body: &[Row<'t>],
    format: &TableFormat<'_>,
) -> Option<(Row<'t>, Vec<Row<'t>>)> {
    let mut bands = bands(body.iter().chain([header]));
    for word in words(header.text) {
        let band = band_of(&bands, &word);
        let start = bands[band].header.as_ref().map_or(word.place.start, |header| header.start);
        bands[band].header = Some(start..word.place.end);
    }
    for row in body {
        for (word, cell) in words(row.text).zip(&row.cells) {
            let band = band_of(&bands, &word);
            bands[band].words += 1;
            bands[band].values += usize::from(cell.is_value());
            bands[band].groups +=
                usize::from(cell.text.split(['.', ',']).next().is_some_and(|it| it.len() == 3 && is_digits(it)));
        }
    }
    let bands = join_bands(bands, body.len())?;
    // Where each word has a header of its own, positions may add an unheaded index, but may not take a column away.
    let is_regular = body.iter().all(|row| row.cells.len() == header.cells.len());
    if is_regular && (bands.len() < header.cells.len() || bands.iter().any(|band| band.words == 0)) {
        return None;
    }
    let body =
        body.iter().map(|row| Some(cut(row, &bands, format)).filter(keeps_values_apart)).collect::<Option<_>>()?;
    Some((cut(header, &bands, format), body))
}

/// Cuts the data alone, if that gives every word a column to itself.
pub fn without_header<'t>(body: &[Row<'t>], width: Option<usize>, format: &TableFormat<'_>) -> Option<Vec<Row<'t>>> {
    let bands = bands(body.iter());
    if width.is_some_and(|width| width != bands.len()) {
        return None;
    }
    let is_apart = |row: &Row<'_>| row.cells.iter().all(|cell| !cell.text.contains(' '));
    body.iter().map(|row| Some(cut(row, &bands, format)).filter(is_apart)).collect()
}

/// Puts together the bands that one space inside a header, a name or a number has parted.
fn join_bands(bands: Vec<Band>, rows: usize) -> Option<Vec<Band>> {
    let touches = |left: &Band, right: &Band| left.place.end + 1 == right.place.start;
    let is_phrase = |left: &Band, right: &Band| {
        left.header.as_ref().zip(right.header.as_ref()).is_some_and(|(left, right)| left.end + 1 == right.start)
    };
    let (mut joined, mut bands) = (Vec::<Band>::new(), bands.into_iter().peekable());
    while let Some(band) = bands.next() {
        let (left, right) = (joined.last_mut(), bands.peek_mut());
        let (goes_left, goes_right) = if band.words == 0 {
            let goes_right = right.as_ref().is_some_and(|right| is_phrase(&band, right));
            (!goes_right && left.as_ref().is_some_and(|left| is_phrase(left, &band)), goes_right)
        } else if band.header.is_none() && (left.is_some() || band.words != rows) {
            let left = left.as_deref().filter(|left| touches(left, &band));
            let right = right.as_deref().filter(|right| touches(&band, right));
            if band.is_numeric() {
                let goes_right = right.is_some_and(|right| right.groups > 0);
                let goes_left = left.is_some_and(|left| !goes_right || band.groups > 0 || !left.is_numeric());
                if goes_left == goes_right {
                    return None;
                }
                (goes_left, goes_right)
            } else {
                let goes_right = right.is_some_and(|right| !right.is_numeric()) && left.is_none_or(Band::is_numeric);
                (left.is_some() && !goes_right, goes_right)
            }
        } else {
            (false, false)
        };
        match (left, right) {
            (Some(left), _) if goes_left => *left = join(left, &band),
            (_, Some(right)) if goes_right => *right = join(&band, right),
            _ => joined.push(band),
        }
    }
    (joined.len() > 1).then_some(joined)
}

fn join(left: &Band, right: &Band) -> Band {
    let mut headers = left.header.iter().chain(&right.header);
    Band {
        place: left.place.start..right.place.end,
        header: headers.next().map(|first| first.start..headers.next().unwrap_or(first).end),
        words: left.words + right.words,
        values: left.values + right.values,
        groups: 0,
    }
}

/// Two numbers in one cell show that the columns are not aligned after all.
fn keeps_values_apart(row: &Row<'_>) -> bool {
    let is_numbers = |text: &str| text.contains(' ') && text.split_whitespace().all(is_number);
    row.cells.iter().all(|cell| cell.is_value() || !is_numbers(cell.text))
}

fn cut<'t>(row: &Row<'t>, bands: &[Band], format: &TableFormat<'_>) -> Row<'t> {
    let mut parts: Vec<Option<Range<usize>>> = Vec::new();
    for word in words(row.text) {
        let band = band_of(bands, &word);
        parts.resize(band + 1, None);
        let part = &mut parts[band];
        *part = Some(part.as_ref().map_or(word.bytes.start, |part| part.start)..word.bytes.end);
    }
    let cell = |part: Option<Range<usize>>| part.map_or(Cell::EMPTY, |part| Cell::new(&row.text[part], false, format));
    Row { cells: parts.into_iter().map(cell).collect(), open_quote: None, ..*row }
}

fn bands<'r, 't: 'r>(rows: impl Iterator<Item = &'r Row<'t>>) -> Vec<Band> {
    let mut is_inked = Vec::new();
    for word in rows.flat_map(|row| words(row.text)) {
        is_inked.resize(is_inked.len().max(word.place.end), false);
        is_inked[word.place].fill(true);
    }
    let (mut bands, mut start) = (Vec::new(), 0);
    for run in is_inked.chunk_by(|one, other| one == other) {
        bands.extend(run[0].then(|| Band { place: start..start + run.len(), ..Band::default() }));
        start += run.len();
    }
    bands
}

fn band_of(bands: &[Band], word: &Word) -> usize {
    bands.partition_point(|band| band.place.end <= word.place.start)
}

fn words(line: &str) -> impl Iterator<Item = Word> {
    let (mut place, mut byte) = (0, 0);
    line.split(' ').filter_map(move |text| {
        let word = Word { place: place..place + text.chars().count(), bytes: byte..byte + text.len() };
        (place, byte) = (word.place.end + 1, word.bytes.end + 1);
        (!text.is_empty()).then_some(word)
    })
}
