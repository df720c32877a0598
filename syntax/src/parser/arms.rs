//! The grammar of the arms of a case split, and of their patterns.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Parse};
use crate::tree::{Arm, Pattern};
use crate::{Span, TokenKind};

impl<'a> Cursor<'a> {
    /// `{ patterns => body, … }`, for so many subjects. Those of an induction may name hypotheses before the `=>`.
    pub fn arms(&mut self, subjects: usize, of_induction: bool) -> Parse<&'a [Arm<'a>]> {
        let open = self.expect(TokenKind::OpenBrace, "`{` and the cases")?.span;
        let in_bound = std::mem::take(&mut self.in_bound);
        let arms = self.list_until(TokenKind::CloseBrace, |cursor| cursor.arm(subjects, of_induction))?;
        self.in_bound = in_bound;
        self.close(open, TokenKind::CloseBrace, "`,` and the next case, or `}`")?;
        Ok(arms)
    }

    fn arm(&mut self, subjects: usize, of_induction: bool) -> Parse<Arm<'a>> {
        let start = self.token.span.start;
        let pattern = if subjects == 1 { self.alternatives()? } else { self.row(subjects, of_induction)? };
        let span = self.span_from(start);
        let mut hypotheses = ArenaVec::new_in(self.arena);
        while of_induction && self.eat(TokenKind::Comma) {
            hypotheses.push(self.pattern()?);
        }
        if self.at(TokenKind::If) {
            let help = "test with `if` after the `=>`";
            return Err(complaint(self.token.span, "a case has no guard", Some(help)));
        }
        self.expect(TokenKind::FatArrow, "`=>`")?;
        Ok(Arm { span, pattern, hypotheses: hypotheses.into_bump_slice(), body: self.expression()? })
    }

    /// The patterns for several subjects. Their number tells `0 | 1, x` from `0, _ | _, 0`.
    fn row(&mut self, subjects: usize, of_induction: bool) -> Parse<Pattern<'a>> {
        let start = self.token.span.start;
        let mut cells = vec![self.between_bars()?];
        while (!of_induction || cells.len() < subjects) && self.eat(TokenKind::Comma) {
            cells.push(self.between_bars()?);
        }
        let (span, is_whole) = (self.span_from(start), |it: &Pattern| match it {
            Pattern::Tuple(parts, _) => parts.len() == subjects,
            _ => it.is_wildcard(),
        });
        if cells.len() == subjects {
            return Ok(Pattern::Tuple(self.arena.alloc_slice_fill_iter(cells.iter().map(|it| either(it))), span));
        }
        if cells.len() == 1 && cells[0].iter().all(is_whole) {
            return Ok(either(cells[0]));
        }
        let mut rows = vec![Vec::new()];
        for (position, pattern) in cells.iter().flat_map(|cell| cell.iter().enumerate()) {
            rows.extend((position > 0).then(Vec::new));
            rows.last_mut().into_iter().for_each(|row| row.push(*pattern));
        }
        if rows.iter().any(|row| row.len() != subjects) {
            let message = format!("there are {subjects} subjects, so a case needs {subjects} patterns");
            return Err(complaint(span, message, Some("separate them by commas; `_` fits anything")));
        }
        let rows = rows.iter().map(|row| Pattern::Tuple(self.arena.alloc_slice_copy(row), covering(row)));
        Ok(Pattern::Alternatives(self.arena.alloc_slice_fill_iter(rows), span))
    }

    fn alternatives(&mut self) -> Parse<Pattern<'a>> {
        self.between_bars().map(either)
    }

    fn between_bars(&mut self) -> Parse<&'a [Pattern<'a>]> {
        let mut patterns = ArenaVec::with_capacity_in(1, self.arena);
        loop {
            patterns.push(self.nested(Self::offset_pattern)?);
            if !self.eat(TokenKind::Bar) {
                return Ok(patterns.into_bump_slice());
            }
        }
    }

    fn offset_pattern(&mut self) -> Parse<Pattern<'a>> {
        let start = self.token.span.start;
        let mut pattern = self.simple_pattern()?;
        while self.eat(TokenKind::Plus) {
            let digits = self.digits("a numeral, as in `m + 2`")?;
            pattern = Pattern::Offset(self.store(pattern), digits, self.span_from(start));
            self.deepen()?;
        }
        if let TokenKind::DoublePlus | TokenKind::DoubleColon = self.token.kind {
            let help = "`[x, ..rest]` takes the first element off a list";
            return Err(complaint(self.token.span, "this is no pattern", Some(help)));
        }
        Ok(pattern)
    }

    fn simple_pattern(&mut self) -> Parse<Pattern<'a>> {
        let start = self.token.span.start;
        Ok(match self.token.kind {
            TokenKind::Underscore => Pattern::Name(self.take_name()),
            TokenKind::True | TokenKind::False => Pattern::Truth(self.at(TokenKind::True), self.advance().span),
            TokenKind::Numeral => Pattern::Numeral(self.digits("a numeral")?, self.span_from(start)),
            TokenKind::Minus => {
                self.advance();
                let digits = self.digits("a numeral")?;
                Pattern::Numeral(self.arena.alloc_str(&format!("-{digits}")), self.span_from(start))
            }
            TokenKind::OpenBracket => {
                let (items, rest) = self.bracketed_list(Self::alternatives)?;
                Pattern::List(items, rest.map(|rest| self.store(rest)), self.span_from(start))
            }
            TokenKind::OpenParenthesis => match self.parenthesized(Self::alternatives)? {
                [only] => *only,
                parts => Pattern::Tuple(parts, self.span_from(start)),
            },
            _ => {
                let path = self.path("a pattern")?;
                if path.module.is_none() && !self.at(TokenKind::OpenParenthesis) {
                    return Ok(Pattern::Name(path.name));
                }
                let fields = if self.eat_empty_parentheses() { &[] } else { self.parenthesized(Self::alternatives)? };
                Pattern::Constructor(self.store(path), fields, self.span_from(start))
            }
        })
    }

    fn eat_empty_parentheses(&mut self) -> bool {
        self.at(TokenKind::OpenParenthesis)
            && self.following().kind == TokenKind::CloseParenthesis
            && self.eat(TokenKind::OpenParenthesis)
            && self.eat(TokenKind::CloseParenthesis)
    }
}

fn either<'a>(patterns: &'a [Pattern<'a>]) -> Pattern<'a> {
    if let [only] = patterns { *only } else { Pattern::Alternatives(patterns, covering(patterns)) }
}

fn covering(patterns: &[Pattern]) -> Span {
    patterns[0].span().to(patterns[patterns.len() - 1].span())
}
