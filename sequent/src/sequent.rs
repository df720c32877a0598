//! The walker. It goes from a sequent to that of any premise, when asked, at the kernel's cost.
//!
//! Formulas stay [`Delayed`] until a client forces them, and a premise shares its context with the step below it.

use std::rc::Rc;

use hae_kernel::{Budget, Delayed, Derivation, Error, Formula, Limits, Rule, Theorem};

use crate::rules::{Context, Inference, Premise, checked};

/// A step of a derivation, in its context. Clones share it.
#[derive(Clone)]
pub struct Sequent {
    context: Rc<Context>,
    inference: Rc<Inference>,
    used_as: Delayed,
    is_checked: bool,
}

impl Sequent {
    /// The last step of a theorem, which must have kept its derivation. The theorems that it cites are leaves.
    pub fn of(theorem: &Theorem) -> Result<Sequent, Error> {
        Sequent::root(theorem.derivation().ok_or(Error::NoGoal)?, theorem.statement())
    }

    /// The last step of a derivation of `goal` from no hypothesis. An incorrect one may give errors on the way up.
    pub fn root(derivation: &Derivation, goal: &Formula) -> Result<Sequent, Error> {
        Sequent::new(&checked(derivation, goal.clone()), &Rc::default(), &mut unlimited())
    }

    /// The step that proves the premise at `position`.
    pub fn premise(&self, position: usize) -> Result<Sequent, Error> {
        self.premise_within(position, &mut unlimited())
    }

    /// The same, for a client that may walk one derivation many times, and so pays for what is unfolded.
    pub fn premise_within(&self, position: usize, budget: &mut Budget) -> Result<Sequent, Error> {
        Sequent::new(&self.premises()[position], &self.context, budget)
    }

    fn new(premise: &Premise, outer: &Rc<Context>, budget: &mut Budget) -> Result<Sequent, Error> {
        let (context, used_as) = (outer.clone().under(premise), premise.formula.clone());
        let inference = context.infer(&premise.derivation, Some(&used_as), budget)?;
        Ok(Sequent { context, inference, used_as, is_checked: premise.is_checked })
    }

    pub fn derivation(&self) -> &Derivation {
        &self.inference.derivation
    }

    pub fn rule(&self) -> &Rule {
        self.derivation().rule()
    }

    /// In the order in which the rule holds them.
    pub fn premises(&self) -> &[Premise] {
        &self.inference.premises
    }

    /// What the rule concludes. For an introduction or an induction, predicates are unfolded to show the connective.
    pub fn conclusion(&self) -> &Delayed {
        &self.inference.conclusion
    }

    /// What the step below takes it to conclude, which is the same up to computation.
    pub fn used_as(&self) -> &Delayed {
        &self.used_as
    }

    /// The conclusion that the rule states and the goal that it has to meet, unless they are evidently the same.
    pub fn conversion(&self) -> Option<(Formula, Formula)> {
        let is_compared = self.is_checked && self.number().is_some() && !self.conclusion().is_plainly(&self.used_as);
        is_compared.then(|| (self.conclusion().force(), self.used_as.force()))
    }

    /// For a rule that states its conclusion, a number counted from zero in this walk.
    ///
    /// The uses of one derivation in one context have the same number. A client that remembers its results by it
    /// visits no more steps than the kernel did, however much is shared.
    pub fn number(&self) -> Option<usize> {
        self.inference.number
    }
}

/// The kernel has done the same unfolding within its limits already.
fn unlimited() -> Budget {
    Budget::new(Limits { steps: u64::MAX, number_bits: usize::MAX })
}
