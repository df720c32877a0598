//! A recursive-descent parser with one token of look-ahead. It never backtracks, except to recover from an error.

mod arms;
mod binders;
mod complaints;
mod cursor;
mod declarations;
mod expressions;
mod proofs;
mod recovery;
mod sorts;

use crate::tree::{Declaration, Expression, Name};
use crate::{Arena, Lexer, Span, SyntaxError, TokenKind};
use cursor::Cursor;
pub(crate) use expressions::Level;

/// Each operator, bracket, binder list and pattern that encloses a place counts as one level. A construct that is
/// written with brackets and an operator takes several levels, so this leaves room for 100,000 of any.
pub const DEFAULT_MAX_NESTING: u32 = 500_000;

/// Reads a file one declaration at a time. It borrows no arena, so the caller may reset that between declarations.
///
/// ```
/// use hae_syntax::{Arena, DEFAULT_MAX_NESTING, Parser};
///
/// let mut parser = Parser::new("def one := (1; def two := 2;", DEFAULT_MAX_NESTING);
/// let (mut arena, mut found) = (Arena::new(), Vec::new());
/// while let Some(parsed) = parser.next_declaration(&arena) {
///     found.push((parsed.declaration.name().unwrap().text.to_owned(), parsed.error.is_none()));
///     arena.reset();
/// }
/// assert_eq!(found, [("one".to_owned(), false), ("two".to_owned(), true)]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Parser<'s> {
    text: &'s str,
    offset: u32,
    max_nesting: u32,
}

/// A declaration. It has an error exactly if it is [`Broken`](crate::tree::DeclarationKind::Broken).
#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub declaration: Declaration<'a>,
    pub error: Option<SyntaxError>,
}

/// Where a theorem is, for parsing it later.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'a> {
    pub name: Name<'a>,
    pub span: Span,
    pub documentation: Option<Span>,
}

impl<'s> Parser<'s> {
    pub fn new(text: &'s str, max_nesting: u32) -> Self {
        Self::at(text, 0, max_nesting)
    }

    /// Starts at `offset`, which should be between declarations.
    pub fn at(text: &'s str, offset: u32, max_nesting: u32) -> Self {
        Self { text, offset, max_nesting }
    }

    pub fn next_declaration<'a>(&mut self, arena: &'a Arena) -> Option<Parsed<'a>>
    where
        's: 'a,
    {
        let mut cursor = Cursor::new(self.text, self.offset, arena, self.max_nesting);
        if cursor.at(TokenKind::End) {
            return None;
        }
        let start = cursor.token.span.start;
        let documentation = self.documentation_before(start);
        let (kind, error) = match cursor.declaration() {
            Ok(kind) => (kind, None),
            Err(error) => (cursor.recover(start, error.span.start), Some(*error)),
        };
        self.offset = cursor.previous_end;
        Some(Parsed { declaration: Declaration { span: cursor.span_from(start), documentation, kind }, error })
    }

    /// If the next declaration is a theorem, passes over it without reading it. The text must be formatted: a theorem
    /// ends at the first `;` that ends a line's code, if the next line with anything is not indented and closes no bracket.
    pub fn skip_theorem<'a>(&mut self, arena: &'a Arena) -> Option<Outline<'a>>
    where
        's: 'a,
    {
        let mut cursor = Cursor::new(self.text, self.offset, arena, self.max_nesting);
        let start = cursor.token.span.start;
        cursor.eat_classical();
        if !cursor.eat(TokenKind::Theorem) || !cursor.token.kind.is_name() {
            return None;
        }
        let name = cursor.take_name();
        let rest = &self.text.as_bytes()[start as usize..];
        let ends_declaration = |end: &usize| {
            let after = &rest[*end..];
            let comment =
                if after.starts_with(b" //") { memchr::memchr(b'\n', after).unwrap_or(after.len()) } else { 0 };
            let blank = after[comment..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
            after.get(comment + blank).is_none_or(|next| blank > 0 && !b" })]".contains(next))
        };
        let end = memchr::memchr_iter(b';', rest).map(|position| position + 1).find(ends_declaration)?;
        let documentation = self.documentation_before(start);
        self.offset = start + end as u32;
        Some(Outline { name, span: Span::new(start, self.offset), documentation })
    }

    fn documentation_before(&self, start: u32) -> Option<Span> {
        Lexer::at(&self.text[..start as usize], self.offset)
            .filter(|comment| comment.kind == TokenKind::DocComment)
            .map(|comment| comment.span)
            .reduce(Span::to)
    }
}

/// The text of the `///` lines in `span`, without their slashes.
pub fn documentation(text: &str, span: Span) -> String {
    let lines =
        Lexer::new(&text[span.range()]).filter(|comment| comment.kind == TokenKind::DocComment).map(|comment| {
            let line = &text[span.range()][comment.span.range()]["///".len()..];
            line.strip_prefix(' ').unwrap_or(line).trim_end()
        });
    lines.collect::<Vec<_>>().join("\n")
}

/// Parses a text that is one term, formula or proof.
pub fn parse_expression<'a>(
    text: &'a str,
    arena: &'a Arena,
    max_nesting: u32,
) -> Result<&'a Expression<'a>, SyntaxError> {
    let mut cursor = Cursor::new(text, 0, arena, max_nesting);
    let expression = cursor.expression().map_err(|error| *error)?;
    cursor.expect(TokenKind::End, "an operator or the end").map_err(|error| *error)?;
    Ok(expression)
}

/// Parses a text that is any number of expressions, separated by commas.
pub fn parse_expressions<'a>(
    text: &'a str,
    arena: &'a Arena,
    max_nesting: u32,
) -> Result<&'a [&'a Expression<'a>], SyntaxError> {
    let mut cursor = Cursor::new(text, 0, arena, max_nesting);
    let expressions = cursor.list_until(TokenKind::End, Cursor::expression).map_err(|error| *error)?;
    cursor.expect(TokenKind::End, "`,` or the end").map_err(|error| *error)?;
    Ok(expressions)
}
