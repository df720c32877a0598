//! The kinds of fault that other checkers have had, as far as they concern a kernel.

use hae_kernel::Rule::*;
use hae_kernel::{
    Binder, Constructor, DataType, Definition, Derivation, Expression, Field, Head, Limits, Side, Sort, Theorem,
};

use crate::world::*;

#[test]
fn capture() {
    let statement = "(-> (forall x (exists y (not (= y x)))) (forall y (exists y (not (= y y)))))";
    refused!(prove(statement, intro("hx", at(hypothesis(0), "$0"))), Mismatch { .. });
    refused!(prove(statement, intro("hx", at(hypothesis(0), "#0"))), OutOfScope(_));

    let schema = Theorem::check(
        "t",
        &WORLD.named("c"),
        read("(exists y (= y c))"),
        witness("c", Reflexivity),
        Limits::default(),
    );
    let schema = schema.unwrap();
    accepts("(forall x (exists y (= y x)))", intro("x", cite(&schema, &["$0"])));
    refused!(prove("(forall y (exists y (= y y)))", intro("x", cite(&schema, &["$0"]))), Mismatch { .. });
    refused!(prove("(exists y (= y y))", cite(&schema, &["#0"])), OutOfScope(_));
}

#[test]
fn missing_lift() {
    refused!(prove("(forall x (-> (= x 0) (forall y (= y 0))))", intro("xhx", hypothesis(0))), Mismatch { .. });
}

#[test]
fn a_name_leaves_its_scope() {
    let escape =
        |formula| intro("h", Have("h".into(), stated(formula, unpack(hypothesis(0), hypothesis(1))), Truth.into()));
    refused!(prove("(-> (exists x (= x 0)) true)", escape("(= $0 0)")), OutOfScope(_));
    refused!(
        prove("(-> (exists x (= x 0)) (forall x (= x 0)))", intro("hx", unpack(hypothesis(0), hypothesis(1)))),
        Mismatch { .. }
    );
    refused!(
        prove("(-> (or A B) A)", intro("h", either(hypothesis(0), hypothesis(1), hypothesis(1)))),
        Mismatch { .. }
    );
    let pair = |first, second| Derivation::from(AndIntroduction(first, second));
    refused!(prove("(and (-> A A) A)", pair(intro("h", hypothesis(0)), hypothesis(0))), NoHypothesis(0));
    refused!(
        prove("(and (forall x true) (exists x true))", pair(intro("x", Truth), witness("$0", Truth))),
        OutOfScope(_)
    );
    refused!(prove("(and (forall x true) (= #0 #0))", pair(intro("x", Truth), Reflexivity.into())), OutOfScope(_));
    refused!(prove("(= (sum (fun x 0) 0 0) #0)", Reflexivity.into()), OutOfScope(_));
}

#[test]
fn a_cached_field_overflows() {
    for index in [1 << 8, 1 << 16, 1 << 32, usize::MAX - 1, usize::MAX] {
        for variable in [Expression::bound(index, Sort::Nat), Expression::variable(index, Sort::Nat)] {
            let formula =
                Expression::forall(Binder::new("x", Sort::Nat), Expression::equal(variable.clone(), variable));
            assert!(!formula.is_closed());
            refused!(prove_formula(formula, intro("x", Reflexivity)), OutOfScope(_));
        }
    }
}

#[test]
fn a_truncated_index() {
    let sort =
        Sort::Data(DataType::new("Many", vec![Constructor { name: "k".into(), fields: vec![] }; 65_537]).unwrap());
    for last in [256, 65_536] {
        let same = Expression::equal(sort.construct(0, &[]), sort.construct(last, &[]));
        refused!(prove_formula(same.clone(), Reflexivity.into()), Mismatch { .. });
        prove_formula(Expression::negation(same), Compute.into()).unwrap();
    }
}

#[test]
fn a_primitive_disagrees_with_its_equations() {
    accepts("(= (% (^ 2 65) (+ (^ 2 33) 1)) 4294967297)", Compute.into());
    for (term, expected) in
        [("(/ 5 0)", "0"), ("(% 5 0)", "5"), ("(/ -7z 2z)", "-4z"), ("(% 7z -2z)", "1z"), ("(- 2 3)", "0")]
    {
        assert_eq!(value(term), Ok(read(expected)));
    }
}

#[test]
fn a_built_in_known_by_its_name() {
    for name in ["add", "S", "int", "double"] {
        let own = WORLD.define(name, "", "n", None, "7").unwrap();
        let call = Expression::new(Head::Call(own), [read("c")]);
        prove_formula(Expression::equal(call.clone(), read("7")), Reflexivity.into()).unwrap();
        refused!(prove_formula(Expression::equal(call, read("(double c)")), Reflexivity.into()), Mismatch { .. });
    }
}

#[test]
fn evaluation_hangs_or_aborts() {
    assert_eq!(value("(^ 1 (^ 2 31))"), Ok(read("1")));
    assert_eq!(value("(^ -1z (+ (^ 2 70) 1))"), Ok(read("-1z")));
    refused!(value("(^ 2 (^ 2 40))"), Limit(hae_kernel::Limit::NumberBits(_)));
    refused!(value("(^ 2 (^ 2 70))"), Limit(hae_kernel::Limit::NumberBits(_)));
}

#[test]
fn the_termination_check_skips_a_place() {
    for body in [
        "(match n 0 (fun m (self m (self n 0))))",
        "(let unused (self n k) 0)",
        "(if (= (self n k) 0) 0 0)",
        "(if (forall i (-> (< i (self n k)) true)) 0 0)",
        "(match (self n k) 0 (fun m 0))",
        "(sum (fun i (self n k)) 0 0)",
    ] {
        refused!(WORLD.define("d", "", "n k", None, body), NotStructural(_));
    }
}

#[test]
fn a_catch_all_read_as_an_equation() {
    refused!(prove("(forall n (= (match n 1 (fun m 0)) 0))", intro("x", Reflexivity)), Mismatch { .. });
}

#[test]
fn an_empty_sort() {
    refused!(DataType::new("E", vec![Constructor { name: "c".into(), fields: vec![Field::Recursive] }]), EmptySort(_));
    refused!(DataType::new("E", vec![]), EmptySort(_));
}

#[test]
fn a_wrong_induction_rule() {
    let statement = "(-> (forall z (forall l (T (leaf z l))))
        (-> (forall t1 (forall x (forall t2 (-> (T t1) (-> (T t2) (T (node t1 x t2))))))) (forall t (T t))))";
    let induct = |first, second| {
        let step = apply(apply(at(at(at(hypothesis(1), "$t0"), "$1"), "$t2"), hypothesis(first)), hypothesis(second));
        intro("hh", Induction(vec![case(3, 2, step), case(2, 0, at(at(hypothesis(0), "$z0"), "$l1"))]))
    };
    accepts(statement, induct(2, 3));
    refused!(prove(statement, induct(2, 2)), Mismatch { .. });
    refused!(prove(statement, induct(3, 3)), Mismatch { .. });
}

#[test]
fn a_stray_variable_in_a_definition() {
    for body in ["$0", "#1", "#z0", "c"] {
        refused!(WORLD.define("d", "", "n", None, body), OutOfScope(_));
    }
}

#[test]
fn unchecked_arguments() {
    refused!(prove("(= (double 1 1) 2)", Compute.into()), WrongCount { .. });
    let unused = Theorem::check("t", &WORLD.named("f"), read("true"), Truth.into(), Limits::default()).unwrap();
    accepts("true", cite(&unused, &["(fun x 0)"]));
    refused!(prove("true", cite(&unused, &["(fun x 0z)"])), WrongSort { .. });
    refused!(prove("true", cite(&unused, &["0"])), Malformed(_));
}

#[test]
fn a_rule_trusts_the_stated_formula() {
    refused!(prove("false", at(stated("true", Truth), "0")), WrongShape { .. });
    refused!(prove("false", at(stated("(forall x false)", Truth), "0")), Mismatch { .. });
}

#[test]
fn a_cache_ignores_its_context() {
    let both = |first, second| Expression::and(first, second);
    let pair = |first, second| Derivation::from(AndIntroduction(first, second));
    let body = Expression::equal(tower(10, read("#0")), tower(10, read("#0")));
    let under = |sort| Expression::forall(Binder::new("x", sort), body.clone());
    let twice = |body: Derivation| pair(intro("x", body.clone()), intro("x", body));
    prove_formula(both(under(Sort::Nat), under(Sort::Nat)), twice(Reflexivity.into())).unwrap();
    refused!(prove_formula(both(under(Sort::Nat), under(Sort::Int)), twice(Reflexivity.into())), OutOfScope(_));
    refused!(
        Definition::new("d", &[], vec![], None, both(under(Sort::Nat), body.clone()), Limits::default()),
        OutOfScope(_)
    );

    let large = Derivation::from(ExistsIntroduction(tower(10, read("$0")), Truth.into()));
    refused!(prove("(and (forall x (exists y true)) (forall z (exists y true)))", twice(large)), OutOfScope(_));

    let shared = Derivation::from(AndElimination(Side::Left, hypothesis(0)));
    refused!(
        prove("(and (-> (and A B) A) (-> (and B B) A))", pair(intro("h", shared.clone()), intro("h", shared))),
        Mismatch { .. }
    );
}

#[test]
fn unary_numbers_overflow_the_stack() {
    accepts("(and (= (* 365 399) 145635) (= (gcd 314159 10000) 1))", Compute.into());
    assert_eq!(value("(length (upto 50000))"), Ok(read("50000")));
}
