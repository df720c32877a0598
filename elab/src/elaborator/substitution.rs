//! Turning parts of a formula into bound variables.

use std::convert::Infallible;

use hae_kernel::{Binder, Expression, Formula, Term};
use hashbrown::HashMap;

/// `fun z => formula`, with `z` for every occurrence of `term`. `None` if there is none.
pub(super) fn motive(formula: &Formula, term: &Term, name: &str) -> Option<Expression> {
    let Ok(body) = formula.fold::<Expression, Infallible>(
        |part, depth| {
            if part == term {
                return Some(Expression::bound(depth, term.sort().clone()));
            }
            (part.size() < term.size() || part.variable_range() < term.variable_range()).then(|| part.clone())
        },
        |part, parts, _| Ok(part.with_parts(parts)),
    );
    (body.loose_range() > 0).then(|| Expression::lambda(Binder::new(name, term.sort().clone()), body))
}

/// The body of binders for these variables of the sequent, outermost first.
pub(super) fn generalize(expression: &Expression, variables: &[Term]) -> Expression {
    let indices: HashMap<&Term, usize> = variables.iter().rev().zip(0..).collect();
    let oldest = variables.iter().map(Expression::variable_range).min().unwrap_or(usize::MAX);
    let Ok(body) = expression.fold::<Expression, Infallible>(
        |part, depth| match indices.get(part) {
            Some(index) => Some(Expression::bound(depth + index, part.sort().clone())),
            None => (part.variable_range() < oldest).then(|| part.clone()),
        },
        |part, parts, _| Ok(part.with_parts(parts)),
    );
    body
}
