//! The excluded middle at any formula, and the record of the logic.

use hae_kernel::Rule::{ExcludedMiddle, Have, Truth};
use hae_kernel::{Derivation, Error, Expression, Limits, Logic, Rule, Theorem};

use crate::world::{WORLD, accepts, nest, prove, read, refused};

fn classically(statement: &str, derivation: Derivation) -> Result<Theorem, Error> {
    Theorem::check_classically("test", &WORLD.parameters, read(statement), derivation, Limits::default())
}

fn choice(one: &str, other: &str) -> Result<Theorem, Error> {
    let formula = format!("(or {one} {other})");
    classically(&formula, ExcludedMiddle(read(&formula)).into())
}

fn citing(theorems: &[&Theorem]) -> Derivation {
    theorems.iter().fold(Truth.into(), |rest, &theorem| {
        let values = theorem.parameters().iter().map(|it| it.as_value()).collect();
        Have("h".into(), Rule::Theorem(theorem.clone(), values).into(), rest).into()
    })
}

#[test]
fn opposites_give_a_choice_only_classically() {
    for (one, other) in [
        ("A", "(not A)"),
        ("(not (not A))", "(not A)"),
        ("(forall x (P x))", "(exists x (not (P x)))"),
        ("(forall x (exists y (< x y)))", "(exists x (forall y (not (< x y))))"),
        ("(-> A B)", "(and A (not B))"),
        ("(or A (not B))", "(and (not A) B)"),
        ("(Always (fun x (f x)))", "(exists y (not (= (f y) 0)))"),
    ] {
        for (one, other) in [(one, other), (other, one)] {
            assert_eq!(choice(one, other).unwrap().logic(), Logic::Peano);
            let formula = format!("(or {one} {other})");
            refused!(prove(&formula, ExcludedMiddle(read(&formula)).into()), WrongShape { .. });
        }
    }
}

#[test]
fn near_opposites_are_refused() {
    for (one, other) in [
        ("A", "A"),
        ("A", "(not B)"),
        ("A", "(-> A B)"),
        ("(forall x (P x))", "(forall x (not (P x)))"),
        ("(exists x (P x))", "(exists x (P x))"),
        ("(forall x (P x))", "(exists x (not (P 0)))"),
        ("(forall x (forall y (< x y)))", "(exists x (exists y (not (< y x))))"),
        ("(forall x false)", "(exists z (not false))"),
        ("(-> A B)", "(and B (not B))"),
        ("(-> A B)", "(and A B)"),
        ("(and A B)", "(and (not A) (not B))"),
        ("(or A B)", "(and (not A) B)"),
        ("(or A B)", "(and A (not B))"),
    ] {
        refused!(choice(one, other), WrongShape { .. });
        refused!(choice(other, one), WrongShape { .. });
    }
    refused!(classically("true", ExcludedMiddle(read("(or (P $0) (not (P $0)))")).into()), OutOfScope(_));
}

#[test]
fn the_record_is_the_strongest_logic_used() {
    let constructive = classically("true", Truth.into()).unwrap();
    let guess = Have("h".into(), ExcludedMiddle(read("(exists y true)")).into(), Truth.into());
    let (first_level, peano) = (classically("true", guess.into()).unwrap(), choice("A", "(not A)").unwrap());
    assert_eq!([constructive.logic(), first_level.logic()], [Logic::Heyting, Logic::FirstLevel]);
    assert_eq!(accepts("true", citing(&[&constructive, &first_level, &constructive])).logic(), Logic::FirstLevel);

    let resting = classically("true", citing(&[&first_level, &peano, &constructive])).unwrap();
    assert!(resting.logic() == Logic::Peano && resting.uses_excluded_middle());
    refused!(prove("true", citing(&[&peano])), Classical(_));
    refused!(prove("true", citing(&[&resting.without_derivation()])), Classical(_));
}

#[test]
fn shared_opposites_meet_the_limit() {
    let one = nest(200, read("A"), |half| Expression::or(half.clone(), half));
    let other = nest(200, read("(not A)"), |half| Expression::and(half.clone(), half));
    let (formula, limits) = (Expression::or(one, other), Limits { steps: 100_000, ..Limits::default() });
    let rule = ExcludedMiddle(formula.clone()).into();
    refused!(Theorem::check_classically("test", &WORLD.parameters, formula, rule, limits), Limit(_));
}
