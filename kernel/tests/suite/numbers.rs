//! The operators, against their equations on a second implementation of big integers.

use hae_kernel::{Integer, Operator};
use num_bigint::{BigInt, Sign};
use proptest::prelude::*;

use crate::world::budget;

fn ours(operator: Operator, left: &BigInt, right: &BigInt, natural: bool) -> BigInt {
    let convert = |number: &BigInt| number.to_string().parse::<Integer>().unwrap();
    operator.apply(&convert(left), &convert(right), natural, &mut budget()).unwrap().to_string().parse().unwrap()
}

fn agree(a: &BigInt, b: &BigInt) {
    let zero = BigInt::ZERO;
    assert_eq!(ours(Operator::Add, a, b, false), a + b);
    assert_eq!(ours(Operator::Subtract, a, b, false), a - b);
    assert_eq!(ours(Operator::Subtract, a, b, true), (a - b).max(zero.clone()));
    assert_eq!(ours(Operator::Multiply, a, b, false), a * b);
    assert_eq!(ours(Operator::Negate, a, b, false), -a);
    assert_eq!(ours(Operator::Clamp, a, b, true), a.max(&zero).clone());
    let (quotient, remainder) = (ours(Operator::Divide, a, b, false), ours(Operator::Remainder, a, b, false));
    assert_eq!(&(b * &quotient + &remainder), a);
    if *b == zero {
        assert_eq!(quotient, zero);
    } else {
        assert!(remainder >= zero && remainder.magnitude() < b.magnitude(), "{a} % {b}");
    }
    for exponent in 0..4u32 {
        assert_eq!(ours(Operator::Power, a, &exponent.into(), false), a.pow(exponent));
    }
}

#[test]
fn operators_agree_around_the_word_sizes() {
    let near = |bits| (-1..=1).map(move |offset| (BigInt::from(1) << bits) + offset);
    let edges: Vec<BigInt> = [0u32, 31, 32, 63, 64, 128].into_iter().flat_map(near).flat_map(|it| [-&it, it]).collect();
    for a in &edges {
        edges.iter().for_each(|b| agree(a, b));
    }
}

fn number() -> impl Strategy<Value = BigInt> {
    let digit = prop_oneof![Just(0), Just(u32::MAX), any::<u32>()];
    let digits = prop_oneof![prop::collection::vec(digit.clone(), 0..8), prop::collection::vec(digit, 0..200)];
    (prop_oneof![Just(Sign::Plus), Just(Sign::Minus)], digits).prop_map(|(sign, digits)| BigInt::new(sign, digits))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..Default::default() })]

    #[test]
    fn operators_agree_on_any_numbers(a in number(), b in number()) {
        agree(&a, &b);
    }
}
