//! The built-in operations on numbers, all of them total.

use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};

use crate::{Budget, Error, Integer};

/// An operation on `Nat` or `Int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `t + u`.
    Add,
    /// `t - u`, truncated at zero on `Nat`.
    Subtract,
    /// `t * u`.
    Multiply,
    /// `t / u`, Euclidean, with `t / 0 = 0`.
    Divide,
    /// `t % u`, Euclidean, with `t % 0 = t`.
    Remainder,
    /// `t ^ n` for a `Nat` exponent, with `0 ^ 0 = 1`.
    Power,
    /// `-z` on `Int`.
    Negate,
    /// `int(n)`, from `Nat` to `Int`.
    Embed,
    /// `nat(z)`, from `Int` to `Nat`, clamped at zero.
    Clamp,
}

impl Operator {
    /// The value on numbers. A unary operator ignores `right`. `natural` says that the result is a `Nat`.
    pub fn apply(self, left: &Integer, right: &Integer, natural: bool, budget: &mut Budget) -> Result<Integer, Error> {
        let result = match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => {
                budget.spend(product_cost(left.bit_len(), right.bit_len()))?;
                left * right
            }
            Operator::Divide if right.is_zero() => Integer::ZERO,
            Operator::Remainder if right.is_zero() => left.clone(),
            Operator::Divide | Operator::Remainder => {
                budget.spend(product_cost(left.bit_len(), right.bit_len()))?;
                if self == Operator::Divide { left.div_euclid(right) } else { left.rem_euclid(right).into() }
            }
            Operator::Power => power(left, right, budget)?,
            Operator::Negate => -left,
            Operator::Embed | Operator::Clamp => left.clone(),
        };
        budget.admit(result.bit_len())?;
        budget.spend(result.bit_len() / 128)?;
        Ok(if natural { result.max(Integer::ZERO) } else { result })
    }
}

fn power(base: &Integer, exponent: &Integer, budget: &mut Budget) -> Result<Integer, Error> {
    if exponent.is_zero() {
        return Ok(Integer::ONE);
    }
    // The powers of -1, 0 and 1 stay small, however large the exponent is.
    if (Integer::NEG_ONE..=Integer::ONE).contains(base) {
        return Ok(if exponent.bit(0) { base.clone() } else { base * base });
    }
    let exponent = usize::try_from(exponent).map_err(|_| budget.too_large())?;
    let least_bits = exponent.saturating_mul(base.bit_len().saturating_sub(1).max(1));
    budget.admit(least_bits)?;
    budget.spend(product_cost(least_bits, least_bits))?;
    Ok(base.pow(exponent))
}

/// Roughly what a fast multiplication or division of numbers of these sizes takes.
fn product_cost(left_bits: usize, right_bits: usize) -> usize {
    (left_bits.max(right_bits) / 512).saturating_mul((left_bits.min(right_bits) / 64).isqrt().max(1))
}
