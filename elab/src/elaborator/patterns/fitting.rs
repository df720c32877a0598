//! The arm that takes a whole case, where the cases are given as constructors on variables.

use hae_kernel::{Expression, Head, Integer, Operator, Sort, Term, deep};
use hae_syntax::tree;

use super::{Binding, Shape, Table, Written};
use crate::diagnostic::Fallible;
use crate::elaborator::Elaborator;

/// An arm, and what its variables stand for.
pub(in crate::elaborator) struct Fit<'a> {
    pub arm: usize,
    pub bindings: Vec<(tree::Name<'a>, Term)>,
}

impl<'a> Elaborator<'a> {
    /// For each case, which has a term for each subject, the first arm that fits all its values.
    pub(in crate::elaborator) fn fitting_arms(
        &mut self,
        written: Written<'_, 'a>,
        sorts: Vec<Sort>,
        cases: &[Vec<Term>],
    ) -> Fallible<Vec<Option<Fit<'a>>>> {
        let table = self.table(written, sorts)?;
        self.budget.spend(cases.len().saturating_mul(table.shapes.len()))?;
        let first_fit = |case: &Vec<Term>| {
            table.rows.iter().find_map(|row| {
                let value = |binding: &Binding| match binding {
                    Binding::Place(place) => case[*place].clone(),
                    Binding::Number(number) => Expression::natural(number.clone()),
                };
                let mut bindings = row.bindings.iter().map(|(name, binding)| (*name, value(binding))).collect();
                let fits = row.tests.iter().all(|(place, shape)| table.takes(*shape, &case[*place], &mut bindings));
                fits.then_some(Fit { arm: row.arm, bindings })
            })
        };
        Ok(cases.iter().map(first_fit).collect())
    }
}

impl<'a> Table<'a> {
    fn takes(&self, shape: usize, term: &Term, bindings: &mut Vec<(tree::Name<'a>, Term)>) -> bool {
        deep(|| match &self.shapes[shape] {
            Shape::Any(name) => {
                bindings.push((*name, term.clone()));
                true
            }
            Shape::Constructor(0, _) if *term.sort() == Sort::Nat => *term == Expression::natural(0),
            Shape::Constructor(index, fields) => {
                matches!(term.head(), Head::Construct(_, own) if own == index)
                    && fields.iter().zip(term.parts()).all(|(field, part)| self.takes(*field, part, bindings))
            }
            Shape::Number(number) => match term.head() {
                Head::Numeral(own, _) => own == number,
                _ => false,
            },
            Shape::AtLeast(offset, name) => less(term, *offset).map(|rest| bindings.push((*name, rest))).is_some(),
            Shape::Either(shapes) => {
                let known = bindings.len();
                shapes.iter().any(|shape| {
                    bindings.truncate(known);
                    self.takes(*shape, term, bindings)
                })
            }
        })
    }
}

/// `term - amount`, for a numeral or a variable plus a numeral that is at least `amount`.
fn less(term: &Term, amount: usize) -> Option<Term> {
    match (term.head(), term.parts()) {
        (Head::Numeral(number, _), _) => {
            (*number >= Integer::from(amount)).then(|| Expression::natural(number - amount))
        }
        (Head::Operator(Operator::Add), [base, offset]) => less(offset, amount).map(|rest| match rest {
            rest if rest == Expression::natural(0) => base.clone(),
            rest => Expression::binary(Operator::Add, base.clone(), rest),
        }),
        _ => None,
    }
}
