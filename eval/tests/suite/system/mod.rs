//! System T′ and its monads, under the reduction relation.

mod monad_laws;
mod reducer;
mod reduction;

use hae_extract::{Program, Term};
use hae_kernel::Expression;

use self::reducer::{Counterexamples, reduce};

fn numeral(program: &Program, value: u64) -> Term {
    program.logic(Expression::natural(value))
}

/// The normal form in the empty state. Every step must keep the type.
pub fn normal_form(program: &Program, term: Term) -> Term {
    normal_form_in(program, term, &Counterexamples::new())
}

fn normal_form_in(program: &Program, mut term: Term, state: &Counterexamples) -> Term {
    let ty = program.check(term).unwrap();
    while let Some(next) = reduce(program, term, state).unwrap() {
        assert!(program.same_type(program.check(next).unwrap(), ty), "{} changed its type", program.show(term));
        term = next;
    }
    term
}
