//! The lines of source that an error shows. They are few and short, whatever the file is like.

use std::ops::Range;

use hae_elab::Source;
use hae_syntax::{Span, is_bidirectional_control, is_line_end};

/// How many bytes of its lines are shown on each side of a span.
const MARGIN: usize = 120;
/// A span with more lines or bytes than this is marked on its first line only.
const MOST_LINES: u32 = 6;
const MOST_BYTES: u32 = 480;

#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    pub first_line: u32,
    /// The place of the error in `text`.
    pub span: Range<usize>,
    /// Another place, with a remark, if it is near enough.
    pub related: Option<(Range<usize>, String)>,
}

impl Excerpt {
    pub(crate) fn new(source: &Source, span: Span, related: Option<&(Span, String)>) -> Self {
        let (text, position) = (&source.text, |offset| source.position(offset));
        let is_small = |span: Span| {
            span.end.saturating_sub(span.start) <= MOST_BYTES
                && position(span.end).line.saturating_sub(position(span.start).line) < MOST_LINES
        };
        let span = if is_small(span) { span } else { Span::new(span.start, line_end(text, span.start) as u32) };
        let hull = |other: Span| Span::new(span.start.min(other.start), span.end.max(other.end));
        let related = related.filter(|(other, _)| is_small(hull(*other)));
        let shown = related.map_or(span, |(other, _)| hull(*other));
        let (start, end) = (line_start(text, shown.start), line_end(text, shown.end));

        let before = if start == 0 || text[..start].ends_with(is_line_end) { "" } else { "…" };
        let after = if end == text.len() || text[end..].starts_with(is_line_end) { " " } else { "…" };
        let moved = |span: Span| {
            let offset = |offset: u32| (offset as usize).clamp(start, end) - start + before.len();
            offset(span.start)..offset(span.end)
        };
        Self {
            text: format!("{before}{}{after}", disarm(&text[start..end])),
            first_line: position(start as u32).line,
            span: moved(span),
            related: related.map(|(other, remark)| (moved(*other), remark.clone())),
        }
    }
}

/// Whether a terminal would take the character for a command.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() && !matches!(c, '\n' | '\t') || is_bidirectional_control(c)
}

fn line_start(text: &str, offset: u32) -> usize {
    let offset = text.floor_char_boundary(offset as usize);
    let earliest = text.ceil_char_boundary(offset.saturating_sub(MARGIN));
    earliest + text[earliest..offset].trim_end_matches(|c| !is_line_end(c)).len()
}

fn line_end(text: &str, offset: u32) -> usize {
    let offset = text.floor_char_boundary(offset as usize);
    let latest = text.floor_char_boundary(offset + MARGIN);
    text[offset..latest].find(is_line_end).map_or(latest, |length| offset + length)
}

/// Makes every line end a line feed and every character harmless, and keeps all offsets as they are.
fn disarm(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.replace("\r\n", " \n").chars() {
        match c.len_utf8() {
            length if is_line_end(c) => plain += &"  \n"[3 - length..],
            length if is_unprintable(c) => plain += ["?", "¿", "\u{fffd}"][length - 1],
            _ => plain.push(c),
        }
    }
    plain
}
