//! A second implementation of the logic, written for plainness, to which the kernel is compared.
//!
//! It reads the kernel's data and calls none of its logic. Variables have names, substitution renames every binder,
//! conversion compares full normal forms, numbers are `num-bigint`'s, and nothing is cached.

mod arithmetic;
mod checker;
mod conversion;
mod definition;
mod evaluator;
mod formation;
mod law;
mod tree;

use std::cell::Cell;
use std::collections::HashMap;

use hae_kernel::{Definition, Expression, Logic, Parameter, Theorem};

use crate::case::Claim;
use definition::Meaning;
use formation::NaiveFormation;
use tree::Substitution;

/// The steps that one question may take.
const FUEL: u32 = 20_000;

#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Wrong(&'static str),
    /// The question took too long, which says nothing on its answer.
    OutOfFuel,
}

type Checked<T = ()> = Result<T, Refusal>;

fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(Refusal::Wrong(otherwise)) }
}

/// The declarations accepted so far.
#[derive(Default)]
pub struct Naive {
    definitions: HashMap<Definition, Meaning>,
    /// For each theorem, the logic that it rests on.
    theorems: HashMap<Theorem, Logic>,
    fuel: Cell<u32>,
}

impl Naive {
    /// Checks a claim, which may then be cited as `theorem`. Returns the logic that it rests on.
    pub fn admit(&mut self, claim: &Claim, theorem: &Theorem) -> Checked<Logic> {
        self.fuel.set(FUEL);
        let logic = checker::check(self, claim)?;
        self.theorems.insert(theorem.clone(), logic);
        Ok(logic)
    }

    /// The truth of a formula at closed values of its parameters, as far as small values of its variables show it.
    pub fn truth(&self, formula: &Expression, values: &[(Parameter, Expression)]) -> Option<bool> {
        self.fuel.set(FUEL / 10);
        let parameters: Vec<Parameter> = values.iter().map(|(parameter, _)| parameter.clone()).collect();
        let mut scope = NaiveFormation::new(self, &parameters).ok()?;
        let values = values.iter().map(|(it, value)| Some((it.clone(), scope.value(it, value).ok()?)));
        let instance = Substitution { parameters: values.collect::<Option<_>>()?, variables: Vec::new() };
        self.decide(&instance.apply(&scope.formula(formula).ok()?))
    }

    fn burn(&self) -> Checked {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(Refusal::OutOfFuel)?);
        Ok(())
    }
}
