//! Quantifiers and non-linear arithmetic on generated goals, against evaluation. The kernel checks each derivation.

use hae_kernel::Operator::{Add, Divide, Multiply, Power, Remainder, Subtract};
use hae_kernel::{
    Binder, Budget, Derivation, Expression, Formula, Head, Limits, Operator, Rule, Sort, Term, Theorem, evaluate,
};
use hae_notation::Printer;
use hae_sequent::{children, replace_variables};
use hae_tactics::{DEFAULT_BUDGET, Failure, Problem, TACTICS};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The variables of a goal that is to be evaluated take so many values, from `least` on.
const WIDTH: i32 = 6;

fn least(sort: &Sort) -> i32 {
    if *sort == Sort::Nat { 0 } else { -3 }
}

/// What a tactic's last search gives or, on a goal that it leaves alone, its first. They must not run out of budget.
fn derivation(tactic: &str, goal: &Formula) -> Option<Derivation> {
    let (printer, limits, budget) = (&Printer::default(), Limits::default(), DEFAULT_BUDGET);
    let problem =
        Problem { variables: &[], hypotheses: &[], listed: 0, goal, printer, limits, budget, classical: false };
    let (_, tactic) = TACTICS.iter().find(|(name, _)| *name == tactic).unwrap();
    let unproved = Failure::Unproved { message: String::new(), details: String::new() };
    let first =
        |failure| if matches!(failure, Failure::Unproved { .. }) { (tactic.search)(&problem) } else { Err(failure) };
    match tactic.further(&problem, &[], false, unproved).or_else(first) {
        Ok(derivation) => match Theorem::check("goal", &[], goal.clone(), derivation.clone(), limits) {
            Ok(theorem) if !theorem.uses_excluded_middle() => Some(derivation),
            verdict => panic!("{:?} on {}", verdict.err(), printer.print(goal)),
        },
        Err(Failure::Unproved { .. }) => None,
        Err(failure) => panic!("{failure:?} on {}", printer.print(goal)),
    }
}

fn value(expression: &Expression) -> Expression {
    evaluate(expression, &mut Budget::new(Limits::default())).unwrap()
}

fn holds(formula: &Formula) -> bool {
    *value(formula).head() == Head::True
}

fn number(value: impl Into<i64>, sort: &Sort) -> Term {
    Expression::numeral(value.into(), sort.clone())
}

fn operate(left: &Term, operator: Operator, right: &Term) -> Term {
    Expression::binary(operator, left.clone(), right.clone())
}

fn for_all(count: usize, sort: &Sort, body: Formula) -> Formula {
    (0..count).fold(body, |body, _| Expression::forall(Binder::new("x", sort.clone()), body))
}

/// Every list of so many values that a variable takes.
fn points(count: u32, sort: &Sort) -> impl Iterator<Item = Vec<Term>> {
    let digit = move |code: i32, place: u32| number(least(sort) + code / WIDTH.pow(place) % WIDTH, sort);
    (0..WIDTH.pow(count)).map(move |code| (0..count).map(|place| digit(code, place)).collect())
}

/// A sum of multiples of the innermost variables, perhaps divided or truncated.
fn linear_terms(sort: Sort, variables: usize) -> impl Strategy<Value = Term> {
    let scales = prop::collection::vec(prop_oneof![2 => Just(0), 3 => least(&sort)..4], variables);
    (scales, least(&sort)..6, 0..8, 2..5).prop_map(move |(scales, constant, kind, small)| {
        let summands = scales.into_iter().enumerate().filter(|(_, scale)| *scale != 0);
        let sum = summands.fold(number(constant, &sort), |sum, (index, scale)| {
            operate(&sum, Add, &operate(&number(scale, &sort), Multiply, &Expression::bound(index, sort.clone())))
        });
        let (small, own) = (number(small, &sort), Expression::bound(0, sort.clone()));
        match kind {
            0 => operate(&sum, Divide, &small),
            1 => operate(&sum, Remainder, &small),
            2 => operate(&sum, Subtract, &own),
            3 => Expression::new(Head::If, [Expression::less(own, small.clone()), sum, small]),
            _ => sum,
        }
    })
}

fn join(kind: u8, left: Formula, right: Formula) -> Formula {
    [Expression::and, Expression::or, Expression::implies][usize::from(kind)](left, right)
}

fn matrices(sort: Sort, variables: usize) -> impl Strategy<Value = Formula> {
    let relations = prop::sample::select(vec![Head::Equal, Head::Less, Head::LessEqual]);
    let atoms = (relations, linear_terms(sort.clone(), variables), linear_terms(sort, variables));
    let atoms = prop::collection::vec((atoms.prop_map(|(head, t, u)| Expression::new(head, [t, u])), 0..3u8), 1..4);
    atoms.prop_map(|all| all.into_iter().reduce(|(left, _), (right, kind)| (join(kind, left, right), 0)).unwrap().0)
}

/// Under so many variables, a formula with `depth` quantifiers one inside the other, on either side of connectives.
fn quantified(sort: Sort, variables: usize, depth: usize) -> BoxedStrategy<Formula> {
    if depth == 0 {
        return matrices(sort, variables).boxed();
    }
    let (inner, beside) =
        (quantified(sort.clone(), variables + 1, depth - 1), matrices(sort.clone(), variables.max(1)));
    let build = move |(body, is_universal, beside, kind): (Formula, bool, Formula, u8)| {
        let whole =
            if is_universal { Expression::forall } else { Expression::exists }(Binder::new("x", sort.clone()), body);
        if kind < 3 && variables > 0 { join(kind, whole, beside) } else { whole }
    };
    (inner, any::<bool>(), beside, 0..9u8).prop_map(build).boxed()
}

fn sentences() -> impl Strategy<Value = Formula> {
    (prop::sample::select(vec![Sort::Nat, Sort::Int]), 2..4usize)
        .prop_flat_map(|(sort, depth)| quantified(sort, 0, depth))
}

/// Restricts each quantifier to the few values of `points`.
fn boxed(formula: &Formula) -> Formula {
    let inner = formula.with_parts(formula.parts().iter().map(boxed).collect());
    let Some(Binder { sort, .. }) = formula.head().binder() else { return inner };
    let (own, first) = (Expression::bound(0, sort.clone()), least(sort));
    let low = Expression::less_equal(number(first, sort), own.clone());
    let range = Expression::and(low, Expression::less(own, number(first + WIDTH, sort)));
    let kind = if matches!(formula.head(), Head::Exists(_)) { 0 } else { 2 };
    inner.with_parts([join(kind, range, inner.parts()[0].clone())].into_iter().collect())
}

/// The truth of a sentence whose variables take only those values.
fn holds_in_the_box(formula: &Formula) -> bool {
    match (formula.head(), formula.parts()) {
        (Head::Forall(binder), [body]) => points(1, &binder.sort).all(|it| holds_in_the_box(&body.instantiate(&it))),
        (Head::Exists(binder), [body]) => points(1, &binder.sort).any(|it| holds_in_the_box(&body.instantiate(&it))),
        (Head::And, [left, right]) => holds_in_the_box(left) && holds_in_the_box(right),
        (Head::Or, [left, right]) => holds_in_the_box(left) || holds_in_the_box(right),
        (Head::Implies, [left, right]) => !holds_in_the_box(left) || holds_in_the_box(right),
        _ => holds(formula),
    }
}

/// The terms that a derivation gives as witnesses. It must have no induction, which could search.
fn witnesses(derivation: &Derivation) -> Vec<Term> {
    let own = match derivation.rule() {
        Rule::Induction(_) | Rule::CompleteInduction(..) => panic!("the witness is no closed form"),
        Rule::ExistsIntroduction(term, _) => Some(term.clone()),
        _ => None,
    };
    own.into_iter().chain(children(derivation.rule()).premises.iter().flat_map(|it| witnesses(it.derivation))).collect()
}

/// In two variables, of degree up to four.
fn polynomials(sort: Sort) -> impl Strategy<Value = Term> {
    prop::collection::vec((1..6, 0..3, 0..3), 1..4).prop_map(move |summands| {
        let raised =
            |index, degree: i32| operate(&Expression::bound(index, sort.clone()), Power, &number(degree, &Sort::Nat));
        let summand = |(scale, x, y): (i32, i32, i32)| {
            operate(&operate(&number(scale, &sort), Multiply, &raised(0, x)), Multiply, &raised(1, y))
        };
        summands.into_iter().map(summand).reduce(|sum, it| operate(&sum, Add, &it)).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn proves_a_sentence_or_its_negation(sentence in sentences()) {
        let denial = Expression::negation(sentence.clone());
        prop_assert_ne!(derivation("arith", &sentence).is_some(), derivation("arith", &denial).is_some());
    }

    #[test]
    fn agrees_with_brute_force_on_quantifiers(sentence in sentences()) {
        let (goal, is_true) = (boxed(&sentence), holds_in_the_box(&sentence));
        prop_assert_eq!(derivation("arith", &goal).is_some(), is_true);
        prop_assert_eq!(derivation("arith", &Expression::negation(goal)).is_some(), !is_true);
    }

    /// The goal is `forall x, y. A(x, y) -> exists z. A(x, z)`. The terms for `z` are evaluated, at huge values too.
    #[test]
    fn a_witness_satisfies_its_goal(matrix in matrices(Sort::Int, 2), far in any::<i64>()) {
        let (sort, binder) = (&Sort::Int, Binder::new("z", Sort::Int));
        let [z, x] = [0, 2].map(|index| Expression::bound(index, Sort::Int));
        let conclusion = Expression::exists(binder, matrix.instantiate(&[x, z]));
        let terms = witnesses(&derivation("arith", &for_all(2, sort, Expression::implies(matrix.clone(), conclusion))).unwrap());
        for point in points(2, sort).chain([vec![number(far, sort), number(far / 2, sort)]]) {
            let at = |term: &Term| value(&replace_variables(term, |level, _| point[level].clone()));
            let solves = |term: &Term| holds(&matrix.instantiate(&[point[0].clone(), at(term)]));
            prop_assert!(!holds(&matrix.instantiate(&point)) || terms.iter().any(solves));
        }
    }

    /// A polynomial has just the remainders that it has on one period.
    #[test]
    fn decides_polynomials_modulo_a_numeral(
        (sort, polynomial) in prop::sample::select(vec![Sort::Nat, Sort::Int]).prop_flat_map(|it| (Just(it.clone()), polynomials(it))),
        modulus in 2..=WIDTH,
    ) {
        let remainder = operate(&polynomial, Remainder, &number(modulus, &sort));
        let mut taken = Vec::new();
        for it in points(2, &sort).map(|point| value(&remainder.instantiate(&point))) {
            taken.extend((!taken.contains(&it)).then_some(it));
        }
        let among = |values: &[Term]| {
            let sides = values.iter().map(|it| Expression::equal(remainder.clone(), it.clone()));
            for_all(2, &sort, sides.fold(Expression::truth(false), Expression::or))
        };
        prop_assert!(derivation("nlarith", &among(&taken)).is_some());
        prop_assert!(derivation("nlarith", &among(&taken[1..])).is_none());
    }

    /// The remainder of a polynomial by a variable stays the same when its variables are reduced.
    #[test]
    fn knows_that_remainders_are_a_congruence(polynomial in polynomials(Sort::Int)) {
        let [x, y, modulus] = [0, 1, 2].map(|index| Expression::bound(index, Sort::Int));
        let reduced = |term: &Term| operate(term, Remainder, &modulus);
        let [own, other] = [[reduced(&y), reduced(&x)], [y, x]].map(|values| reduced(&polynomial.instantiate(&values)));
        prop_assert!(derivation("nlarith", &for_all(3, &Sort::Int, Expression::equal(own, other))).is_some());
    }

    /// Of `a ^ (m + i) <= b ^ (n + j)` under `m <= n`, it proves the true ones, which have `a <= b`, and no other.
    #[test]
    fn orders_powers(a in 0..4, b in 0..4, i in 0..3, j in 0..3, is_strict in any::<bool>()) {
        let (sort, [m, n]) = (&Sort::Nat, [1, 0].map(|index| Expression::bound(index, Sort::Nat)));
        let raised = |base: i32, exponent, offset: i32| operate(&number(base, sort), Power, &operate(exponent, Add, &number(offset, sort)));
        let order = if is_strict { Expression::less } else { Expression::less_equal }(raised(a, &m, i), raised(b, &n, j));
        let body = Expression::implies(Expression::less_equal(m, n), order);
        let is_true = points(2, sort).all(|point| holds(&body.instantiate(&point)));
        let is_proved = derivation("nlarith", &for_all(2, sort, body)).is_some();
        prop_assert!(is_proved == is_true || !is_proved && a > b);
    }
}
