//! One error, with its place.

use hae_elab::{Assignment, Source};
use hae_syntax::{ErrorKind, Position, Span, SyntaxError};
use serde_json::{Value, json};

use crate::Excerpt;

#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// What `hae explain` takes.
    pub code: &'static str,
    /// Whether a limit was reached, which says nothing on whether the input is right.
    pub is_limit: bool,
    pub message: String,
    pub file: Option<String>,
    pub position: Option<Position>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub counterexample: Option<Vec<Assignment>>,
    pub suggestion: Option<String>,
    pub excerpt: Option<Excerpt>,
}

impl Problem {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), ..Self::default() }
    }

    /// Places the problem at `span` in `source`, of which it keeps only the few lines that it will show.
    pub fn located(mut self, source: &Source, span: Span, related: Option<&(Span, String)>) -> Self {
        let excerpt = Excerpt::new(source, span, related);
        if let Some((span, remark)) = related.filter(|_| excerpt.related.is_none()) {
            let Position { line, column } = source.position(span.start);
            self.notes.push(format!("at line {line}, column {column}: {remark}"));
        }
        let (file, position) = (Some(source.name.clone()), Some(source.position(span.start)));
        Self { file, position, excerpt: Some(excerpt), ..self }
    }

    pub(crate) fn of_syntax(error: &SyntaxError, source: &Source) -> Self {
        let (is_limit, help) = (error.kind == ErrorKind::NestingLimit, error.help.clone());
        let problem = Self { is_limit, help, ..Self::new(error.kind.code(), &error.message) };
        problem.located(source, error.span, error.related.as_ref())
    }

    pub fn json(&self) -> Value {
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
        if let Some(assignments) = &self.counterexample {
            let entries = assignments.iter().map(|it| json!({ "name": it.name, "value": it.value }));
            object["counterexample"] = entries.collect();
        }
        if let Some(proof) = &self.suggestion {
            object["suggestion"] = json!(proof);
        }
        object
    }
}
