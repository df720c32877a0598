//! The names in the `/// run:` lines of a file, which a check does not read.

use hae_syntax::{Lexer, Span, TokenKind, normalize_name};

use crate::words::{self, Word};

/// The flags that are followed by a word which is no term.
const SETTINGS: [&str; 3] = ["--decimal-mark", "--engine", "--merge"];

pub(crate) struct Mention {
    pub span: Span,
    pub name: String,
    /// With its qualifier, if it has one.
    pub path: String,
    /// Whether it says which parameter is given a value.
    pub is_assigned: bool,
}

/// The names in each argument, in order.
pub(crate) fn arguments(text: &str) -> Vec<Vec<Mention>> {
    let mut found = Vec::new();
    for comment in Lexer::new(text).filter(|token| token.kind == TokenKind::DocComment) {
        let Some(line) = text[comment.span.range()]["///".len()..].trim_start().strip_prefix("run:") else { continue };
        let (start, words) = (comment.span.end as usize - line.len(), words::placed(line).unwrap_or_default());
        let mut previous = "";
        for word in &words {
            let (flag, value) = match word.text.split_once('=') {
                Some((flag, value)) if flag.starts_with("--") => (flag, value),
                _ if word.text.starts_with("--") => ("", ""),
                _ => (previous, &*word.text),
            };
            found.push(if SETTINGS.contains(&flag) { Vec::new() } else { mentions(word, flag, value, start) });
            previous = &word.text;
        }
    }
    found
}

/// `value` is the end of the word, and `line` is where its line starts in the file.
fn mentions(word: &Word, flag: &str, value: &str, line: usize) -> Vec<Mention> {
    let (skipped, is_assignment) = (word.text.len() - value.len(), matches!(flag, "--param" | "--default"));
    let place = |at: u32| (line + word.offsets[skipped + at as usize]) as u32;
    // What follows a `@` is the path of a table.
    let terms = value.split_once('@').map_or(value, |(before, _)| before);
    let tokens: Vec<_> = Lexer::new(terms).collect();
    let is_link = |index: usize| tokens.get(index).is_some_and(|token| token.kind == TokenKind::DoubleColon);
    let written = |index: usize| normalize_name(&terms[tokens[index].span.range()]);
    let mention = |index: usize| {
        let (Span { start, end }, name) = (tokens[index].span, written(index).into_owned());
        let path =
            if index > 1 && is_link(index - 1) { format!("{}::{name}", written(index - 2)) } else { name.clone() };
        Mention {
            span: Span::new(place(start), place(end - 1) + 1),
            name,
            path,
            is_assigned: is_assignment && index == 0,
        }
    };
    (0..tokens.len()).filter(|&index| tokens[index].kind.is_name() && !is_link(index + 1)).map(mention).collect()
}
