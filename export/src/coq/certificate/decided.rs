//! Proofs that canonical realizers realize true decidable formulas.

use hae_kernel::{Bounded, Formula, Head, deep, unfold_predicates};
use hae_sequent::is_atom;

use super::Certifier;
use crate::coq::Result;
use crate::coq::code::{Code, apply, code};
use crate::coq::expression::{Range, matrix};
use crate::coq::sequent::at;

impl Certifier<'_> {
    /// From a proof of a decidable formula, a proof that its canonical realizer realizes it.
    pub(super) fn canonically(&mut self, formula: &Formula, truth: Code) -> Result<Code> {
        Ok(apply!("Hae.realized", self.decided(formula)?, truth))
    }

    /// A proof of `Hae.Decided`, whose type holds the canonical realizer and the refutation.
    pub(super) fn decided(&mut self, formula: &Formula) -> Result<Code> {
        let formula = unfold_predicates(formula, &mut self.writer.budget)?;
        self.grow(1)?;
        deep(|| match (formula.head(), formula.parts()) {
            _ if is_atom(&formula) => Ok(apply!(code!("Hae.decided_atom", self.in_state()), self.term(&formula)?)),
            (head @ (Head::And | Head::Or | Head::Implies), [left, right]) => {
                let mut premises = vec![self.decides(left)?, self.decided(left)?, self.decided(right)?];
                let lemma = match head {
                    Head::And => "Hae.decided_and",
                    Head::Or => "Hae.decided_or",
                    _ if is_atom(left) => "Hae.decided_given",
                    _ if *right.head() == Head::False => "Hae.decided_not",
                    _ => {
                        premises.push(self.node(self.program.dummy(self.program.realizer_type(right)))?);
                        "Hae.decided_implies"
                    }
                };
                Ok(Code::from(lemma).apply(premises))
            }
            (head, _) => {
                let (range, body) = (Range::of(&formula)?, matrix(&formula));
                let is_inclusive = Bounded::of(&formula).is_some_and(|bounded| bounded.inclusive);
                let bound =
                    apply!(if is_inclusive { "Hae.range_up_to" } else { "Hae.range_below" }, self.term(&range.limit)?);
                let each = self.nested(|this| {
                    let (variable, binder) = this.variable("i", &hae_kernel::Sort::Nat)?;
                    Ok(Code::function([binder], this.decided(&at(&body, &variable))?))
                })?;
                let lemma = if matches!(head, Head::Forall(_)) { "Hae.decided_all" } else { "Hae.decided_some" };
                Ok(apply!(lemma, bound, self.decides_each(&range.body)?, each))
            }
        })
    }
}
