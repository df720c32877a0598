//! Terms multiplied out, as polynomials over the integers.
//!
//! Numerals, `+`, `*`, negation, `-` on `Int`, `int` and numeral powers are understood. Any other term is an
//! indeterminate, and two are the same only if they are `==`.

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use crate::{Budget, Error, Head, Integer, Operator, Sort, Term, deep};

/// Indeterminates in increasing order, each as often as its degree.
type Monomial = SmallVec<[usize; 2]>;

/// Monomials in increasing order, with coefficients other than zero.
#[derive(Clone)]
pub(crate) struct Polynomial(Vec<(Monomial, Integer)>);

impl Polynomial {
    pub fn constant(value: Integer) -> Self {
        Self::collect(vec![(Monomial::new(), value)])
    }

    /// The value, if there is no indeterminate.
    pub fn as_constant(&self) -> Option<Integer> {
        match &self.0[..] {
            [] => Some(Integer::ZERO),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    /// The sum of multiples of polynomials.
    pub fn combine<'a>(
        multiples: impl IntoIterator<Item = (&'a Integer, &'a Polynomial)>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut summands = Vec::new();
        for (factor, polynomial) in multiples {
            polynomial.add_multiple_to(&mut summands, &[], factor, budget)?;
        }
        Ok(Self::collect(summands))
    }

    pub fn multiply(&self, other: &Self, budget: &mut Budget) -> Result<Self, Error> {
        let mut summands = Vec::new();
        for (monomial, factor) in &self.0 {
            other.add_multiple_to(&mut summands, monomial, factor, budget)?;
        }
        Ok(Self::collect(summands))
    }

    /// The quotient by a positive `divisor`, rounded down, and whether it is exact. Only the constant may need rounding.
    pub fn divide(&self, divisor: &Integer, budget: &mut Budget) -> Result<(Self, bool), Error> {
        let (mut summands, mut exact) = (Vec::new(), true);
        for (monomial, coefficient) in &self.0 {
            budget.spend(1)?;
            if !Operator::Remainder.apply(coefficient, divisor, false, budget)?.is_zero() {
                if !monomial.is_empty() {
                    return Err(Error::Certificate("a cut's divisor does not divide a coefficient"));
                }
                exact = false;
            }
            summands.push((monomial.clone(), Operator::Divide.apply(coefficient, divisor, false, budget)?));
        }
        Ok((Self::collect(summands), exact))
    }

    fn power(&self, exponent: &Integer, budget: &mut Budget) -> Result<Self, Error> {
        if let Some(base) = self.as_constant() {
            return Ok(Self::constant(Operator::Power.apply(&base, exponent, false, budget)?));
        }
        let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
        (0..exponent).try_fold(Self::constant(Integer::ONE), |power, _| power.multiply(self, budget))
    }

    fn add_multiple_to(
        &self,
        summands: &mut Vec<(Monomial, Integer)>,
        factors: &[usize],
        factor: &Integer,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        for (monomial, coefficient) in &self.0 {
            budget.spend(8 + monomial.len() + factors.len())?;
            let mut product = Monomial::from_slice(monomial);
            product.extend_from_slice(factors);
            product.sort();
            summands.push((product, Operator::Multiply.apply(coefficient, factor, false, budget)?));
        }
        Ok(())
    }

    fn collect(mut summands: Vec<(Monomial, Integer)>) -> Self {
        summands.sort_by(|left, right| left.0.cmp(&right.0));
        summands.dedup_by(|later, earlier| {
            let alike = later.0 == earlier.0;
            if alike {
                earlier.1 += &later.1;
            }
            alike
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        Polynomial(summands)
    }
}

/// Multiplies terms out, with one numbering of the indeterminates.
#[derive(Default)]
pub(crate) struct Expansion {
    indeterminates: HashMap<Term, usize>,
    known: HashMap<Term, Polynomial>,
    /// The large terms met so far. One that is met again is expanded once for all.
    met: HashSet<Term>,
}

impl Expansion {
    /// The polynomial of a well-formed term of sort `Nat` or `Int`.
    pub fn of(&mut self, term: &Term, budget: &mut Budget) -> Result<Polynomial, Error> {
        if let Some(polynomial) = self.known.get(term) {
            return Ok(polynomial.clone());
        }
        let mut summands = Vec::new();
        self.add_parts(term, &Integer::ONE, &mut summands, budget)?;
        let polynomial = Polynomial::collect(summands);
        if term.size() > 3 {
            self.known.insert(term.clone(), polynomial.clone());
        }
        Ok(polynomial)
    }

    fn add(
        &mut self,
        term: &Term,
        factor: &Integer,
        summands: &mut Vec<(Monomial, Integer)>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        if term.is_large() && !self.met.insert(term.clone()) {
            return self.of(term, budget)?.add_multiple_to(summands, &[], factor, budget);
        }
        self.add_parts(term, factor, summands, budget)
    }

    fn add_parts(
        &mut self,
        term: &Term,
        factor: &Integer,
        summands: &mut Vec<(Monomial, Integer)>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        budget.spend(4)?;
        deep(|| match (term.head(), term.parts()) {
            (Head::Numeral(value, _), _) => {
                summands.push((Monomial::new(), Operator::Multiply.apply(value, factor, false, budget)?));
                Ok(())
            }
            (Head::Operator(Operator::Embed), [operand]) => self.add(operand, factor, summands, budget),
            (Head::Operator(Operator::Negate), [operand]) => self.add(operand, &-factor, summands, budget),
            (Head::Operator(Operator::Add), [left, right]) => {
                self.add(left, factor, summands, budget)?;
                self.add(right, factor, summands, budget)
            }
            (Head::Operator(Operator::Subtract), [left, right]) if *term.sort() == Sort::Int => {
                self.add(left, factor, summands, budget)?;
                self.add(right, &-factor, summands, budget)
            }
            (Head::Operator(Operator::Multiply), [left, right]) => {
                let product = self.of(left, budget)?.multiply(&self.of(right, budget)?, budget)?;
                product.add_multiple_to(summands, &[], factor, budget)
            }
            (Head::Operator(Operator::Power), [base, exponent]) if let Head::Numeral(exponent, _) = exponent.head() => {
                self.of(base, budget)?.power(exponent, budget)?.add_multiple_to(summands, &[], factor, budget)
            }
            _ => {
                let next = self.indeterminates.len();
                summands.push((smallvec![*self.indeterminates.entry(term.clone()).or_insert(next)], factor.clone()));
                Ok(())
            }
        })
    }
}
