//! The signs of powers, and their order among each other and among numerals.

use dashu_int::ops::BitTest;
use hae_kernel::{Expression, Head, Operator, Term};

use super::lemmas::Lemma;
use super::powers::MOST_POWERS;
use super::workspace::Workspace;
use crate::Failure;

/// A power of a numeral is compared with at most so many of its values.
const MOST_MARKS: usize = 16;
/// The size of such a value in bits, if it is not near a numeral in sight.
const LARGEST_MARK: usize = 4_096;
/// Powers up to this numeral are left to products of inequalities.
const HIGHEST_MULTIPLIED: u8 = 3;

impl Workspace<'_> {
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

    /// The sign and the growth of a power, and its place among the values that the given numerals suggest.
    fn bound(&mut self, term: &Term) -> Result<(), Failure> {
        let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
        let before = self.context.facts.len();
        self.cite(Lemma::Sign, &[base, exponent])?;
        self.multiply_facts_from(before);
        for lemma in [Lemma::Zero, Lemma::One, Lemma::Growth] {
            self.cite(lemma, &[base, exponent])?;
        }
        let (mut marks, bits) = (vec![1, 2], if let Head::Numeral(base, _) = base.head() { base.bit_len() } else { 0 });
        for (value, logarithm) in self.logarithms(base)? {
            let own = usize::try_from(value).ok().filter(|it| it.saturating_mul(bits) <= LARGEST_MARK);
            for mark in own.into_iter().chain([logarithm]).flat_map(|it| [it, it + 1, it.saturating_sub(1)]) {
                marks.extend((mark > 0 && marks.len() < MOST_MARKS && !marks.contains(&mark)).then_some(mark));
            }
        }
        for mark in marks.into_iter().map(Expression::natural) {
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
