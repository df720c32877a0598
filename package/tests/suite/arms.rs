use hae_kernel::{Expression, Field, Head, Sort, Term};
use hae_package::{arms, as_or_else, as_success, failure, is_failure, or_else, success, written_size};

use crate::{arm, data, number, value};

#[test]
fn arms_with_one_body_are_joined_and_the_largest_group_comes_last() {
    let field = || Field::Of(Sort::Nat);
    let sort =
        Sort::Data(data("D", vec![vec![], vec![field()], vec![field()], vec![field(), field()], vec![], vec![]]));
    let bound = |index| Expression::bound(index, Sort::Nat);
    // The variable outside the match has another index under each number of fields.
    let bodies = [bound(0), bound(1), bound(0), bound(2), number(7), number(7)];
    let written: Vec<Term> = bodies.into_iter().enumerate().map(|(at, body)| arm(&sort.fields(at), body)).collect();
    let matching = Expression::new(Head::Match, [sort.default_value()].into_iter().chain(written.clone()));
    let found: Vec<_> = arms(&matching).into_iter().map(|arm| (arm.constructors, arm.function)).collect();
    assert_eq!(found, [(vec![2], written[2].clone()), (vec![4, 5], number(7)), (vec![0, 1, 3], bound(0))]);
}

#[test]
fn nested_shared_arms_are_written_once() {
    let sort = Sort::Data(data("D", vec![Vec::new(); 20]));
    let wrap = |rest, level| {
        let arms = std::iter::repeat_n(rest, 19);
        Expression::new(Head::Match, [Expression::variable(level, sort.clone()), number(0)].into_iter().chain(arms))
    };
    let nested = (0..30).fold(number(1), wrap);
    assert_eq!(nested.size(), usize::MAX);
    assert!((30 * 20..30 * 30).contains(&written_size(&nested)));

    let doubled = (0..10).fold(number(1), |half, _| Expression::binary(hae_kernel::Operator::Add, half.clone(), half));
    assert_eq!(written_size(&doubled), doubled.size());
}

#[test]
fn an_attempt_gives_its_result_or_else_the_rest() {
    let (fits, fails) = (success(number(1)).unwrap(), failure(&Sort::Nat).unwrap());
    assert_eq!((as_success(&fits), as_success(&fails)), (Some(&number(1)), None));
    assert!(is_failure(&fails) && !is_failure(&fits) && !is_failure(&number(0)));
    for (attempt, expected) in [(fits, 1), (fails, 2)] {
        let whole = or_else(attempt.clone(), number(2));
        assert_eq!(value(&whole), number(expected));
        assert_eq!(as_or_else(&whole), Some((&attempt, &number(2))));
        assert_eq!(as_or_else(&Expression::new(Head::Match, [attempt, number(2), arm(&[Sort::Nat], number(3))])), None);
    }
}
