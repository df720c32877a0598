//! The guards of definitions that have failed in a run. Each such call gave a default value, which its user should know.

use std::sync::{Mutex, PoisonError};

pub use hae_optimise::Guard;
use hashbrown::HashSet;

use crate::Value;

/// The first time that a guard failed.
#[derive(Debug)]
pub struct FailedGuard {
    pub guard: Guard,
    /// The caller's values of the guard's measured arguments.
    pub arguments: Vec<Value>,
}

/// The addresses of the guarded calls that have failed, and the failures that nobody has taken yet.
#[derive(Debug, Default)]
pub struct FailedGuards(Mutex<(HashSet<usize>, Vec<FailedGuard>)>);

impl FailedGuards {
    pub(crate) fn note(&self, guard: &Guard, arguments: impl FnOnce() -> Vec<Value>) {
        let (seen, failures) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.insert(guard.guarded_call.address()) {
            failures.push(FailedGuard { guard: guard.clone(), arguments: arguments() });
        }
    }

    /// Those that are new since the last call.
    pub fn take(&self) -> Vec<FailedGuard> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner).1)
    }
}
