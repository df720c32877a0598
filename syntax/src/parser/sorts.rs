//! The grammar of sorts. They are read as expressions, since in `(t : A)` and `[A := s]` nothing tells them apart.

use super::cursor::{Cursor, Parse};
use crate::TokenKind;
use crate::tree::{ExpressionKind, Operator, Sort};

impl<'a> Cursor<'a> {
    pub fn sort(&mut self) -> Parse<Sort<'a>> {
        let start = self.token.span.start;
        let domain = self.simple_sort()?;
        self.function_sort(start, domain)
    }

    /// An optional `: sort`.
    #[inline]
    pub fn sort_annotation(&mut self) -> Parse<Option<Sort<'a>>> {
        self.eat(TokenKind::Colon).then(|| self.sort()).transpose()
    }

    /// In a `fun`, an `->` is more likely a slip for `=>`, unless a capital follows.
    pub fn sort_in_fun(&mut self) -> Parse<Sort<'a>> {
        let start = self.token.span.start;
        let sort = self.simple_sort()?;
        let is_function = self.at(TokenKind::Arrow) && self.text(self.following().span).starts_with(char::is_uppercase);
        if is_function { self.function_sort(start, sort) } else { Ok(sort) }
    }

    fn function_sort(&mut self, start: u32, domain: Sort<'a>) -> Parse<Sort<'a>> {
        if !self.eat(TokenKind::Arrow) {
            return Ok(domain);
        }
        let result = self.nested(Self::sort)?;
        Ok(self.node(start, ExpressionKind::Binary(Operator::Implies, domain, result)))
    }

    pub fn simple_sort(&mut self) -> Parse<Sort<'a>> {
        let start = self.token.span.start;
        if self.at(TokenKind::OpenParenthesis) {
            return Ok(match self.sorts()? {
                [only] => only,
                components => self.node(start, ExpressionKind::Tuple(components)),
            });
        }
        let path = self.path("a sort")?;
        let name = match path.module {
            Some(_) => self.node(start, ExpressionKind::Qualified(self.store(path))),
            None => self.node(start, ExpressionKind::Name(path.name.text)),
        };
        if !self.at(TokenKind::OpenParenthesis) {
            return Ok(name);
        }
        self.sorts().map(|arguments| self.node(start, ExpressionKind::Call(name, arguments)))
    }

    /// `(sort, …)`, or nothing.
    pub fn sorts(&mut self) -> Parse<&'a [Sort<'a>]> {
        self.nested(|cursor| cursor.parenthesized(Self::sort))
    }
}
