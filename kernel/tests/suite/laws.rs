//! Each law says what its documentation says, and that is true.

use hae_kernel::{Expression, Law, Rule, Sort, evaluate};

use crate::world::*;

/// Each law, its arguments, its premises and its conclusion.
const LAWS: [(Law, &[&str], &[&str], &str); 18] = [
    (Law::Symmetry, &["x", "y"], &["(= x y)"], "(= y x)"),
    (Law::Transitivity, &["x", "y", "(nat z)"], &["(= x y)", "(= y (nat z))"], "(= x (nat z))"),
    (Law::Zero, &["x"], &["(= (+ x 1) 0)"], "false"),
    (Law::Successor, &["x", "y"], &["(= (+ x 1) (+ y 1))"], "(= x y)"),
    (Law::AddZero, &["x"], &[], "(= (+ x 0) x)"),
    (Law::AddSuccessor, &["x", "y"], &[], "(= (+ x (+ y 1)) (+ (+ x 1) y))"),
    (Law::MultiplyZero, &["x"], &[], "(= (* x 0) 0)"),
    (Law::MultiplySuccessor, &["x", "y"], &[], "(= (* x (+ y 1)) (+ (* x y) x))"),
    (Law::Totality, &["z", "z2"], &[], "(or (<= z z2) (< z2 z))"),
    (Law::Subtraction, &["x", "y"], &[], "(or (and (<= y x) (= (+ (- x y) y) x)) (and (< x y) (= (- x y) 0)))"),
    (
        Law::Division,
        &["z", "z2"],
        &[],
        "(and (= z (+ (* z2 (/ z z2)) (% z z2))) (or (and (= z2 0z) (= (/ z z2) 0z))
         (and (<= 0z (% z z2)) (or (< (% z z2) z2) (< (+ (% z z2) z2) 0z)))))",
    ),
    (
        Law::Division,
        &["x", "y"],
        &[],
        "(and (= x (+ (* y (/ x y)) (% x y))) (or (and (= y 0) (= (/ x y) 0))
         (and (<= 0 (% x y)) (or (< (% x y) y) (< (+ (% x y) y) 0)))))",
    ),
    (Law::Clamping, &["z"], &[], "(or (and (<= 0z z) (= (int (nat z)) z)) (and (< z 0z) (= (nat z) 0)))"),
    (Law::PowerOfSum, &["z", "x", "y"], &[], "(= (^ z (+ x y)) (* (^ z x) (^ z y)))"),
    (Law::PowerOfEmbedding, &["x", "y"], &[], "(= (int (^ x y)) (^ (int x) y))"),
    (
        Law::Conditional,
        &["(if (< x y) z z2)"],
        &[],
        "(or (and (< x y) (= (if (< x y) z z2) z)) (and (not (< x y)) (= (if (< x y) z z2) z2)))",
    ),
    (Law::Unfold, &["(gcd x y)"], &[], "(= (gcd x y) (if (= y 0) x (if (< (% x y) y) (gcd y (% x y)) 0)))"),
    (Law::Decide, &["(Below x y)"], &[], "(or (Below x y) (not (Below x y)))"),
];

const VARIABLES: [&str; 4] = ["x", "y", "z", "z2"];

#[test]
fn each_law_gives_its_conclusion_from_its_premises_and_nothing_else() {
    let variables = ["$0", "$1", "$z2", "$z3"].map(read);
    for (law, arguments, premises, conclusion) in LAWS {
        let arguments: Vec<_> =
            arguments.iter().map(|text| WORLD.read(text, &VARIABLES).instantiate(&variables)).collect();
        assert_eq!(law.arity(), arguments.len());
        let attempt = |arguments: &[Expression], premises: &[&str], conclusion: &str| {
            let body = premises.iter().rfold(conclusion.to_string(), |rest, premise| format!("(-> {premise} {rest})"));
            let step = Rule::Law(law, arguments.to_vec(), (0..premises.len()).map(hypothesis).collect());
            let statement = format!("(forall x (forall y (forall z (forall z2 {body}))))");
            prove(&statement, intro(&format!("xxxx{}", "h".repeat(premises.len())), step))
        };
        attempt(&arguments, premises, conclusion).unwrap();
        refused!(attempt(&arguments, premises, "A"), Mismatch { .. });
        refused!(attempt(&arguments[1..], premises, conclusion), WrongCount { .. });
        refused!(attempt(&arguments, &[premises, &["A"]].concat(), conclusion), WrongCount { .. });
        if !premises.is_empty() {
            refused!(attempt(&arguments, &vec!["A"; premises.len()], conclusion), Mismatch { .. });
        }
    }
}

#[test]
fn each_law_is_true_on_small_numbers() {
    for (law, _, premises, conclusion) in LAWS {
        let claim = premises.iter().fold(conclusion.to_string(), |rest, premise| format!("(-> {premise} {rest})"));
        let claim = WORLD.read(&claim, &VARIABLES);
        for n in 0..4 * 4 * 7 * 7 {
            let integer = |value: i32| Expression::numeral(value - 3, Sort::Int);
            let values =
                [Expression::natural(n % 4), Expression::natural(n / 4 % 4), integer(n / 16 % 7), integer(n / 112)];
            assert_eq!(evaluate(&claim.instantiate(&values), &mut budget()), Ok(read("true")), "{law:?} at {values:?}");
        }
    }
}

#[test]
fn a_law_is_refused_outside_its_domain() {
    let attempt = |name, arguments: &[&str]| {
        let premises = if name == Law::Zero { vec![Rule::Compute.into()] } else { vec![] };
        prove("true", Rule::Have("h".into(), law(name, arguments, premises), Rule::Truth.into()).into())
    };
    refused!(attempt(Law::Zero, &["-1z"]), WrongSort { .. });
    refused!(attempt(Law::Subtraction, &["0z", "1z"]), WrongSort { .. });
    refused!(attempt(Law::Totality, &["nil", "nil"]), Malformed(_));
    refused!(attempt(Law::Decide, &["A"]), NotDecidable(_));
    refused!(attempt(Law::Decide, &["(= $0 0)"]), OutOfScope(_));
    refused!(attempt(Law::Unfold, &["(f 0)"]), WrongShape { .. });
    refused!(attempt(Law::Unfold, &["(Below 0 0)"]), Malformed(_));
    refused!(attempt(Law::Conditional, &["(+ 1 1)"]), WrongShape { .. });
    refused!(attempt(Law::Conditional, &["(if A 0 0)"]), NotDecidable(_));
}
