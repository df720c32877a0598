//! The formatter. It keeps the tokens and chooses only the white space between them, so it cannot reorder or lose any.
//!
//! [`words`] spaces a declaration as one long line, [`layout`] walks the tree to choose the line breaks, and [`page`]
//! writes the result with its comments. Widths are prefix sums and no choice is revised, so the cost is linear.

mod layout;
mod page;
mod words;

use std::borrow::Cow;

use crate::{Arena, Lexer, Parser, Span, SyntaxError, Token, TokenKind, normalize_name};
use page::Page;
pub use words::Spelling;
use words::lines;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatError {
    Syntax(Vec<SyntaxError>),
    /// The result would not have meant the same. That is a bug in the formatter.
    Unfaithful,
}

/// The text in the standard layout, with the line ends that its first line has.
///
/// ```
/// use hae_syntax::{DEFAULT_MAX_NESTING, Spelling, format};
///
/// let formatted = format("pred Even(n):=exists k.n=2*k;", Spelling::Unicode, DEFAULT_MAX_NESTING);
/// assert_eq!(formatted.unwrap(), "pred Even(n) := ∃ k. n = 2 · k;\n");
/// ```
pub fn format(text: &str, spelling: Spelling, max_nesting: u32) -> Result<String, FormatError> {
    let errors = syntax_errors(text, max_nesting);
    if !errors.is_empty() {
        return Err(FormatError::Syntax(errors));
    }
    let mut output = String::with_capacity(text.len());
    let (mut parser, mut arena, mut start) = (Parser::new(text, max_nesting), Arena::new(), 0);
    while let Some(parsed) = parser.next_declaration(&arena) {
        let span = parsed.declaration.span;
        let mut page = Page::new(text, Span::new(start, span.start), words::of(text, span, spelling), &mut output);
        page.declaration(&parsed.declaration);
        page.finish();
        start = span.end;
        arena.reset();
    }
    page::write_last_comments(&text[start as usize..], &mut output);
    if text.find('\n').is_some_and(|end| text[..end].ends_with('\r')) {
        output = output.replace('\n', "\r\n");
    }
    let faithful =
        output == text || essence(&output).eq(essence(text)) && syntax_errors(&output, max_nesting).is_empty();
    if faithful { Ok(output) } else { Err(FormatError::Unfaithful) }
}

fn syntax_errors(text: &str, max_nesting: u32) -> Vec<SyntaxError> {
    let (mut parser, mut arena, mut errors) = (Parser::new(text, max_nesting), Arena::new(), Vec::new());
    while let Some(parsed) = parser.next_declaration(&arena) {
        errors.extend(parsed.error);
        arena.reset();
    }
    errors
}

/// All that the parser and a reader of comments can see: the tokens, less the separators that are optional.
fn essence(text: &str) -> impl Iterator<Item = (TokenKind, Cow<'_, str>)> {
    Lexer::new(text).filter_map(move |token| {
        let written = &text[token.span.range()];
        let following = || Lexer::at(text, token.span.end).significant();
        Some(match token.kind {
            TokenKind::Comma if words::closes(following().kind) => return None,
            TokenKind::Semicolon if ends_a_sequence(text, following()) => return None,
            TokenKind::Name | TokenKind::UnicodeName => (TokenKind::Name, normalize_name(written)),
            TokenKind::Numeral | TokenKind::String => (token.kind, written.into()),
            kind if kind.is_comment() => (kind, lines(written).collect::<Vec<_>>().join("\n").into()),
            kind => (kind, "".into()),
        })
    })
}

fn ends_a_sequence(text: &str, Token { kind, span }: Token) -> bool {
    matches!(kind, TokenKind::CloseBrace | TokenKind::End)
        || kind.keyword().is_some()
        || ["sort", "inductive", "classical"].contains(&&text[span.range()])
}
