//! Terms multiplied out. This reads a term exactly as the kernel's arithmetic rule does.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use hae_kernel::{Expression, Head, Operator, Sort, Term, deep};
use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::Failure;
use crate::budget::Budget;
use crate::linear::weight;

/// Indeterminates in increasing order, each as often as its degree.
pub(crate) type Monomial = SmallVec<[usize; 2]>;

/// Monomials in increasing order, with coefficients other than zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(pub Vec<(Monomial, IBig)>);

impl Polynomial {
    pub fn collect(mut summands: Vec<(Monomial, IBig)>) -> Self {
        summands.sort_unstable_by(|left, right| left.0.cmp(&right.0));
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

    pub fn constant(value: IBig) -> Self {
        Self::collect(vec![(Monomial::new(), value)])
    }

    pub fn scaled(&self, scale: &IBig) -> Self {
        Self::collect(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient * scale)).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::collect([&self.0[..], &other.0].concat())
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&IBig::NEG_ONE))
    }

    /// The quotient and the rest, in which no summand is a multiple of the divisor's greatest.
    pub fn divided(&self, divisor: &Self, budget: &Budget) -> Result<(Self, Self), Failure> {
        let (mut quotient, mut rest) = (Self::default(), self.clone());
        let Some((head, scale)) = divisor.0.iter().max_by_key(|(monomial, _)| monomial.len()) else {
            return Ok((quotient, rest));
        };
        loop {
            let fits = rest.0.iter().filter(|(_, coefficient)| (coefficient % scale).is_zero());
            let step =
                Self::collect(fits.filter_map(|(it, factor)| Some((without(it, head)?, factor / scale))).collect());
            if step.0.is_empty() {
                return Ok((quotient, rest));
            }
            (quotient, rest) = (quotient.plus(&step), rest.minus(&step.times(divisor, budget)?));
        }
    }

    pub fn as_constant(&self) -> Option<IBig> {
        match &self.0[..] {
            [] => Some(IBig::ZERO),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self, Failure> {
        let size = |of: &Self| of.0.iter().map(|(monomial, factor)| monomial.len() + weight(factor)).sum::<usize>();
        let cost = size(self).saturating_mul(other.0.len()).saturating_add(size(other).saturating_mul(self.0.len()));
        budget.spend(cost.saturating_mul(2))?;
        let products = self.0.iter().flat_map(|(left, first)| {
            other.0.iter().map(move |(right, second)| {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort();
                (monomial, first * second)
            })
        });
        Ok(Self::collect(products.collect()))
    }
}

/// Multiplies terms out, with one numbering of the indeterminates.
#[derive(Default)]
pub(crate) struct Expansion {
    pub indeterminates: Vec<Term>,
    /// The terms that were seen multiplied by themselves.
    pub squared: Vec<Term>,
    numbers: HashMap<Term, usize>,
    /// The large terms met so far, with their polynomials once they have been met twice.
    large: HashMap<Term, Option<Polynomial>>,
}

impl Expansion {
    pub fn of(&mut self, term: &Term, budget: &Budget) -> Result<Polynomial, Failure> {
        let mut summands = Vec::new();
        self.add(term, &IBig::ONE, &mut summands, budget)?;
        Ok(Polynomial::collect(summands))
    }

    /// `right - left`.
    pub fn difference(&mut self, left: &Term, right: &Term, budget: &Budget) -> Result<Polynomial, Failure> {
        let mut summands = Vec::with_capacity(8);
        self.add(left, &IBig::NEG_ONE, &mut summands, budget)?;
        self.add(right, &IBig::ONE, &mut summands, budget)?;
        Ok(Polynomial::collect(summands))
    }

    /// A term with this polynomial. The sort may be `Nat` only if no coefficient is negative and no factor an `Int`.
    pub fn term(&self, polynomial: &Polynomial, sort: &Sort) -> Term {
        let mut summands: Vec<_> = polynomial.0.iter().collect();
        summands.sort_by_key(|(monomial, _)| std::cmp::Reverse(monomial.len()));
        let sum = summands.into_iter().fold(None, |sum, (monomial, coefficient)| {
            let size = Expression::numeral(coefficient.abs(), sort.clone());
            let scale = (monomial.is_empty() || !coefficient.abs().is_one()).then_some(size);
            let powers = monomial.chunk_by(usize::eq).map(|run| match (self.factor(run[0], sort), run.len()) {
                (factor, 1) => factor,
                (factor, degree) => Expression::binary(Operator::Power, factor, Expression::natural(degree)),
            });
            let summand = product(scale.into_iter().chain(powers), sort);
            Some(match (sum, *coefficient < IBig::ZERO) {
                (None, false) => summand,
                (None, true) => Expression::unary(Operator::Negate, summand),
                (Some(sum), false) => Expression::binary(Operator::Add, sum, summand),
                (Some(sum), true) => Expression::binary(Operator::Subtract, sum, summand),
            })
        });
        sum.unwrap_or_else(|| Expression::numeral(0, sort.clone()))
    }

    /// A term of a number sort that has the value of the polynomial, wherever that is in the sort.
    pub fn clamped(&self, polynomial: &Polynomial, sort: &Sort) -> Term {
        match *sort == Sort::Int || self.is_natural_sum(polynomial) {
            true => self.term(polynomial, sort),
            false => Expression::unary(Operator::Clamp, self.term(polynomial, &Sort::Int)),
        }
    }

    /// Whether it can be written on `Nat`.
    pub fn is_natural_sum(&self, polynomial: &Polynomial) -> bool {
        polynomial.0.iter().all(|(monomial, scale)| *scale > IBig::ZERO && self.is_natural(monomial))
    }

    /// A monomial as a term, of sort `Nat` if all its factors are.
    pub fn monomial(&self, monomial: &Monomial) -> Term {
        let sort = if self.is_natural(monomial) { Sort::Nat } else { Sort::Int };
        product(monomial.iter().map(|&factor| self.factor(factor, &sort)), &sort)
    }

    pub fn is_natural(&self, monomial: &Monomial) -> bool {
        monomial.iter().all(|&factor| *self.indeterminates[factor].sort() == Sort::Nat)
    }

    /// An indeterminate, embedded in `sort`.
    pub fn factor(&self, indeterminate: usize, sort: &Sort) -> Term {
        let term = self.indeterminates[indeterminate].clone();
        if term.sort() == sort { term } else { Expression::unary(Operator::Embed, term) }
    }

    fn add(
        &mut self,
        term: &Term,
        scale: &IBig,
        sum: &mut Vec<(Monomial, IBig)>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        if !term.is_large() {
            return self.add_parts(term, scale, sum, budget);
        }
        let polynomial = match self.large.get_key_value(term) {
            None => {
                self.large.insert(term.clone(), None);
                return deep(|| self.add_parts(term, scale, sum, budget));
            }
            Some((_, Some(known))) => known.clone(),
            Some((first, None)) => {
                // The first copy's parts are found by address. Those of another would each be compared whole.
                let (first, mut summands) = (first.clone(), Vec::new());
                deep(|| self.add_parts(&first, &IBig::ONE, &mut summands, budget))?;
                let polynomial = Polynomial::collect(summands);
                self.large.insert(first, Some(polynomial.clone()));
                polynomial
            }
        };
        add_scaled(polynomial, scale, sum, budget)
    }

    fn add_parts(
        &mut self,
        term: &Term,
        scale: &IBig,
        sum: &mut Vec<(Monomial, IBig)>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        budget.spend(1 + weight(scale))?;
        match (term.head(), term.parts()) {
            (Head::Numeral(value, _), _) => sum.push((Monomial::new(), value * scale)),
            (Head::Operator(Operator::Embed), [operand]) => self.add(operand, scale, sum, budget)?,
            (Head::Operator(Operator::Negate), [operand]) => self.add(operand, &-scale, sum, budget)?,
            (Head::Operator(Operator::Add), [left, right]) => {
                self.add(left, scale, sum, budget)?;
                self.add(right, scale, sum, budget)?;
            }
            (Head::Operator(Operator::Subtract), [left, right]) if *term.sort() == Sort::Int => {
                self.add(left, scale, sum, budget)?;
                self.add(right, &-scale, sum, budget)?;
            }
            (Head::Operator(Operator::Multiply), [left, right]) => {
                if let Head::Numeral(factor, _) = left.head() {
                    return self.add(right, &(factor * scale), sum, budget);
                }
                if left == right {
                    self.squared.push(left.clone());
                }
                let (left, right) = deep(|| Ok::<_, Failure>((self.of(left, budget)?, self.of(right, budget)?)))?;
                add_scaled(left.times(&right, budget)?, scale, sum, budget)?;
            }
            (Head::Operator(Operator::Power), [base, exponent]) if let Head::Numeral(exponent, _) = exponent.head() => {
                add_scaled(deep(|| self.power(base, exponent, budget))?, scale, sum, budget)?;
            }
            _ => {
                let number = *self.numbers.entry(term.clone()).or_insert_with(|| {
                    self.indeterminates.push(term.clone());
                    self.indeterminates.len() - 1
                });
                sum.push((smallvec![number], scale.clone()));
            }
        }
        Ok(())
    }

    fn power(&mut self, base: &Term, exponent: &IBig, budget: &Budget) -> Result<Polynomial, Failure> {
        let polynomial = self.of(base, budget)?;
        if let Some(value) = polynomial.as_constant() {
            return Ok(Polynomial::constant(
                budget.compute(|budget| Operator::Power.apply(&value, exponent, false, budget))?,
            ));
        }
        let count = usize::try_from(exponent).unwrap_or(usize::MAX);
        match count {
            2 => self.squared.push(base.clone()),
            4.. if count.is_multiple_of(2) => {
                self.squared.push(Expression::binary(Operator::Power, base.clone(), Expression::natural(count / 2)));
            }
            _ => {}
        }
        (0..count).try_fold(Polynomial::constant(IBig::ONE), |power, _| power.times(&polynomial, budget))
    }
}

/// The quotient of two monomials, if the second divides the first.
pub(crate) fn without(monomial: &Monomial, factors: &Monomial) -> Option<Monomial> {
    let mut rest = monomial.clone();
    for factor in factors {
        rest.remove(rest.iter().position(|it| it == factor)?);
    }
    Some(rest)
}

pub(crate) fn product(factors: impl Iterator<Item = Term>, sort: &Sort) -> Term {
    let product = factors.reduce(|left, right| Expression::binary(Operator::Multiply, left, right));
    product.unwrap_or_else(|| Expression::numeral(1, sort.clone()))
}

fn add_scaled(
    polynomial: Polynomial,
    scale: &IBig,
    sum: &mut Vec<(Monomial, IBig)>,
    budget: &Budget,
) -> Result<(), Failure> {
    budget.spend(polynomial.0.iter().map(|(monomial, factor)| 2 + monomial.len() + weight(factor)).sum())?;
    sum.extend(polynomial.0.into_iter().map(|(monomial, coefficient)| (monomial, coefficient * scale)));
    Ok(())
}
