//! Writing the words of a declaration from left to right, and measuring what is still to come.

use unicode_width::UnicodeWidthStr;

use super::words::{Word, closes, has_blank_line, lines};
use crate::tree::Operator;
use crate::{Lexer, Span, TokenKind, is_line_end};

pub const WIDTH: usize = 120;
pub const STEP: usize = 2;
/// Indentation stops growing here, so that the output for deep nesting stays proportional to the input.
const DEEPEST_INDENT: usize = 60;

/// Words are named by their index.
pub struct Page<'s, 'o> {
    text: &'s str,
    pub words: Vec<Word<'s>>,
    /// Where each word would end on one long line. A gap that must be broken counts as wider than the page.
    ends: Vec<usize>,
    /// For each word, the first from there on that is no closing parenthesis or bracket.
    past_closers: Vec<usize>,
    output: &'o mut String,
    /// The first word that is not yet written.
    next: usize,
    /// The first word of the current line, and its column.
    pub line_start: usize,
    pub line_indent: usize,
}

impl<'s, 'o> Page<'s, 'o> {
    /// Writes the comments in `before`, and stands ready at the first word.
    pub fn new(text: &'s str, before: Span, words: Vec<Word<'s>>, output: &'o mut String) -> Self {
        let ends = words.iter().scan(0, |end, word| {
            *end += word.gap.unwrap_or(WIDTH + 1) + word.text.width();
            Some(*end)
        });
        let mut past_closers: Vec<_> = (0..words.len()).collect();
        for (index, word) in words.iter().enumerate().rev() {
            if matches!(word.kind, TokenKind::CloseParenthesis | TokenKind::CloseBracket) {
                past_closers[index] = past_closers[index + 1];
            }
        }
        let space = write_comments(&text[before.range()], Some(0), output);
        start_line(0, has_blank_line(space), output);
        output.push_str(words[0].text);
        Self { text, ends: ends.collect(), past_closers, words, output, next: 1, line_start: 0, line_indent: 0 }
    }

    pub fn finish(mut self) {
        self.write_before(self.words.len());
    }

    /// The word that starts at `offset`, or else the first after it.
    pub fn word_at(&self, offset: u32) -> usize {
        self.words.partition_point(|word| word.span.start < offset)
    }

    /// The last word that has to share a line with `last`: closing brackets, and then a separator or an operator.
    pub fn with_tail(&self, last: usize) -> usize {
        let tail = self.past_closers[last + 1];
        if self.words[tail].kind == TokenKind::Else || self.words[tail].gap.is_none() { tail - 1 } else { tail }
    }

    /// Whether the current line can go on to the end of `last`.
    pub fn fits(&self, last: usize) -> bool {
        self.would_fit(self.line_start, self.line_indent, last)
    }

    /// Whether a line that started with `first` could go on to the end of `last`.
    pub fn would_fit(&self, first: usize, indent: usize, last: usize) -> bool {
        let width = self.ends[last] - self.ends[first] + self.words[first].text.width();
        indent.min(DEEPEST_INDENT) + width <= WIDTH
    }

    /// Writes the words before `end`, with a line break only where a comment forces one.
    pub fn write_before(&mut self, end: usize) {
        while self.next < end {
            let word = self.words[self.next];
            let Some(gap) = word.gap else {
                self.start_line_with(self.next, self.line_indent + STEP);
                continue;
            };
            write_comments(self.gap(self.next), None, self.output);
            self.output.push_str(if word.is_after_space(gap > 0) { " " } else { "" });
            self.output.push_str(word.text);
            self.next += 1;
        }
    }

    /// Starts a new line with the word `index`. If a comment has put the operator or separator before it at the start
    /// of a line, that line serves, so that the operator is not left alone.
    pub fn break_before(&mut self, index: usize, indent: usize) {
        if self.next < index && self.words[index - 1].gap.is_none() && joins(self.words[index - 1].kind) {
            self.start_line_with(index - 1, indent);
        }
        self.write_before(index);
        if self.is_led(index) {
            self.write_before(index + 1);
        } else {
            self.start_line_with(index, indent);
        }
    }

    /// Whether a word is to share a line that a comment has started with the operator or separator before it.
    pub fn is_led(&self, index: usize) -> bool {
        let (before, word) = (self.words[index - 1], self.words[index]);
        let starts_line = self.line_start == index - 1 && before.gap.is_none() && joins(before.kind);
        starts_line && word.gap.is_some() && !closes(word.kind)
    }

    fn start_line_with(&mut self, index: usize, indent: usize) {
        self.write_before(index);
        if self.next > index {
            return;
        }
        let (word, indent) = (self.words[index], indent.min(DEEPEST_INDENT));
        let comment_indent = if closes(word.kind) { indent + STEP } else { indent };
        let space = write_comments(self.gap(index), Some(comment_indent), self.output);
        let between_items = matches!(self.words[index - 1].kind, TokenKind::Comma | TokenKind::Semicolon);
        start_line(indent, between_items && !closes(word.kind) && has_blank_line(space), self.output);
        self.output.push_str(word.text);
        (self.next, self.line_start, self.line_indent) = (index + 1, index, indent);
    }

    /// Ends the last item of a list with `separator`, and starts a new line with the bracket `close`.
    pub fn close_list(&mut self, separator: &str, close: usize, indent: usize) {
        self.write_before(close);
        self.output.push_str(separator);
        self.break_before(close, indent);
    }

    /// Writes the words up to `last`, which have no structure worth showing, filling each line.
    pub fn fill(&mut self, last: usize, indent: usize) {
        let may_break = |word: &Word| word.gap.is_none() || word.spaced && !closes(word.kind) && !stays(word.kind);
        while self.next <= last {
            let (first, rest) = (self.next, &self.words[self.next + 1..=last]);
            let end = first + rest.iter().take_while(|word| !may_break(word)).count();
            if may_break(&self.words[first]) && !self.fits(end) {
                self.break_before(first, indent);
            }
            self.write_before(end + 1);
        }
    }

    fn gap(&self, index: usize) -> &'s str {
        &self.text[Span::new(self.words[index - 1].span.end, self.words[index].span.start).range()]
    }
}

/// Whether a word stands between two parts, and means nothing by itself.
fn joins(kind: TokenKind) -> bool {
    use TokenKind::*;
    Operator::of(kind).is_some() || matches!(kind, Comma | Dot | Colon | Assign | FatArrow | Bar | Then | Else | In)
}

/// Whether a word ends a heading, and so does not start a line.
fn stays(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Assign | TokenKind::FatArrow | TokenKind::Colon | TokenKind::OpenBrace)
}

/// Writes what follows the last declaration.
pub fn write_last_comments(rest: &str, output: &mut String) {
    write_comments(rest, Some(0), output);
    start_line(0, false, output);
}

/// Writes the comments of a gap, and returns the white space after them. With an `indent`, those that started a line
/// do so again.
fn write_comments<'s>(gap: &'s str, indent: Option<usize>, output: &mut String) -> &'s str {
    let mut end = 0;
    for comment in Lexer::new(gap).filter(|token| token.kind.is_comment()) {
        let space = &gap[end..comment.span.start as usize];
        match indent.filter(|_| output.is_empty() || space.contains(is_line_end)) {
            Some(indent) => start_line(indent, has_blank_line(space), output),
            None => output.push(' '),
        }
        output.push_str(&lines(&gap[comment.span.range()]).collect::<Vec<_>>().join("\n"));
        end = comment.span.end as usize;
    }
    &gap[end..]
}

fn start_line(indent: usize, after_blank_line: bool, output: &mut String) {
    if !output.is_empty() {
        output.push_str(if after_blank_line { "\n\n" } else { "\n" });
        output.extend(std::iter::repeat_n(' ', indent));
    }
}
