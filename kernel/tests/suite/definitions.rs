//! Sorts, parameters and definitions.

use hae_kernel::{Constructor, DataType, Definition, Error, Field, Parameter, Recursion, Sort};

use crate::world::*;

fn define(arguments: &str, body: &str) -> Result<Definition, Error> {
    WORLD.define("d", "", arguments, None, body)
}

#[test]
fn the_first_shrinking_argument_counts() {
    for (arguments, body, expected) in [
        ("n", "n", Recursion::None),
        ("a b", "(match b 0 (fun m (self (+ a 1) m)))", Recursion::Structural(1)),
        ("a b", "(match a 0 (fun m (match b 0 (fun k (self m k)))))", Recursion::Structural(0)),
        ("n", "(match n 0 (fun m (match m 0 (fun k (+ (self k) (self m))))))", Recursion::Structural(0)),
        ("n", "(match n 0 (fun m (let k 0 (sum (fun i (self m)) 0 k))))", Recursion::Structural(0)),
        (
            "t",
            "(match t (fun t1 (fun x (fun t2 (+ (self t1) (self t2))))) (fun z (fun l 0)))",
            Recursion::Structural(0),
        ),
    ] {
        assert_eq!(define(arguments, body).unwrap().recursion(), &expected, "{body}");
    }
}

#[test]
fn recursion_that_may_not_end_is_refused() {
    for (arguments, body) in [
        ("", "(self)"),
        ("n", "(self n)"),
        ("n", "(match n 0 (fun m (self n)))"),
        ("n", "(match n 0 (fun m (self (+ m 0))))"),
        ("n", "(match (+ n 1) 0 (fun m (self m)))"),
        ("n", "(match n 0 (fun m (let m n (self m))))"),
        ("n", "(+ (match n 0 (fun m (self m))) (let m n (self m)))"),
        ("n", "(sum (fun i (self i)) 0 n)"),
        ("a b", "(match b 0 (fun m (self m b)))"),
        ("a b", "(match a 0 (fun m (match b 0 (fun k (+ (self m b) (self a k))))))"),
    ] {
        refused!(define(arguments, body), NotStructural(_));
    }
    refused!(define("", "(not (Self))"), OutOfScope(_));
    refused!(define("n", "(match n 0 (fun m (nat (zself m))))"), OutOfScope(_));
    refused!(define("n", "(match n 0 (fun m (self m m)))"), WrongCount { .. });
}

#[test]
fn a_guard_compares_with_the_original_arguments() {
    let guarded = WORLD.define("d", "", "a b", Some("(- a b)"), "(let a 5 (cons a (lself a (+ b 1))))").unwrap();
    let expected = "(let k 5 (cons k (if (< (- k (+ b 1)) (- a b)) (lself k (+ b 1)) nil)))";
    assert_eq!(guarded.body(), &WORLD.read(expected, &["a", "b"]));
    assert_eq!(guarded.recursion(), &Recursion::Guarded(WORLD.read("(- a b)", &["a", "b"])));
    refused!(WORLD.define("d", "", "n", Some("(self n)"), "0"), OutOfScope(_));
    refused!(WORLD.define("d", "", "z", Some("z"), "0"), WrongSort { .. });
    refused!(WORLD.define("d", "", "n", Some("n"), "true"), NotFirstOrder);
}

#[test]
fn a_definition_branches_when_one_call_can_make_two() {
    for (body, expected) in [
        ("n", false),
        ("(+ (self n) 1)", false),
        ("(+ (self n) (self n))", true),
        ("(self (self n))", true),
        ("(match n (self 0) (fun m (self m)))", false),
        ("(match n 0 (fun m (+ (self m) (self m))))", true),
        ("(match (self n) 0 (fun m (self m)))", true),
        ("(if (exists k (and (< k n) (= (self k) 0))) 0 1)", true),
        ("(sum (fun i (self i)) 0 n)", true),
        ("(sum (fun i i) 0 (self n))", false),
    ] {
        assert_eq!(WORLD.define("d", "", "n", Some("n"), body).unwrap().branches(), expected, "{body}");
    }
}

#[test]
fn unfolding_keeps_a_callers_recursion_apart_from_its_own() {
    let call = WORLD.read("(sum (fun i (self k)) k (+ k 1))", &["k"]);
    let expected = "(match (+ k 1) k (fun m (+ (sum (fun i (self k)) k m) (self k))))";
    assert_eq!(WORLD.definition("sum").unfold(call.parts(), &mut budget()), Ok(WORLD.read(expected, &["k"])));
}

#[test]
fn a_default_is_the_first_constructor_without_a_recursive_field() {
    let tree = Sort::Data(WORLD.tree.clone());
    assert_eq!(tree.default_value(), read("(leaf 0z nil)"));
    assert_eq!((Sort::Nat.default_value(), Sort::Int.default_value()), (read("0"), read("0z")));
    assert_eq!(tree.fields(0), [tree.clone(), Sort::Nat, tree.clone()]);
    assert_eq!((Sort::Nat.fields(0), Sort::Nat.fields(1), Sort::Int.fields(1)), (vec![], vec![Sort::Nat], vec![]));
    assert_eq!(format!("{tree} {} {:?}", Sort::Nat, WORLD.list), "Tree Nat List");
}

#[test]
fn nothing_ranges_over_formulas() {
    refused!(Parameter::new("h", vec![Sort::Prop], Sort::Nat), NotFirstOrder);
    refused!(
        DataType::new("D", vec![Constructor { name: "d".into(), fields: vec![Field::Of(Sort::Prop)] }]),
        NotFirstOrder
    );
    refused!(define("Q", "Q"), NotFirstOrder);
    refused!(define("", "(forall Q Q)"), NotFirstOrder);
}

#[test]
fn ill_formed_expressions_are_refused() {
    for body in [
        "-1",
        "(1 1)",
        "(true true)",
        "(fun x x)",
        "(+ nil nil)",
        "(+ true true)",
        "(< nil nil)",
        "(= true true)",
        "(if true true true)",
        "(let x 0 true)",
        "(match 0 true (fun m true))",
        "(match 0 0 0)",
        "(match 0 0 (fun z 0))",
        "(forall x true true)",
        "(let x 0 0 0)",
    ] {
        refused!(define("", body), Malformed(_));
    }
    for body in [
        "(+ 1 1z)",
        "(neg 1)",
        "(nat 1)",
        "(int 1z)",
        "(^ 1z 1z)",
        "(= 1 1z)",
        "(< 1 1z)",
        "(cons 1z nil)",
        "(and 1 true)",
        "(if 1 1 1)",
        "(if true 1z 1)",
        "(let x 1z 0)",
        "(match 0 0z (fun m 0))",
        "(forall x 0)",
        "(double 1z)",
        "(sum (fun x 0z) 0 0)",
    ] {
        refused!(define("", body), WrongSort { .. });
    }
    for body in ["(+ 1)", "(neg 1z 1z)", "(cons 1)", "(match 0 0)", "(and true)", "(sum (fun x 0))"] {
        refused!(define("", body), WrongCount { .. });
    }
    refused!(define("", "(match 0z)"), NoConstructors(_));
    refused!(define("", "(match $0 0 (fun m 0))"), OutOfScope(_));
    refused!(define("", "(if (forall x true) 0 0)"), NotDecidable(_));
    refused!(WORLD.define("d", "g", "", None, "(g 0 0)"), WrongSort { .. });
    let third = hae_kernel::Expression::new(hae_kernel::Head::Construct(WORLD.list.clone(), 2), []);
    refused!(Definition::new("d", &[], vec![], None, third, Default::default()), Malformed(_));
}
