//! The form in which a variable is eliminated: it occurs only in `0 <= p` and `0 = p`, for a polynomial `p` on `Int`
//! that is linear in the variable, in quotients by a positive numeral, and in `if`s.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid, Gcd};
use hae_kernel::Operator::{Add, Clamp, Divide, Embed, Multiply, Negate, Remainder, Subtract};
use hae_kernel::{Expression, Formula, Head, Sort, Term};

use crate::Failure;
use crate::budget::Budget;
use crate::build::is_comparison;
use crate::polynomial::{Expansion, Monomial, Polynomial};
use crate::write::{embedded, integer, minus, quotient};

/// Each method fails silently if the variable occurs in a way that is not linear.
pub(super) struct Flattener<'a> {
    pub expansion: &'a mut Expansion,
    /// That of the variable, which is the newest in scope.
    pub level: usize,
    pub budget: &'a Budget,
}

impl Flattener<'_> {
    pub fn has_variable(&self, expression: &Expression) -> bool {
        expression.variable_range() > self.level
    }

    /// Puts an `Int` for the variable, and simplifies what holds it.
    pub fn at(&mut self, formula: &Formula, value: &Term) -> Result<Formula, Failure> {
        let level = self.level;
        formula.fold(
            |part, _| (part.variable_range() <= level).then(|| part.clone()),
            |part, parts, _| if parts.is_empty() { Ok(value.clone()) } else { self.rebuild(part, &parts) },
        )
    }

    pub fn polynomial(&mut self, term: &Term) -> Result<Polynomial, Failure> {
        let polynomial = self.expansion.of(term, self.budget)?;
        let mut factors = polynomial.0.iter().filter(|(it, _)| it.len() > 1).flat_map(|(monomial, _)| monomial);
        match factors.any(|&factor| self.has_variable(&self.expansion.indeterminates[factor])) {
            true => Err(Failure::silent()),
            false => Ok(polynomial),
        }
    }

    /// Rounds down. Multiples of the positive divisor come out of the quotient, and common factors cancel.
    pub fn quotient(&mut self, dividend: &Polynomial, divisor: &IBig) -> Result<Polynomial, Failure> {
        let share = |(monomial, scale): &(Monomial, IBig)| {
            (monomial.clone(), if monomial.is_empty() { scale.div_euclid(divisor) } else { scale / divisor })
        };
        let whole = Polynomial::collect(dividend.0.iter().map(share).collect());
        let rest = dividend.minus(&whole.scaled(divisor));
        if rest.as_constant().is_some() {
            return Ok(whole);
        }
        let scales = rest.0.iter().filter(|(monomial, _)| !monomial.is_empty());
        let common = scales.fold(divisor.clone(), |common, (_, scale)| common.gcd(scale).into());
        let rest = Polynomial::collect(rest.0.into_iter().map(|(it, scale)| (it, scale.div_euclid(&common))).collect());
        let term = quotient(&self.term(&rest), &integer(divisor / common));
        Ok(whole.plus(&self.expansion.of(&term, self.budget)?))
    }

    pub fn term(&self, polynomial: &Polynomial) -> Term {
        self.expansion.term(polynomial, &Sort::Int)
    }

    /// Each number that held the variable has become an `Int`.
    fn rebuild(&mut self, original: &Expression, parts: &[Expression]) -> Result<Expression, Failure> {
        self.budget.spend(40)?;
        let difference = |left, right| minus(&embedded(left), &embedded(right));
        match (original.head(), parts) {
            (Head::And | Head::Or | Head::Implies, [left, right]) => Ok(connect(original.head(), left, right)),
            (head, [left, right]) if is_comparison(original) => self.compare(head, &difference(right, left)),
            (Head::If, [test, yes, no]) if original.sort().is_number() => self.choose(test.clone(), yes, no),
            (Head::Operator(Embed), [number]) => Ok(number.clone()),
            (Head::Operator(Clamp), [number]) => self.clamp(number),
            (Head::Operator(Subtract), [t, u]) if *original.sort() == Sort::Nat => self.clamp(&difference(t, u)),
            (head @ Head::Operator(Add | Subtract | Multiply | Negate), _) => {
                Ok(Expression::new(head.clone(), parts.iter().map(embedded)))
            }
            (Head::Operator(operator @ (Divide | Remainder)), [dividend, divisor]) => {
                let divisor = self.polynomial(divisor)?.as_constant().ok_or_else(Failure::silent)?;
                let (dividend, size) = (self.polynomial(dividend)?, (&divisor).abs());
                let floor = if size.is_zero() { Polynomial::default() } else { self.quotient(&dividend, &size)? };
                Ok(self.term(&match operator {
                    Divide => floor.scaled(&divisor.signum()),
                    _ => dividend.minus(&floor.scaled(&size)),
                }))
            }
            _ => Err(Failure::silent()),
        }
    }

    /// Compares zero with a term.
    fn compare(&mut self, relation: &Head, term: &Term) -> Result<Formula, Failure> {
        let gap = Polynomial::constant(u8::from(*relation == Head::Less).into());
        let polynomial = self.polynomial(term)?.minus(&gap);
        Ok(match (polynomial.as_constant(), relation) {
            (Some(value), Head::Equal) => Expression::truth(value.is_zero()),
            (Some(value), _) => Expression::truth(value >= IBig::ZERO),
            (None, Head::Equal) => Expression::equal(integer(0), self.term(&polynomial)),
            (None, _) => Expression::less_equal(integer(0), self.term(&polynomial)),
        })
    }

    fn clamp(&mut self, term: &Term) -> Result<Term, Failure> {
        let test = self.compare(&Head::LessEqual, term)?;
        self.choose(test, term, &integer(0))
    }

    fn choose(&mut self, test: Formula, yes: &Term, no: &Term) -> Result<Term, Failure> {
        let (yes, no) = (self.polynomial(yes)?, self.polynomial(no)?);
        Ok(match test.head() {
            Head::True => self.term(&yes),
            Head::False => self.term(&no),
            _ => Expression::new(Head::If, [test, self.term(&yes), self.term(&no)]),
        })
    }
}

/// Joins two formulas, and leaves out `true` and `false` where it can.
fn connect(connective: &Head, left: &Formula, right: &Formula) -> Formula {
    match (connective, left.head(), right.head()) {
        (Head::And, Head::False, _) | (Head::And, _, Head::True) => left.clone(),
        (Head::Or, Head::True, _) | (Head::Or, _, Head::False) => left.clone(),
        (Head::And | Head::Implies, Head::True, _) | (Head::Or, Head::False, _) => right.clone(),
        (Head::And, _, Head::False) | (_, _, Head::True) => right.clone(),
        (Head::Implies, Head::False, _) => Expression::truth(true),
        _ => Expression::new(connective.clone(), [left.clone(), right.clone()]),
    }
}
