//! Division by a term `w`. A remainder rewrites to `w * k + rest`, so two with the same rest differ by a multiple of `w`.
//!
//! Linear arithmetic lacks only that such a multiple is 0, `w`, `-w` or beyond, as its other factor is 0, 1, -1 or beyond.

use dashu_int::IBig;
use hae_kernel::{Head, Operator, Sort, Term};
use hashbrown::HashSet;

use super::workspace::Workspace;
use crate::Failure;
use crate::compute::normalize;
use crate::polynomial::Polynomial;
use crate::write::{embedded, minus, remainder, times};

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
    /// Brings `dividend % divisor` into sight.
    pub fn bring_division(&mut self, dividend: &Term, divisor: &Term) -> Result<(), Failure> {
        let term = normalize(&remainder(dividend, divisor), self.budget)?;
        let (Head::Operator(Operator::Remainder), [dividend, divisor]) = (term.head(), term.parts()) else {
            return Ok(());
        };
        self.notice(&term)?;
        self.read_division(dividend, divisor)
    }

    pub fn explain_remainders(&mut self) -> Result<(), Failure> {
        let mut compared = Vec::new();
        for comparison in self.comparisons.clone() {
            compared
                .push(self.rewritten(&minus(&embedded(&comparison.parts()[1]), &embedded(&comparison.parts()[0])))?);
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
