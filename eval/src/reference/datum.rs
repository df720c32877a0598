//! What the terms of T′ evaluate to.

use std::rc::Rc;

use hae_extract::{Constant, Term, Variable};
use hae_kernel::{Side, deep};

use crate::{Fact, Value};

#[derive(Clone)]
pub enum Datum<'p> {
    /// `*`, and also the state, of which a round has only one.
    Trivial,
    Value(Value),
    Pair(Rc<Parts<'p>>),
    Injection(Side, Rc<Parts<'p>>),
    Exception(Rc<[Fact]>),
    Closure(Variable, Term, Environment<'p>),
    /// A primitive constant, the number of arguments that it needs, and the fewer that it has.
    Partial(&'p Constant, usize, Rc<Parts<'p>>),
    /// A computation passed by name, which is evaluated where it is used.
    Suspended(Term, Environment<'p>),
}

pub struct Parts<'p>(pub Vec<Datum<'p>>);

#[derive(Clone, Default)]
pub struct Environment<'p>(Option<Rc<Binding<'p>>>);

struct Binding<'p> {
    variable: Variable,
    datum: Datum<'p>,
    outer: Environment<'p>,
    /// Skips the `span` bindings from this one on, whose least levels are `least`. Levels grow inwards, so a look-up
    /// takes logarithmic time (Myers's applicative stack).
    jump: Environment<'p>,
    span: u32,
    least: [u32; 3],
}

/// The namespace of a variable, and its level there.
fn coordinates(variable: Variable) -> (usize, u32) {
    match variable {
        Variable::Individual(level) => (0, level),
        Variable::Hypothesis(level) => (1, level),
        Variable::Auxiliary(level) => (2, level),
    }
}

impl<'p> Datum<'p> {
    pub fn inject(side: Side, datum: Datum<'p>) -> Self {
        Datum::Injection(side, Rc::new(Parts(vec![datum])))
    }

    pub fn as_value(&self) -> Option<Value> {
        if let Datum::Value(value) = self { Some(value.clone()) } else { None }
    }
}

impl<'p> Environment<'p> {
    pub fn bind(self, variable: Variable, datum: Datum<'p>) -> Self {
        let (namespace, level) = coordinates(variable);
        let (mut jump, mut span, mut least) = (self.clone(), 1, [u32::MAX; 3]);
        if let Some(first) = &self.0
            && let Some(second) = &first.jump.0
            && first.span == second.span
        {
            (jump, span) = (second.jump.clone(), 2 * first.span + 1);
            least = [0, 1, 2].map(|namespace| first.least[namespace].min(second.least[namespace]));
        }
        least[namespace] = least[namespace].min(level);
        Environment(Some(Rc::new(Binding { variable, datum, outer: self, jump, span, least })))
    }

    pub fn get(&self, variable: Variable) -> Option<&Datum<'p>> {
        let (namespace, level) = coordinates(variable);
        let mut binding = self.0.as_deref()?;
        while binding.variable != variable {
            binding = if level < binding.least[namespace] { &binding.jump } else { &binding.outer }.0.as_deref()?;
        }
        Some(&binding.datum)
    }
}

impl Drop for Parts<'_> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        deep(|| drop((std::mem::replace(&mut self.datum, Datum::Trivial), self.jump.0.take(), self.outer.0.take())));
    }
}
