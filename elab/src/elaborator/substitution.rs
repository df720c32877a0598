//! Turning parts of a formula into bound variables.

use hae_kernel::{Binder, Expression, Formula, Term};
use hae_sequent::abstracted;

/// `fun z => formula`, with `z` for every occurrence of `term`. `None` if there is none.
pub(super) fn motive(formula: &Formula, term: &Term, name: &str) -> Option<Expression> {
    let body = abstracted(formula, std::slice::from_ref(term));
    (body.loose_range() > 0).then(|| Expression::lambda(Binder::new(name, term.sort().clone()), body))
}
