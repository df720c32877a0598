//! Theorems. This file holds the only way to make one.

use std::sync::Arc;

use crate::check::Checker;
use crate::identity::{Note, declaration, fresh};
use crate::{Derivation, Error, Formula, Limits, Name, Parameter};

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
    uses_excluded_middle: bool,
}

impl Theorem {
    /// Checks that `derivation` proves `statement`, and that both mention only the listed `parameters`.
    pub fn check(
        name: impl Into<Name>,
        parameters: &[Parameter],
        statement: Formula,
        derivation: Derivation,
        limits: Limits,
    ) -> Result<Theorem, Error> {
        let mut checker = Checker::new(parameters, limits)?;
        checker.check_stated(&statement, &derivation)?;
        Ok(Theorem(Arc::new(TheoremContent {
            identity: fresh(),
            name: name.into(),
            note: Note::new(),
            parameters: parameters.to_vec(),
            statement,
            uses_excluded_middle: checker.uses_excluded_middle,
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

    /// Whether EM1 occurs in its derivation, or in that of a theorem which it rests on.
    pub fn uses_excluded_middle(&self) -> bool {
        self.0.uses_excluded_middle
    }

    /// The same theorem in less memory, for when it will be cited but never run.
    pub fn without_derivation(mut self) -> Theorem {
        Arc::make_mut(&mut self.0).derivation = None;
        self
    }
}
