//! The deterministic budget of a search.

use std::cell::{Cell, RefCell};

use hae_kernel::{Error, Expression, Limit, Limits, Theorem};
use hae_package::{Clause, Refusal, Relation};
use hashbrown::HashSet;

use crate::{Failure, Problem};

/// The steps that a search has left. Counting them makes it stop at the same point on every machine.
pub(crate) struct Steps(Cell<u64>);

#[derive(Debug)]
pub(crate) struct Exhausted;

/// A search's steps, and beside them the kernel's budget for what the search computes.
pub(crate) struct Budget {
    steps: Steps,
    computation: RefCell<hae_kernel::Budget>,
    /// The large expressions that computation has built.
    built: RefCell<HashSet<Expression>>,
}

impl Steps {
    pub fn new(limit: u64) -> Self {
        Self(Cell::new(limit))
    }

    pub fn remaining(&self) -> u64 {
        self.0.get()
    }

    pub fn set(&self, remaining: u64) {
        self.0.set(remaining);
    }

    pub fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        let left = self.remaining().checked_sub(steps as u64);
        self.set(left.unwrap_or(0));
        left.map(drop).ok_or(Exhausted)
    }
}

impl Budget {
    pub fn new(steps: u64, limits: Limits) -> Self {
        Budget {
            steps: Steps::new(steps),
            computation: hae_kernel::Budget::new(limits).into(),
            built: RefCell::default(),
        }
    }

    pub fn of(problem: &Problem) -> Self {
        Self::new(problem.budget, problem.limits)
    }

    pub fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        self.steps.spend(steps)
    }

    pub fn remaining(&self) -> u64 {
        self.steps.remaining()
    }

    /// Spends steps that something else has counted, which may be more than a word holds.
    pub fn charge(&self, steps: u64) -> Result<(), Exhausted> {
        self.spend(usize::try_from(steps).unwrap_or(usize::MAX))
    }

    /// Runs a part of a search that may take only so many steps. Gives nothing if they are too few.
    pub fn within<T>(&self, steps: u64, run: impl FnOnce() -> Result<T, Failure>) -> Result<Option<T>, Failure> {
        let reserve = self.steps.remaining().saturating_sub(steps);
        self.steps.set(self.steps.remaining() - reserve);
        let result = run();
        self.steps.set(self.steps.remaining() + reserve);
        match result {
            Err(Failure::Budget) if reserve > 0 => Ok(None),
            result => result.map(Some),
        }
    }

    /// Runs a computation of the kernel.
    pub fn compute<T>(&self, run: impl FnOnce(&mut hae_kernel::Budget) -> Result<T, Error>) -> Result<T, Failure> {
        Ok(run(&mut self.computation.borrow_mut()).map_err(Refusal::from)?)
    }

    /// The first copy of a computed expression. Two copies of a deep one would be compared at each of their levels, in
    /// quadratic time that no budget counts.
    pub fn shared(&self, expression: Expression) -> Expression {
        if expression.is_large() { self.built.borrow_mut().get_or_insert(expression).clone() } else { expression }
    }

    pub fn limits(&self) -> Limits {
        self.computation.borrow().limits()
    }

    /// The rules of a relation, at its sorts and values.
    pub fn rules(&self, relation: &Relation) -> Result<Vec<(Theorem, Clause)>, Failure> {
        let rules = relation.rules(&mut self.computation.borrow_mut())?;
        self.spend(rules.iter().map(|(rule, _)| 50 + 5 * rule.statement().size().min(65_536)).sum())?;
        Ok(rules)
    }

    /// Charges the search for what the kernel has computed, and gives the kernel its whole budget again.
    pub fn renew(&self) -> Result<(), Exhausted> {
        let spent = self.computation.replace_with(|spent| hae_kernel::Budget::new(spent.limits())).spent();
        self.charge(spent / 3)
    }

    /// Carries on after a computation reached `limit`. Wasted steps count against the search, so it does so rarely.
    pub fn recover(&self, limit: Limit) -> Result<(), Failure> {
        if let Limit::Steps(steps) = limit {
            self.charge(steps / 3).map_err(|_| Failure::Limit(limit))?;
            self.computation.replace_with(|spent| hae_kernel::Budget::new(spent.limits()));
        }
        Ok(())
    }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Failure::Budget
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        let unproved = |message: &str, details| Failure::Unproved { message: message.into(), details };
        match refusal {
            Refusal::Kernel(Error::Limit(limit)) => Failure::Limit(limit),
            Refusal::Kernel(error) => unproved("the goal is not well formed", error.to_string()),
            Refusal::SortTooLarge => unproved("a sort in the goal is too large", String::new()),
        }
    }
}
