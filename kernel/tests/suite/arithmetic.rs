//! The arithmetic rule: each kind of step, rightly and wrongly used.

use hae_kernel::Step::*;
use hae_kernel::{Error, Expression, Rule, Step, Theorem};

use crate::world::*;

/// Proves `conclusion` from `premises`, which may mention `x`, `y` (`$0`, `$1`), `z` and `z2` (`$z2`, `$z3`).
fn refute(premises: &[&str], conclusion: &str, refutations: &[&[Step]]) -> Result<Theorem, Error> {
    let body = premises.iter().rfold(conclusion.to_string(), |rest, premise| format!("(-> {premise} {rest})"));
    let opened = WORLD.read(conclusion, &["x", "y", "z", "z2"]).instantiate(&["$0", "$1", "$z2", "$z3"].map(read));
    let refutations = refutations.iter().map(|steps| steps.to_vec()).collect();
    let step = Rule::Arithmetic(opened, (0..premises.len()).map(hypothesis).collect(), refutations);
    let statement = format!("(forall x (forall y (forall z (forall z2 {body}))))");
    prove(&statement, intro(&format!("xxxx{}", "h".repeat(premises.len())), step))
}

fn sum(multiples: &[(i32, usize)]) -> Step {
    Sum(multiples.iter().map(|&(factor, position)| (factor.into(), position)).collect())
}

fn identity(left: &str, right: &str) -> Result<Theorem, Error> {
    refute(&[], &format!("(= {left} {right})"), &[&[Denial], &[Denial]])
}

#[test]
fn terms_are_multiplied_out() {
    for (left, right) in [
        ("(^ (+ x y) 2)", "(+ (* x x) (+ (* 2 (* y x)) (* y y)))"),
        ("(* (- z z2) (+ z z2))", "(+ (^ z 2) (neg (^ z2 2)))"),
        ("(int (* x (+ y 1)))", "(+ (int x) (* (int y) (int x)))"),
        ("(- z (- z2 (* 3z (neg z))))", "(neg (+ (* 2z z) z2))"),
        ("(^ (f x) 0)", "1"),
        ("(^ (+ 1 1) 10)", "1024"),
        ("(^ (* 0 x) 1000000000000000000000)", "0"),
        ("(^ 1 1000000000000000000000)", "1"),
        ("(+ (- x y) (/ x y))", "(+ (/ x y) (- x y))"),
    ] {
        identity(left, right).unwrap();
    }
    for (left, right) in
        [("(+ (- x y) y)", "x"), ("(^ x y)", "x"), ("(f x)", "(f y)"), ("(int (nat z))", "z"), ("0", "1"), ("1", "0")]
    {
        refused!(identity(left, right), Certificate(_));
    }
}

#[test]
fn strictness_is_worth_exactly_one() {
    let steps: &[Step] = &[Premise(0), Denial, sum(&[(1, 0), (1, 1)])];
    refute(&["(< x y)"], "(<= (+ x 1) y)", &[steps]).unwrap();
    refute(&["(<= (+ x 1) y)"], "(< x y)", &[steps]).unwrap();
    refute(&["(Below x y)"], "(< x y)", &[steps]).unwrap();
    refused!(refute(&["(<= x y)"], "(< x y)", &[steps]), Certificate(_));
    refused!(refute(&["(< x y)"], "(<= (+ x 2) y)", &[steps]), Certificate(_));
}

#[test]
fn an_equation_needs_both_refutations() {
    let using = |premise| [Premise(premise), Denial, sum(&[(1, 0), (1, 1)])];
    let bounds = ["(<= x y)", "(<= y x)"];
    refute(&bounds, "(= x y)", &[&using(1), &using(0)]).unwrap();
    refused!(refute(&bounds, "(= x y)", &[&using(1), &using(1)]), Certificate(_));
    refused!(refute(&bounds, "(= x y)", &[&using(1)]), WrongCount { .. });
}

#[test]
fn only_comparisons_of_numbers_take_part() {
    refused!(refute(&["(< 0 0)"], "A", &[&[Premise(0)]]), WrongShape { .. });
    refused!(refute(&["(< 0 0)"], "(= nil nil)", &[&[Premise(0)], &[Premise(0)]]), WrongShape { .. });
    refused!(refute(&["(< 0 0)", "(= nil nil)"], "false", &[&[Premise(0)]]), WrongShape { .. });
    refused!(refute(&["(not (= 0 1))"], "false", &[&[Premise(0)]]), WrongShape { .. });
    refused!(refute(&["(< 0 0)"], "(< $9 0)", &[&[Premise(0)]]), OutOfScope(_));
}

#[test]
fn the_last_fact_must_be_false() {
    for premise in ["(< 0 0)", "(= 0 1)", "(= 1 0)"] {
        refute(&[premise], "false", &[&[Premise(0)]]).unwrap();
    }
    for premise in ["(<= 0 0)", "(<= 0 1)", "(= 0 0)", "(= x 0)", "(< z 0z)", "(<= z 0z)"] {
        refused!(refute(&[premise], "false", &[&[Premise(0)]]), Certificate(_));
    }
    for steps in [&[][..], &[Denial], &[Premise(1)], &[Product(0, 0)], &[Premise(0), sum(&[(1, 1)])]] {
        refused!(refute(&["(< 0 0)"], "false", &[steps]), Certificate(_));
    }
}

#[test]
fn only_naturals_and_squares_are_known_not_to_be_negative() {
    let known = |step| [step, Denial, sum(&[(1, 0), (1, 1)])];
    refute(&[], "(<= 0 x)", &[&known(Natural(read("$0")))]).unwrap();
    refute(&[], "(<= 0z (* z z))", &[&known(Square(read("$z2")))]).unwrap();
    refute(&[], "(<= 0 (* x x))", &[&known(Square(read("$0")))]).unwrap();
    refused!(refute(&[], "(<= 0z z)", &[&known(Natural(read("$z2")))]), WrongSort { .. });
    refused!(refute(&[], "(<= 0z z)", &[&known(Square(read("$z2")))]), Certificate(_));
    refused!(refute(&[], "false", &[&[Natural(read("-1"))]]), Malformed(_));
    refused!(refute(&[], "false", &[&[Square(read("nil"))]]), WrongSort { .. });
}

#[test]
fn only_an_equation_may_change_sign() {
    let negated: &[Step] = &[Premise(0), Denial, sum(&[(-1, 0), (1, 1)])];
    refute(&["(= x y)"], "(<= y x)", &[negated]).unwrap();
    refused!(refute(&["(<= x y)"], "(<= y x)", &[negated]), Certificate(_));
    refute(&["(< 0 0)"], "false", &[&[Premise(0), sum(&[(0, 0), (1, 0)])]]).unwrap();

    let scaled: &[Step] = &[Premise(0), Multiple(read("$z3"), 0), Denial, sum(&[(1, 1), (1, 2)])];
    refute(&["(= 0z z)"], "(<= 0z (* z z2))", &[scaled]).unwrap();
    refused!(refute(&["(<= 0z z)"], "(<= 0z (* z z2))", &[scaled]), Certificate(_));

    let added: &[Step] =
        &[Premise(0), Premise(1), sum(&[(1, 0), (1, 1)]), sum(&[(-1, 2)]), Denial, sum(&[(1, 3), (1, 4)])];
    refute(&["(= 0 x)", "(= 0 y)"], "(<= (+ x y) 0)", &[added]).unwrap();
    refused!(refute(&["(<= 0 x)", "(= 0 y)"], "(<= (+ x y) 0)", &[added]), Certificate(_));
    refused!(refute(&["(= 0 x)", "(<= 0 y)"], "(<= (+ x y) 0)", &[added]), Certificate(_));
}

#[test]
fn facts_multiply() {
    let product = |sign| [Premise(0), Premise(1), Product(0, 1), Denial, sum(&[(sign, 2), (1, 3)])];
    refute(&["(<= 0z z)", "(<= 0z z2)"], "(<= 0z (* z z2))", &[&product(1)]).unwrap();
    refute(&["(= 0z z)", "(<= 0z z2)"], "(<= (* z z2) 0z)", &[&product(-1)]).unwrap();
    refute(&["(<= 0z z)", "(= 0z z2)"], "(<= (* z z2) 0z)", &[&product(-1)]).unwrap();
    refused!(refute(&["(<= 0z z)", "(<= 0z z2)"], "(<= (* z z2) 0z)", &[&product(-1)]), Certificate(_));
}

#[test]
fn a_cut_rounds_down() {
    let cut = |divisor: i32| [Premise(0), Cut(0, divisor.into()), Denial, sum(&[(1, 1), (1, 2)])];
    refute(&["(<= 1z (* 2z z))"], "(<= 1z z)", &[&cut(2)]).unwrap();
    refute(&["(= 2z (* 2z z))"], "(<= 1z z)", &[&cut(2)]).unwrap();
    refused!(refute(&["(<= -1z (* 2z z))"], "(<= 1z z)", &[&cut(2)]), Certificate(_));
    refused!(refute(&["(<= 4z (* 3z z))"], "(<= 2z z)", &[&cut(2)]), Certificate(_));
    refused!(refute(&["(<= 0z z)"], "(<= z 0z)", &[&cut(-1)]), Certificate(_));
    refused!(refute(&["(= 1z 1z)"], "(< 0z 1z)", &[&cut(0)]), Certificate(_));

    let alone: &[Step] = &[Premise(0), Cut(0, 2.into())];
    refute(&["(= (* 2z z) 1z)"], "false", &[alone]).unwrap();
    refused!(refute(&["(= (* 2z z) 2z)"], "false", &[alone]), Certificate(_));
    refused!(refute(&["(<= (* 2z z) 1z)"], "false", &[alone]), Certificate(_));
}

#[test]
fn shared_terms_are_multiplied_out_once() {
    let equation = |factor| Expression::equal(tower(100, read("c")), read(&format!("(* (^ 2 {factor}) c)")));
    let attempt = |formula: Expression| {
        prove_formula(formula.clone(), Rule::Arithmetic(formula, vec![], vec![vec![Denial]; 2]).into())
    };
    attempt(equation(100)).unwrap();
    refused!(attempt(equation(99)), Certificate(_));
}
