//! Powers whose exponent is no numeral. Each is written as a product of the simplest ones, and those are compared.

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
const MOST_POWERS: usize = 24;
/// A power of a numeral is compared with at most so many of its values.
const MOST_MARKS: usize = 16;
/// The largest exponent of such a value.
const LARGEST_MARK: usize = 4_096;
/// Up to this `k`, `t ^ (k * u)` is a product of `k` powers.
const LARGEST_MULTIPLE: u8 = 16;
/// Powers up to this numeral are left to products of inequalities.
const HIGHEST_MULTIPLIED: u8 = 3;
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

    /// Bounds each power, and compares it with the others, and with those of a high degree.
    pub fn order_powers(&mut self, powers: &[Term]) -> Result<(), Failure> {
        powers.iter().try_for_each(|term| self.bound(term))?;
        let is_high = |term: &&Term| match (term.head(), term.parts()) {
            (Head::Operator(Operator::Power), [_, exponent]) => {
                matches!(exponent.head(), Head::Numeral(degree, _) if *degree > HIGHEST_MULTIPLIED.into())
            }
            _ => false,
        };
        let all = Vec::from_iter(powers.iter().chain(self.terms.iter().filter(is_high)).take(MOST_POWERS).cloned());
        for term in &all {
            self.cite(Lemma::Sign, &[&term.parts()[0], &term.parts()[1]])?;
            all.iter().filter(|other| *other != term).try_for_each(|other| self.compare(term, other))?;
        }
        Ok(())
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

    /// Rewrites `term` to `value` from now on, if linear arithmetic shows them equal.
    fn define(&mut self, term: &Term, value: &Term) -> Result<(), Failure> {
        let value = normalize(value, self.budget)?;
        let equation = equal(term, &value);
        let Some(proof) = self.derive(&equation)? else { return Ok(()) };
        self.notice(&value)?;
        self.ideal.add(&equation, proof, Some(term))
    }

    /// The sign and the growth of a power, and its place among the values that the given numerals suggest.
    fn bound(&mut self, term: &Term) -> Result<(), Failure> {
        let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
        let before = self.context.facts.len();
        self.cite(Lemma::Sign, &[base, exponent])?;
        self.multiply_facts_from(before);
        for lemma in [Lemma::Zero, Lemma::One, Lemma::Growth] {
            self.cite(lemma, &[base, exponent])?;
        }
        let mut marks = vec![1, 2];
        if let Head::Numeral(base, _) = base.head()
            && *base > IBig::ONE
        {
            for term in &self.terms[..self.given] {
                let Head::Numeral(value, _) = term.head() else { continue };
                self.budget.spend(value.bit_len().min(LARGEST_MARK))?;
                let powers = std::iter::successors(Some(IBig::ONE), |it| Some(it * base));
                let logarithm = powers.take(LARGEST_MARK).take_while(|it| it <= value).count();
                let own = usize::try_from(value).ok().filter(|it| it.saturating_mul(base.bit_len()) <= LARGEST_MARK);
                let centres = own.into_iter().chain([logarithm.saturating_sub(1)]);
                for mark in centres.flat_map(|it| [it, it + 1, it.saturating_sub(1)]) {
                    marks.extend((mark > 0 && !marks.contains(&mark)).then_some(mark));
                }
            }
        }
        for mark in marks.into_iter().take(MOST_MARKS).map(Expression::natural) {
            self.cite(Lemma::OrderOfExponents, &[base, &mark, exponent])?;
            self.cite(Lemma::OrderOfExponents, &[base, exponent, &mark])?;
        }
        Ok(())
    }

    fn compare(&mut self, low: &Term, high: &Term) -> Result<(), Failure> {
        let ([a, m], [b, n]) = (low.parts(), high.parts()) else { return Ok(()) };
        if a.sort() != b.sort() {
            return Ok(());
        }
        if a != b {
            self.cite(Lemma::OrderOfBases, &[a, b, m])?;
        }
        if m != n {
            self.cite(Lemma::OrderOfExponents, &[b, m, n])?;
        }
        Ok(())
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
            let prime =
                (2..=LARGEST_PRIME).map(IBig::from).find(|it| it < coefficient && (coefficient % it).is_zero())?;
            Some((single(&[], prime.clone()), single(&[], coefficient / prime)))
        }
        [_] if coefficient.is_one() || *coefficient == IBig::NEG_ONE => None,
        [first, rest @ ..] => Some((single(&[*first], IBig::ONE), single(rest, coefficient.clone()))),
    }
}
