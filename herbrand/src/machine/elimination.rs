//! The eliminations that take one path.

use hae_kernel::{Formula, Rule, Side, Term};
use hae_sequent::build::hypothesis;

use super::path::Origin;
use super::value::{Form, Next, Value};
use super::{Machine, Outcome};
use crate::error::{ILL_FORMED, Result};

impl Machine {
    pub(super) fn project(&mut self, pair: Value, side: Side, next: Next) -> Outcome {
        if let Form::Pair(left, right) = pair.form() {
            return self.give(&next, side.choose((left, right)).clone());
        }
        let (level, formula) = self.fact(&pair)?;
        let part = formula.parts()[side.choose((0, 1))].clone();
        self.have(part, Rule::AndElimination(side, hypothesis(level)), Origin::Derived, next)
    }

    pub(super) fn instantiate(&mut self, function: Value, term: Term, next: Next) -> Outcome {
        if let Form::Universal(body) = function.form() {
            return self.step(|machine| body(machine, term, next));
        }
        let (level, formula) = self.fact(&function)?;
        let instance = formula.parts()[0].instantiate(std::slice::from_ref(&term));
        self.have(instance, Rule::ForallElimination(hypothesis(level), term), Origin::Given, next)
    }

    pub(super) fn apply(&mut self, function: Value, argument: Value, next: Next) -> Outcome {
        if let Form::Implication(body) = function.form() {
            return self.step(|machine| body(machine, argument, next));
        }
        let (level, formula) = self.fact(&function)?;
        let detach = shared!([formula, next], |machine, settled| {
            let premise = Value::proof(&settled, &mut machine.budget)?.ok_or(ILL_FORMED)?;
            machine.have(
                formula.parts()[1].clone(),
                Rule::ImpliesElimination(hypothesis(level), premise),
                Origin::Given,
                next,
            )
        });
        self.settle(&formula.parts()[0], argument, false, detach)
    }

    /// The level of a fact, and its formula with the connective showing.
    pub(super) fn fact(&mut self, value: &Value) -> Result<(usize, Formula)> {
        let level = Self::level(value)?;
        Ok((level, self.exposed(&self.known[level].formula.clone())?))
    }
}
