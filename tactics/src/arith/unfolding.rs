//! A `match` or a structural call that is stuck on a term still computes, if that term equals a constructor.

use hae_kernel::{Expression, Head, Operator, Recursion, Rule, Sort, Term};
use hashbrown::HashMap;

use super::solver::{Application, Model, Operand, Solver};
use crate::Failure;
use crate::build::stated;
use crate::compute::normalize;

/// Equations such as `l = cons(x, l)` would let a call unfold for ever.
const MOST_UNFOLDINGS: usize = 256;

/// A call on a larger numeral may take long to compute.
const LARGEST_NUMERAL: u8 = 16;

impl Solver<'_> {
    /// Equates stuck applications with the same ones on the constructors that the model gives their arguments.
    pub fn add_unfoldings(&mut self, model: &Model) -> Result<(), Failure> {
        let stuck = self.applications.iter().filter_map(|it| Some((it, blocking_argument(it)?)));
        if stuck.clone().next().is_none() {
            return Ok(());
        }
        let (trees, numbers) = (self.built_trees(model), self.built_numbers());
        let instances = stuck.filter_map(|(application, position)| {
            let Operand { term, .. } = &application.arguments[position];
            let value = model.value(&application.arguments[position]);
            let built = match term.sort() {
                Sort::Nat if value.is_zero() => Expression::natural(0),
                Sort::Nat if *application.symbol.head() == Head::Match => {
                    Expression::successor(Expression::binary(Operator::Subtract, term.clone(), Expression::natural(1)))
                }
                Sort::Nat => (*numbers.get(term)?).clone(),
                _ => (*trees.get(&usize::try_from(value).ok()?)?).clone(),
            };
            let mut pairs: Vec<_> = application.arguments.iter().map(|it| [it.term.clone(), it.term.clone()]).collect();
            pairs[position][1] = built;
            (pairs[position][1] != *term).then(|| (application.symbol.clone(), pairs))
        });
        let instances: Vec<_> = instances.collect();
        drop((trees, numbers));
        for instance in instances {
            if self.unfoldings < MOST_UNFOLDINGS && self.add_congruence(instance)? {
                self.unfoldings += 1;
            }
        }
        Ok(())
    }

    /// Adds that a term equals its normal form, if it is not that already.
    pub fn add_computation(&mut self, term: &Term) -> Result<bool, Failure> {
        let normal = normalize(term, self.budget)?;
        if normal == *term {
            return Ok(false);
        }
        let equation = Expression::equal(term.clone(), normal);
        self.assume(&equation, stated(equation.clone(), Rule::Reflexivity))?;
        Ok(true)
    }

    /// The first constructor term of each class that has one.
    fn built_trees(&self, model: &Model) -> HashMap<usize, &Term> {
        let trees = model.classes.iter().copied().zip(&self.trees).rev();
        trees.filter(|(_, tree)| matches!(tree.head(), Head::Construct(..))).collect()
    }

    /// For a term that the trail equates with a successor, that successor.
    fn built_numbers(&self) -> HashMap<&Term, &Term> {
        let is_small = |term: &Term| matches!(term.head(), Head::Numeral(value, _) if (1..=LARGEST_NUMERAL).any(|it| *value == it.into()));
        let is_built =
            |term: &Term| is_small(term) || *term.head() == Head::Operator(Operator::Add) && is_small(&term.parts()[1]);
        let asserted = self.nogoods.trail.iter().rev().filter(|literal| literal.is_positive());
        let formulas = asserted.map(|literal| &self.propositions[literal.proposition()].formula);
        let equations = formulas.filter(|formula| *formula.head() == Head::Equal).map(Expression::parts);
        equations
            .flat_map(|sides| [(&sides[0], &sides[1]), (&sides[1], &sides[0])])
            .filter(|(_, it)| is_built(it))
            .collect()
    }
}

/// The position of the argument whose constructor the application is waiting for.
fn blocking_argument(Application { symbol, arguments, .. }: &Application) -> Option<usize> {
    match symbol.head() {
        Head::Match => Some(0),
        Head::Call(definition) if let Recursion::Structural(position) = definition.recursion() => {
            Some(arguments.len() - definition.arguments().len() + position)
        }
        _ => None,
    }
}
