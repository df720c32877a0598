//! `em` and `by_contra`, and what keeps a plain theorem within EM1.

use hae_kernel::{Delayed, Derivation, Expression, Formula, Head, Logic, Rule, Side, Theorem, are_opposite};
use hae_package::{Dilemma, dilemma};
use hae_syntax::Span;
use hae_syntax::tree::Pattern;

use super::pattern::hypothesis_name;
use super::{Elaborator, Ground, Node, Proved, step};
use crate::diagnostic::{Failure, Fallible, mistake};

const MARK_IT: &str = "write `classical theorem` to use the excluded middle at any formula";

impl<'a> Elaborator<'a> {
    /// `em(claim)`
    pub(super) fn excluded_middle(&mut self, span: Span, claim: Node<'a>) -> Fallible<Proved> {
        let formula = self.formula(claim)?;
        let Dilemma { derivation, formula, .. } = self.dilemma(span, &formula, "em", claim.span)?;
        Ok(Proved { derivation, formula: formula.into() })
    }

    /// `by_contra pattern => body` is `cases em(goal)`, with the dual's case shown absurd.
    pub(super) fn by_contradiction(
        &mut self,
        span: Span,
        pattern: &'a Pattern<'a>,
        body: Node<'a>,
        goal: Delayed,
    ) -> Fallible<Derivation> {
        let heading = Span::new(span.start, pattern.span().end);
        let Dilemma { derivation, formula, side, .. } = self.dilemma(span, &goal.force(), "by_contra", heading)?;
        let (outside, patterns) = (self.checkpoint(), std::slice::from_ref(pattern));
        self.assume(patterns, formula.parts()[side.choose((1, 0))].clone().into(), Ground::Unknown)?;
        let refutation = self.check(body, Expression::truth(false).into())?;
        let denied = (hypothesis_name(patterns), self.discharge(outside, step(Rule::Absurdity(refutation), span)));
        let granted = ("goal".into(), step(Rule::Hypothesis(outside.hypotheses), span));
        let (left, right) = if side == Side::Left { (granted, denied) } else { (denied, granted) };
        Ok(step(Rule::OrElimination(derivation, left, right), span))
    }

    /// `kernel::opposites(A \/ B)`, the kernel's own rule.
    pub(super) fn opposites(&mut self, span: Span, choice: Node<'a>) -> Fallible<Proved> {
        let formula = self.formula(choice)?;
        match (formula.head(), formula.parts()) {
            (Head::Or, [left, right]) if are_opposite(left, right, &mut self.budget)? => {}
            _ => return Err(mistake("wrong-fact", choice.span, "this is no disjunction of two opposite formulas")),
        }
        if !self.is_classical {
            return Err(mistake("not-decidable", span, "a plain theorem cannot use this rule").help(MARK_IT));
        }
        Ok(Proved { derivation: step(Rule::ExcludedMiddle(formula.clone()), span), formula: formula.into() })
    }

    fn dilemma(&mut self, span: Span, claim: &Formula, word: &str, blamed: Span) -> Fallible<Dilemma> {
        let (context, mark) = ([self.variables.len(), self.hypotheses.len()], step(Rule::Truth, span).mark());
        match dilemma(claim, context, mark, &mut self.budget)? {
            Dilemma { logic: Logic::Peano, .. } if !self.is_classical => Err(self.beyond_em1(blamed, word, claim)),
            allowed => Ok(allowed),
        }
    }

    #[cold]
    fn beyond_em1(&mut self, span: Span, word: &str, claim: &Formula) -> Failure {
        let rule = format!("in a plain theorem, `{word}` takes only like quantifiers over a decidable formula");
        mistake("not-decidable", span, format!("`{word}` at {} is beyond EM1", self.inline(claim)))
            .notes([rule])
            .help(MARK_IT)
    }

    /// The theorem that a citation of `theorem` stands for.
    pub(super) fn citable(&mut self, theorem: &Theorem, span: Span) -> Fallible<Theorem> {
        if self.is_classical || theorem.logic() != Logic::Peano {
            return Ok(theorem.clone());
        }
        let message = format!("a plain theorem cannot cite `{}`, which is classical", theorem.name());
        Err(mistake("not-decidable", span, message).help(MARK_IT))
    }
}
