//! `rewrite` by a quantified equation or equivalence, at every instance.

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, Parts, Side, Sort, Term, deep};
use hae_package::change_as_written;
use hae_sequent::abstracted;
use hae_sequent::build::*;

use super::{Found, Oracle, Place, Walker, found};
use crate::budget::Budget;
use crate::compute::decidable;
use crate::matching::{Fit, matches};
use crate::{Failure, Problem};

/// A hypothesis `forall x…. left = right`, or `forall x…. left <-> right`.
pub struct Rewriting {
    pub level: usize,
    pub sorts: Vec<Sort>,
    /// Under the variables.
    pub sides: (Expression, Expression),
    /// The one whose instances are replaced.
    pub side: Side,
}

impl Rewriting {
    /// The goal of the problem, with each outermost instance replaced.
    pub fn apply(&self, problem: &Problem) -> Result<Formula, Failure> {
        change_as_written(problem.goal, |goal| self.rewritten(goal, problem.variables.len(), &Budget::of(problem)))
    }

    /// A binder is opened at a variable from level `next` on.
    fn rewritten(&self, expression: &Expression, next: usize, budget: &Budget) -> Result<Expression, Failure> {
        budget.spend(100)?;
        if let Some((_, replacement)) = self.instance(expression) {
            return Ok(replacement);
        }
        let count = expression.parts().len();
        let part = |(position, part): (usize, &Expression)| match expression.head().binder() {
            Some(binder) if expression.head().binders_over(position, count) > 0 => {
                budget.spend(part.size())?;
                let variable = Expression::variable(next, binder.sort.clone());
                let opened = self.rewritten(&part.instantiate(from_ref(&variable)), next + 1, budget)?;
                Ok(abstracted(&opened, &[variable]))
            }
            // A test has to stay decidable.
            _ if *expression.head() == Head::If && position == 0 => {
                let test = self.rewritten(part, next, budget)?;
                Ok(if decidable(&test, budget)? { test } else { part.clone() })
            }
            _ => self.rewritten(part, next, budget),
        };
        let parts = deep(|| expression.parts().iter().enumerate().map(part).collect::<Result<Parts, Failure>>())?;
        Ok(expression.with_parts(parts))
    }

    /// The values at which this is an instance of the side that is replaced, and the other side at those.
    fn instance(&self, expression: &Expression) -> Option<(Vec<Term>, Expression)> {
        let (left, right) = (&self.sides.0, &self.sides.1);
        let (pattern, replacement) = self.side.choose(((left, right), (right, left)));
        let found = matches(pattern, expression, &vec![None; self.sorts.len()], Fit::Exact)?;
        let values =
            found.into_iter().rev().zip(&self.sorts).map(|(value, sort)| value.unwrap_or_else(|| sort.default_value()));
        let values: Vec<Term> = values.collect();
        (!matches!(expression.head(), Head::Lambda(_))).then(|| (values.clone(), replacement.instantiate(&values)))
    }

    /// The instance that has these two sides, and which of its sides the first is.
    fn relating(&self, one: &Expression, other: &Expression) -> Option<(Derivation, Side)> {
        let opposite = self.side.choose((Side::Right, Side::Left));
        [(one, other, self.side), (other, one, opposite)].into_iter().find_map(|(from, to, side)| {
            let (values, _) = self.instance(from).filter(|(_, replacement)| replacement == to)?;
            Some((applied(hypothesis(self.level), &values, []), side))
        })
    }
}

impl Oracle for Option<&Rewriting> {
    fn equation(&self, _: &Place, left: &Term, right: &Term, _: &Budget) -> Found {
        let found = self.and_then(|rewriting| rewriting.relating(left, right));
        Ok(found.map(|(proof, side)| if side == Side::Left { proof } else { symmetry(right, left, proof) }))
    }

    fn consequence(&self, place: &Place, level: usize, goal: &Formula, _: &Budget) -> Found {
        let found = self.and_then(|rewriting| rewriting.relating(place.formula(level), goal));
        Ok(found.map(|(proof, side)| apply(project(side, proof), hypothesis(level))))
    }
}

/// States `given -> goal`, where the two differ only by the rewriting, and by how their `if`s and `match`es compute.
pub fn implication(problem: &Problem, given: &Formula, rewriting: Option<&Rewriting>) -> Found {
    let place = Place { variables: problem.variables.to_vec(), hypotheses: problem.hypotheses.to_vec() };
    let proof = found!(Walker::new(place, &rewriting, &Budget::of(problem)).under(given, problem.goal));
    Ok(Some(stated(Expression::implies(given.clone(), problem.goal.clone()), assuming(proof))))
}
