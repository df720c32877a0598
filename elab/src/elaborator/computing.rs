//! A formula with an `if` or a `match` stands for what it computes to, as a recursive predicate does on a constructor.

use hae_kernel::{Delayed, Derivation, Formula, Head, Rule, deep};
use hae_package::{Computed, as_bool, exposed_as_written, is_choice};
use hae_sequent::Context;
use hae_sequent::build::{apply, hypothesis};
use hae_syntax::Span;

use super::unknowns::has_unknown;
use super::{Elaborator, Pending, Proved};
use crate::diagnostic::Fallible;

/// Whether a step that takes a connective apart may have to compute first.
#[inline]
pub(super) fn may_compute(formula: &Delayed) -> bool {
    matches!(formula.head(), Head::Call(_) | Head::Equal)
}

impl Elaborator<'_> {
    /// The goal with its connective exposed, and the implications that lead back from that, outermost first.
    #[inline]
    pub(super) fn computed_goal(&mut self, goal: Delayed) -> Fallible<(Delayed, Vec<Derivation>)> {
        self.computed(goal, Computed::backward)
    }

    /// The same for a fact, with the implications that lead on from it in order.
    #[inline]
    pub(super) fn computed_formula(&mut self, formula: Delayed) -> Fallible<(Delayed, Vec<Derivation>)> {
        self.computed(formula, Computed::forward)
    }

    #[inline]
    pub(super) fn computed_fact(&mut self, fact: Proved) -> Fallible<Proved> {
        let (formula, implications) = self.computed_formula(fact.formula)?;
        Ok(Proved { derivation: implications.into_iter().fold(fact.derivation, |proof, it| apply(it, proof)), formula })
    }

    #[inline]
    fn computed(
        &mut self,
        formula: Delayed,
        link: fn(&Computed, &Context) -> Derivation,
    ) -> Fallible<(Delayed, Vec<Derivation>)> {
        if !may_compute(&formula) {
            return Ok((formula, Vec::new()));
        }
        let (mut formula, mut links) = (exposed_as_written(formula.force(), &mut self.budget)?, Vec::new());
        while let Some(computed) = self.computation_step(&formula)? {
            links.push(link(&computed, &Context::new(self.variables.len(), self.hypotheses.len())));
            formula = exposed_as_written(computed.formula, &mut self.budget)?;
        }
        Ok((self.expose(formula.into())?, links))
    }

    /// A hypothesis that is just the test of an `if`, or its denial, decides it.
    fn computation_step(&mut self, formula: &Formula) -> Fallible<Option<Computed>> {
        let hypotheses = &self.hypotheses;
        let known = |test: &Formula| {
            let is_it = |it: &super::Hypothesis| it.formula.head() == test.head() && it.formula.force() == *test;
            hypotheses.iter().rposition(is_it).map(hypothesis)
        };
        Ok(if has_unknown(formula) { None } else { Computed::of(formula, &known, &mut self.budget)? })
    }

    /// Adds each hypothesis again as it computes under its connectives, and goes on with the goal as that does.
    /// `None` if nothing computes.
    pub(super) fn with_arms_chosen(&mut self, first: usize, goal: &Formula, span: Span) -> Fallible<Option<Formula>> {
        let known = self.hypotheses.len();
        for level in first..known {
            let given = self.hypotheses[level].formula.force();
            let formula = self.computed_throughout(&given)?;
            if let Some(implication) = (formula != given).then(|| self.bridge(&given, &formula)).transpose()?.flatten()
            {
                self.keep(
                    "_",
                    Proved { derivation: apply(implication, hypothesis(level)), formula: formula.into() },
                    true,
                    span,
                );
            }
        }
        let formula = self.computed_throughout(goal)?;
        let Some(implication) = (formula != *goal).then(|| self.bridge(&formula, goal)).transpose()?.flatten() else {
            return Ok((self.hypotheses.len() > known).then(|| goal.clone()));
        };
        self.pending.push((Pending::Implication(implication), span));
        Ok(Some(formula))
    }

    fn computed_throughout(&mut self, formula: &Formula) -> Fallible<Formula> {
        self.budget.spend(32)?;
        let exposed = exposed_as_written(formula.clone(), &mut self.budget)?;
        let step = Computed::of(&exposed, &|_| None, &mut self.budget)?
            .filter(|it| is_choice(&exposed) || !is_choice(&it.formula));
        deep(|| match (step, exposed.head()) {
            (Some(computed), _) => self.computed_throughout(&computed.formula),
            (None, Head::And | Head::Or | Head::Implies) if exposed.size() < 4_096 => {
                let parts =
                    exposed.parts().iter().map(|part| self.computed_throughout(part)).collect::<Fallible<_>>()?;
                Ok(Some(exposed.with_parts(parts)).filter(|it| *it != exposed).unwrap_or_else(|| formula.clone()))
            }
            _ => Ok(formula.clone()),
        })
    }

    /// States `found -> goal`, if the two differ only in how far they have computed.
    pub(super) fn bridge(&mut self, found: &Formula, goal: &Formula) -> Fallible<Option<Derivation>> {
        let may_differ = |part: &Formula| {
            is_choice(part) || as_bool(part).is_some() || matches!(part.head(), Head::Call(it) if it.is_predicate())
        };
        if !super::sorting::parts([found, goal]).any(may_differ) {
            return Ok(None);
        }
        Ok(self.carried(found, goal, None).ok().flatten())
    }
}

/// Puts the implications of [`Elaborator::computed_goal`] around a derivation of what is left.
pub(super) fn led_back(implications: Vec<Derivation>, rule: Rule) -> Rule {
    implications.into_iter().rfold(rule, |rule, implication| Rule::ImpliesElimination(implication, rule.into()))
}
