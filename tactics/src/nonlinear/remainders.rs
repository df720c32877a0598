//! Division by a term `w`. A remainder rewrites to `w * k + rest`, so two with one rest differ by a multiple of `w`.
//!
//! Linear arithmetic lacks only that such a multiple is 0, `w`, `-w` or beyond, as `k` is 0, 1, -1 or beyond.

use dashu_int::IBig;
use hae_kernel::{Expression, Head, Operator, Sort, Term};
use hashbrown::{HashMap, HashSet};

use super::lemmas::Lemma;
use super::powers::is_open_power;
use super::tables::indeterminates;
use super::workspace::Workspace;
use crate::Failure;
use crate::build::apply;
use crate::compute::normalize;
use crate::polynomial::Polynomial;
use crate::write::{embedded, equal, minus, power, remainder, times};

/// How many multiples of one divisor are looked at.
const MOST_MULTIPLES: usize = 48;
/// Among up to so many remainders, one is also compared with sums of two.
const MOST_FOR_SUMS: usize = 12;

/// `divisor * factor + rest`
struct Share {
    factor: Polynomial,
    rest: Polynomial,
}

impl Workspace<'_> {
    /// Brings the remainders of two terms into sight.
    fn bring_divisions(&mut self, dividends: [&Term; 2], divisor: &Term) -> Result<(), Failure> {
        for dividend in dividends {
            let term = normalize(&remainder(dividend, divisor), self.budget)?;
            if let (Head::Operator(Operator::Remainder), [dividend, divisor]) = (term.head(), term.parts()) {
                self.notice(&term)?;
                self.read_division(dividend, divisor)?;
            }
        }
        self.equate_remainders()
    }

    /// Equates the remainders by one divisor whose dividends differ by a multiple of it.
    pub fn equate_remainders(&mut self) -> Result<(), Failure> {
        let mut first = HashMap::new();
        for (dividend, divisor) in self.divisions() {
            let (whole, modulus) = (self.ideal.rewrite(&dividend)?.0, self.ideal.rewrite(&divisor)?.0);
            let (factor, rest) = whole.divided(&modulus, self.budget)?;
            let (other, its_factor) =
                first.entry((divisor.clone(), rest)).or_insert((dividend.clone(), factor.clone()));
            let values = [dividend, other.clone(), divisor, self.ideal.term(&factor.minus(its_factor))];
            if let Some((lemma, proof)) = self.instance(Lemma::Shift, &values).filter(|_| values[0] != values[1])
                && let [shift, conclusion] = lemma.parts()
                && !self.context.facts.iter().any(|fact| fact.formula == *conclusion)
                && let Some(premise) = self.ideal.equate(&shift.parts()[0], &shift.parts()[1])?
            {
                self.block.have(&mut self.context, conclusion, apply(proof, premise), self.budget)?;
            }
        }
        Ok(())
    }

    /// For a power in a dividend, brings into sight the same power of what is left of its base by the divisor.
    pub fn notice_reduced_powers(&mut self) -> Result<(), Failure> {
        for (dividend, divisor) in self.divisions() {
            let (written, (modulus, _)) =
                (self.ideal.expansion.of(&dividend, self.budget)?, self.ideal.rewrite(&divisor)?);
            for factor in indeterminates(&written) {
                let term = self.ideal.expansion.indeterminates[factor].clone();
                let (true, [base, exponent]) = (is_open_power(&term), term.parts()) else { continue };
                let (whole, rest) = self.ideal.rewrite(base)?.0.divided(&modulus, self.budget)?;
                if !whole.0.is_empty() && (*base.sort() == Sort::Int || self.ideal.expansion.is_natural_sum(&rest)) {
                    self.notice(&power(&self.ideal.expansion.term(&rest, base.sort()), exponent))?;
                }
            }
        }
        Ok(())
    }

    /// In a dividend, a power is congruent to those with a congruent base, those of 0 and 1 among them.
    pub fn reduce_bases(&mut self, powers: &[Term]) -> Result<(), Failure> {
        for (dividend, modulus) in self.divisions() {
            let (polynomial, _) = self.ideal.rewrite(&dividend)?;
            let written = self.ideal.expansion.of(&dividend, self.budget)?;
            let factors = indeterminates(&polynomial).chain(indeterminates(&written));
            let factors = HashSet::<Term>::from_iter(factors.map(|it| self.ideal.expansion.indeterminates[it].clone()));
            for term in powers.iter().filter(|it| it.sort() == modulus.sort() && factors.contains(*it)) {
                let (base, exponent) = (&term.parts()[0], &term.parts()[1]);
                let simple = [1, 0].map(|value| power(&Expression::numeral(value, base.sort().clone()), exponent));
                let is_alike = |it: &&Term| *it != term && it.sort() == term.sort() && it.parts()[1] == *exponent;
                for other in
                    powers.iter().chain(&simple).filter(is_alike).filter(|_| !(modulus.is_value() && base.is_value()))
                {
                    self.equate_powers(term, other, &modulus)?;
                }
            }
        }
        Ok(())
    }

    /// Rewrites with the congruence of two powers, if their bases are congruent.
    fn equate_powers(&mut self, one: &Term, other: &Term, modulus: &Term) -> Result<(), Failure> {
        let ([first, exponent], [second, _]) = (one.parts(), other.parts()) else { return Ok(()) };
        self.bring_divisions([first, second], modulus)?;
        let congruent = |t: &Term, u: &Term| equal(&remainder(t, modulus), &remainder(u, modulus));
        self.cite(Lemma::Congruence, &[first, second, modulus, exponent])?;
        [Lemma::Zero, Lemma::One].into_iter().try_for_each(|lemma| self.cite(lemma, &[second, exponent]))?;
        if self.decide(&normalize(&congruent(first, second), self.budget)?)?.is_some()
            && let Some(proof) = self.derive(&congruent(one, other))?
        {
            self.bring_divisions([one, other], modulus)?;
            self.ideal.add(&congruent(one, other), proof, None)?;
            self.equate_remainders()?;
        }
        Ok(())
    }

    pub fn explain_remainders(&mut self) -> Result<(), Failure> {
        let mut compared = Vec::new();
        for comparison in self.comparisons.clone() {
            let [left, right] = [0, 1].map(|side| embedded(&comparison.parts()[side]));
            compared.push(self.rewritten(&minus(&right, &left))?);
        }
        let mut divisions = Vec::new();
        for (dividend, divisor) in self.divisions() {
            let term = remainder(&dividend, &divisor);
            self.rewritten(&dividend)?;
            self.rewritten(&term)?;
            divisions.push((term, self.rewritten(&divisor)?));
        }
        let mut seen = HashSet::new();
        for (term, divisor) in divisions.iter().filter(|(_, it)| it.as_constant().is_none() && seen.insert(it)) {
            let shares = self.shares(divisor, &divisions)?;
            let others = compared.iter().map(|it| Ok(it.divided(divisor, self.budget)?.0));
            for factor in factors(&shares, &others.collect::<Result<Vec<_>, Failure>>()?) {
                self.place_multiple(divisor, &factor)?;
                if *term.sort() == Sort::Int {
                    self.place_multiple(&divisor.scaled(&IBig::NEG_ONE), &factor)?;
                }
            }
        }
        Ok(())
    }

    /// The remainders by multiples of the divisor, and those by its factors once they are scaled to match.
    fn shares(&mut self, divisor: &Polynomial, divisions: &[(Term, Polynomial)]) -> Result<Vec<Share>, Failure> {
        let mut shares = Vec::new();
        for (term, other) in divisions.iter().filter(|(_, other)| !other.0.is_empty()) {
            let value = match (other.divided(divisor, self.budget)?, divisor.divided(other, self.budget)?) {
                ((_, rest), _) if rest.0.is_empty() => self.rewritten(term)?,
                (_, (scale, rest)) if rest.0.is_empty() => self.scale_remainder(term, other, &scale)?,
                _ => continue,
            };
            let (factor, rest) = value.divided(divisor, self.budget)?;
            shares.push(Share { factor, rest });
        }
        Ok(shares)
    }

    /// Multiplies the bounds of a remainder by `scale`, and gives the value of the product.
    fn scale_remainder(
        &mut self,
        term: &Term,
        divisor: &Polynomial,
        scale: &Polynomial,
    ) -> Result<Polynomial, Failure> {
        let (own, one) = (self.ideal.expansion.of(term, self.budget)?, Polynomial::constant(IBig::ONE));
        self.multiply(scale, &own)?;
        self.multiply(scale, &divisor.minus(&own).minus(&one))?;
        self.multiply(&scale.minus(&one), &divisor.minus(&one))?;
        self.multiply(scale, &divisor.scaled(&IBig::NEG_ONE))?;
        self.multiply(&scale.scaled(&IBig::NEG_ONE), divisor)?;
        self.rewritten(&times(&self.ideal.term(scale), &embedded(term)))
    }

    fn place_multiple(&mut self, divisor: &Polynomial, factor: &Polynomial) -> Result<(), Failure> {
        for side in [factor.clone(), factor.scaled(&IBig::NEG_ONE)] {
            for least in -1..=2 {
                self.multiply(divisor, &side.minus(&Polynomial::constant(least.into())))?;
            }
        }
        Ok(())
    }
}

/// The factors of the multiples by which remainders differ: from zero, from each other, and from what is compared.
fn factors(shares: &[Share], compared: &[Polynomial]) -> Vec<Polynomial> {
    let pairs =
        || shares.iter().enumerate().flat_map(|(index, one)| shares[index..].iter().map(move |other| (one, other)));
    let is_alike = |one: &Polynomial, other: &Polynomial| one.minus(other).as_constant().is_some();
    let (alike, unlike): (Vec<_>, Vec<_>) =
        pairs().take(MOST_MULTIPLES * MOST_MULTIPLES).partition(|(one, other)| is_alike(&one.rest, &other.rest));
    let differences =
        |pairs: Vec<(&Share, &Share)>| Vec::from_iter(pairs.iter().map(|(one, other)| one.factor.minus(&other.factor)));
    let mut found = differences(alike);
    found.extend(shares.iter().map(|share| share.factor.clone()));
    for (one, other) in pairs().take_while(|_| shares.len() <= MOST_FOR_SUMS) {
        let (factor, rest) = (one.factor.plus(&other.factor), one.rest.plus(&other.rest));
        found.extend(shares.iter().filter(|it| is_alike(&it.rest, &rest)).map(|it| it.factor.minus(&factor)));
    }
    found.extend(differences(unlike));
    for factor in compared.iter().filter(|it| !it.0.is_empty()).take(MOST_MULTIPLES) {
        found.push(factor.clone());
        found.extend(shares.iter().flat_map(|it| [it.factor.minus(factor), it.factor.plus(factor)]));
    }
    let mut seen = HashSet::new();
    found.retain(|it| {
        it.as_constant().is_none() && !seen.contains(&it.scaled(&IBig::NEG_ONE)) && seen.insert(it.clone())
    });
    found.truncate(MOST_MULTIPLES);
    found
}
