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
        Environment(Some(Rc::new(Binding { variable, datum, outer: self })))
    }

    pub fn get(&self, variable: Variable) -> Option<&Datum<'p>> {
        let mut bindings = std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref());
        bindings.find(|binding| binding.variable == variable).map(|binding| &binding.datum)
    }
}

impl Drop for Parts<'_> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        deep(|| drop((std::mem::replace(&mut self.datum, Datum::Trivial), self.outer.0.take())));
    }
}
