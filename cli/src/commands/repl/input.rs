//! Gathering lines into entries.

use std::io::{self, BufRead, Read};
use std::path::Path;
use std::sync::Arc;

use hae_elab::Module;
use hae_syntax::{Arena, Lexer, Parser, SyntaxError, TokenKind, parse_expression};

use crate::shell::{Failure, Limits, files};

pub enum Entry {
    /// The name, with its colon, and the rest of the line.
    Command(String, String),
    Declarations(String),
    Term(String),
}

pub enum Line {
    Text(String),
    /// Ctrl-C.
    Interrupted,
    Unreadable(Failure),
    End,
}

pub trait Lines {
    /// `scope` has the names to complete.
    fn read(&mut self, continues: bool, scope: &Arc<Module>) -> Line;

    fn remember(&mut self, _entry: &str) {}
}

/// Standard input, where it is no terminal.
pub struct Pipe {
    limits: Limits,
    has_failed: bool,
}

impl Pipe {
    pub fn new(limits: &Limits) -> Self {
        Pipe { limits: limits.clone(), has_failed: false }
    }
}

impl Lines for Pipe {
    fn read(&mut self, _: bool, _: &Arc<Module>) -> Line {
        if self.has_failed {
            return Line::End;
        }
        let (mut line, limit) = (String::new(), self.limits.max_file_size.0);
        let failure = match io::stdin().lock().take(limit.saturating_add(1)).read_line(&mut line) {
            Ok(0) => return Line::End,
            Ok(length) if length as u64 <= limit => return Line::Text(line.trim_end_matches(['\n', '\r']).to_owned()),
            Ok(_) => files::too_large(Path::new("-"), &self.limits),
            Err(error) => Failure::input("encoding", format!("cannot read standard input: {error}")),
        };
        self.has_failed = true;
        Line::Unreadable(failure)
    }
}

pub struct Reader<L> {
    lines: L,
    max_nesting: u32,
    /// A line that cut the last entry short, and begins the next.
    ahead: Option<Line>,
}

impl<L: Lines> Reader<L> {
    pub fn new(lines: L, max_nesting: u32) -> Self {
        Reader { lines, max_nesting, ahead: None }
    }

    pub fn next(&mut self, scope: &Arc<Module>) -> Option<Result<Entry, Failure>> {
        let mut draft = Draft::default();
        loop {
            match self.ahead.take().unwrap_or_else(|| self.lines.read(!draft.text.is_empty(), scope)) {
                Line::Interrupted => draft = Draft::default(),
                Line::Unreadable(failure) => return Some(Err(failure)),
                Line::End if draft.first.is_none() && !draft.in_comment => return None,
                Line::Text(line) if draft.first.is_none() && !draft.in_comment && is_command(&line) => {
                    self.lines.remember(&line);
                    let (name, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
                    return Some(Ok(Entry::Command(name.to_owned(), rest.trim().to_owned())));
                }
                Line::Text(line) if !draft.is_cut_short_by(&line) => {
                    draft.add(&line);
                    if draft.is_whole(self.max_nesting) {
                        break;
                    }
                }
                next => {
                    self.ahead = Some(next);
                    break;
                }
            }
        }
        let text = draft.text.trim_end();
        self.lines.remember(text);
        Some(Ok(match draft.first.map(TokenKind::keyword) {
            Some(None) => Entry::Term(text.trim_end_matches(';').to_owned()),
            _ => Entry::Declarations(text.to_owned()),
        }))
    }
}

fn is_command(line: &str) -> bool {
    line.trim_start().strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

/// The kind of the first token, where `classical theorem` counts as `theorem`, and `inductive R` as `data`.
fn leading_kind(text: &str) -> TokenKind {
    let mut tokens = Lexer::new(text);
    match (tokens.next(), tokens.next().map(|second| second.kind)) {
        (Some(first), Some(TokenKind::Theorem)) if &text[first.span.range()] == "classical" => TokenKind::Theorem,
        (Some(first), Some(second)) if second.is_name() && &text[first.span.range()] == "inductive" => TokenKind::Data,
        (first, _) => first.map_or(TokenKind::End, |first| first.kind),
    }
}

/// An entry that is being typed. Its tokens are read once each, so that a long one costs no more than a file.
#[derive(Default)]
struct Draft {
    text: String,
    /// Where the tokens that have been counted end.
    counted: u32,
    first: Option<TokenKind>,
    last: Option<TokenKind>,
    open_brackets: isize,
    in_comment: bool,
}

impl Draft {
    fn add(&mut self, line: &str) {
        if self.text.is_empty() && line.trim().is_empty() {
            return;
        }
        self.text.extend([line, "\n"]);
        if self.in_comment && !line.contains("*/") {
            return;
        }
        for token in Lexer::at(&self.text, self.counted) {
            self.in_comment = token.kind == TokenKind::UnclosedComment;
            match token.kind {
                TokenKind::UnclosedComment => return,
                TokenKind::OpenParenthesis | TokenKind::OpenBracket | TokenKind::OpenBrace => self.open_brackets += 1,
                TokenKind::CloseParenthesis | TokenKind::CloseBracket | TokenKind::CloseBrace => {
                    self.open_brackets -= 1
                }
                _ => {}
            }
            self.counted = token.span.end;
            if !token.kind.is_comment() {
                let first = self.first.unwrap_or_else(|| leading_kind(&self.text[token.span.start as usize..]));
                (self.first, self.last) = (Some(first), Some(token.kind));
            }
        }
    }

    /// No entry has a command inside it, or the start of a declaration.
    fn is_cut_short_by(&self, line: &str) -> bool {
        let starts_declaration = leading_kind(line).keyword().is_some();
        self.first.is_some() && !self.in_comment && (starts_declaration || line.starts_with(':') && is_command(line))
    }

    /// Whether it parses, or has an error that no further line could mend.
    fn is_whole(&self, max_nesting: u32) -> bool {
        let Some(first) = self.first.filter(|_| !self.in_comment && self.open_brackets <= 0) else { return false };
        let (arena, text) = (Arena::new(), self.text.trim_end());
        let wants_more = |error: &SyntaxError| error.span.start >= self.counted;
        match (first.keyword(), self.last) {
            (_, Some(TokenKind::Semicolon)) => true,
            (Some(_), Some(TokenKind::CloseBrace)) => {
                let mut parser = Parser::new(text, max_nesting);
                let last = std::iter::from_fn(|| parser.next_declaration(&arena)).last();
                !last.and_then(|parsed| parsed.error).is_some_and(|error| wants_more(&error))
            }
            (Some(_), _) => false,
            (None, _) => !parse_expression(text, &arena, max_nesting).is_err_and(|error| wants_more(&error)),
        }
    }
}
