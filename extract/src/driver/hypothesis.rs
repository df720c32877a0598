//! Realizers of hypotheses that nobody has proved. They evaluate each instance as it is taken, and abort at a false one.

use hae_kernel::{Error, Expression, Formula, Head, deep};

use super::{Builder, Outcome};
use crate::{Constant, Event, ExtractError, OpenFormula, Term};

impl Builder<'_> {
    /// A value of type `|formula|`. With a `bound`, witnesses are looked for below it.
    pub(super) fn supposed(&mut self, formula: &Formula, bound: Option<&Expression>) -> Outcome {
        let outer = self.enter(&formula.clone().into());
        let realizer = self.supposed_by_form(formula, bound);
        self.enclosing = outer;
        realizer
    }

    fn supposed_by_form(&mut self, formula: &Formula, bound: Option<&Expression>) -> Outcome {
        let program = self.program;
        if self.is_instance(formula)? {
            let failure = self.abort(formula, Event::FalseHypothesis);
            return Ok(program.conditional(program.logic(formula.clone()), program.canonical(formula), failure));
        }
        let exposed = self.exposed(formula)?;
        deep(|| match (exposed.head(), exposed.parts(), bound) {
            (Head::Forall(binder), [body], _) => self
                .for_variable(binder, |builder, x| Ok(program.unit(builder.supposed(&body.instantiate(&[x]), bound)?))),
            (Head::And, [a, b], _) => Ok(program.pair(self.supposed(a, bound)?, self.supposed(b, bound)?)),
            (Head::Implies, [a, b], _) if self.is_decidable(a)? => {
                Ok(program.under_premise(a, b, program.unit(self.supposed(b, bound)?)))
            }
            (_, _, Some(bound)) => self.sought(formula, bound).map_err(|error| match error {
                // A part cannot be shown without the quantifiers that bind its variables.
                ExtractError::NotSearchable(part, _) if part.loose_range() > 0 => self.not_searchable(formula),
                other => other,
            }),
            (_, _, None) => Err(self.not_searchable(formula)),
        })
    }

    /// Whether to evaluate `formula` whole. Even a bounded `forall` waits for its instances, which may be many.
    fn is_instance(&self, formula: &Formula) -> Result<bool, Error> {
        Ok(!self.has_universal(formula)? && self.is_decidable(formula)?)
    }

    fn has_universal(&self, formula: &Formula) -> Result<bool, Error> {
        let formula = self.exposed(formula)?;
        deep(|| match (formula.head(), formula.parts()) {
            (Head::And, [a, b]) => Ok(self.has_universal(a)? || self.has_universal(b)?),
            (Head::Implies, [_, b]) => self.has_universal(b),
            (head, _) => Ok(matches!(head, Head::Forall(_))),
        })
    }

    pub(super) fn exposed(&self, formula: &Formula) -> Result<Formula, Error> {
        let mut formula = formula.clone();
        self.program.pay(|budget| {
            budget.spend(8)?;
            while let Head::Call(predicate) = formula.head() {
                formula = predicate.unfold(formula.parts(), budget)?;
            }
            Ok(formula)
        })
    }

    /// Stands where a realizer of `formula` is needed, and there is none.
    pub(super) fn abort(&self, formula: &Formula, failure: impl FnOnce(OpenFormula) -> Event) -> Term {
        let (open, values) = self.close(&self.culprit(formula));
        let signal = self.program.add_signal(failure(open));
        self.program.call(Constant::Abort(signal), &values, self.program.realizer_type(formula))
    }
}
