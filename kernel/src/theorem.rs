//! Theorems. This file holds the only way to make one.

use std::sync::Arc;

use crate::check::Checker;
use crate::identity::{Note, declaration, fresh};
use crate::{Derivation, Error, Formula, Limits, Logic, Name, Parameter};

/// A closed formula that has been derived from no hypothesis, for all values of its parameters.
#[derive(Clone)]
pub struct Theorem(Arc<TheoremContent>);
declaration!(Theorem);

#[derive(Clone)]
struct TheoremContent {
    identity: u64,
    name: Name,
    note: Note,
    parameters: Vec<Parameter>,
    statement: Formula,
    derivation: Option<Derivation>,
    logic: Logic,
}

impl Theorem {
    /// Checks that `derivation` proves `statement` in HA + EM1, and that both mention only the listed `parameters`.
    pub fn check(
        name: impl Into<Name>,
        parameters: &[Parameter],
        statement: Formula,
        derivation: Derivation,
        limits: Limits,
    ) -> Result<Theorem, Error> {
        Self::checked_by(Checker::new(parameters, limits, false)?, name.into(), parameters, statement, derivation)
    }

    /// The same in Peano Arithmetic. If the derivation needs that, [`Theorem::check`] refuses to cite the result.
    pub fn check_classically(
        name: impl Into<Name>,
        parameters: &[Parameter],
        statement: Formula,
        derivation: Derivation,
        limits: Limits,
    ) -> Result<Theorem, Error> {
        Self::checked_by(Checker::new(parameters, limits, true)?, name.into(), parameters, statement, derivation)
    }

    fn checked_by(
        mut checker: Checker,
        name: Name,
        parameters: &[Parameter],
        statement: Formula,
        derivation: Derivation,
    ) -> Result<Theorem, Error> {
        checker.check_stated(&statement, &derivation)?;
        Ok(Theorem(Arc::new(TheoremContent {
            identity: fresh(),
            name,
            note: Note::new(),
            parameters: parameters.to_vec(),
            statement,
            logic: checker.logic,
            derivation: Some(derivation),
        })))
    }

    /// The parameters for which every use gives values.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    /// What it says.
    pub fn statement(&self) -> &Formula {
        &self.0.statement
    }

    /// The derivation that was checked, unless it has been let go.
    pub fn derivation(&self) -> Option<&Derivation> {
        self.0.derivation.as_ref()
    }

    /// Whether the excluded middle occurs in its derivation, or in that of a theorem which it rests on.
    pub fn uses_excluded_middle(&self) -> bool {
        self.0.logic != Logic::Heyting
    }

    /// The weakest logic that has its derivation, and those of the theorems which it rests on.
    pub fn logic(&self) -> Logic {
        self.0.logic
    }

    /// The same theorem in less memory, for when it will be cited but never run.
    pub fn without_derivation(mut self) -> Theorem {
        Arc::make_mut(&mut self.0).derivation = None;
        self
    }
}
