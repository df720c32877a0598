//! Between the checker's bytes and JavaScript's UTF-16 code units.

use hae_syntax::Span;
use serde_json::{Value, json};

/// For each character outside ASCII, where it ends in bytes and in code units.
pub struct Offsets {
    ends: Vec<(usize, usize)>,
}

impl Offsets {
    pub fn of(text: &str) -> Self {
        let mut saved = 0;
        let end = |(start, character): (usize, char)| {
            saved += character.len_utf8() - character.len_utf16();
            (start + character.len_utf8(), start + character.len_utf8() - saved)
        };
        let ends = if text.is_ascii() {
            Vec::new()
        } else {
            text.char_indices().filter(|it| !it.1.is_ascii()).map(end).collect()
        };
        Offsets { ends }
    }

    pub fn span(&self, span: Span) -> Value {
        json!({ "from": self.units(span.start as usize), "to": self.units(span.end as usize) })
    }

    fn units(&self, bytes: usize) -> usize {
        let before = &self.ends[..self.ends.partition_point(|end| end.0 <= bytes)];
        bytes - before.last().map_or(0, |end| end.0 - end.1)
    }
}

/// The start of a character of `text`, or its end, whatever `units` is.
pub fn in_bytes(text: &str, units: usize) -> u32 {
    let ends = Offsets::of(text).ends;
    let before = &ends[..ends.partition_point(|end| end.1 <= units)];
    text.floor_char_boundary(units.saturating_add(before.last().map_or(0, |end| end.0 - end.1))) as u32
}
