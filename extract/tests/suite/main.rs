//! System T′ and its monads. Whole extractions are tested from source text, with the product.

mod monad_laws;
mod reduction;
mod type_checker;

use hae_extract::{Counterexamples, Program, Term};
use hae_kernel::Expression;

fn numeral(program: &Program, value: u64) -> Term {
    program.logic(Expression::natural(value))
}

/// The normal form in the empty state. Every step must keep the type.
fn normal_form(program: &Program, term: Term) -> Term {
    normal_form_in(program, term, &Counterexamples::new())
}

fn normal_form_in(program: &Program, mut term: Term, state: &Counterexamples) -> Term {
    let ty = program.check(term).unwrap();
    while let Some(next) = program.reduce(term, state).unwrap() {
        assert!(program.same_type(program.check(next).unwrap(), ty), "{} changed its type", program.show(term));
        term = next;
    }
    term
}
