//! Evaluation, conversion and decidability.

use hae_kernel::{Expression, constructor_form, convertible, evaluate, is_decidable, reduce, unfold_predicates};

use crate::world::*;

#[test]
fn closed_expressions_evaluate() {
    for (expression, expected) in [
        ("(- 3 5)", "0"),
        ("(- (int 3) 5z)", "-2z"),
        ("(nat (neg 2z))", "0"),
        ("(let x 3 (let y (+ x 1) (- (* y y) x)))", "13"),
        ("(+ (let x 3 x) (let y 4 y))", "7"),
        ("(match (cons 7 nil) 0 (fun x (fun l x)))", "7"),
        ("(before 1000000000000000000000000)", "999999999999999999999999"),
        ("(upto 2)", "(cons 1 (cons 0 nil))"),
        ("(leaf (neg 1z) (upto 1))", "(leaf -1z (cons 0 nil))"),
        ("(length (upto 5))", "5"),
        ("(gcd 1071 462)", "21"),
        ("(fib 90)", "2880067194370816120"),
        ("(forever 5)", "1"),
        ("(sum (fun i (* i i)) 100 4)", "114"),
        ("(outer (fun j (+ j 1)) 10)", "70"),
        ("(let k 2 (+ (sum (fun i k) 0 3) (sum (fun i 5) k 3)))", "23"),
        ("(and (Below 1 2) (not (Below 2 2)))", "true"),
        ("(and (<= 2 2) (<= 3 2))", "false"),
        ("(and false true)", "false"),
        ("(or (= nil (upto 1)) (= (upto 1) (cons 0 nil)))", "true"),
        ("(or true false)", "true"),
        ("(or false false)", "false"),
        ("(-> true false)", "false"),
        ("(forall x (-> (< x 3) (< x 3)))", "true"),
        ("(forall x (-> (<= x 3) (< x 3)))", "false"),
        ("(forall x (-> (<= x 3) (< 0 x)))", "false"),
        ("(forall x (-> (< x 0) false))", "true"),
        ("(exists x (and (< x 0) true))", "false"),
        ("(exists x (and (< x 3) (= x 3)))", "false"),
        ("(exists x (and (Below x 3) (= x 1)))", "true"),
        ("(forall x (-> (< x 4) (exists y (and (<= y x) (= (* y y) (* x x))))))", "true"),
    ] {
        assert_eq!(value(expression), Ok(read(expected)), "{expression}");
    }
}

#[test]
fn evaluation_refuses_what_has_no_value() {
    for open in ["$0", "#0", "c", "(self 0)", "(sum (fun x (f x)) 0 0)"] {
        refused!(value(open), NotClosed(_));
    }
    refused!(value("(forall x true)"), NotDecidable(_));
    for stuck in
        ["(+ nil 1)", "(if 0 1 2)", "(fun x x)", "(double)", "(match 1 0)", "(match true 0)", "(if)", "(and true)"]
    {
        refused!(value(stuck), Malformed(_));
    }
}

#[test]
fn shared_parts_are_evaluated_once() {
    assert_eq!(evaluate(&tower(100, read("1")), &mut budget()), value("(^ 2 100)"));
}

#[test]
fn conversion_identifies_what_computes_to_the_same() {
    for (left, right, expected) in [
        ("(forall x (P x))", "(forall y (P y))", true),
        ("(forall x A)", "(forall z A)", false),
        ("(forall x A)", "(exists x A)", false),
        ("(Below $0 ten)", "(< $0 10)", true),
        ("(Below 0 1)", "(< 0 1)", true),
        ("(< 0 1)", "true", false),
        ("(< 0 1)", "(< 0 2)", false),
        ("(twice $0)", "(double $0)", true),
        ("(twice $0)", "(+ $0 $1)", false),
        ("(forall x (P (twice x)))", "(forall x (P (+ x x)))", true),
        ("(let x (f c) (* x x))", "(* (f c) (f c))", true),
        ("(if (< 0 1) $0 $1)", "$0", true),
        ("(if (< 1 0) $0 $1)", "$1", true),
        ("(if (exists i (and (< i 3) (= i 2))) $0 $1)", "$0", true),
        ("(if (< c 1) $0 $1)", "$0", false),
        ("(+ $0 0)", "$0", true),
        ("(+ 0 $0)", "$0", true),
        ("(+ $0 (+ $1 1))", "(+ (+ $0 $1) 1)", true),
        ("(+ (+ $0 2) (+ $1 3))", "(+ (+ $0 $1) 5)", true),
        ("(+ $0 (* 2 3))", "(+ (+ $0 5) 1)", true),
        ("(+ $0 1)", "(+ $0 2)", false),
        ("(+ $0 $1)", "(+ $1 $0)", false),
        ("(+ (+ $z0 1z) -1z)", "(+ $z0 1z)", false),
        ("(* $0 (+ $1 1))", "(+ (* $0 $1) 1)", false),
        ("(before (+ $0 1))", "$0", true),
        ("(before (+ 1 $0))", "$0", true),
        ("(before (+ $0 0))", "$0", false),
        ("(before (+ $0 1000000000000000000000))", "(+ $0 999999999999999999999)", true),
        ("(match 0 $0 (fun m m))", "$0", true),
        ("(match 5 $0 (fun m m))", "4", true),
        ("(plus $0 (+ $1 2))", "(+ (plus $0 $1) 2)", true),
        ("(plus (+ $0 1) $1)", "(match $1 (+ $0 1) (fun m (+ (plus (+ $0 1) m) 1)))", false),
        ("(plus $0 1000000000000)", "(+ (plus $0 999999999999) 1)", true),
        ("(length (cons $0 $l1))", "(+ (length $l1) 1)", true),
        ("(sum (fun x (f x)) c (+ $0 1))", "(+ (sum (fun x (f x)) c $0) (f $0))", true),
        ("(sum (fun x (+ 1 1)) c $0)", "(sum (fun x 2) c $0)", true),
        ("(sum (fun x 0) c $0)", "(sum (fun x 1) c $0)", false),
        ("(gcd 12 18)", "6", true),
        ("(gcd (sum (fun x (f x)) 12 0) 18)", "6", true),
        ("(% (* 2 (let x c 7)) (match (+ c 1) 0 (fun m 5)))", "4", true),
        ("(* (if true 2 c) 3)", "6", true),
        ("(* (if false 2 c) 3)", "6", false),
        ("(* (f 0) 0)", "0", false),
        ("(if (Below (length (cons c nil)) 2) $0 $1)", "$0", true),
        ("(gcd $0 0)", "$0", false),
        ("(cons 0 nil)", "nil", false),
        ("(twice (^ 2 (^ 2 40)))", "(twice (^ 2 (^ 2 40)))", true),
    ] {
        for (one, other) in [(left, right), (right, left)] {
            assert_eq!(convertible(&read(one), &read(other), &mut budget()), Ok(expected), "{one} and {other}");
        }
    }
}

#[test]
fn conversion_compares_shared_parts_once() {
    let product =
        |leaf| nest(100, read(leaf), |half| Expression::binary(hae_kernel::Operator::Multiply, half.clone(), half));
    assert_eq!(convertible(&product("(double c)"), &product("(+ c c)"), &mut budget()), Ok(true));
}

#[test]
fn reduction_takes_one_step_at_the_head() {
    let step = |text| reduce(&read(text), &mut budget()).unwrap();
    assert_eq!(step("(twice c)"), Some(read("(double c)")));
    assert_eq!(step("(twice 2)"), Some(read("4")));
    for normal in ["4", "(+ c 1)", "(f (twice c))", "(fun x 1)", "(+ $z0 0z)", "(= 1 1)"] {
        assert_eq!(step(normal), None, "{normal}");
    }
    assert_eq!(
        constructor_form(&read("(upto (+ c 1))"), &mut budget()),
        Ok(Some((1, vec![read("c"), read("(upto c)")])))
    );
    assert_eq!(constructor_form(&read("(upto c)"), &mut budget()), Ok(None));
}

#[test]
fn only_bounded_quantifiers_are_decidable() {
    for (formula, expected) in [
        ("(or (and true false) (not (= (f c) $0)))", true),
        ("(forall x (-> (Below x c) (exists y (and (<= y x) (= y y)))))", true),
        ("(Both true (< 0 c))", true),
        ("(Both true A)", false),
        ("(forall x (-> (< x c) (P x)))", false),
        ("(forall x (and (< x c) true))", false),
        ("(exists x (-> (< x c) true))", false),
        ("(forall x (-> (= x c) true))", false),
        ("(forall x (-> (< c x) true))", false),
        ("(forall x (-> (< x (+ x 1)) true))", false),
        ("(forall x (-> (< x (let y 0 x)) true))", false),
        ("(forall x (-> (< x (let y 0 y)) true))", true),
        ("(forall x (-> (< x 2) (forall y (-> (< x 2) true))))", false),
        ("(forall z (-> (< z 0z) true))", false),
    ] {
        assert_eq!(is_decidable(&read(formula), &mut budget()), Ok(expected), "{formula}");
    }
}

#[test]
fn predicates_unfold_and_functions_do_not() {
    let unfolded = unfold_predicates(&read("(Both (Below (double (if (Below 0 c) 1 2)) c) A)"), &mut budget());
    assert_eq!(unfolded, Ok(read("(and (< (double (if (< 0 c) 1 2)) c) A)")));
}
