use hae_kernel::{Binder, DataType, Definition, Error, Expression, Field, Head, Limits, Rule, Sort, Theorem};
use hae_package::*;

use crate::{arm, call, data, define, number, value};

/// `List(A)`, and `head(l)`, which is `default` for an empty list.
fn lists() -> (Sort, DataType, Definition) {
    let variable = sort_variable("A");
    let list = data("List", vec![vec![], vec![Field::Of(variable.clone()), Field::Recursive]]);
    list.declare(vec![variable.clone()], Role::Declared, Limits::default());
    let sort = Sort::Data(list.clone());
    let first = arm(&sort.fields(1), Expression::bound(1, variable.clone()));
    let body = Expression::new(Head::Match, [Expression::bound(0, sort.clone()), variable.default_value(), first]);
    let head = define(&[sort], None, body);
    head.declare(vec![variable.clone()], Function::default(), Limits::default());
    (variable, list, head)
}

#[test]
fn all_who_ask_get_one_instance() {
    let (variable, list, _) = lists();
    let ask = || instance(&list, &[Sort::Int]).unwrap();
    let all = std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(ask)).map(|thread| thread.join().unwrap()));
    assert!(all.iter().all(|other| *other == all[0]));
    assert_eq!((all[0].template(), all[0].sort_arguments()), (&list, &[Sort::Int][..]));
    assert_ne!(instance(&all[0], &[Sort::Nat]).unwrap(), all[0]);
    assert_eq!(instance(&all[0], &[variable]).unwrap(), list);
    assert_eq!(instance(&list, &[]), Err(Refusal::Kernel(Error::WrongCount { expected: 1, found: 0 })));
}

#[test]
fn a_template_does_not_keep_its_instances_alive() {
    let (_, list, _) = lists();
    let way_back = instance(&list, &[Sort::Int]).unwrap().weak();
    assert_eq!(way_back(), None);
}

#[test]
fn an_instance_computes_at_its_own_sorts() {
    let (_, list, head) = lists();
    let pairs = tuple_sort(&[Sort::Nat, bool_sort().clone()]).unwrap();
    let (list, copy) = (instance(&list, std::slice::from_ref(&pairs)).unwrap(), instance(&head, &[pairs]).unwrap());
    let (empty, element) = (Sort::Data(list).default_value(), tuple(&[number(3), boolean(true)]).unwrap());
    assert_eq!(value(&call(&copy, &[empty.sort().construct(1, &[element.clone(), empty.clone()])])), element);
    assert_eq!(value(&call(&copy, &[empty])), tuple(&[number(0), boolean(false)]).unwrap());
    assert_eq!(copy.rank(), head.rank());
}

#[test]
fn the_kernel_checks_each_instance_of_a_theorem() {
    let variable = sort_variable("A");
    let generic = |statement, rule: Rule| {
        let theorem = Theorem::check("t", &[], statement, rule.into(), Limits::default()).unwrap();
        theorem.declare(vec![variable.clone()], Vec::new(), Limits::default());
        theorem
    };
    let inhabited = |sort: &Sort| Expression::exists(Binder::new("x", sort.clone()), Expression::truth(true));
    let theorem = generic(inhabited(&variable), Rule::ExistsIntroduction(variable.default_value(), Rule::Truth.into()));
    assert_eq!(instance(&theorem, &[Sort::Int]).unwrap().statement(), &inhabited(&Sort::Int));

    // This holds of the stand-in alone, by the constructor that nobody is shown.
    let differ = Expression::equal(variable.default_value(), variable.construct(1, &[number(0)]));
    assert!(matches!(
        instance(&generic(Expression::negation(differ), Rule::Compute), &[Sort::Int]),
        Err(Refusal::Kernel(_))
    ));
}

#[test]
fn a_substitution_is_simultaneous() {
    let (first, second) = (sort_variable("A"), sort_variable("B"));
    let (pair, swapped) = ([first.clone(), second.clone()], [second, first]);
    let sort = Substitution::new(&pair, &swapped).sort(&tuple_sort(&pair).unwrap()).unwrap();
    assert_eq!(tuple_components(&sort), Some(&swapped[..]));
    assert_eq!(variables_of([&sort, &Sort::Nat, &sort]), pair);
}

#[test]
fn instances_beyond_one_for_each_template_are_counted() {
    let (variable, _, head) = lists();
    let at = |sort: &Sort| instance(&head, std::slice::from_ref(sort)).unwrap();
    assert_eq!(repeated_instances(&[at(&variable), at(&variable)], &[]), 0);
    assert_eq!(repeated_instances(&[at(&variable), at(&Sort::Nat), at(&Sort::Int)], &[]), 2);
}
