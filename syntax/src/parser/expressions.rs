//! The grammar of operators and of the forms that terms, formulas and proofs have in common.

use bumpalo::collections::Vec as ArenaVec;

use super::complaints::complaint;
use super::cursor::{Cursor, Node, Parse};
use crate::tree::{Assignment, Expression, ExpressionKind, If, LetBinding, Match, Name, Operator, Quantifier};
use crate::{Span, TokenKind};

/// How tightly an operator binds, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Iff,
    Implies,
    Or,
    And,
    Relation,
    Append,
    Sum,
    Product,
    Power,
    Operand,
}

impl Operator {
    pub(crate) fn level(self) -> Level {
        match self {
            Self::Iff => Level::Iff,
            Self::Implies => Level::Implies,
            Self::Or => Level::Or,
            Self::And => Level::And,
            Self::Append => Level::Append,
            Self::Add | Self::Subtract => Level::Sum,
            Self::Multiply | Self::Divide | Self::Remainder => Level::Product,
            Self::Power => Level::Power,
            _ => Level::Relation,
        }
    }

    /// The operator that a token is, if it is one.
    #[inline]
    pub fn of(kind: TokenKind) -> Option<Self> {
        Some(match kind {
            TokenKind::Iff => Self::Iff,
            TokenKind::Arrow => Self::Implies,
            TokenKind::Or => Self::Or,
            TokenKind::And => Self::And,
            TokenKind::Equal => Self::Equal,
            TokenKind::NotEqual => Self::NotEqual,
            TokenKind::Less => Self::Less,
            TokenKind::LessEqual => Self::LessEqual,
            TokenKind::Greater => Self::Greater,
            TokenKind::GreaterEqual => Self::GreaterEqual,
            TokenKind::DoublePlus => Self::Append,
            TokenKind::Plus => Self::Add,
            TokenKind::Minus => Self::Subtract,
            TokenKind::Star => Self::Multiply,
            TokenKind::Slash => Self::Divide,
            TokenKind::Percent => Self::Remainder,
            TokenKind::Caret => Self::Power,
            _ => return None,
        })
    }
}

impl Level {
    /// The loosest operator that may stand in the right operand: this level again where it associates to the right.
    fn of_right_operand(self) -> Self {
        match self {
            Self::Iff => Self::Implies,
            Self::Relation => Self::Append,
            Self::Sum => Self::Product,
            Self::Product => Self::Power,
            _ => self,
        }
    }
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn expression(&mut self) -> Parse<Node<'a>> {
        self.expression_at(Level::Iff)
    }

    /// An expression whose outermost operators bind at least as tightly as `loosest`.
    pub fn expression_at(&mut self, loosest: Level) -> Parse<Node<'a>> {
        self.nested(|cursor| cursor.operations(loosest))
    }

    #[inline]
    fn operations(&mut self, loosest: Level) -> Parse<Node<'a>> {
        let start = self.token.span.start;
        let mut left = self.operand()?;
        while let Some(operator) = Operator::of(self.token.kind).filter(|operator| operator.level() >= loosest) {
            let level = operator.level();
            self.advance();
            let right = self.expression_at(level.of_right_operand())?;
            left = self.node(start, ExpressionKind::Binary(operator, left, right));
            if let (Level::Iff | Level::Relation, Some(next)) = (level, Operator::of(self.token.kind))
                && next.level() == level
            {
                return Err(self.not_associative(operator, next));
            }
            // A chain that associates to the left makes the tree deeper without any recursion here.
            self.deepen()?;
        }
        Ok(left)
    }

    #[inline]
    fn operand(&mut self) -> Parse<Node<'a>> {
        let start = self.token.span.start;
        let mut operand = match self.token.kind {
            TokenKind::Name | TokenKind::UnicodeName => self.reference()?,
            TokenKind::OpenParenthesis => self.parentheses()?,
            _ => self.form().map(|kind| self.node(start, kind))?,
        };
        loop {
            let kind = match self.token.kind {
                TokenKind::OpenParenthesis => ExpressionKind::Call(operand, self.parenthesized(Self::expression)?),
                TokenKind::Dot if !self.in_bound => ExpressionKind::Projection(operand, self.component(operand)?),
                _ => return Ok(operand),
            };
            operand = self.node(start, kind);
            self.deepen()?;
        }
    }

    /// An operand that a reserved word or a symbol announces.
    #[inline(never)]
    fn form(&mut self) -> Parse<ExpressionKind<'a>> {
        match self.token.kind {
            TokenKind::Numeral => self.digits("a numeral").map(ExpressionKind::Numeral),
            TokenKind::OpenBracket => {
                self.bracketed_list(Self::expression).map(|(items, rest)| ExpressionKind::List(items, rest))
            }
            TokenKind::Underscore => Ok(self.constant(ExpressionKind::Wildcard)),
            TokenKind::Question => Ok(self.constant(ExpressionKind::Hole)),
            TokenKind::True => Ok(self.constant(ExpressionKind::True)),
            TokenKind::False => Ok(self.constant(ExpressionKind::False)),
            TokenKind::Tilde => self.prefixed(Level::Relation).map(ExpressionKind::Not),
            TokenKind::Minus => self.prefixed(Level::Power).map(ExpressionKind::Negate),
            TokenKind::Unfold => self.prefixed(Level::Operand).map(ExpressionKind::Unfold),
            TokenKind::Forall => self.quantified(Quantifier::Forall),
            TokenKind::Exists => self.quantified(Quantifier::Exists),
            TokenKind::Fun => self.function(),
            TokenKind::If => self.conditional(),
            TokenKind::Let => self.let_binding().and_then(|binding| self.let_body(binding)),
            TokenKind::Match => self.case_split(),
            TokenKind::Cases => self.cases(),
            TokenKind::Induction => self.induction(),
            TokenKind::StrongInduction => self.strong_induction(),
            TokenKind::Calc => self.calculation(),
            TokenKind::OpenBrace => self.block(),
            TokenKind::By => self.tactic(),
            _ => Err(self.unexpected("a term, a formula or a proof")),
        }
    }

    fn constant(&mut self, kind: ExpressionKind<'a>) -> ExpressionKind<'a> {
        self.advance();
        kind
    }

    fn prefixed(&mut self, loosest: Level) -> Parse<Node<'a>> {
        self.advance();
        self.expression_at(loosest)
    }

    /// `name`, `module::name`, and either with `[…]`.
    #[inline]
    fn reference(&mut self) -> Parse<Node<'a>> {
        let name = self.take_name();
        if name.text == "by_contra" && self.at_pattern_and_arrow() {
            return self.by_contradiction().map(|kind| self.node(name.span.start, kind));
        }
        if let TokenKind::DoubleColon | TokenKind::OpenBracket = self.token.kind {
            return self.compound_reference(name);
        }
        Ok(self.node(name.span.start, ExpressionKind::Name(name.text)))
    }

    #[inline(never)]
    fn compound_reference(&mut self, first: Name<'a>) -> Parse<Node<'a>> {
        let path = self.path_from(first).map(|path| self.store(path))?;
        if !self.at(TokenKind::OpenBracket) {
            return Ok(self.node(first.span.start, ExpressionKind::Qualified(path)));
        }
        let open = self.advance().span;
        let assignments = self.list_until(TokenKind::CloseBracket, |cursor| {
            Ok(Assignment { parameter: cursor.name("the name of a parameter")?, value: cursor.assigned()? })
        })?;
        self.close(open, TokenKind::CloseBracket, "`,` or `]`")?;
        Ok(self.node(first.span.start, ExpressionKind::Instance(path, assignments)))
    }

    /// `(a)`, `(a, b, …)` or `(p : A)`.
    #[inline]
    fn parentheses(&mut self) -> Parse<Node<'a>> {
        let (open, in_bound) = (self.advance().span, std::mem::take(&mut self.in_bound));
        let first = self.expression()?;
        let kind = if self.eat(TokenKind::Colon) {
            Some(ExpressionKind::Ascription(first, self.expression()?))
        } else if self.eat(TokenKind::Comma) && !self.at(TokenKind::CloseParenthesis) {
            let mut parts = ArenaVec::with_capacity_in(2, self.arena);
            parts.push(first);
            Some(ExpressionKind::Tuple(self.extend_list(parts, TokenKind::CloseParenthesis, Self::expression)?))
        } else {
            None
        };
        self.in_bound = in_bound;
        self.close(open, TokenKind::CloseParenthesis, "`)`")?;
        Ok(kind.map_or(first, |kind| self.node(open.start, kind)))
    }

    fn component(&mut self, operand: Node<'a>) -> Parse<usize> {
        let dot = self.advance().span;
        if matches!(operand.kind, ExpressionKind::Numeral(_)) && self.at(TokenKind::Numeral) {
            return Err(complaint(operand.span.to(self.token.span), "a numeral is a whole number", None));
        }
        let Some(index) = self.text(self.token.span).parse().ok().and_then(|number: usize| number.checked_sub(1))
        else {
            let help = match self.token.kind {
                TokenKind::Numeral => "parts are counted from 1",
                _ if self.text(Span::new(0, operand.span.start)).ends_with('.') => "in a bound, write `(p.1)`",
                _ if self.token.span.start == dot.end => "a module's name is followed by `::`",
                _ => "a declaration ends with `;`",
            };
            return Err(complaint(dot, "expected the number of a part after this `.`", Some(help)));
        };
        self.advance();
        Ok(index)
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Parse<ExpressionKind<'a>> {
        self.advance();
        Ok(ExpressionKind::Quantified(quantifier, self.quantifier_binders()?, self.expression()?))
    }

    fn function(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        Ok(ExpressionKind::Fun(self.fun_binders()?, self.expression()?))
    }

    #[inline(never)]
    fn conditional(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let named = self.at_binder() && self.following().kind == TokenKind::Colon;
        let hypothesis = named.then(|| self.take_name());
        if named {
            self.advance();
        }
        let condition = self.expression()?;
        self.expect(TokenKind::Then, "`then`")?;
        let then = self.expression()?;
        self.expect(TokenKind::Else, "`else`")?;
        // A term ends before a relation. A proof has no operators, and so extends as far as it can.
        // So does a formula, where the part after `then` shows that it is one.
        let otherwise = if looks_like_formula(then) { self.expression() } else { self.expression_at(Level::Append) }?;
        Ok(ExpressionKind::If(self.store(If { hypothesis, condition, then, otherwise })))
    }

    /// The `in u` of `let x := t in u`.
    pub fn let_body(&mut self, binding: LetBinding<'a>) -> Parse<ExpressionKind<'a>> {
        self.expect(TokenKind::In, "`in`")?;
        Ok(ExpressionKind::Let(self.store(binding), self.expression_at(Level::Append)?))
    }

    #[inline(never)]
    fn case_split(&mut self) -> Parse<ExpressionKind<'a>> {
        self.advance();
        let subjects = self.separated(Self::expression)?;
        let named = self.eat(TokenKind::As).then(|| self.separated(|it| it.binder("a name for the equation")));
        let equations = named.transpose()?.unwrap_or_default();
        if let Some(last) = equations.last().filter(|_| equations.len() != subjects.len()) {
            return Err(complaint(equations[0].span.to(last.span), "`as` takes one name for each subject", None));
        }
        let arms = self.arms(subjects.len(), false)?;
        Ok(ExpressionKind::Match(self.store(Match { subjects, equations, arms })))
    }
}

fn looks_like_formula(mut expression: &Expression) -> bool {
    use ExpressionKind::*;
    while let If(conditional) = expression.kind {
        expression = conditional.then;
    }
    match expression.kind {
        Binary(operator, ..) => operator.level() <= Level::Relation,
        kind => matches!(kind, True | False | Not(_) | Quantified(..)),
    }
}
