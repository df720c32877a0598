//! The grammar of everything that binds names: binder groups, patterns and the arms of a case split.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Parse};
use super::expressions::Level;
use crate::TokenKind;
use crate::tree::{Annotation, Arm, BinderGroup, FunBinder, Label, LetBinding, Name, Path, Pattern};

impl<'a> Cursor<'a> {
    pub fn sort(&mut self) -> Parse<Path<'a>> {
        self.path("a sort")
    }

    /// An optional `: sort`.
    #[inline]
    pub fn sort_annotation(&mut self) -> Parse<Option<&'a Path<'a>>> {
        self.eat(TokenKind::Colon).then(|| self.sort().map(|sort| self.store(sort))).transpose()
    }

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
                    return Err(complaint(sort.span(), "a variable has a sort or a bound, not both", Some(help)));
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
            if let Some(sort) = self.sort_annotation()? {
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
        Ok(LetBinding { name: self.binder("a name")?, sort: self.sort_annotation()?, value: self.assigned()? })
    }

    /// `{ label(fields) => body, … }`. Those of an induction may name hypotheses before the `=>`.
    pub fn arms(&mut self, of_induction: bool) -> Parse<&'a [Arm<'a>]> {
        let open = self.expect(TokenKind::OpenBrace, "`{` and the cases")?.span;
        let arms = self.list_until(TokenKind::CloseBrace, |cursor| cursor.arm(of_induction))?;
        self.close(open, TokenKind::CloseBrace, "`,` and the next case, or `}`")?;
        Ok(arms)
    }

    fn arm(&mut self, of_induction: bool) -> Parse<Arm<'a>> {
        let start = self.token.span.start;
        let label = self.label()?;
        let fields = if let Label::Named(_) = label { self.parenthesized(Self::field)? } else { &[] };
        let span = self.span_from(start);
        let mut hypotheses = ArenaVec::new_in(self.arena);
        while of_induction && self.eat(TokenKind::Comma) {
            hypotheses.push(self.pattern()?);
        }
        self.expect(TokenKind::FatArrow, "`=>`")?;
        Ok(Arm { span, label, fields, hypotheses: hypotheses.into_bump_slice(), body: self.expression()? })
    }

    fn label(&mut self) -> Parse<Label<'a>> {
        if self.eat(TokenKind::Underscore) {
            return Ok(Label::Wildcard);
        }
        if !self.at(TokenKind::Numeral) {
            return self.path("a case").map(Label::Named);
        }
        let span = self.advance().span;
        if self.text(span).bytes().all(|digit| matches!(digit, b'0' | b'_')) {
            return Ok(Label::Zero);
        }
        let help = "the cases of a `Nat` are `0` and `S(m)`; test for another number with `if`";
        Err(complaint(span, "`0` is the only numeral that is a pattern", Some(help)))
    }

    fn field(&mut self) -> Parse<Pattern<'a>> {
        let pattern = (!self.at(TokenKind::Numeral)).then(|| self.pattern()).transpose()?;
        pattern.filter(|_| !self.at(TokenKind::OpenParenthesis)).ok_or_else(|| {
            let help = "give the field a name, and split on that name inside the case";
            complaint(self.token.span, "a pattern is only one constructor deep", Some(help))
        })
    }
}
