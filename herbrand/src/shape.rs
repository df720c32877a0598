//! The kinds of formula that a run tells apart.

use hae_kernel::{Budget, Error, Formula, Head, deep, is_decidable};
use hae_sequent::exposed;

/// How a formula is built from decidable ones, besides by `/\`.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// By `exists` and `\/`.
    Answer,
    /// By `forall` and `D ->`, with no witness or choice even in a decidable part. Any proof of it will do for any other.
    Universal,
    /// By all four.
    Hypothesis,
}

impl Shape {
    pub fn fits(self, formula: &Formula, budget: &mut Budget) -> Result<bool, Error> {
        budget.spend(8)?;
        let formula = exposed(formula.clone(), budget)?;
        deep(|| match (formula.head(), formula.parts()) {
            (Head::Exists(_) | Head::Or, _) if self == Shape::Universal => Ok(false),
            (Head::And | Head::Or, [left, right]) => Ok(self.fits(left, budget)? && self.fits(right, budget)?),
            (Head::Exists(_), [body]) => self.fits(body, budget),
            (Head::Forall(_), [body]) if self != Shape::Answer => self.fits(body, budget),
            (Head::Implies, [premise, conclusion]) if self != Shape::Answer => {
                Ok(is_decidable(premise, budget)? && self.fits(conclusion, budget)?)
            }
            _ => is_decidable(&formula, budget),
        })
    }
}

/// Whether it has an `exists` outside any `forall` or `->`.
pub fn has_witness(formula: &Formula, budget: &mut Budget) -> Result<bool, Error> {
    budget.spend(8)?;
    let formula = exposed(formula.clone(), budget)?;
    deep(|| match (formula.head(), formula.parts()) {
        (Head::And | Head::Or, [left, right]) => Ok(has_witness(left, budget)? || has_witness(right, budget)?),
        (head, _) => Ok(matches!(head, Head::Exists(_))),
    })
}

/// `A`, for `~A`.
pub fn denied(formula: &Formula) -> Option<&Formula> {
    match (formula.head(), formula.parts()) {
        (Head::Implies, [premise, conclusion]) if *conclusion.head() == Head::False => Some(premise),
        _ => None,
    }
}
