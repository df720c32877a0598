//! Quantifier elimination. `exists x. A` is the disjunction of `A` at a few terms, which are found one by one: while
//! some `x` solves `A` in a model where none of the terms does, that solution is projected to a new term.

use hae_kernel::{Binder, Expression, Formula, Head, Sort, Term, deep};
use hae_sequent::build::conjunction;
use hashbrown::HashMap;

use super::flatten::Flattener;
use super::projection::witness;
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::budget::Budget;
use crate::compute::{decidable, normalize};
use crate::polynomial::Expansion;
use crate::prune::used_hypotheses;
use crate::sequent::Context;
use crate::write::{at_most, disjunction, integer};

/// A term that solves a formula wherever `condition` holds.
#[derive(Clone)]
pub(super) struct Solution {
    pub value: Term,
    pub condition: Formula,
}

pub(super) struct Eliminator<'a> {
    /// `None` for a formula that is not linear.
    equivalents: HashMap<Formula, Option<Formula>>,
    /// Those of the body of each `exists` that has been eliminated, and those of the denied body of each `forall`.
    pub solutions: HashMap<Formula, Vec<Solution>>,
    expansion: Expansion,
    budget: &'a Budget,
}

impl<'a> Eliminator<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Eliminator { equivalents: HashMap::new(), solutions: HashMap::new(), expansion: Expansion::default(), budget }
    }

    /// A decidable equivalent of a normal formula under `level` variables, with the same outer connectives.
    pub fn equivalent(&mut self, formula: &Formula, level: usize) -> Result<Option<Formula>, Failure> {
        if let Some(known) = self.equivalents.get(formula) {
            return Ok(known.clone());
        }
        self.budget.spend(20)?;
        let found = deep(|| match (formula.head(), formula.parts()) {
            (Head::And | Head::Or | Head::Implies, [left, right]) => {
                let Some(left) = self.equivalent(left, level)? else { return Ok(None) };
                Ok(self.equivalent(right, level)?.map(|right| Expression::new(formula.head().clone(), [left, right])))
            }
            (Head::Forall(binder) | Head::Exists(binder), _)
                if let Some(found) = self.eliminate(formula, binder, level)? =>
            {
                Ok(Some(found))
            }
            _ => Ok::<_, Failure>(decidable(formula, self.budget)?.then(|| formula.clone())),
        })?;
        self.equivalents.insert(formula.clone(), found.clone());
        Ok(found)
    }

    fn eliminate(&mut self, formula: &Formula, binder: &Binder, level: usize) -> Result<Option<Formula>, Failure> {
        self.budget.spend(4 * formula.size().min(65_536))?;
        let body = formula.parts()[0].instantiate(&[Expression::variable(level, binder.sort.clone())]);
        let Some(matrix) = self.equivalent(&body, level + 1)? else { return Ok(None) };
        let is_universal = matches!(formula.head(), Head::Forall(_));
        let matrix = if is_universal { Expression::negation(matrix) } else { matrix };
        let empty = Context { variables: Vec::new(), depth: 0, facts: Vec::new(), limit: None };
        let Some(solutions) = self.solve(empty, &matrix, &binder.sort, level)? else { return Ok(None) };
        let conditions = solutions.iter().map(|it| it.condition.clone());
        let found =
            if is_universal { conjunction(conditions.map(Expression::negation)) } else { disjunction(conditions) };
        self.solutions.insert(formula.clone(), solutions);
        Ok(Some(found))
    }

    /// Solutions for the variable at `level`, of which one applies wherever the facts hold and `matrix` has any.
    /// `None` if it is not linear in that variable.
    pub fn solve(
        &mut self,
        mut context: Context,
        matrix: &Formula,
        sort: &Sort,
        level: usize,
    ) -> Result<Option<Vec<Solution>>, Failure> {
        let (budget, variable) = (self.budget, &Expression::variable(level, Sort::Int));
        let flattener = &mut Flattener { expansion: &mut self.expansion, level, budget };
        let flat = match (flattener.at(matrix, variable), sort) {
            (Err(Failure::Unproved { .. }), _) | (_, Sort::Data(_)) => return Ok(None),
            (flat, Sort::Nat) => Expression::and(at_most(&integer(0), variable), normalize(&flat?, budget)?),
            (flat, _) => normalize(&flat?, budget)?,
        };
        context.assume(&flat, budget)?;
        let (decider, mut solutions) = (&mut Decider::new(Strength::Linear, budget), Vec::<Solution>::new());
        loop {
            let model = match decider.decide(&context, &Expression::truth(false))? {
                Ok(refutation) => {
                    let mut used = used_hypotheses(&refutation, context.depth)
                        .split_off(context.depth - solutions.len())
                        .into_iter();
                    solutions.retain(|_| used.next() == Some(true));
                    return Ok(Some(solutions));
                }
                Err(model) => model,
            };
            let polynomial = witness(&flat, variable, flattener, decider, &model)?;
            let condition = normalize(&flattener.at(&flat, &flattener.term(&polynomial))?, budget)?;
            budget.spend(200 + solutions.len())?;
            context.assume(&Expression::negation(condition.clone()), budget)?;
            solutions.push(Solution { value: flattener.expansion.clamped(&polynomial, sort), condition });
        }
    }
}
