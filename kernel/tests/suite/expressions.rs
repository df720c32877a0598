//! Equality of expressions, and substitution.

use std::hash::{BuildHasher, RandomState};

use hae_kernel::{Binder, Delayed, Expression, Sort};

use crate::world::*;

#[test]
fn bound_names_are_kept_but_not_compared() {
    let (first, second) = (read("(forall x (P x))"), read("(forall y (P y))"));
    let state = RandomState::new();
    assert_eq!((&first, state.hash_one(&first)), (&second, state.hash_one(&second)));
    assert_eq!([&first, &second].map(|formula| formula.head().binder().unwrap().name.as_str()), ["x", "y"]);
    assert_ne!(Binder::new("x", Sort::Nat), Binder::new("x", Sort::Int));
}

#[test]
fn equality_tells_every_difference() {
    let all = [
        "(+ c 1)",
        "(+ 1 c)",
        "(* c 1)",
        "(+ c 1z)",
        "(+ c)",
        "(+ c 1 1)",
        "(f (f (f (f (f (f 0))))))",
        "(f (f (f (f (f (f 1))))))",
    ];
    for left in all {
        for right in all {
            assert_eq!(read(left) == read(right), left == right, "{left} and {right}");
        }
    }
    assert_eq!(tower(200, read("c")), tower(200, read("c")));
    assert_ne!(tower(200, read("c")), tower(200, read("0")));
}

#[test]
fn an_expression_knows_what_occurs_in_it() {
    let formula = read("(forall x (and (Below #3 $4) (P (let y #0 (self y)))))");
    assert_eq!((formula.size(), formula.loose_range(), formula.variable_range()), (10, 3, 5));
    assert!(formula.has_parameter() && formula.has_predicate() && formula.has_recursion());
    assert!(formula.mentions_bound(2) && !formula.mentions_bound(0) && !formula.mentions_bound(3));
    let term = read("(let y 0 (double y))");
    assert!(
        term.is_closed() && !term.is_value() && !term.has_parameter() && !term.has_predicate() && !term.has_recursion()
    );
    assert_eq!(read("(let y #0 y)").loose_range(), 1);
    assert!(read("(cons 1 nil)").is_value() && !read("(cons ten nil)").is_value());
    assert!(!nest(255, read("0"), |it| Expression::unary(hae_kernel::Operator::Embed, it)).is_large());
    assert!(tower(8, read("0")).is_large());
}

#[test]
fn debugging_text_is_bounded() {
    assert_eq!(format!("{:?}", read("(not true)")), "Implies[True, False]");
    assert_eq!(format!("{:?}", tower(200, read("0"))), "Operator(Add)[…]");
}

#[test]
fn substitution_shifts_and_never_captures() {
    let body = read("(forall x (= (+ x #1) (+ #2 #3)))");
    assert_eq!(body.lift(2), read("(forall x (= (+ x #3) (+ #4 #5)))"));
    assert_eq!(body.instantiate(&[read("7"), read("#0")]), read("(forall x (= (+ x #1) (+ 7 #1)))"));
    assert_eq!(read("(fun x (fun y (- x y)))").apply(&[read("1"), read("2")]), read("(- 1 2)"));
    assert_eq!(tower(200, read("#0")).instantiate(&[read("c")]), tower(200, read("c")));

    let schema = read("(forall x (= (f (f x)) (+ c (g x 0z))))");
    let instance =
        schema.instantiate_parameters(&WORLD.named("f c"), &[read("(fun y (* y #1))"), read("(f c)")], &mut budget());
    assert_eq!(instance, Ok(read("(forall x (= (* (* x #1) #1) (+ (f c) (g x 0z))))")));
    let pair = hae_kernel::Parameter::new("pair", vec![Sort::Nat; 2], Sort::Nat).unwrap();
    let passing = |indices: [&str; 2]| Expression::new(hae_kernel::Head::Parameter(pair.clone()), indices.map(read));
    assert!(
        pair.is_itself(&pair.as_value())
            && !pair.is_itself(&passing(["#0", "#1"]))
            && !pair.is_itself(&passing(["#1", "0"]))
    );
    assert!(!WORLD.named("c")[0].is_itself(&read("0")) && !WORLD.named("A")[0].is_itself(&read("B")));
    assert_eq!(WORLD.named("g")[0].as_value(), read("(fun x (fun z (g x z)))"));
}

#[test]
fn a_delayed_substitution_reaches_every_variable() {
    const DEPTH: usize = 30_000;
    let body = Expression::new(hae_kernel::Head::And, (0..=DEPTH).map(|index| Expression::bound(index, Sort::Nat)));
    let formula = nest(DEPTH, body, |body| Expression::forall(Binder::new("x", Sort::Nat), body));
    let opened =
        (0..DEPTH).fold(Delayed::from(formula), |formula, level| formula.open(Expression::natural(level)).unwrap());
    let expected = (0..DEPTH).rev().map(Expression::natural).chain([Expression::bound(DEPTH, Sort::Nat)]);
    assert!(opened.force().parts().iter().cloned().eq(expected));
    assert!(
        Delayed::from(read("(let x 0 x)")).sides().is_none() && Delayed::from(read("(P 0)")).open(read("0")).is_none()
    );
}

#[test]
fn delayed_formulas_are_plainly_the_same_only_if_they_are_equal_once_forced() {
    let formulas = [
        "(forall x (forall y (= x y)))",
        "(forall x (forall y (= y x)))",
        "(forall x (forall y (= x x)))",
        "(forall x (forall y (= 0 y)))",
        "(forall x (forall y (= 0 1)))",
        "(forall x (forall y (< x y)))",
        "(forall x (forall y (= x y y)))",
        "(forall x (forall y (exists k (= k y))))",
        "(forall x (forall y (exists k (= k x))))",
        "(forall x (forall y (exists k (= y y))))",
    ];
    let mut all = Vec::new();
    for formula in formulas.map(|text| Delayed::from(read(text))) {
        for outer in ["0", "1"].map(|value| formula.open(read(value)).unwrap()) {
            all.extend(["0", "1"].map(|value| outer.open(read(value)).unwrap()));
            all.push(outer);
        }
    }
    for (one, other) in all.iter().flat_map(|one| all.iter().map(move |other| (one, other))) {
        assert_eq!(one.is_plainly(other), one.force() == other.force(), "{:?} {:?}", one.force(), other.force());
    }
    let large = Delayed::from(tower(200, read("#0")));
    assert!(!large.is_plainly(&large) && !large.is_plainly(&all[0]));
    assert_eq!(Delayed::from(read("(forall x (= x #1))")).force(), read("(forall x (= x #1))"));
}
