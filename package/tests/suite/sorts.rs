use hae_kernel::{Expression, Field, Head, Sort};
use hae_package::*;

use crate::{arm, data, number, value};

#[test]
fn a_formula_and_its_truth_value_agree() {
    for (limit, expected) in [(2, true), (1, false)] {
        let formula = Expression::less(number(1), number(limit));
        let truth = truth_of(formula.clone());
        assert_eq!(as_truth_of(&truth), Some(&formula));
        assert_eq!(as_bool(&value(&truth)), Some(expected));
        assert_eq!(value(&holds(truth)), Expression::truth(expected));
    }
    assert_eq!(truth_of(Expression::truth(true)), boolean(true));
    assert_eq!(as_truth_of(&Expression::new(Head::If, [Expression::truth(true), boolean(false), boolean(true)])), None);
    assert_eq!(as_bool(&Sort::Data(data("Bool", vec![vec![], vec![]])).default_value()), None);
}

#[test]
fn a_tuple_gives_back_its_components() {
    let components = [number(4), boolean(true), number(6)];
    let whole = tuple(&components).unwrap();
    assert_eq!(as_tuple(&whole), Some(&components[..]));
    assert_eq!(whole.sort(), &tuple_sort(&[Sort::Nat, bool_sort().clone(), Sort::Nat]).unwrap());
    for (index, component) in components.iter().enumerate() {
        let part = projection(whole.clone(), index);
        assert_eq!((as_projection(&part), &value(&part)), (Some((&whole, index)), component));
    }
    let outside = arm(&whole.sort().fields(0), Expression::bound(3, Sort::Nat));
    assert_eq!(as_projection(&Expression::new(Head::Match, [whole, outside])), None);
    assert_eq!(as_tuple(&Sort::Data(data("Pair", vec![vec![Field::Of(Sort::Nat); 2]])).default_value()), None);
}

#[test]
fn a_sort_that_keeps_doubling_is_refused() {
    let doubled = |count| (0..count).try_fold(Sort::Nat, |half, _| tuple_sort(&[half.clone(), half]));
    assert!(doubled(12).is_ok());
    assert_eq!(doubled(13), Err(Refusal::SortTooLarge));
}
