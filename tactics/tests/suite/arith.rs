//! `arith` on generated goals, true and false. The kernel checks each derivation, and evaluates each counterexample.

use hae_kernel::Operator::{Add, Clamp, Divide, Embed, Multiply, Remainder, Subtract};
use hae_kernel::{
    Binder, Budget, Expression, Formula, Head, Integer, Limits, Parameter, Sort, Term, Theorem, evaluate,
};
use hae_notation::Printer;
use hae_tactics::{DEFAULT_BUDGET, Failure, Problem, TACTICS, model};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// Runs a tactic on the universal closure of `body`. Gives the text of the failure, if there is one.
fn attempt(tactic: &str, sort: &Sort, body: &Formula, parameters: &[Parameter]) -> Option<String> {
    let goal =
        NAMES.iter().rfold(body.clone(), |body, &name| Expression::forall(Binder::new(name, sort.clone()), body));
    let (printer, limits) = (&Printer::default(), Limits::default());
    let problem = Problem {
        variables: &[],
        hypotheses: &[],
        listed: 0,
        goal: &goal,
        printer,
        limits,
        budget: DEFAULT_BUDGET,
        classical: false,
    };
    let (_, run) = TACTICS.iter().find(|(name, _)| *name == tactic).unwrap();
    match (run.search)(&problem) {
        Ok(derivation) => match Theorem::check("goal", parameters, goal.clone(), derivation, limits) {
            Ok(_) => None,
            Err(error) => panic!("the kernel refuses {}: {error}", printer.print(&goal)),
        },
        Err(Failure::Unproved { message, details }) => Some(format!("{message}\n{details}")),
        Err(failure) => panic!("{failure:?} on {}", printer.print(&goal)),
    }
}

fn holds_at(body: &Formula, sort: &Sort, values: [Integer; 4]) -> bool {
    let instance = body.instantiate(&values.map(|value| Expression::numeral(value, sort.clone())));
    *evaluate(&instance, &mut Budget::new(Limits::default())).unwrap().head() == Head::True
}

/// The goal is either proved, or false at the values of its model. Says whether it was proved.
fn decide(sort: &Sort, body: &Formula) -> bool {
    let Some(text) = attempt("arith", sort, body, &[]) else { return true };
    let binders = NAMES.map(|name| Binder::new(name, sort.clone()));
    let variables = hae_sequent::build::variables(&binders, 0);
    let problem = Problem {
        variables: &binders,
        hypotheses: &[],
        listed: 0,
        goal: &body.instantiate(&variables),
        printer: &Printer::default(),
        limits: Limits::default(),
        budget: DEFAULT_BUDGET,
        classical: false,
    };
    let found = model(&problem, &mut { DEFAULT_BUDGET });
    let value = |level: usize| match found.iter().find(|(term, _)| *term == variables[level]).map(|it| it.1.head()) {
        Some(Head::Numeral(value, _)) => value.clone(),
        _ => Integer::ZERO,
    };
    assert!(!holds_at(body, sort, [0, 1, 2, 3].map(value)), "{text}");
    false
}

fn variable(index: usize, sort: &Sort) -> Term {
    Expression::bound(index, sort.clone())
}

fn terms(sort: Sort, function: Option<Parameter>) -> BoxedStrategy<Term> {
    let least = if sort == Sort::Nat { 0 } else { -5 };
    let (first, second) = (sort.clone(), sort.clone());
    let numerals = (least..7).prop_map(move |value: i32| Expression::numeral(value, first.clone()));
    let leaves = prop_oneof![1 => numerals.clone(), 3 => (0..3usize).prop_map(move |index| variable(index, &second))];
    let compound = move |inner: BoxedStrategy<Term>| {
        let (sort, function) = (sort.clone(), function.clone());
        (0..9, inner.clone(), inner.clone(), numerals.clone()).prop_map(move |(kind, t, u, k)| {
            match (kind, &function) {
                (0 | 1, _) => Expression::binary(Add, t, u),
                (2, _) => Expression::binary(Subtract, t, u),
                (3, _) => Expression::binary(Multiply, k, t),
                (4, None) => Expression::binary(Divide, t, k),
                (5, None) => Expression::binary(Remainder, t, k),
                (4 | 5, Some(function)) => Expression::new(Head::Parameter(function.clone()), [t]),
                (6, _) => Expression::new(Head::If, [Expression::less(t.clone(), u.clone()), t, k]),
                (7, _) => Expression::new(Head::If, [Expression::equal(t.clone(), k), u, t]),
                _ if sort == Sort::Int => Expression::unary(Embed, Expression::unary(Clamp, t)),
                _ => Expression::unary(
                    Clamp,
                    Expression::binary(Subtract, Expression::unary(Embed, t), Expression::unary(Embed, u)),
                ),
            }
        })
    };
    leaves.prop_recursive(3, 6, 2, compound).boxed()
}

fn formulas(terms: BoxedStrategy<Term>) -> impl Strategy<Value = Formula> {
    let relations = prop::sample::select(vec![Head::Equal, Head::Less, Head::LessEqual]);
    let atoms = (relations, terms.clone(), terms).prop_map(|(head, t, u)| Expression::new(head, [t, u]));
    let formulas = atoms.prop_recursive(3, 6, 2, |inner| {
        (0..4, inner.clone(), inner).prop_map(|(kind, a, b)| match kind {
            0 => Expression::and(a, b),
            1 => Expression::or(a, b),
            2 => Expression::implies(a, b),
            _ => Expression::negation(a),
        })
    });
    prop::collection::vec(formulas, 1..7)
        .prop_map(|all| all.into_iter().reduce(|rest, it| Expression::implies(it, rest)).unwrap())
}

fn goals() -> impl Strategy<Value = (Sort, Formula)> {
    let of = |sort: Sort| (Just(sort.clone()), formulas(terms(sort, None)));
    prop_oneof![of(Sort::Nat), of(Sort::Int)]
}

/// `low <= row · (a, b, c, d) <= low + width` for each slab gives `false`.
fn no_point_in(slabs: &[([i64; 4], i64, Option<i64>)]) -> Formula {
    let number = |value: i64| Expression::numeral(value, Sort::Int);
    slabs.iter().fold(Expression::truth(false), |rest, (row, low, width)| {
        let summand = |index: usize| Expression::binary(Multiply, number(row[index]), variable(index, &Sort::Int));
        let form = (1..4).fold(summand(0), |sum, index| Expression::binary(Add, sum, summand(index)));
        let above = width.map(|width| Expression::less_equal(form.clone(), number(low + width)));
        let bounds = [Expression::less_equal(number(*low), form)].into_iter().chain(above);
        bounds.fold(rest, |rest, bound| Expression::implies(bound, rest))
    })
}

fn slabs(largest: i64) -> impl Strategy<Value = Vec<([i64; 4], i64, Option<i64>)>> {
    let row = prop::array::uniform4(prop_oneof![1 => Just(0), 4 => -largest..=largest]);
    prop::collection::vec((row, -3 * largest..3 * largest, prop::option::weighted(0.7, 0..=largest / 2)), 1..6)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn decides_every_goal((sort, body) in goals()) {
        decide(&sort, &body);
    }

    #[test]
    fn agrees_with_brute_force_in_a_box((sort, body) in goals()) {
        let range = if sort == Sort::Nat { 0..4 } else { -2..2 };
        let boxed = (0..3).fold(body, |body, index| {
            let [low, high] = [range.start, range.end].map(|end| Expression::numeral(end, sort.clone()));
            let inside = Expression::and(Expression::less_equal(low, variable(index, &sort)), Expression::less(variable(index, &sort), high));
            Expression::implies(inside, body)
        });
        let point = |code: i32| [0, code / 16, code / 4 % 4, code % 4].map(|digit| Integer::from(range.start + digit));
        prop_assert_eq!(decide(&sort, &boxed), (0..64).all(|code| holds_at(&boxed, &sort, point(code))));
    }

    #[test]
    fn decides_thin_polyhedra(slabs in prop_oneof![slabs(9), slabs(1_000), slabs(1 << 40)]) {
        decide(&Sort::Int, &no_point_in(&slabs));
    }

    /// A formula about an unknown function stays true when equals are put for equals.
    #[test]
    fn knows_congruence(body in formulas(terms(Sort::Nat, Some(FUNCTION.clone())))) {
        let parameters = std::slice::from_ref(&*FUNCTION);
        attempt("arith", &Sort::Nat, &body, parameters);
        let renamed = body.instantiate(&[3, 2, 1, 3].map(|index| variable(index, &Sort::Nat)));
        let same = Expression::equal(variable(0, &Sort::Nat), variable(3, &Sort::Nat));
        let transport = Expression::implies(same, Expression::implies(body, renamed));
        prop_assert_eq!(attempt("arith", &Sort::Nat, &transport, parameters), None);
    }

    /// Any positive combination of products of hypotheses is within the reach of `nlarith`.
    #[test]
    fn nlarith_finds_products(rows in prop::array::uniform3(prop::array::uniform4(-3..4i32)), weights in prop::array::uniform3(0..3i32)) {
        let number = |value: i32| Expression::numeral(value, Sort::Int);
        let forms = rows.map(|row| (1..4).fold(number(row[0]), |sum, index| {
            Expression::binary(Add, sum, Expression::binary(Multiply, number(row[index]), variable(index, &Sort::Int)))
        }));
        let sum = (0..3).fold(number(0), |sum, index| {
            let product = Expression::binary(Multiply, forms[index].clone(), forms[(index + 1) % 3].clone());
            Expression::binary(Add, sum, Expression::binary(Multiply, number(weights[index]), product))
        });
        let goal = forms.into_iter().fold(Expression::less_equal(number(0), sum), |rest, form| {
            Expression::implies(Expression::less_equal(number(0), form), rest)
        });
        prop_assert_eq!(attempt("nlarith", &Sort::Int, &goal, &[]), None);
    }
}

static FUNCTION: std::sync::LazyLock<Parameter> =
    std::sync::LazyLock::new(|| Parameter::new("f", vec![Sort::Nat], Sort::Nat).unwrap());

/// Both polyhedra have rational points and no integer one. The second is unbounded, so plain branching never ends.
#[test]
fn refutes_polyhedra_without_integer_points() {
    assert!(decide(&Sort::Int, &no_point_in(&[([11, 13, 0, 0], 27, Some(18)), ([7, -9, 0, 0], -10, Some(14))])));
    assert!(decide(&Sort::Int, &no_point_in(&[([11, 13, -24, 0], 27, Some(18)), ([7, -9, 2, 0], -10, Some(14))])));
}
