//! Conjunctions of linear inequalities over the integers. Nothing here knows about formulas or derivations.

mod integer;
mod lattice;
mod simplex;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, Gcd};

pub(crate) use integer::{Outcome, solve};
pub(crate) use simplex::{Bound, Simplex};

/// A sum of multiples of unknowns, sorted by unknown, with no zero coefficient.
pub(crate) type Form = Vec<(usize, IBig)>;

/// `form + constant >= 0`, where the coefficients of the form have no common divisor.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    pub form: Form,
    pub constant: IBig,
}

/// Why an inequality holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// The caller asserted it under this number.
    Given(usize),
    /// It is a side of the enclosing `Refutation::Branch` of this depth.
    Branch(usize),
}

/// Positive multiples of inequalities that add up to a negative constant.
pub(crate) type Combination = Vec<(Reason, IBig)>;

/// A proof that some inequalities have no solution in the integers.
pub(crate) enum Refutation {
    Farkas(Combination),
    Branch { depth: usize, on: Inequality, holds: Box<Refutation>, fails: Box<Refutation> },
}

/// Rational values of the unknowns, over one positive denominator.
#[derive(Clone)]
pub(crate) struct Point {
    pub numerators: Vec<IBig>,
    pub denominator: IBig,
}

impl Inequality {
    /// Divides `form + constant >= 0` by the content of the form, rounding as the integers allow.
    /// Also gives that divisor.
    pub fn tightened(mut form: Form, constant: IBig) -> (Self, IBig) {
        let divisor = content(form.iter().map(|(_, coefficient)| coefficient));
        if divisor <= IBig::ONE {
            return (Inequality { form, constant }, IBig::ONE);
        }
        form.iter_mut().for_each(|(_, coefficient)| *coefficient /= &divisor);
        (Inequality { form, constant: constant.div_euclid(&divisor) }, divisor)
    }

    /// The inequality that holds at exactly the integer points where this one fails.
    pub fn negated(&self) -> Self {
        Inequality { form: opposite(&self.form), constant: -&self.constant - IBig::ONE }
    }
}

impl Refutation {
    /// Calls `visit` on each reason that the refutation rests on.
    pub fn reasons(&self, visit: &mut impl FnMut(Reason)) {
        let mut pending = vec![self];
        while let Some(refutation) = pending.pop() {
            match refutation {
                Refutation::Farkas(combination) => combination.iter().for_each(|(reason, _)| visit(*reason)),
                Refutation::Branch { holds, fails, .. } => pending.extend([&**holds, &**fails]),
            }
        }
    }
}

impl Drop for Refutation {
    fn drop(&mut self) {
        if let Refutation::Branch { holds, fails, .. } = self {
            let sides = [holds, fails].map(|side| std::mem::replace(&mut **side, Refutation::Farkas(Vec::new())));
            hae_kernel::deep(|| drop(sides));
        }
    }
}

impl Point {
    /// The value of `form + constant`, times the denominator.
    pub fn scaled(&self, form: &Form, constant: &IBig) -> IBig {
        form.iter().fold(constant * &self.denominator, |sum, (unknown, coefficient)| {
            sum + coefficient * &self.numerators[*unknown]
        })
    }

    pub fn is_integral_at(&self, unknown: usize) -> bool {
        self.denominator.is_one() || (&self.numerators[unknown] % &self.denominator).is_zero()
    }
}

pub(crate) fn opposite(form: &Form) -> Form {
    form.iter().map(|(unknown, coefficient)| (*unknown, -coefficient)).collect()
}

/// The greatest common divisor, which is zero if there is nothing but zeros.
fn content<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> IBig {
    let mut divisor = IBig::ZERO;
    for number in numbers.into_iter().filter(|number| !number.is_zero()) {
        divisor = (&divisor).gcd(number).into();
        if divisor.is_one() {
            break;
        }
    }
    divisor
}

/// `left * first + right * second`, for multipliers other than zero.
fn combine(left: &IBig, first: Form, right: &IBig, second: &Form) -> Form {
    let mut sum = Vec::with_capacity(first.len() + second.len());
    let mut others = second.iter().peekable();
    for (unknown, mut coefficient) in first {
        while let Some((other, factor)) = others.next_if(|(other, _)| *other < unknown) {
            sum.push((*other, right * factor));
        }
        if !left.is_one() {
            coefficient *= left;
        }
        if let Some((_, factor)) = others.next_if(|(other, _)| *other == unknown) {
            coefficient += right * factor;
        }
        if !coefficient.is_zero() {
            sum.push((unknown, coefficient));
        }
    }
    sum.extend(others.map(|(other, factor)| (*other, right * factor)));
    sum
}

/// What one operation on a number costs, in steps of the budget.
pub(crate) fn weight(number: &IBig) -> usize {
    let words = number.as_sign_words().1.len();
    1 + words * words.isqrt()
}
