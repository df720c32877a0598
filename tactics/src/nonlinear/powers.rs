//! Powers whose exponent is no numeral. Each is written as a product of the simplest ones.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use hae_kernel::{Expression, Head, Operator, Sort, Term};

use super::lemmas::Lemma;
use super::workspace::Workspace;
use crate::Failure;
use crate::compute::normalize;
use crate::polynomial::{Monomial, Polynomial};
use crate::write::{at_most, embedded, equal, minus, plus, power, quotient, remainder, times};

/// How many powers are looked at. They are compared in pairs.
pub(super) const MOST_POWERS: usize = 24;
/// Up to this `k`, `t ^ (k * u)` is a product of `k` powers. From there to the next, it is a power of `t ^ u`.
const LARGEST_MULTIPLE: u8 = 3;
const LARGEST_DEGREE: u8 = 64;
/// Logarithms are taken up to this.
const LARGEST_LOGARITHM: usize = 4_096;
/// The primes up to this are taken out of a numeral base.
const LARGEST_PRIME: u8 = 97;

impl Workspace<'_> {
    /// Writes the powers in sight as products of the simplest ones, and gives them all.
    pub fn decompose_powers(&mut self) -> Result<Vec<Term>, Failure> {
        let (mut powers, mut position) = (Vec::new(), 0);
        while let Some(term) = self.terms.get(position).filter(|_| powers.len() < MOST_POWERS).cloned() {
            position += 1;
            if is_open_power(&term) {
                self.decompose(&term, &powers, position <= self.given)?;
                powers.push(term);
            }
        }
        Ok(powers)
    }

    /// Equates a power with simpler ones, if there are any.
    fn decompose(&mut self, term: &Term, earlier: &[Term], is_given: bool) -> Result<(), Failure> {
        let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
        let polynomial = self.ideal.expansion.of(base, self.budget)?;
        if polynomial == Polynomial::constant(IBig::ONE) {
            self.cite(Lemma::One, &[base, exponent])?;
            return self.define(term, base);
        }
        if *base.sort() == Sort::Int {
            if self.ideal.expansion.is_natural_sum(&polynomial) {
                let natural = self.ideal.expansion.term(&polynomial, &Sort::Nat);
                return self.define(term, &embedded(&power(&natural, exponent)));
            }
            if is_given && self.mirror(term, &polynomial)? {
                return Ok(());
            }
        }
        let sum = self.rewritten(exponent)?;
        let sum = if self.ideal.expansion.is_natural_sum(&sum) {
            sum
        } else {
            self.ideal.expansion.of(exponent, self.budget)?
        };
        if let Some((first, rest)) = split_sum(&sum) {
            let [first, rest] = [first, rest].map(|it| self.ideal.expansion.term(&it, &Sort::Nat));
            self.derive(&equal(term, &power(base, &plus(&first, &rest))))?;
            return self.define(term, &times(&power(base, &first), &power(base, &rest)));
        }
        if let [(monomial, count)] = &sum.0[..]
            && !monomial.is_empty()
            && (IBig::from(2)..=LARGEST_DEGREE.into()).contains(count)
        {
            let (single, count) = (self.ideal.expansion.monomial(monomial), Expression::natural(count.clone()));
            self.cite(Lemma::Tower, &[base, &single, &count])?;
            return self.define(term, &power(&power(base, &single), &count));
        }
        let plain = self.ideal.expansion.term(&sum, &Sort::Nat);
        if plain != *exponent {
            return self.define(term, &power(base, &plain));
        }
        let product = self.rewritten(base)?;
        let product = if *base.sort() == Sort::Int || self.ideal.expansion.is_natural_sum(&product) {
            product
        } else {
            polynomial
        };
        if let Some(value) = product.as_constant()
            && let Some((prime, count)) = least_prime(&value)
            && count > LARGEST_MULTIPLE.into()
            && prime.pow(count) == value
        {
            let (prime, count) = (Expression::numeral(prime, base.sort().clone()), Expression::natural(count));
            self.cite(Lemma::Tower, &[&prime, &count, exponent])?;
            return self.define(term, &power(&prime, &times(&count, exponent)));
        }
        if let Some((first, rest)) = split_product(&product) {
            let [first, rest] = [first, rest].map(|it| self.ideal.expansion.term(&it, base.sort()));
            self.cite(Lemma::ProductOfBases, &[&first, &rest, exponent])?;
            return self.define(term, &times(&power(&first, exponent), &power(&rest, exponent)));
        }
        if let (true, [inner, first]) = (is_open_power(base), base.parts()) {
            self.cite(Lemma::Tower, &[inner, first, exponent])?;
            return self.define(term, &power(inner, &times(first, exponent)));
        }
        let plain = self.ideal.expansion.term(&product, base.sort());
        if plain != *base {
            return self.define(term, &power(&plain, exponent));
        }
        if is_given { self.divide_exponent(term, earlier) } else { Ok(()) }
    }

    /// Relates a power on `Int` to that of the opposite base. If the base is plainly negative, the power is rewritten
    /// once the parity of the exponent is known, and this says so.
    fn mirror(&mut self, term: &Term, base: &Polynomial) -> Result<bool, Failure> {
        let exponent = &term.parts()[1];
        let mirrored =
            normalize(&power(&Expression::unary(Operator::Negate, term.parts()[0].clone()), exponent), self.budget)?;
        self.cite(Lemma::Parity, &[&term.parts()[0], exponent])?;
        self.notice(&mirrored)?;
        if !self.ideal.expansion.is_natural_sum(&base.scaled(&IBig::NEG_ONE)) {
            return Ok(false);
        }
        let is_even = equal(&remainder(exponent, &Expression::natural(2)), &Expression::natural(0));
        if self.decide(&is_even)?.is_some() {
            self.define(term, &mirrored)?;
        } else if self.decide(&Expression::negation(is_even.clone()))?.is_some() {
            self.define(term, &Expression::unary(Operator::Negate, mirrored))?;
        } else {
            self.question.get_or_insert(is_even);
            return Ok(false);
        }
        Ok(true)
    }

    /// Where the exponent is divided, or a power with its base is a divisor, the power is written to match.
    fn divide_exponent(&mut self, term: &Term, earlier: &[Term]) -> Result<(), Failure> {
        let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
        let divisions = self.divisions();
        if let Some((_, divisor)) =
            divisions.iter().find(|(dividend, divisor)| dividend == exponent && divisor.is_value())
        {
            let (whole, rest) = (times(divisor, &quotient(exponent, divisor)), remainder(exponent, divisor));
            self.derive(&equal(term, &power(base, &plus(&whole, &rest))))?;
            self.define(term, &times(&power(base, &whole), &power(base, &rest)))?;
        }
        self.divide_numerals(term)?;
        let is_divided = divisions.iter().any(|(_, divisor)| !divisor.is_value());
        let first = divisions.iter().any(|(_, divisor)| divisor == base).then(|| power(base, &Expression::natural(1)));
        for other in earlier.iter().chain(&first).filter(|other| is_divided && other.parts()[0] == *base) {
            for (low, high) in [(other, term), (term, other)] {
                let (m, n) = (&low.parts()[1], &high.parts()[1]);
                if is_open_power(high) && self.decide(&at_most(m, n))?.is_some() {
                    self.cite(Lemma::Split, &[base, m, n])?;
                    return self.define(high, &times(low, &power(base, &minus(n, m))));
                }
            }
        }
        Ok(())
    }

    /// Shows a power to be a factor of each greater power of its base that is in sight as a numeral.
    fn divide_numerals(&mut self, term: &Term) -> Result<(), Failure> {
        let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
        for (value, logarithm) in self.logarithms(base)? {
            let top = Expression::natural(logarithm);
            let whole = Expression::numeral(value, base.sort().clone());
            if normalize(&power(base, &top), self.budget)? == whole && self.decide(&at_most(exponent, &top))?.is_some()
            {
                self.cite(Lemma::Split, &[base, exponent, &top])?;
                self.comparisons.push(equal(&whole, &times(term, &power(base, &minus(&top, exponent)))));
            }
        }
        Ok(())
    }

    /// Each given numeral with its logarithm, rounded down, if the base is a numeral from 2 on.
    pub fn logarithms(&self, base: &Term) -> Result<Vec<(IBig, usize)>, Failure> {
        let mut found = Vec::new();
        for term in &self.terms[..self.given] {
            if let (Head::Numeral(value, _), Head::Numeral(base, _)) = (term.head(), base.head())
                && *base > IBig::ONE
            {
                self.budget.spend(value.bit_len())?;
                let powers = std::iter::successors(Some(base.clone()), |it| Some(it * base));
                found.push((value.clone(), powers.take(LARGEST_LOGARITHM).take_while(|it| it <= value).count()));
            }
        }
        Ok(found)
    }

    /// Rewrites `term` to `value` from now on, if linear arithmetic shows them equal.
    fn define(&mut self, term: &Term, value: &Term) -> Result<(), Failure> {
        let value = normalize(value, self.budget)?;
        let equation = equal(term, &value);
        let Some(proof) = self.derive(&equation)? else { return Ok(()) };
        self.notice(&value)?;
        self.ideal.add(&equation, proof, Some(term))
    }
}

pub(super) fn is_open_power(term: &Term) -> bool {
    *term.head() == Head::Operator(Operator::Power) && !term.parts()[1].is_value()
}

/// Takes one summand off a polynomial with positive coefficients, if it has several.
fn split_sum(sum: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    let (monomial, count) = sum.0.last()?;
    let taken = if monomial.is_empty() || *count > LARGEST_MULTIPLE.into() { count.clone() } else { IBig::ONE };
    let first = Polynomial(vec![(monomial.clone(), taken)]);
    let rest = sum.minus(&first);
    (!rest.0.is_empty()).then_some((first, rest))
}

/// Takes one factor off a monomial, if it has several.
fn split_product(product: &Polynomial) -> Option<(Polynomial, Polynomial)> {
    let [(monomial, coefficient)] = &product.0[..] else { return None };
    let single = |factors: &[usize], coefficient: IBig| Polynomial(vec![(Monomial::from_slice(factors), coefficient)]);
    match &monomial[..] {
        [] => {
            let (prime, count) = least_prime(coefficient)?;
            let first = Some(prime.pow(count)).filter(|it| it < coefficient).unwrap_or(prime);
            (first < *coefficient).then(|| (single(&[], first.clone()), single(&[], coefficient / first)))
        }
        [_] if coefficient.is_one() || *coefficient == IBig::NEG_ONE => None,
        [first, rest @ ..] => Some((single(&[*first], IBig::ONE), single(rest, coefficient.clone()))),
    }
}

/// The least prime factor of a positive number, if that is small, and how often it occurs.
fn least_prime(number: &IBig) -> Option<(IBig, usize)> {
    let prime = (2..=LARGEST_PRIME).map(IBig::from).find(|it| it <= number && (number % it).is_zero())?;
    let count = (1..=LARGEST_DEGREE.into()).take_while(|&it| (number % prime.pow(it)).is_zero()).count();
    Some((prime, count))
}
