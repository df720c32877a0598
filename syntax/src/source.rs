//! From the bytes of a file to text, and from offsets in it to lines and columns.

use crate::characters::is_line_end;

/// A file that is not text in an encoding that can be recognised for certain.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct DecodeError {
    pub line: u32,
    pub column: u32,
    pub message: String,
}

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// Reads UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. Line ends stay as they are.
pub fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    let mut text = match Encoding::of(&bytes) {
        Encoding::Utf8 => String::from_utf8(bytes).map_err(|error| {
            let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let message = format!("the byte 0x{:02X} is not UTF-8; save the file as UTF-8", rest[0]);
            DecodeError::after(&String::from_utf8_lossy(valid), message)
        })?,
        Encoding::Utf16 { big_endian } => {
            let (units, rest) = bytes.as_chunks();
            let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            collect("UTF-16", char::decode_utf16(units.iter().copied().map(read)).map(Result::ok), rest)?
        }
        Encoding::Utf32 { big_endian } => {
            let (units, rest) = bytes.as_chunks();
            let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            collect("UTF-32", units.iter().copied().map(read).map(char::from_u32), rest)?
        }
    };
    if u32::try_from(text.len()).is_err() {
        return Err(DecodeError::after("", "a source text cannot have 4 GiB or more; split it".to_owned()));
    }
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}

impl Encoding {
    /// Without a byte-order mark, the zero byte of an ASCII character gives UTF-16 away: source text has no other.
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => Self::Utf32 { big_endian: false },
            [0, 0, 0xfe, 0xff, ..] => Self::Utf32 { big_endian: true },
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Self::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Self::Utf16 { big_endian: true },
            _ => Self::Utf8,
        }
    }
}

fn collect(name: &str, characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, DecodeError> {
    let mut text = String::new();
    let truncated = (!rest.is_empty()).then_some(None);
    for character in characters.chain(truncated) {
        let damaged = || DecodeError::after(&text, format!("the file starts as {name}, but is damaged here"));
        text.push(character.ok_or_else(damaged)?);
    }
    Ok(text)
}

impl DecodeError {
    fn after(text: &str, message: String) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let Position { line, column } = LineIndex::new(text).position(text, text.len() as u32);
        Self { line, column, message }
    }
}

/// A place as editors count it: from 1, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Where each line of a text starts.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The number of characters before each block of bytes, so that a column costs little even in a huge line.
    characters_before: Vec<u32>,
}

const BLOCK: usize = 1024;

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let ends = text.match_indices(is_line_end).filter(|&(offset, _)| !text[offset..].starts_with("\r\n"));
        let starts = std::iter::once(0).chain(ends.map(|(offset, end)| (offset + end.len()) as u32)).collect();
        let totals = text.as_bytes().chunks(BLOCK).scan(0, |total, block| {
            *total += count_characters(block);
            Some(*total)
        });
        Self { starts, characters_before: std::iter::once(0).chain(totals).collect() }
    }

    /// The position of the byte at `offset` in the indexed `text`.
    pub fn position(&self, text: &str, offset: u32) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset);
        let characters = |offset: u32| {
            let offset = text.len().min(offset as usize);
            self.characters_before[offset / BLOCK] + count_characters(&text.as_bytes()[offset / BLOCK * BLOCK..offset])
        };
        Position { line: line as u32, column: 1 + characters(offset) - characters(self.starts[line - 1]) }
    }
}

fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().map(|byte| u32::from(byte & 0xc0 != 0x80)).sum()
}
