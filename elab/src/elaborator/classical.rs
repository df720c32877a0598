//! `em` and `by_contra`, and what keeps a plain theorem within EM1.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use hae_kernel::{Delayed, Derivation, Expression, Formula, Head, Logic, Rule, Side, Theorem, are_opposite};
use hae_notation::Printer;
use hae_package::{Dilemma, StandIns, dilemma};
use hae_syntax::Span;
use hae_syntax::tree::Pattern;
use hae_translate::{Detail, Failure as Untranslated, Translator};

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
        let rule = match StandIns::default().mentions_relation(claim) {
            true => format!(
                "in a plain theorem, `{word}` takes a relation only if its premises are Σ⁰₁ as they are declared; a `Prop` parameter never is"
            ),
            false => format!("in a plain theorem, `{word}` takes only like quantifiers over a decidable formula"),
        };
        mistake("not-decidable", span, format!("`{word}` at {} is beyond EM1", self.inline(claim)))
            .notes([rule])
            .help(MARK_IT)
    }

    /// The theorem that a citation of `theorem` stands for. In a plain theorem, a classical one is its translation.
    pub(super) fn citable(&mut self, theorem: &Theorem, span: Span) -> Fallible<Theorem> {
        if self.is_classical || theorem.logic() != Logic::Peano {
            return Ok(theorem.clone());
        }
        let module = self.scope.module;
        let mut translator = module.translator.lock().unwrap_or_else(PoisonError::into_inner);
        let fresh = || Box::new(Translator::new(module.options.limits, Detail::Nothing));
        translator.get_or_insert_with(fresh).for_citation(theorem).map_err(|failure| match failure {
            Untranslated::NotConcrete(obstacle) => {
                let part = Printer::new(&self.scope, &obstacle.variables).brief(&obstacle.part);
                let message =
                    format!("a plain theorem cannot cite the classical `{}`, which is not concrete", theorem.name());
                mistake("not-concrete", span, message)
                    .notes([obstacle.reason(&part)])
                    .help("make this a `classical theorem` too")
            }
            Untranslated::NoDerivation(lemma) => {
                module.lacked_derivation.store(true, Relaxed);
                mistake("rests-on-error", span, format!("the translation needs the proof of `{}`", lemma.name()))
            }
            Untranslated::Refused(refusal) => Failure::from(refusal).at(span),
        })
    }
}
