//! The parser's place in the text, and the steps that all of the grammar shares.

use std::borrow::Cow;

use bumpalo::collections::Vec as ArenaVec;

use crate::tree::{Expression, ExpressionKind, Keyword, Name, Path};
use crate::{Arena, Lexer, Span, SyntaxError, Token, TokenKind, normalize_name};

pub(super) type Parse<T> = Result<T, Box<SyntaxError>>;
pub(super) type Node<'a> = &'a Expression<'a>;

/// Nesting up to this depth fits on any thread's stack, so most files never look at how much is left.
const SHALLOW: u32 = 24;

pub(super) struct Cursor<'a> {
    pub lexer: Lexer<'a>,
    pub token: Token,
    pub previous_end: u32,
    pub arena: &'a Arena,
    pub nesting: u32,
    pub max_nesting: u32,
    /// In a quantifier's bound, outside any parentheses, a `.` ends the binder list and is no projection.
    pub in_bound: bool,
    /// In a measure, `by_contra(x) =>` is a call before the arrow of a `strong_induction`.
    pub in_measure: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, offset: u32, arena: &'a Arena, max_nesting: u32) -> Self {
        let mut lexer = Lexer::at(text, offset);
        let token = lexer.significant();
        Self { lexer, token, previous_end: offset, arena, nesting: 0, max_nesting, in_bound: false, in_measure: false }
    }

    #[inline]
    pub fn at(&self, kind: TokenKind) -> bool {
        self.token.kind == kind
    }

    /// The token after the current one.
    pub fn following(&self) -> Token {
        { self.lexer }.significant()
    }

    /// Whether the current token is this word, which is a keyword only where a name follows it.
    pub fn at_contextual(&self, word: &str) -> bool {
        self.at(TokenKind::Name) && self.text(self.token.span) == word && self.following().kind.is_name()
    }

    /// The kind of declaration that starts here, if one may.
    #[inline]
    pub fn keyword(&self) -> Option<Keyword> {
        self.token
            .kind
            .keyword()
            .or_else(|| self.at_contextual("sort").then_some(Keyword::Sort))
            .or_else(|| self.at_contextual("inductive").then_some(Keyword::Inductive))
            .or_else(|| self.at_classical().then_some(Keyword::Theorem))
    }

    /// Whether `classical theorem` stands here.
    pub fn at_classical(&self) -> bool {
        self.at(TokenKind::Name)
            && self.text(self.token.span) == "classical"
            && self.following().kind == TokenKind::Theorem
    }

    /// Moves past a `classical` that stands before `theorem`.
    pub fn eat_classical(&mut self) -> bool {
        self.at_classical() && self.eat(TokenKind::Name)
    }

    /// Moves past the current token, and returns it.
    #[inline]
    pub fn advance(&mut self) -> Token {
        let token = self.token;
        self.read_token();
        token
    }

    #[inline(never)]
    fn read_token(&mut self) {
        self.previous_end = self.token.span.end;
        self.token = self.lexer.token::<false>();
    }

    #[inline]
    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, kind: TokenKind, expected: &str) -> Parse<Token> {
        if self.at(kind) { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// Expects the bracket `kind`, which closes the one at `open`.
    #[inline]
    pub fn close(&mut self, open: Span, kind: TokenKind, expected: &str) -> Parse<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unclosed(open, expected)) }
    }

    #[inline]
    pub fn text(&self, span: Span) -> &'a str {
        &self.lexer.text()[span.range()]
    }

    #[inline]
    pub fn span_from(&self, start: u32) -> Span {
        Span::new(start, self.previous_end)
    }

    #[inline]
    pub fn store<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    /// The expression that runs from `start` to the last token read.
    #[inline]
    pub fn node(&self, start: u32, kind: ExpressionKind<'a>) -> Node<'a> {
        self.store(Expression { span: self.span_from(start), kind })
    }

    /// Counts one more level of nesting, until the enclosing call of [`Self::nested`] returns.
    #[inline]
    pub fn deepen(&mut self) -> Parse<()> {
        if self.nesting >= self.max_nesting {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        Ok(())
    }

    /// Runs `parse` one level deeper, on a new piece of stack if this one is nearly full.
    #[inline]
    pub fn nested<T>(&mut self, parse: impl Fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = self.nesting;
        self.deepen()?;
        let result = if outer < SHALLOW { parse(self) } else { crate::deep(|| parse(self)) };
        self.nesting = outer;
        result
    }

    /// Items separated by commas, up to but not including `end`. A comma may trail.
    #[inline]
    pub fn list_until<T>(&mut self, end: TokenKind, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<&'a [T]> {
        self.extend_list(ArenaVec::with_capacity_in(4, self.arena), end, item)
    }

    #[inline]
    pub fn extend_list<T>(
        &mut self,
        mut items: ArenaVec<'a, T>,
        end: TokenKind,
        item: impl Fn(&mut Self) -> Parse<T>,
    ) -> Parse<&'a [T]> {
        while !self.at(end) {
            items.push(item(self)?);
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        Ok(items.into_bump_slice())
    }

    /// `(item, …)` with at least one item, if the current token is a parenthesis; or else no items.
    #[inline]
    pub fn parenthesized<T>(&mut self, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<&'a [T]> {
        if !self.at(TokenKind::OpenParenthesis) {
            return Ok(&[]);
        }
        let open = self.advance().span;
        if self.at(TokenKind::CloseParenthesis) {
            return Err(self.empty_parentheses(open));
        }
        let in_bound = std::mem::take(&mut self.in_bound);
        let items = self.list_until(TokenKind::CloseParenthesis, item)?;
        self.in_bound = in_bound;
        self.close(open, TokenKind::CloseParenthesis, "`,` or `)`")?;
        Ok(items)
    }

    /// `[item, …]` or `[item, …, ..rest]`.
    pub fn bracketed_list<T>(&mut self, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<(&'a [T], Option<T>)> {
        let (open, mut items, mut rest) = (self.advance().span, ArenaVec::new_in(self.arena), None);
        let in_bound = std::mem::take(&mut self.in_bound);
        while !self.at(TokenKind::CloseBracket) && rest.is_none() {
            if self.eat(TokenKind::DoubleDot) {
                rest = Some(item(self)?)
            } else {
                items.push(item(self)?)
            }
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.in_bound = in_bound;
        let expected = if rest.is_some() { "`]` after the rest of the list" } else { "`,` or `]`" };
        self.close(open, TokenKind::CloseBracket, expected)?;
        Ok((items.into_bump_slice(), rest))
    }

    /// Items separated by commas: at least one, and no comma trails.
    pub fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Parse<T>) -> Parse<&'a [T]> {
        let mut items = ArenaVec::with_capacity_in(1, self.arena);
        loop {
            items.push(item(self)?);
            if !self.eat(TokenKind::Comma) {
                return Ok(items.into_bump_slice());
            }
        }
    }

    /// The digits of a numeral, with any `_` removed.
    pub fn digits(&mut self, expected: &str) -> Parse<&'a str> {
        let digits = self.expect(TokenKind::Numeral, expected).map(|token| self.text(token.span))?;
        Ok(if digits.contains('_') { self.arena.alloc_str(&digits.replace('_', "")) } else { digits })
    }

    /// The current token, whatever word it is, as a name.
    #[inline]
    pub fn take_name(&mut self) -> Name<'a> {
        let Token { kind, span } = self.advance();
        let text = self.text(span);
        Name { text: if kind == TokenKind::UnicodeName { self.normalized(text) } else { text }, span }
    }

    #[cold]
    fn normalized(&self, name: &'a str) -> &'a str {
        match normalize_name(name) {
            Cow::Borrowed(name) => name,
            Cow::Owned(name) => self.arena.alloc_str(&name),
        }
    }

    pub fn name(&mut self, expected: &str) -> Parse<Name<'a>> {
        if self.token.kind.is_name() { Ok(self.take_name()) } else { Err(self.not_a_name(expected)) }
    }

    #[inline]
    pub fn at_binder(&self) -> bool {
        self.token.kind.is_name() || self.at(TokenKind::Underscore)
    }

    /// A name or `_`.
    #[inline]
    pub fn binder(&mut self, expected: &str) -> Parse<Name<'a>> {
        if self.at_binder() { Ok(self.take_name()) } else { Err(self.not_a_name(expected)) }
    }

    /// A name or a reserved word, where nothing else could stand.
    pub fn word(&mut self, expected: &str) -> Parse<Name<'a>> {
        let reserved = self.token.kind.is_reserved_word() && self.text(self.token.span).is_ascii();
        if reserved { Ok(self.take_name()) } else { self.name(expected) }
    }

    pub fn path(&mut self, expected: &str) -> Parse<Path<'a>> {
        let first = self.name(expected)?;
        self.path_from(first)
    }

    pub fn path_from(&mut self, first: Name<'a>) -> Parse<Path<'a>> {
        Ok(if self.eat(TokenKind::DoubleColon) {
            Path { module: Some(self.store(first)), name: self.word("a name after `::`")? }
        } else {
            Path { module: None, name: first }
        })
    }
}
