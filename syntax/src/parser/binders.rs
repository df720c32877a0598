//! The grammar of binder groups, and of the patterns that only name things.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Parse};
use super::expressions::Level;
use crate::TokenKind;
use crate::tree::{Annotation, BinderGroup, FunBinder, LetBinding, Name, Pattern};

impl<'a> Cursor<'a> {
    fn names(&mut self) -> Parse<&'a [Name<'a>]> {
        let mut names = ArenaVec::with_capacity_in(1, self.arena);
        names.push(self.binder("a variable")?);
        while self.at_binder() {
            names.push(self.take_name());
        }
        Ok(names.into_bump_slice())
    }

    /// `a b` or `a b: Int`
    pub fn sorted_group(&mut self) -> Parse<BinderGroup<'a>> {
        let names = self.names()?;
        Ok(BinderGroup { names, annotation: self.sort_annotation()?.map_or(Annotation::None, Annotation::Sort) })
    }

    /// `a b`, `a b: Int` or `h: a < b`
    pub fn theorem_group(&mut self) -> Parse<BinderGroup<'a>> {
        let names = self.names()?;
        let annotation = self.eat(TokenKind::Colon).then(|| self.expression()).transpose()?;
        Ok(BinderGroup { names, annotation: annotation.map_or(Annotation::None, Annotation::Sort) })
    }

    /// The binders of a quantifier, and the `.` that ends them.
    pub fn quantifier_binders(&mut self) -> Parse<&'a [BinderGroup<'a>]> {
        let mut groups = ArenaVec::with_capacity_in(1, self.arena);
        loop {
            if self.at(TokenKind::OpenParenthesis) {
                let help = "write `forall a b: Int, n. A`";
                return Err(complaint(self.token.span, "binders are written without parentheses", Some(help)));
            }
            let mut group = self.sorted_group()?;
            if let TokenKind::Less | TokenKind::LessEqual = self.token.kind {
                if let Annotation::Sort(sort) = group.annotation {
                    let help = "a bounded variable is always a `Nat`; for another sort, state the bound in the body";
                    return Err(complaint(sort.span, "a variable has a sort or a bound, not both", Some(help)));
                }
                group.annotation = self.bound()?;
            }
            groups.push(group);
            if !self.eat(TokenKind::Comma) {
                self.expect(TokenKind::Dot, "`,` or `.`")?;
                return Ok(groups.into_bump_slice());
            }
        }
    }

    fn bound(&mut self) -> Parse<Annotation<'a>> {
        let strict = self.advance().kind == TokenKind::Less;
        let outer = std::mem::replace(&mut self.in_bound, true);
        let limit = self.expression_at(Level::Sum)?;
        self.in_bound = outer;
        Ok(Annotation::Bound { strict, limit })
    }

    /// The binders of a `fun`, and the `=>` that ends them.
    pub fn fun_binders(&mut self) -> Parse<&'a [FunBinder<'a>]> {
        let mut binders = ArenaVec::with_capacity_in(4, self.arena);
        loop {
            let group_start = binders.len();
            binders.push(FunBinder { pattern: self.pattern()?, sort: None });
            while self.at_binder() {
                binders.push(FunBinder { pattern: Pattern::Name(self.take_name()), sort: None });
            }
            if self.eat(TokenKind::Colon) {
                let sort = self.sort_in_fun()?;
                binders[group_start..].iter_mut().for_each(|binder| binder.sort = Some(sort));
            }
            if !self.eat(TokenKind::Comma) {
                self.expect(TokenKind::FatArrow, "`,` or `=>`")?;
                return Ok(binders.into_bump_slice());
            }
        }
    }

    #[inline]
    pub fn pattern(&mut self) -> Parse<Pattern<'a>> {
        if self.at(TokenKind::OpenParenthesis) {
            self.tuple_pattern()
        } else {
            self.binder("a name or a pattern").map(Pattern::Name)
        }
    }

    fn tuple_pattern(&mut self) -> Parse<Pattern<'a>> {
        let start = self.token.span.start;
        Ok(match self.nested(|cursor| cursor.parenthesized(Self::pattern))? {
            [only] => *only,
            parts => Pattern::Tuple(parts, self.span_from(start)),
        })
    }

    /// `let x := t`
    pub fn let_binding(&mut self) -> Parse<LetBinding<'a>> {
        self.advance();
        let pattern = self.pattern()?;
        let arguments = if let Pattern::Name(_) = pattern { self.parenthesized(Self::sorted_group)? } else { &[] };
        Ok(LetBinding { pattern, arguments, sort: self.sort_annotation()?, value: self.assigned()? })
    }
}
