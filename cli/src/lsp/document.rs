//! Texts and files as the protocol speaks of them: by URI, and by line and UTF-16 column.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use hae_elab::Source;
use hae_syntax::Span;
use lsp_server::ErrorCode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Answer, error, string};

/// One version of a file.
pub struct Document {
    pub uri: String,
    /// `None` unless the editor has it open.
    pub version: Option<i64>,
    pub source: Source,
    line_starts: OnceLock<Vec<usize>>,
    /// For each character outside ASCII, where it ends, and by how much the bytes so far outnumber the UTF-16 units.
    surpluses: OnceLock<Vec<(usize, usize)>>,
}

impl Document {
    pub fn new(uri: String, version: Option<i64>, source: Source) -> Self {
        Document { uri, version, source, line_starts: OnceLock::new(), surpluses: OnceLock::new() }
    }

    pub fn opened(uri: &str, version: Option<i64>, text: String) -> Self {
        let source = match path_of(uri) {
            Some(path) => hae::disk::source(&path, text),
            None => Source::new(uri, text),
        };
        Document::new(uri.to_owned(), version, source)
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The same file with another text.
    pub fn source_with(&self, text: impl Into<String>) -> Source {
        Source::new(&self.source.name, text).with_identity(&self.source.identity)
    }

    /// The text with `replacement` in place of `span`.
    pub fn spliced(&self, span: Span, replacement: &str) -> String {
        [&self.text()[..span.start as usize], replacement, &self.text()[span.end as usize..]].concat()
    }

    /// The document after one of the changes of a `didChange`.
    pub fn changed(&self, change: &Value, version: Option<i64>) -> Answer<Document> {
        let text = match &change["range"] {
            Value::Null => string(change, "text")?.to_owned(),
            range => self.spliced(self.span(range)?, string(change, "text")?),
        };
        Ok(Document::new(self.uri.clone(), version, self.source_with(text)))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: &Value) -> Answer<u32> {
        let (Some(line), Some(column)) = (position["line"].as_u64(), position["character"].as_u64()) else {
            return Err(error(ErrorCode::InvalidParams, "a position needs a `line` and a `character`"));
        };
        let start = self.line_starts().get(line as usize).copied().unwrap_or(self.text().len());
        let mut units = 0;
        let is_beyond = |character: char| {
            units += character.len_utf16() as u64;
            units > column || matches!(character, '\n' | '\r')
        };
        Ok(self.text()[start..].find(is_beyond).map_or(self.text().len(), |length| start + length) as u32)
    }

    pub fn span(&self, range: &Value) -> Answer<Span> {
        let (start, end) = (self.offset(&range["start"])?, self.offset(&range["end"])?);
        Ok(Span::new(start.min(end), start.max(end)))
    }

    pub fn position(&self, offset: u32) -> Value {
        let line = self.line_starts().partition_point(|&start| start <= offset as usize) - 1;
        json!({ "line": line, "character": self.units(offset as usize) - self.units(self.line_starts()[line]) })
    }

    pub fn range(&self, span: Span) -> Value {
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri, "range": self.range(span) })
    }

    pub fn edit(&self, span: Span, text: &str) -> Value {
        json!({ "range": self.range(span), "newText": text })
    }

    /// The protocol knows three line ends, which is fewer than the language does.
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text().as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            [0].into_iter().chain(ends.map(|end| end + 1)).collect()
        })
    }

    /// How many UTF-16 units come before `offset`.
    fn units(&self, offset: usize) -> usize {
        let surpluses = self.surpluses.get_or_init(|| {
            let text = if self.text().is_ascii() { "" } else { self.text() };
            let wide = text.char_indices().filter(|(_, character)| !character.is_ascii());
            let running = wide.scan(0, |surplus, (start, character)| {
                *surplus += character.len_utf8() - character.len_utf16();
                Some((start + character.len_utf8(), *surplus))
            });
            running.collect()
        });
        let passed = &surpluses[..surpluses.partition_point(|&(end, _)| end <= offset)];
        offset - passed.last().map_or(0, |&(_, surplus)| surplus)
    }
}

/// The file that a URI names, if it names one on this machine.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.strip_prefix("localhost").unwrap_or(rest));
    let path = percent_decode_str(path).decode_utf8().ok()?;
    let relative = path.strip_prefix('/')?;
    Some(PathBuf::from(if cfg!(windows) { relative } else { &path }))
}

pub fn uri_of(path: &Path) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = path.to_string_lossy();
    let path = path.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), RESERVED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units() {
        let document = Document::opened("untitled:1", None, "a\r\n∀𝔸b\rc\u{2028}d\n".into());
        let at = |line: u32, character: u32| json!({ "line": line, "character": character });
        for (text, line, character) in [("∀", 1, 0), ("𝔸", 1, 1), ("b", 1, 3), ("c", 2, 0), ("d", 2, 2)] {
            let offset = document.text().find(text).unwrap() as u32;
            assert_eq!(document.position(offset), at(line, character));
            assert_eq!(document.offset(&at(line, character)).unwrap(), offset);
        }
        let offset = |line, character| document.offset(&at(line, character)).unwrap() as usize;
        assert_eq!([offset(0, 9), offset(1, 2), offset(9, 0)], [1, offset(1, 1), document.text().len()]);
    }
}
