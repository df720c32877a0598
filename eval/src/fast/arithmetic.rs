//! Arithmetic on words. What overflows a small integer is left to the kernel's own operators.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRemEuclid};
use hae_kernel::{Budget, Limits, Operator};

use super::word::Word;
use crate::{Limit, Stop};

/// The result, if it is small. `None` does not say that it is large.
#[inline(always)]
pub fn on_small(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div_euclid(right),
        Operator::Remainder => left.checked_rem_euclid(right),
        Operator::Power => left.checked_pow(right.try_into().ok()?),
        Operator::Negate => left.checked_neg(),
        Operator::Embed => Some(left),
        Operator::Clamp => Some(left.max(0)),
    }
}

/// The result, and how many steps it counts for. `natural` clamps it at zero.
#[cold]
pub fn on_large(
    operator: Operator,
    left: &Word,
    right: &Word,
    natural: bool,
    bits: usize,
) -> Result<(Word, i64), Stop> {
    let budget = &mut Budget::new(Limits { steps: u64::MAX, number_bits: bits });
    let result = left.with_integer(|left| right.with_integer(|right| operator.apply(left, right, natural, budget)));
    let result = result.map_err(|_| Stop::Limit(Limit::Bits))?;
    Ok((Word::number(result), cost(left) + cost(right)))
}

/// The quotient and the remainder from one division, and how many steps it counts for.
#[inline]
pub fn divide(left: &Word, right: &Word) -> (Word, Word, i64) {
    match (left, right) {
        (_, Word::Small(0)) => (Word::Small(0), left.clone(), 0),
        (&Word::Small(left), &Word::Small(right)) if let Some(quotient) = left.checked_div_euclid(right) => {
            (Word::Small(quotient), Word::Small(left.rem_euclid(right)), 0)
        }
        _ => {
            let (quotient, remainder) =
                left.with_integer(|left| right.with_integer(|right| left.div_rem_euclid(right)));
            (Word::number(quotient), Word::number(remainder.into()), cost(left))
        }
    }
}

#[inline(always)]
pub fn compare(left: &Word, right: &Word) -> Ordering {
    #[cold]
    fn compare_large(left: &Word, right: &Word) -> Ordering {
        left.with_integer(|left| right.with_integer(|right| left.cmp(right)))
    }
    match (left, right) {
        (Word::Small(left), Word::Small(right)) => left.cmp(right),
        _ => compare_large(left, right),
    }
}

/// Long numbers count as many steps, so that a run on them still answers an interrupt promptly.
fn cost(operand: &Word) -> i64 {
    operand.with_integer(|number| (number.bit_len() / 1024) as i64)
}

#[cfg(test)]
mod tests {
    use hae_kernel::Integer;

    use super::*;

    #[test]
    fn small_arithmetic_agrees_with_the_kernel() {
        let edges = [0, 1, 2, 3, 7, 63, 64, 1 << 31, 1 << 32, (1 << 32) + 1, i64::MAX - 1, i64::MAX];
        let numbers: Vec<i64> = edges.iter().flat_map(|&edge| [edge, -edge]).chain([i64::MIN]).collect();
        let by_kernel = |operator, left, right| {
            let natural = operator == Operator::Clamp;
            on_large(operator, &Word::Small(left), &Word::Small(right), natural, 1 << 16).map(|(word, _)| word)
        };
        for (&left, &right) in numbers.iter().flat_map(|left| numbers.iter().map(move |right| (left, right))) {
            use Operator::{Add, Clamp, Divide, Embed, Multiply, Negate, Power, Remainder, Subtract};
            for operator in [Add, Subtract, Multiply, Divide, Remainder, Power, Negate, Embed, Clamp] {
                if let Some(small) = on_small(operator, left, right) {
                    let expected = by_kernel(operator, left, right).unwrap().with_integer(Integer::clone);
                    assert_eq!(Integer::from(small), expected, "{operator:?} {left} {right}");
                }
            }
            let (quotient, remainder, _) = divide(&Word::Small(left), &Word::Small(right));
            assert!(Ok(quotient) == by_kernel(Divide, left, right), "{left} / {right}");
            assert!(Ok(remainder) == by_kernel(Remainder, left, right), "{left} % {right}");
        }
    }
}
