//! After an error: finding the next declaration, and the names that the broken one meant to declare.

use bumpalo::collections::Vec as ArenaVec;

use super::cursor::Cursor;
use crate::characters::is_line_end;
use crate::tree::{DeclarationKind, Keyword};
use crate::{Span, TokenKind};

impl<'a> Cursor<'a> {
    /// Reads the declaration at `start` again as mere tokens, past the error at `fault`.
    pub fn recover(&mut self, start: u32, fault: u32) -> DeclarationKind<'a> {
        *self = Self::new(self.lexer.text(), start, self.arena, self.max_nesting);
        self.eat_classical();
        let (keyword, first) = (self.keyword(), self.advance().kind);
        let mut names = ArenaVec::new_in(self.arena);
        // `lemma name : …` has no keyword, but later declarations will use its name all the same.
        let mut name_is_due = first != TokenKind::Import && (keyword.is_some() || first.is_name());
        let mut in_binders = false;
        while !(self.at(TokenKind::End) || self.previous_end >= fault && self.at_next_declaration()) {
            let has_functions = matches!(keyword, Some(Keyword::Def | Keyword::Pred));
            let (kind, joins) = (self.token.kind, has_functions && self.at_joined_function());
            if name_is_due && kind.is_name() {
                names.push(self.take_name());
            } else {
                self.advance();
            }
            let starts_constructor = matches!(kind, TokenKind::Equal | TokenKind::Assign | TokenKind::Bar);
            in_binders = matches!(kind, TokenKind::Forall | TokenKind::Exists) || in_binders && kind != TokenKind::Dot;
            let starts_rule = matches!(kind, TokenKind::OpenBrace | TokenKind::Comma | TokenKind::Semicolon)
                && !in_binders
                && self.following().kind == TokenKind::Colon;
            name_is_due = joins
                || keyword == Some(Keyword::Data) && starts_constructor
                || keyword == Some(Keyword::Inductive) && starts_rule;
        }
        DeclarationKind::Broken { keyword, names: names.into_bump_slice() }
    }

    /// Whether this `and` starts a function: a `:=` comes before the declaration ends.
    fn at_joined_function(&self) -> bool {
        let ends = |kind: &TokenKind| matches!(kind, TokenKind::Assign | TokenKind::Semicolon);
        self.at_contextual("and") && { self.lexer }.map(|it| it.kind).take(256).find(ends) == Some(TokenKind::Assign)
    }

    /// Whether `sort name` or `inductive name` stands where a declaration may have ended.
    fn at_contextual_declaration(&self) -> bool {
        (self.at_contextual("sort") || self.at_contextual("inductive"))
            && self.text(Span::new(0, self.previous_end)).ends_with([';', '}'])
    }

    /// Whether a declaration starts here, as opposed to a reserved word having been used as a name.
    pub fn at_next_declaration(&self) -> bool {
        if self.token.kind.keyword().is_none() {
            return self.at_contextual_declaration() || self.at_classical();
        }
        let (before, gap) = (Span::new(0, self.previous_end), Span::new(self.previous_end, self.token.span.start));
        let following = self.following().kind;
        following.is_name()
            || following == TokenKind::String
            || self.text(gap).ends_with(is_line_end)
            || self.text(before).ends_with(';') && following.is_reserved_word()
    }
}
