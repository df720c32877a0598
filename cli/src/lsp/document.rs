//! Texts and files as the protocol speaks of them: by URI, and by line and UTF-16 column.

use std::sync::OnceLock;

use hae_elab::Source;
use hae_ide::project::edited;
use hae_syntax::Span;

use super::paths::{identity, path_of};
use super::protocol::{Change, Location, Position, Range, TextEdit};

/// One version of a file.
pub struct Document {
    pub uri: String,
    /// `None` unless the editor has it open.
    pub version: Option<i64>,
    pub source: Source,
    /// Where each line starts and each character outside ASCII ends. From there on, a byte is a UTF-16 unit.
    anchors: OnceLock<Vec<(usize, Position)>>,
}

impl Document {
    pub fn new(uri: String, version: Option<i64>, source: Source) -> Self {
        Document { uri, version, source, anchors: OnceLock::new() }
    }

    pub fn opened(uri: &str, version: Option<i64>, text: String) -> Self {
        let source = match path_of(uri) {
            Some(path) => Source::new(path.to_string_lossy(), text).with_identity(identity(&path)),
            None => Source::new(uri, text),
        };
        Document::new(uri.to_owned(), version, source)
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn changed(&self, change: &Change, version: Option<i64>) -> Document {
        let span = change.range.as_ref().map_or(Span::new(0, self.text().len() as u32), |range| self.span(range));
        Document::new(self.uri.clone(), version, edited(&self.source, &[span], &change.text))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: &Position) -> u32 {
        let line = self.anchors().get(self.anchors().partition_point(|(_, it)| it.line < position.line));
        let start = line.map_or(self.text().len(), |&(start, _)| start);
        let mut units = 0;
        let is_beyond = |character: char| {
            units += character.len_utf16();
            units > position.character || matches!(character, '\n' | '\r')
        };
        self.text()[start..].find(is_beyond).map_or(self.text().len(), |length| start + length) as u32
    }

    pub fn span(&self, range: &Range) -> Span {
        let (start, end) = (self.offset(&range.start), self.offset(&range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: u32) -> Position {
        let (anchors, offset) = (self.anchors(), offset as usize);
        let (anchor, Position { line, character }) = anchors[anchors.partition_point(|it| it.0 <= offset) - 1];
        Position { line, character: character + offset - anchor }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: self.uri.clone(), range: self.range(span) }
    }

    pub fn edit(&self, span: Span, text: &str) -> TextEdit {
        TextEdit { range: self.range(span), new_text: text.to_owned() }
    }

    /// The protocol knows three line ends, which is fewer than the language does.
    fn anchors(&self) -> &[(usize, Position)] {
        self.anchors.get_or_init(|| {
            let (text, mut anchors) = (self.text(), vec![(0, Position::default())]);
            let breaks = text.char_indices().filter(|&(_, it)| matches!(it, '\n' | '\r') || !it.is_ascii());
            for (start, it) in breaks.filter(|&(start, _)| !text[start..].starts_with("\r\n")) {
                let (anchor, Position { line, character }) = anchors[anchors.len() - 1];
                let along = Position { line, character: character + start - anchor + it.len_utf16() };
                let next = if it.is_ascii() { Position { line: line + 1, character: 0 } } else { along };
                anchors.push((start + it.len_utf8(), next));
            }
            anchors
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units() {
        let document = Document::opened("untitled:1", None, "a\r\n∀𝔸b\rc\u{2028}d\n".into());
        let at = |line, character| Position { line, character };
        for (text, line, character) in [("∀", 1, 0), ("𝔸", 1, 1), ("b", 1, 3), ("c", 2, 0), ("d", 2, 2)] {
            let offset = document.text().find(text).unwrap() as u32;
            assert_eq!(document.position(offset), at(line, character));
            assert_eq!(document.offset(&at(line, character)), offset);
        }
        let offset = |line, character| document.offset(&at(line, character)) as usize;
        assert_eq!([offset(0, 9), offset(1, 2), offset(9, 0)], [1, offset(1, 1), document.text().len()]);
    }
}
