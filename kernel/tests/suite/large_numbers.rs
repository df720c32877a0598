//! The operators against `num-bigint`, on both sides of each size at which `dashu-int` changes its algorithm.
//!
//! Sizes are in words of 64 bits. They come from the pinned version's source, so read it again when the pin moves.

use dashu_int::ops::Gcd;
use hae_kernel::{Integer, Operator};
use num_bigint::{BigInt, Sign};

use crate::world::budget;

/// The shorter factor: inline up to 2, unrolled loops from 8, 12 and 32, Karatsuba past 24 (30 for a square), Toom-3 and
/// Toom-4x2 from 96, Toom-4 past 1,000, and a Fourier transform from 2,500.
const MULTIPLICATION: [usize; 9] = [2, 8, 12, 24, 30, 32, 96, 1000, 2500];

/// The divisor and the quotient: by halves past 32. The halves are multiplied, so each size above counts twice over.
const DIVISION: [usize; 6] = [2, 32, 64, 192, 2000, 5000];

/// Words that carry and borrow as far as they can, or that make an estimate from the top words as bad as it can be.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Random,
    AllOnes,
    /// A one in the top word and in the bottom one, with zeros between.
    Sparse,
    /// The top bit, then zeros to the end of the word, and then ones.
    JustNormal,
    /// Runs of zeros, of ones and of random words.
    Runs,
}

const SHAPES: [Shape; 5] = [Shape::Random, Shape::AllOnes, Shape::Sparse, Shape::JustNormal, Shape::Runs];

/// Makes operands, from a linear congruential sequence.
struct Operands(u64);

impl Operands {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.0 ^ (self.0 >> 32)
    }

    /// A positive number of exactly this many words.
    fn number(&mut self, words: usize, shape: Shape) -> BigInt {
        let word = |position: usize| match (shape, position + 1 == words) {
            (Shape::AllOnes, _) | (Shape::JustNormal, false) => u64::MAX,
            (Shape::Sparse, is_top) => u64::from(is_top || position == 0),
            (Shape::JustNormal, true) => 1 << 63,
            (Shape::Runs, false) => [0, u64::MAX, self.word()][position * 7 / words % 3],
            (Shape::Random, _) | (Shape::Runs, true) => self.word().max(1),
        };
        BigInt::from_bytes_le(Sign::Plus, &(0..words).map(word).flat_map(u64::to_le_bytes).collect::<Vec<_>>())
    }

    /// Small operands take every two shapes. Large ones take each shape once on each side.
    fn pairs(&mut self, left: usize, right: usize) -> Vec<(BigInt, BigInt)> {
        let shifts = if left + right < 300 { 0..SHAPES.len() } else { left % SHAPES.len()..left % SHAPES.len() + 1 };
        let shapes = shifts.flat_map(|shift| SHAPES.into_iter().zip(SHAPES.into_iter().cycle().skip(shift)));
        shapes.map(|(first, second)| (self.number(left, first), self.number(right, second))).collect()
    }
}

fn around(sizes: &[usize]) -> impl Iterator<Item = usize> {
    sizes.iter().flat_map(|&size| size - 1..=size + 1)
}

/// It copies bytes, so that no algorithm under test has a part in it.
fn ours(number: &BigInt) -> Integer {
    let (sign, bytes) = number.to_bytes_le();
    let magnitude = Integer::from(dashu_int::UBig::from_le_bytes(&bytes));
    if sign == Sign::Minus { -magnitude } else { magnitude }
}

#[track_caller]
fn gives(operator: Operator, left: &Integer, right: &Integer, expected: &Integer) {
    let found = operator.apply(left, right, false, &mut budget()).unwrap();
    let describe = |number: &Integer| (number.sign(), number.as_sign_words().1.len());
    assert!(found == *expected, "{operator:?} is wrong on {:?} and {:?}", describe(left), describe(right));
}

fn multiplies(left: &BigInt, right: &BigInt) {
    let [left, right, product] = [left, right, &(left * right)].map(ours);
    gives(Operator::Multiply, &left, &right, &product);
    gives(Operator::Multiply, &-&right, &left, &-&product);
    gives(Operator::Multiply, &left, &-&right, &-&product);
    gives(Operator::Multiply, &-right, &-left, &product);
}

#[test]
fn sums_and_differences_agree() {
    for (left, right) in [(3, 2), (3, 3), (100, 100), (3000, 1), (3000, 2999), (3000, 3000)] {
        for (a, b) in Operands(1).pairs(left, right) {
            for (a, b) in [(&a, &b), (&-&a, &b), (&b, &-&a), (&-&b, &-&a)] {
                gives(Operator::Add, &ours(a), &ours(b), &ours(&(a + b)));
                gives(Operator::Subtract, &ours(a), &ours(b), &ours(&(a - b)));
            }
        }
    }
}

#[test]
fn balanced_products_agree() {
    let mut operands = Operands(2);
    for size in around(&MULTIPLICATION) {
        operands.pairs(size, size).iter().for_each(|(left, right)| multiplies(left, right));
    }
}

/// Toom-4x2 takes ratios near 2 and below 2.5. A long factor is cut in pieces: of 1,024 words by the school method, and
/// from a ratio of 3 by the transform.
#[test]
fn unbalanced_products_agree() {
    let mut operands = Operands(3);
    for short in MULTIPLICATION.map(|size| size + 1) {
        for long in [short + 1, short * 3 / 2, short * 2, (short * 5 - 1) / 2, short * 3 - 1, short * 3, short * 5 + 7]
        {
            operands.pairs(long, short).iter().for_each(|(left, right)| multiplies(left, right));
        }
    }
    for (long, short) in [(1023, 24), (1024, 24), (1025, 24), (2049, 3), (5000, 1), (5000, 2), (5000, 97)] {
        operands.pairs(long, short).iter().for_each(|(left, right)| multiplies(left, right));
    }
}

/// Past 65,536 words in all, the transform works block by block. The last product fills the default limit on a number.
#[test]
fn the_largest_products_agree() {
    let mut operands = Operands(4);
    for (size, shape) in [(9_000, Shape::Runs), (33_000, Shape::AllOnes), (131_072, Shape::Random)] {
        let (left, right) = (operands.number(size, shape), operands.number(size, Shape::Random));
        gives(Operator::Multiply, &ours(&left), &ours(&right), &ours(&(left * right)));
    }
}

/// Equal factors are squared, by algorithms of their own.
#[test]
fn squares_agree() {
    let mut operands = Operands(5);
    for size in around(&MULTIPLICATION).chain([9_000]) {
        for shape in SHAPES {
            let number = operands.number(size, shape);
            let [number, square] = [&number, &(&number * &number)].map(ours);
            gives(Operator::Multiply, &number, &number, &square);
            gives(Operator::Multiply, &-&number, &number, &-&square);
            gives(Operator::Power, &-number, &2.into(), &square);
        }
    }
}

/// The dividend is made from the quotient and the remainder, which Euclidean division must give back.
#[test]
fn quotients_and_remainders_agree() {
    let mut operands = Operands(6);
    let balanced = around(&DIVISION).map(|size| (size, size));
    let unbalanced = DIVISION.into_iter().flat_map(|size| [(size + 1, 1), (size + 1, 33), (33, size + 1)]);
    for (divisor_size, quotient_size) in balanced.chain(unbalanced).chain([(1, 3000), (2, 3000), (2501, 8000)]) {
        for (index, (divisor, quotient)) in operands.pairs(divisor_size, quotient_size).into_iter().enumerate() {
            let product = &divisor * &quotient;
            let remainders = [&divisor - 1, BigInt::ZERO, operands.number(divisor_size, Shape::Random) % &divisor];
            let cases = [1, -1].into_iter().flat_map(|sign| remainders.iter().map(move |it| (sign, it)));
            // A large pair takes one case, and the pairs take turns.
            let stride = if divisor_size < 1000 { 1 } else { 6 };
            for (sign, remainder) in cases.skip((index + divisor_size) % stride).step_by(stride) {
                let [dividend, divisor, quotient, remainder] =
                    [&(sign * &product + remainder), &divisor, &(sign * &quotient), remainder].map(ours);
                for (divisor, quotient) in [(-&divisor, -&quotient), (divisor, quotient)] {
                    gives(Operator::Divide, &dividend, &divisor, &quotient);
                    gives(Operator::Remainder, &dividend, &divisor, &remainder);
                }
            }
        }
    }
}

/// A base of one word, of two and of more each has its own loop, and its factors of two are shifted in afterwards.
#[test]
fn powers_agree() {
    let mut operands = Operands(7);
    let mut bases = [2, 3, 10, 12, 1 << 20].map(BigInt::from).to_vec();
    bases.extend([1, 2, 3, 40].map(|size| operands.number(size, Shape::Random)));
    bases.push(operands.number(3, Shape::Runs) << 70);
    bases.extend([1, 2, 3].map(|size| operands.number(size, Shape::AllOnes)));
    for base in bases {
        let large = (6000 * 64 / base.bits()) as u32;
        // A word holds 3 ^ 40 and 10 ^ 19.
        for exponent in [0, 1, 2, 3, 19, 20, 38, 39, 40, 41, 79, 80, 81, large - 1, large] {
            let power = ours(&base.pow(exponent));
            gives(Operator::Power, &ours(&base), &exponent.into(), &power);
            gives(Operator::Power, &-ours(&base), &exponent.into(), &if exponent % 2 == 0 { power } else { -power });
        }
    }
}

/// Numerals are read in halves past 256 words, and written in halves past 16. A half of 2,000 words or more is split off
/// by Barrett's method.
#[test]
fn numerals_agree() {
    let mut operands = Operands(8);
    for size in around(&[2, 16, 32, 256, 512]).chain([2_100, 4_100, 8_300]) {
        // Nines and zeros are to the digits what ones and zeros are to the words.
        let round = BigInt::from(10).pow(19 * size as u32);
        let shapes = [Shape::Random, Shape::AllOnes].map(|shape| operands.number(size, shape));
        for number in [&round - 1, &round + 1, -round].into_iter().chain(shapes) {
            let (digits, number) = (number.to_string(), ours(&number));
            assert!(number.to_string() == digits, "a number of {size} words is written wrongly");
            assert!(digits.parse() == Ok(number), "a number of {size} words is read wrongly");
        }
    }
}

/// The kernel takes none, but `arith` does. Lehmer's method guesses from two words past 300.
#[test]
fn greatest_common_divisors_agree() {
    let mut operands = Operands(9);
    for (left, right) in [(1, 1), (2, 2), (3, 3), (40, 1), (40, 2), (298, 298), (299, 299), (300, 300), (400, 320)] {
        for (a, b) in operands.pairs(left, right) {
            let common = operands.number(1, Shape::Random);
            let (a, b) = (a * &common, b * common);
            let (mut divisor, mut rest) = (a.clone(), b.clone());
            while rest != BigInt::ZERO {
                (divisor, rest) = (rest.clone(), divisor % rest);
            }
            assert!(Integer::from(ours(&-a).gcd(ours(&b))) == ours(&divisor), "{left} and {right} words");
        }
    }
}
