//! Printed text must not mislead: brackets, names and sorts.

use hae_kernel::Operator::{Add, Power, Subtract};
use hae_kernel::{Binder, Expression as E, Head, Parameter, Sort};
use hae_notation::Printer;

fn print(expression: &E) -> String {
    Printer::default().print(expression)
}

fn nat(name: &str) -> Binder {
    Binder::new(name, Sort::Nat)
}

fn index(index: usize) -> E {
    E::bound(index, Sort::Nat)
}

#[test]
fn brackets_follow_the_tree() {
    let n = |value: u8| E::natural(value);
    assert_eq!(print(&E::binary(Subtract, n(1), E::binary(Subtract, n(2), n(3)))), "1 - (2 - 3)");
    assert_eq!(print(&E::binary(Subtract, E::binary(Subtract, n(1), n(2)), n(3))), "1 - 2 - 3");
    assert_eq!(print(&E::binary(Power, E::numeral(-2, Sort::Int), n(2))), "(-2) ^ 2");
    let all = E::forall(nat("x"), E::truth(true));
    assert_eq!(print(&E::implies(all.clone(), all.clone())), "(forall x. true) -> forall x. true");
    assert_eq!(print(&E::or(E::and(E::truth(true), all), E::truth(true))), "true /\\ (forall x. true) \\/ true");
    assert_eq!(print(&E::negation(E::less(n(1), n(2)))), "~(1 < 2)");
}

#[test]
fn no_binder_captures_a_name() {
    assert_eq!(
        print(&E::forall(nat("x"), E::exists(nat("x"), E::less(index(1), index(0))))),
        "forall x. exists x'. x < x'"
    );
    let constant = E::new(Head::Parameter(Parameter::new("c", vec![], Sort::Nat).unwrap()), []);
    assert_eq!(print(&E::forall(nat("c"), E::equal(index(0), constant))), "forall c'. c' = c");
    let shadowed = E::less(E::variable(0, Sort::Nat), E::variable(1, Sort::Nat));
    assert_eq!(Printer::new(&hae_notation::OwnNames, &[nat("x"), nat("x")]).print(&shadowed), "x' < x");
}

#[test]
fn numerals_show_their_sort_where_nothing_else_does() {
    let vanishes = |sort: Sort| {
        let n = |value: u8| E::numeral(value, sort.clone());
        E::equal(E::binary(Subtract, n(0), n(1)), n(0))
    };
    assert_eq!(print(&vanishes(Sort::Nat)), "0 - 1 = 0");
    assert_eq!(print(&vanishes(Sort::Int)), "(0 - 1 : Int) = 0");
}

#[test]
fn abbreviations_are_restored() {
    let bounded = E::forall(
        nat("n"),
        E::forall(nat("i"), E::implies(E::less_equal(index(0), index(1)), E::equal(index(0), index(1)))),
    );
    assert_eq!(print(&bounded), "forall n, i <= n. i = n");
    let (a, b) = (E::truth(true), E::negation(E::equal(E::natural(0), E::natural(1))));
    assert_eq!(print(&E::and(E::implies(a.clone(), b.clone()), E::implies(b, a))), "true <-> 0 != 1");
}

#[test]
fn a_message_cuts_a_huge_term_short() {
    let huge = (0..200).fold(E::natural(1), |half, _| E::binary(Add, half.clone(), half));
    let text = Printer::default().brief(&huge);
    assert!(text.len() < 2_100 && text.ends_with('…'));
}
