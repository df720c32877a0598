//! The lines of source that an error shows. They are few and short, whatever the file is like.

use std::fmt;

use hae_syntax::{Position, Span, is_bidirectional_control, is_line_end};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};

/// How many bytes of its lines are shown on each side of a span.
const MARGIN: usize = 120;
/// A span with more lines or bytes than this is marked on its first line only.
const MOST_LINES: u32 = 6;
const MOST_BYTES: u32 = 480;

#[derive(Clone, Debug)]
pub struct Excerpt {
    text: String,
    first_line: u32,
    position: Position,
    labels: Vec<LabeledSpan>,
}

impl Excerpt {
    pub fn new(text: &str, position: impl Fn(u32) -> Position, span: Span, related: Option<&(Span, String)>) -> Self {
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
            SourceSpan::from(offset(span.start)..offset(span.end))
        };
        let primary = LabeledSpan::new_primary_with_span(None, moved(span));
        let secondary = related.map(|(other, remark)| LabeledSpan::new_with_span(Some(remark.clone()), moved(*other)));
        Self {
            text: format!("{before}{}{after}", disarm(&text[start..end])),
            first_line: position(start as u32).line,
            position: position(span.start),
            labels: [primary].into_iter().chain(secondary).collect(),
        }
    }

    pub fn shows_related(&self) -> bool {
        self.labels.len() > 1
    }

    pub fn render(&self, file: &str, colored: bool) -> String {
        let theme = if colored { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut report = String::new();
        _ = GraphicalReportHandler::new_themed(theme).render_report(&mut report, &Snippet { excerpt: self, file });
        // The report starts with a heading, in whose place the problem writes its own.
        report.split_inclusive('\n').skip_while(|line| !line.contains('╭')).collect()
    }
}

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

/// An excerpt as miette sees it.
#[derive(Debug)]
struct Snippet<'a> {
    excerpt: &'a Excerpt,
    file: &'a str,
}

impl fmt::Display for Snippet<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Snippet<'_> {}

impl miette::Diagnostic for Snippet<'_> {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.excerpt.labels.iter().cloned()))
    }
}

impl SourceCode for Snippet<'_> {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        lines_before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let Excerpt { text, first_line, position, .. } = self.excerpt;
        // miette asks without context for the place in the heading, and with context for the lines to show.
        let (line, column) = if lines_before == 0 { (position.line, position.column) } else { (*first_line, 1) };
        let (line, column, whole) = (line as usize - 1, column as usize - 1, (0..text.len()).into());
        let lines = text.lines().count();
        Ok(Box::new(MietteSpanContents::new_named(self.file.to_owned(), text.as_bytes(), whole, line, column, lines)))
    }
}
