//! One error, as text for people and as JSON.

use std::fmt::Write;

use hae_syntax::{Position, Span, SyntaxError};
use serde_json::{Value, json};

use super::excerpt::{Excerpt, is_unprintable};

/// A line of a message is cut in the middle when it has more bytes than this.
const LONGEST_LINE: usize = 2000;

#[derive(Clone, Debug)]
pub struct Problem {
    /// What `hae explain` takes.
    pub code: &'static str,
    pub message: String,
    pub file: Option<String>,
    pub position: Option<Position>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    excerpt: Option<Excerpt>,
}

impl Problem {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), file: None, position: None, notes: Vec::new(), help: None, excerpt: None }
    }

    /// Places the problem at `span` in `text`, of which it keeps only the few lines that it will show.
    pub fn located(
        mut self,
        file: &str,
        text: &str,
        position: impl Fn(u32) -> Position,
        span: Span,
        related: Option<&(Span, String)>,
    ) -> Self {
        let excerpt = Excerpt::new(text, &position, span, related);
        if let Some((span, remark)) = related.filter(|_| !excerpt.shows_related()) {
            let Position { line, column } = position(span.start);
            self.notes.push(format!("at line {line}, column {column}: {remark}"));
        }
        Self { file: Some(file.to_owned()), position: Some(position(span.start)), excerpt: Some(excerpt), ..self }
    }

    pub fn of_syntax(error: &SyntaxError, file: &str, text: &str, position: impl Fn(u32) -> Position) -> Self {
        let problem = Self { help: error.help.clone(), ..Self::new(error.kind.code(), &error.message) };
        problem.located(file, text, position, error.span, error.related.as_ref())
    }

    pub fn to_json(&self) -> Value {
        let mut object = json!({
            "file": self.file,
            "line": self.position.map(|position| position.line),
            "column": self.position.map(|position| position.column),
            "code": self.code,
            "message": self.message,
        });
        if !self.notes.is_empty() {
            object["notes"] = json!(self.notes);
        }
        if let Some(help) = &self.help {
            object["help"] = json!(help);
        }
        object
    }

    pub fn render(&self, colored: bool) -> String {
        let paint = |style: &str, text: &str| if colored { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() };
        let file = printable(self.file.as_deref().unwrap_or_default());
        let mut text = format!("{}: {}\n", paint("1;31", &format!("error[{}]", self.code)), printable(&self.message));
        match (&self.excerpt, self.position) {
            (Some(excerpt), _) => text += &excerpt.render(&file, colored),
            (None, Some(Position { line, column })) => _ = writeln!(text, "  at {file}:{line}:{column}"),
            (None, None) => {}
        }
        for line in self.notes.iter().flat_map(|note| note.lines()) {
            _ = writeln!(text, "  {}", printable(line));
        }
        if let Some(help) = &self.help {
            _ = writeln!(text, "  {} {}", paint("1;36", "help:"), printable(help));
        }
        if self.excerpt.is_some() { text + "\n" } else { text }
    }
}

/// The text within bounds, and without the characters that a terminal would take for commands.
fn printable(text: &str) -> String {
    let lines = text.lines().map(|line| {
        if line.len() <= LONGEST_LINE {
            return line.to_owned();
        }
        let head = line.floor_char_boundary(LONGEST_LINE / 2);
        format!("{} … {}", &line[..head], &line[line.ceil_char_boundary(line.len() - LONGEST_LINE / 2)..])
    });
    lines.collect::<Vec<_>>().join("\n").replace(is_unprintable, "\u{fffd}")
}
