//! Arithmetic on words. What overflows a small number is left to the kernel's own operators.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRemEuclid};
use hae_bytecode::Word;
use hae_kernel::{Budget, Integer, Limits, Operator};

use super::heap::Heap;
use crate::{Limit, Stop};

/// The result, if it and the operands are small. `None` does not say that it is large.
#[inline(always)]
pub fn on_small(operator: Operator, left: Word, right: Word) -> Option<Word> {
    if !Word(left.0 | right.0).is_small() {
        return None;
    }
    // A word is twice its number.
    let (twice, number) = (left.0, left.0 >> 1);
    match operator {
        Operator::Add => twice.checked_add(right.0).map(Word),
        Operator::Subtract => twice.checked_sub(right.0).map(Word),
        Operator::Multiply => number.checked_mul(right.0).map(Word),
        Operator::Divide => Word::small(twice.checked_div_euclid(right.0)?),
        Operator::Remainder => twice.checked_rem_euclid(right.0).map(Word),
        Operator::Power => Word::small(number.checked_pow((right.0 >> 1).try_into().ok()?)?),
        Operator::Negate => twice.checked_neg().map(Word),
        Operator::Embed => Some(left),
        Operator::Clamp => Some(Word(twice.max(0))),
    }
}

/// The result, and how many steps it counts for. `natural` clamps it at zero.
#[inline(never)]
pub fn on_large(
    heap: &mut Heap,
    operator: Operator,
    [left, right]: [Word; 2],
    natural: bool,
    bits: usize,
) -> Result<(Word, i64), Stop> {
    if bits >= 128
        && let Some(result) = on_two_words(heap, operator, left, right)
    {
        return Ok((heap.two_words(if natural { result.max(0) } else { result }), 0));
    }
    let (result, cost) = both(heap, left, right, |left, right| {
        let budget = &mut Budget::new(Limits { steps: u64::MAX, number_bits: bits.max(64) });
        (operator.apply(left, right, natural, budget), cost(left) + cost(right))
    });
    Ok((heap.number(result.map_err(|_| Stop::Limit(Limit::Bits))?), cost))
}

/// A product of small numbers is often reduced again at once, as in modular arithmetic.
#[inline(always)]
fn on_two_words(heap: &Heap, operator: Operator, left: Word, right: Word) -> Option<i128> {
    #[inline(always)]
    fn read(heap: &Heap, word: Word) -> Option<i128> {
        if let Some(small) = word.as_small() { Some(small.into()) } else { heap.large(word)?.try_into().ok() }
    }
    let (left, right) = (read(heap, left)?, read(heap, right)?);
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div_euclid(right),
        Operator::Remainder => left.checked_rem_euclid(right),
        _ => None,
    }
}

/// The quotient and the remainder from one division, and how many steps it counts for.
#[inline]
pub fn divide(heap: &mut Heap, left: Word, right: Word) -> (Word, Word, i64) {
    if right == Word::EMPTY {
        return (Word::EMPTY, heap.share(left), 0);
    } else if let Some(quotient) = on_small(Operator::Divide, left, right) {
        return (quotient, Word(left.0.rem_euclid(right.0)), 0);
    }
    let ((quotient, remainder), cost) = both(heap, left, right, |left, right| (left.div_rem_euclid(right), cost(left)));
    (heap.number(quotient), heap.number(remainder.into()), cost)
}

#[inline(always)]
pub fn compare(heap: &Heap, left: Word, right: Word) -> Ordering {
    #[cold]
    fn compare_large(heap: &Heap, left: Word, right: Word) -> Ordering {
        both(heap, left, right, Integer::cmp)
    }
    if Word(left.0 | right.0).is_small() { left.0.cmp(&right.0) } else { compare_large(heap, left, right) }
}

fn both<T>(heap: &Heap, left: Word, right: Word, then: impl FnOnce(&Integer, &Integer) -> T) -> T {
    let small = [left, right].map(|word| Integer::from(word.0 >> 1));
    then(heap.large(left).unwrap_or(&small[0]), heap.large(right).unwrap_or(&small[1]))
}

/// Long numbers count as many steps, so that a run on them still answers an interrupt promptly.
fn cost(operand: &Integer) -> i64 {
    (operand.bit_len() / 1024) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_the_kernel() {
        use Operator::{Add, Clamp, Divide, Embed, Multiply, Negate, Power, Remainder, Subtract};
        let powers = [0, 1, 2, 3, 6, 31, 32, 61, 62, 63, 64, 126, 127, 128, 200, 700].map(|it| Integer::ONE << it);
        let edges = powers.iter().flat_map(|power| [power - 1, power.clone(), power * 3 + 1]);
        let numbers: Vec<Integer> = edges.flat_map(|edge| [-&edge, edge]).collect();
        let heap = &mut Heap::new(0);
        for (left, right) in numbers.iter().flat_map(|left| numbers.iter().map(move |right| (left, right))) {
            let words = [left, right].map(|number| heap.number(number.clone()));
            let by_kernel = |operator: Operator| {
                let budget = &mut Budget::new(Limits { steps: u64::MAX, number_bits: 2000 });
                operator.apply(left, right, operator == Clamp, budget).ok()
            };
            let powers = (*right >= Integer::ZERO).then_some(Power);
            for operator in [Add, Subtract, Multiply, Divide, Remainder, Negate, Embed, Clamp].into_iter().chain(powers)
            {
                let large = || on_large(heap, operator, words, operator == Clamp, 2000).ok().map(|(word, _)| word);
                let found = on_small(operator, words[0], words[1]).or_else(large);
                let found = found.map(|word| heap.with_integer(word, Integer::clone));
                assert_eq!(found, by_kernel(operator), "{operator:?} {left} {right}");
            }
            let (quotient, remainder, _) = divide(heap, words[0], words[1]);
            let found = [quotient, remainder].map(|word| Some(heap.with_integer(word, Integer::clone)));
            assert_eq!(found, [Divide, Remainder].map(by_kernel), "{left} / {right}");
            assert_eq!(compare(heap, words[0], words[1]), left.cmp(right));
        }
    }
}
