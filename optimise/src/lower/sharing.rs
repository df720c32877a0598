//! An expression is a graph, and written out as a tree it could be exponentially large.

use std::mem::take;

use hae_kernel::{Expression, deep};
use hashbrown::HashMap;

use super::{Lowered, Lowering};
use crate::{Atom, FunctionId, Memoise, Operator, Origin};

/// What is known of the parts of the expression at hand.
#[derive(Default)]
pub struct Shared {
    /// The parts that have been computed on the present path.
    values: HashMap<Occurrence, Atom>,
    arrivals: Vec<Occurrence>,
    /// The large parts met so far on any path, and the calls that compute those met twice.
    met: HashMap<Occurrence, Option<(FunctionId, Vec<Atom>)>>,
}

/// An expression's address, and the number of the innermost binder around it if it mentions any.
type Occurrence = (usize, usize);

impl Shared {
    pub fn count(&self) -> usize {
        self.arrivals.len()
    }

    pub fn forget_since(&mut self, count: usize) {
        for occurrence in self.arrivals.drain(count..) {
            self.values.remove(&occurrence);
        }
    }
}

impl Lowering<'_> {
    /// The value of an expression without predicates.
    pub fn expression(&mut self, expression: &Expression) -> Lowered<Atom> {
        // Small ones are left to the simplifier.
        if expression.size() < 8 {
            return self.operation(expression);
        }
        let binder = self.scope.bound.last().filter(|_| expression.loose_range() > 0).map_or(0, |&(_, number)| number);
        let occurrence = (expression.address(), binder);
        if let Some(value) = self.scope.shared.values.get(&occurrence) {
            return Ok(value.clone());
        }
        self.check_size(0)?;
        let can_be_lifted = expression.is_large() && !expression.has_recursion();
        let value = if can_be_lifted && self.scope.shared.met.try_insert(occurrence, None).is_err() {
            deep(|| self.call_lifted(expression, occurrence))?
        } else {
            deep(|| self.operation(expression))?
        };
        self.scope.shared.values.insert(occurrence, value.clone());
        self.scope.shared.arrivals.push(occurrence);
        Ok(value)
    }

    /// A large part that several branches need becomes a function of its variables. That remembers its results, since
    /// two such functions may each call a third.
    fn call_lifted(&mut self, expression: &Expression, occurrence: Occurrence) -> Lowered<Atom> {
        let (id, captured) = match self.scope.shared.met.get(&occurrence).cloned().flatten() {
            Some(call) => call,
            None => {
                let on_this_path = take(&mut self.scope.shared.values);
                let mut body = self.block(&[], |this, _| Ok(vec![this.operation(expression)?]))?;
                self.scope.shared.values = on_this_path;
                let id = self.declare_function("shared".into(), Origin::Definition);
                self.module[id].memoise = Memoise::Always;
                let call = (id, self.close(id, &mut body));
                self.define(id, body);
                self.scope.shared.met.insert(occurrence, Some(call.clone()));
                call
            }
        };
        Ok(self.emit_one(Operator::Call(id), captured, self.module[id].results[0]))
    }
}
