//! Each encoding is built, checked by the kernel, and recognised again.

mod arms;
mod functions;
mod generic;
mod sorts;

use hae_kernel::{Binder, Budget, Constructor, DataType, Definition, Expression, Field, Head, Limits, Sort, Term};

fn number(value: u32) -> Term {
    Expression::natural(value)
}

fn value(term: &Term) -> Term {
    hae_kernel::evaluate(term, &mut Budget::new(Limits::default())).unwrap()
}

fn data(name: &str, constructors: Vec<Vec<Field>>) -> DataType {
    let constructor = |(index, fields)| Constructor { name: format!("c{index}").into(), fields };
    DataType::new(name, constructors.into_iter().enumerate().map(constructor).collect()).unwrap()
}

fn define(sorts: &[Sort], measure: Option<Term>, body: Term) -> Definition {
    let arguments = sorts.iter().map(|sort| Binder::new("x", sort.clone())).collect();
    Definition::new("d", &[], arguments, measure, body, Limits::default()).unwrap()
}

fn call(definition: &Definition, arguments: &[Term]) -> Term {
    Expression::new(Head::Call(definition.clone()), arguments.to_vec())
}

/// An arm with these fields.
fn arm(fields: &[Sort], body: Term) -> Term {
    fields.iter().rfold(body, |body, sort| Expression::lambda(Binder::new("x", sort.clone()), body))
}
