//! The claims and the instances of theorems that terms refer to.

use hae_kernel::{Expression, Formula, Name, Sort, Theorem};
use hae_notation::{OwnNames, Printer};

use super::record::{Decorated, Record};
use super::term::{Binder, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClaimData {
    /// The sorts of the holes, which are `Variable(0)` to `Variable(k - 1)`, from left to right.
    pub holes: Vec<Sort>,
    /// The sort of a counterexample.
    pub sort: Sort,
    /// `forall y. D`, with no predicate and no `let`.
    pub formula: Formula,
    /// `D`, with `Variable(k)` for `y`.
    pub matrix: Formula,
}

#[derive(Clone, Debug)]
pub struct InstanceData {
    pub name: Name,
    pub theorem: Theorem,
    /// The binders of `Variable(0)` to `Variable(k - 1)`. The derivation's own variables come after them.
    pub captured: Vec<Binder>,
    /// A value for each of the theorem's parameters.
    pub values: Vec<Expression>,
    pub statement: Formula,
    /// Of type `T |statement|`.
    pub body: Term,
    pub(crate) record: Record,
}

impl InstanceData {
    /// The last step of the derivation, from which the term of every other step can be reached.
    pub fn last_step(&self) -> Option<Decorated<'_>> {
        self.record.last_step()
    }
}

impl ClaimData {
    /// A variable for each hole, which `name` names by its number, from 1.
    pub fn hole_binders(&self, name: fn(usize) -> String) -> Vec<hae_kernel::Binder> {
        (1..).zip(&self.holes).map(|(number, sort)| hae_kernel::Binder::new(name(number), sort.clone())).collect()
    }

    /// The claim on one line, with `x1`, `x2` and so on in its holes.
    pub fn brief(&self) -> String {
        Printer::new(&OwnNames, &self.hole_binders(|number| format!("x{number}"))).brief(&self.formula)
    }
}
