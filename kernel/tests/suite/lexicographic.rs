//! Measures of several numbers.

use hae_kernel::*;

use crate::world::*;

/// A constructor on these terms, of a sort of its own.
fn record(fields: &[&str], names: &[&str]) -> Term {
    let fields: Vec<Term> = fields.iter().map(|field| WORLD.read(field, names)).collect();
    let sorts = fields.iter().map(|field| Field::Of(field.sort().clone())).collect();
    let data = DataType::new("Record", vec![Constructor { name: "record".into(), fields: sorts }]).unwrap();
    Sort::Data(data).construct(0, &fields)
}

fn define(names: &[&str], measure: Term, body: &str) -> Result<Definition, Error> {
    let binders = names.iter().map(|name| Binder::new(*name, Sort::Nat)).collect();
    Definition::new("d", &[], binders, Some(measure), WORLD.read(body, names), Limits::default())
}

fn call(definition: &Definition, arguments: &[u32]) -> Term {
    Expression::new(Head::Call(definition.clone()), arguments.iter().map(|&number| Expression::natural(number)))
}

const ACKERMANN: &str = "(if (= m 0) (+ n 1) (if (= n 0) (self (- m 1) 1) (self (- m 1) (self m (- n 1)))))";

#[test]
fn a_guard_compares_the_numbers_in_order() {
    let names = ["a", "b", "k"];
    let measure = record(&["a", "(+ b k)", "k"], &names);
    let definition = define(&names, measure.clone(), "(let x 5 (self x a b))").unwrap();
    let guard = "(or (< x a) (and (= x a) (or (< (+ a b) (+ b k)) (and (= (+ a b) (+ b k)) (< b k)))))";
    assert_eq!(definition.body(), &WORLD.read(&format!("(let x 5 (if {guard} (self x a b) 0))"), &names));
    assert_eq!(definition.recursion(), &Recursion::Guarded(measure));
}

#[test]
fn ackermann_is_computed_under_the_right_order_alone() {
    let names = ["m", "n"];
    let under = |measure: &[&str]| call(&define(&names, record(measure, &names), ACKERMANN).unwrap(), &[2, 3]);
    let equals = |term: Term, number: u32| {
        prove_formula(Expression::equal(term, Expression::natural(number)), Rule::Reflexivity.into())
    };
    equals(under(&["m", "n"]), 9).unwrap();
    refused!(equals(under(&["m", "n"]), 8), Mismatch { .. });
    refused!(equals(under(&["n", "m"]), 9), Mismatch { .. });
}

#[test]
fn a_call_is_cut_off_unless_the_measure_drops() {
    let names = ["m", "n"];
    for (next, calls) in [
        ("m n", 1u32),
        ("m (+ n 1)", 1),
        ("(+ m 1) (- n 1)", 1),
        ("m (- n 1)", 4),
        ("(- m 1) (+ n 100)", 3),
        ("(if (= n 0) (- m 1) m) (if (= n 0) 3 (- n 1))", 12),
    ] {
        let definition = define(&names, record(&names, &names), &format!("(+ (self {next}) 1)")).unwrap();
        assert_eq!(evaluate(&call(&definition, &[2, 3]), &mut budget()), Ok(Expression::natural(calls)), "{next}");
    }
}

#[test]
fn a_measure_is_a_number_or_a_constructor_on_several() {
    let names = ["m", "n"];
    let measured = |measure: Term| define(&names, measure, "(self m n)");
    for fields in [&[][..], &["m"], &["m", "(int n)"], &["(int m)", "n"], &["m", "nil"]] {
        refused!(measured(record(fields, &names)), WrongSort { .. });
    }
    refused!(measured(record(&["m", "(self m n)"], &names)), OutOfScope(_));
    refused!(measured(record(&["m", "#2"], &names)), OutOfScope(_));

    let pair = record(&names, &names);
    let chosen = Expression::new(Head::If, [read("true"), pair.clone(), pair.clone()]);
    refused!(measured(chosen), WrongSort { .. });
    let three = pair.parts().iter().chain(&pair.parts()[..1]).cloned();
    refused!(measured(Expression::new(pair.head().clone(), three)), WrongCount { .. });
    // The fields are numbers as they stand, but are not what the constructor takes.
    refused!(
        measured(Expression::new(Head::Construct(WORLD.list.clone(), 1), pair.parts().to_vec())),
        WrongSort { .. }
    );
}
