//! The values that a run gives to the parameters.

use std::sync::Arc;

use hae_kernel::{Budget, Expression, Limits, Parameter, unfold_predicates};
use hashbrown::HashMap;

use crate::{Stop, Value};

/// It must give the same value whenever it is given the same arguments, and a value of the parameter's sort.
pub type HostFunction = Arc<dyn Fn(&[Value]) -> Result<Value, Stop> + Send + Sync>;

#[derive(Clone)]
pub enum Meaning {
    /// A term under one `Lambda` for each argument. Any parameter in it means a `Function`. Once inserted, it has no predicate.
    Term(Expression),
    /// A table, or a function of the host program.
    Function(HostFunction),
}

#[derive(Clone, Default)]
pub struct Parameters(HashMap<Parameter, Meaning>);

impl Parameters {
    pub fn get(&self, parameter: &Parameter) -> Option<&Meaning> {
        self.0.get(parameter)
    }

    pub fn insert(&mut self, parameter: Parameter, meaning: Meaning) {
        let meaning = match meaning {
            // The kernel has unfolded these predicates under its limit, to see that each condition is decidable.
            Meaning::Term(term) => {
                let budget = &mut Budget::new(Limits { steps: u64::MAX, ..Limits::default() });
                Meaning::Term(unfold_predicates(&term, budget).unwrap_or(term))
            }
            function => function,
        };
        self.0.insert(parameter, meaning);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Parameter, &Meaning)> {
        self.0.iter()
    }
}
