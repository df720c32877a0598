use hae_kernel::{Binder, Expression, Head, Limits, Operator, Sort, Term};
use hae_package::*;

use crate::{arm, call, define, number, value};

fn bound(index: usize) -> Term {
    Expression::bound(index, Sort::Nat)
}

#[test]
fn guards_are_taken_off_and_nothing_else() {
    let recurse = |argument| Expression::new(Head::Recurse(Sort::Nat), [bound(1), argument]);
    let inner = recurse(recurse(Expression::binary(Operator::Subtract, bound(0), number(1))));
    let body = Expression::new(Head::If, [Expression::less(number(0), bound(0)), inner, number(0)]);
    for (measure, count) in [(bound(0), 1), (tuple(&[bound(1), bound(0)]).unwrap(), 2)] {
        assert_eq!(components(&measure).len(), count);
        let definition = define(&[Sort::Nat, Sort::Nat], Some(measure), body.clone());
        assert_ne!(definition.body(), &body);
        assert_eq!(without_guards(&definition), body);
    }
}

#[test]
fn a_guarded_function_descends_only_once_that_is_proved() {
    let guarded = |settle: fn(&Descent)| {
        let definition = define(&[Sort::Nat], Some(bound(0)), Expression::new(Head::Recurse(Sort::Nat), [bound(0)]));
        let function = Function::default();
        settle(&function.descent);
        definition.declare(Vec::new(), function, Limits::default());
        descends(&definition)
    };
    assert!(!guarded(|_| {}) && !guarded(|it| it.settle(false)) && !guarded(|it| it.put_off(|| false)));
    assert!(guarded(|it| it.settle(true)) && guarded(|it| it.put_off(|| true)));
    assert!(descends(&define(&[], None, number(1))));
}

/// `even(n): Bool := match n { 0 => true, S(m) => count(-1, m) < 1 }` and
/// `count(z: Int, n) := match n { 0 => 0, S(m) => if even(m) then 1 else 2 }`
#[test]
fn members_of_a_mutual_recursion_are_called_and_recognised() {
    let (natural, integer) = (Binder::new("n", Sort::Nat), Binder::new("z", Sort::Int));
    let signatures = [
        ("even".into(), vec![natural.clone()], bool_sort().clone()),
        ("count".into(), vec![integer, natural], Sort::Nat),
    ];
    let (group, joint, result) = Group::new(&signatures, &[]).unwrap();
    let recurse = |member, arguments: &[Term]| {
        group.call(member, arguments, &joint, |all| Expression::new(Head::Recurse(result.clone()), all))
    };
    let by_cases = |zero, successor| Expression::new(Head::Match, [bound(0), zero, arm(&[Sort::Nat], successor)]);
    let minus_one = Expression::numeral(-1, Sort::Int);
    let bodies = [
        by_cases(boolean(true), truth_of(Expression::less(recurse(1, &[minus_one.clone(), bound(0)]), number(1)))),
        by_cases(number(0), Expression::new(Head::If, [holds(recurse(0, &[bound(0)])), number(1), number(2)])),
    ];
    let sorts: Vec<Sort> = joint.iter().map(|binder| binder.sort.clone()).collect();
    let definition = define(&sorts, None, group.join(&bodies, &joint, &result).unwrap());
    assert_eq!(definition.recursion(), &hae_kernel::Recursion::Structural(1));

    for (member, arguments, expected) in [
        (0, vec![number(1)], boolean(true)),
        (0, vec![number(2)], boolean(false)),
        (1, vec![minus_one, number(3)], number(2)),
    ] {
        let term = group.call(member, &arguments, &joint, |all| call(&definition, &all));
        assert_eq!(value(&term), expected);
        let recognised = group.as_call(&term, &definition).unwrap();
        assert_eq!((recognised.member, recognised.arguments), (member, arguments));
        assert_eq!(group.body(member, definition.body()), &group.members[member].among(&bodies[member], &joint));
    }
}
