//! Short ways to write terms and formulas on numbers.

use dashu_int::IBig;
use hae_kernel::{Expression, Formula, Operator, Sort, Term};

macro_rules! operations {
    ($($name:ident: $operator:ident),*) => {$(
        pub(crate) fn $name(left: &Term, right: &Term) -> Term {
            Expression::binary(Operator::$operator, left.clone(), right.clone())
        }
    )*};
}

operations!(plus: Add, minus: Subtract, times: Multiply, quotient: Divide, remainder: Remainder, power: Power);

pub(crate) fn equal(left: &Term, right: &Term) -> Formula {
    Expression::equal(left.clone(), right.clone())
}

pub(crate) fn less(left: &Term, right: &Term) -> Formula {
    Expression::less(left.clone(), right.clone())
}

pub(crate) fn at_most(left: &Term, right: &Term) -> Formula {
    Expression::less_equal(left.clone(), right.clone())
}

/// A numeral of sort `Int`.
pub(crate) fn integer(value: impl Into<IBig>) -> Term {
    Expression::numeral(value, Sort::Int)
}

/// The same number, of sort `Int`.
pub(crate) fn embedded(term: &Term) -> Term {
    if *term.sort() == Sort::Int { term.clone() } else { Expression::unary(Operator::Embed, term.clone()) }
}

/// A right-nested disjunction, which is `false` if there are no sides.
pub(crate) fn disjunction(sides: impl IntoIterator<Item = Formula, IntoIter: DoubleEndedIterator>) -> Formula {
    sides.into_iter().rev().reduce(|rest, side| Expression::or(side, rest)).unwrap_or(Expression::truth(false))
}
