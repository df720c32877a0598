//! The grammar of the forms that only proofs have.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Node, Parse};
use super::expressions::Level;
use crate::tree::{CalcStep, ExpressionKind, Induction, Statement, StatementKind, StrongInduction, Tactic};
use crate::{Span, TokenKind};

impl<'a> Cursor<'a> {
    #[inline(never)]
    pub fn cases(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        Ok(ExpressionKind::Cases(self.expression()?, self.arms(1, false)?))
    }

    #[inline(never)]
    pub fn induction(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let subject = self.token.kind.is_name().then(|| self.expression_at(Level::Operand)).transpose()?;
        let patterns =
            if let Some(ExpressionKind::Call(_, arguments)) = subject.map(|it| it.kind) { arguments.len() } else { 1 };
        let generalizes = subject.is_some() && self.at_contextual("generalizing") && self.eat(TokenKind::Name);
        let generalized = if generalizes { self.separated(|cursor| cursor.name("a variable"))? } else { &[] };
        let arms = self.arms(patterns, true)?;
        Ok(ExpressionKind::Induction(self.store(Induction { subject, generalized, arms })))
    }

    #[inline(never)]
    pub fn strong_induction(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let mut variables = ArenaVec::new_in(self.arena);
        variables.push(self.binder("a variable")?);
        self.expect(TokenKind::Comma, "`,` and a name for the induction hypothesis")?;
        let mut hypothesis = self.binder("a name")?;
        while self.eat(TokenKind::Comma) {
            variables.push(std::mem::replace(&mut hypothesis, self.binder("a name")?));
        }
        let measure = self.measure()?;
        self.expect(TokenKind::FatArrow, "`=>`")?;
        let (variables, body) = (variables.into_bump_slice(), self.expression()?);
        Ok(ExpressionKind::StrongInduction(self.store(StrongInduction { variables, hypothesis, measure, body })))
    }

    /// Whether what follows a `by_contra` makes it a keyword: a name, or a tuple of names and then `=>`.
    #[cold]
    pub fn at_pattern_and_arrow(&self) -> bool {
        if self.at_binder() || !self.at(TokenKind::OpenParenthesis) || self.in_measure {
            return self.at_binder() && self.following().kind == TokenKind::FatArrow;
        }
        let (mut lexer, mut depth, mut previous) = (self.lexer, 1_usize, TokenKind::OpenParenthesis);
        while depth > 0 {
            let kind = lexer.significant().kind;
            match kind {
                TokenKind::OpenParenthesis if !previous.is_name() => depth += 1,
                TokenKind::CloseParenthesis => depth -= 1,
                TokenKind::Name | TokenKind::UnicodeName | TokenKind::Underscore | TokenKind::Comma => {}
                _ => return false,
            }
            previous = kind;
        }
        lexer.significant().kind == TokenKind::FatArrow
    }

    #[cold]
    pub fn by_contradiction(&mut self) -> Parse<ExpressionKind<'a>> {
        let pattern = self.pattern()?;
        self.expect(TokenKind::FatArrow, "`=>`")?;
        Ok(ExpressionKind::ByContra(self.store(pattern), self.expression()?))
    }

    #[inline(never)]
    pub fn tactic(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let (name, mut facts) = (self.name("a tactic, such as `arith`")?, &[][..]);
        let only = self.text(self.token.span) == "only" && self.eat(TokenKind::Name);
        if only || self.at(TokenKind::OpenBracket) {
            let open = self.expect(TokenKind::OpenBracket, "`[` and the facts")?.span;
            facts = self.list_until(TokenKind::CloseBracket, Self::expression)?;
            self.close(open, TokenKind::CloseBracket, "`,` or `]`")?;
        }
        Ok(ExpressionKind::By(self.store(Tactic { name, only, facts })))
    }

    #[inline(never)]
    pub fn calculation(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let open = self.expect(TokenKind::OpenBrace, "`{` and the steps")?.span;
        let mut steps = ArenaVec::new_in(self.arena);
        loop {
            steps.push(self.calculation_step()?);
            if !self.eat(TokenKind::Semicolon) || self.at(TokenKind::CloseBrace) {
                self.close(open, TokenKind::CloseBrace, "`;` or `}`")?;
                return Ok(ExpressionKind::Calc(steps.into_bump_slice()));
            }
        }
    }

    fn calculation_step(&mut self) -> Parse<CalcStep<'a>> {
        let claim = self.expression()?;
        match claim.kind {
            ExpressionKind::Binary(relation, left, right) if relation.is_relation() => {
                Ok(CalcStep { span: claim.span, left, relation, right, proof: self.assigned()? })
            }
            _ => {
                let help = "write `calc { a = b := p; _ < c := q; }`";
                Err(complaint(claim.span, "a step of `calc` must relate two terms", Some(help)))
            }
        }
    }

    #[inline(never)]
    pub fn block(&mut self) -> Parse<ExpressionKind<'a>> {
        let open = self.advance().span;
        let mut statements = ArenaVec::new_in(self.arena);
        let conclusion = loop {
            let start = self.token.span.start;
            let kind = match self.token.kind {
                TokenKind::Have => self.have()?,
                TokenKind::Rewrite => self.rewrite()?,
                TokenKind::Let => match self.let_binding()? {
                    binding if self.at(TokenKind::In) => {
                        break self.let_body(binding).map(|kind| self.node(start, kind))?;
                    }
                    binding => StatementKind::Let(binding),
                },
                _ => break self.conclusion()?,
            };
            self.end_statement()?;
            statements.push(Statement { span: self.span_from(start), kind });
        };
        self.eat(TokenKind::Semicolon);
        self.close(open, TokenKind::CloseBrace, "`}` after the proof that ends the block")?;
        Ok(ExpressionKind::Block(statements.into_bump_slice(), conclusion))
    }

    fn have(&mut self) -> Parse<StatementKind<'a>> {
        self.advance();
        let pattern = self.pattern()?;
        let formula = self.eat(TokenKind::Colon).then(|| self.expression()).transpose()?;
        Ok(StatementKind::Have { pattern, formula, proof: self.assigned()? })
    }

    fn rewrite(&mut self) -> Parse<StatementKind<'a>> {
        self.advance();
        let backwards = self.eat(TokenKind::Less);
        if backwards {
            self.expect(TokenKind::Minus, "`<-`")?;
        }
        let equation = self.expression()?;
        let at = self.eat(TokenKind::At).then(|| self.name("a hypothesis")).transpose()?;
        Ok(StatementKind::Rewrite { backwards, equation, at })
    }

    fn end_statement(&mut self) -> Parse<()> {
        if self.eat(TokenKind::Semicolon) {
            return Ok(());
        }
        let mut error = self.unexpected("`;`");
        if self.text(Span::new(self.previous_end, self.token.span.start)).contains(['\n', '\r']) {
            error.span = Span::new(self.previous_end, self.previous_end);
        }
        Err(error)
    }

    fn conclusion(&mut self) -> Parse<Node<'a>> {
        if self.at(TokenKind::CloseBrace) {
            let help = "put `?` here to see the goal";
            return Err(complaint(self.token.span, "a block must end with a proof of its goal", Some(help)));
        }
        self.expression()
    }
}
