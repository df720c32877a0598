//! Whole normalisations: their answers, their costs, and their refusals.

use hae_normalize::{Error, Normal, Options, Reduction, Strategy, WitnessReduction, normalize};

use crate::sketch::sketch;
use crate::{checked, steps, theorem, witnesses};

const DIVMOD: &str = include_str!("proofs/divmod.hae");
const MINIMUM: &str = include_str!("proofs/minimum.hae");
const DICKSON: &str = include_str!("proofs/dickson.hae");
const FIBONACCI: &str = include_str!("proofs/fibonacci.hae");
const SORT: &str = include_str!("proofs/sort.hae");

fn reduced(text: &str, options: &Options) -> Normal {
    normalize(&theorem(text), options, None).unwrap_or_else(|error| panic!("{error}"))
}

fn division(dividend: u32) -> String {
    format!(r"{DIVMOD} theorem t : exists q, r. {dividend} = 7 * q + r /\ r < 7 := divmod({dividend}, 7, compute);")
}

fn descents(count: u32) -> String {
    format!("{MINIMUM} def g(x) := {count} - x; theorem t : exists x. g(x) <= g(x + 1) := no_descent[f := g](1);")
}

fn dickson() -> String {
    format!(
        r"{DICKSON} def u(x) := 1 - x; def v(x) := x;
        theorem t : exists i, j. i < j /\ u(i) <= u(j) /\ v(i) <= v(j) := dickson[f := u, g := v];"
    )
}

#[test]
fn every_step_keeps_the_sequent_and_checking_changes_nothing() {
    for (text, expected) in [(division(9), "q = 1, r = 2"), (descents(2), "x = 2"), (dickson(), "i = 1, j = 2")] {
        for (strategy, witness) in
            [(Strategy::Head, WitnessReduction::OneStep), (Strategy::Full, WitnessReduction::TwoStep)]
        {
            let (original, options) = (theorem(&text), Options { witness, ..checked(strategy) });
            let (normal, steps) = steps(&original, &options);
            assert_eq!(witnesses(&normal), expected);
            assert!(!normal.theorem.uses_excluded_middle());
            assert!(steps.iter().all(|step| step.theorem.as_ref().unwrap().statement() == original.statement()));
            let unchecked = normalize(&original, &Options { check_steps: false, ..options }, None).unwrap();
            assert_eq!(unchecked.counts, normal.counts);
        }
    }
}

#[test]
fn an_induction_takes_linearly_many_steps_and_no_stack() {
    let [small, large] = [3_500, 7_000].map(|dividend| reduced(&division(dividend), &Options::default()));
    assert_eq!(witnesses(&large), "q = 1000, r = 0");
    assert_eq!(large.counts.reductions[&Reduction::Induction], 7_001);
    assert!(large.counts.total <= 2 * small.counts.total);
    assert_eq!(sketch(&large.theorem), "(1000, (0, ([7000 = 7 * 1000 + 0], [0 < 7])))");
}

#[test]
fn each_descent_is_one_refuted_guess() {
    let [small, large] = [500, 1_000].map(|count| reduced(&descents(count), &Options::default()));
    assert_eq!((witnesses(&large).as_str(), large.counts.refuted), ("x = 1000", 1_000));
    assert!(large.counts.total <= 2 * small.counts.total);
}

#[test]
fn equal_calls_of_a_complete_induction_are_reduced_once() {
    let normal =
        reduced(&format!("{FIBONACCI} theorem t : exists m. m = fib(90) := fibonacci(90);"), &Options::default());
    assert_eq!(witnesses(&normal), "m = 2880067194370816120");
}

/// Copied, the hypothesis would be reduced 2^60 times, and the result would be as large.
#[test]
fn a_hypothesis_that_is_used_twice_is_shared_and_stays_shared() {
    let text = r"theorem double : forall n. exists m. forall z. z <= z + m := induction {
            0 => (1, fun z => by arith),
            S(n), ih => { have (a, p) := ih; have (b, q) := ih; (a + b, fun z => by arith [p(z), q(z)]) },
        };
        theorem t : exists m. forall z. z <= z + m := double(60);";
    for strategy in [Strategy::Head, Strategy::Full] {
        assert_eq!(witnesses(&reduced(text, &Options { strategy, ..Options::default() })), "m = 1152921504606846976");
    }
}

#[test]
fn without_em_any_answer_is_reduced_until_its_witnesses_show() {
    let text = format!(
        r"{SORT} def l: List := cons(3, cons(1, cons(2, nil)));
        theorem t : exists s: List. Sorted(s) /\ Permutation(s, l) := sort(l);"
    );
    for strategy in [Strategy::Head, Strategy::Full] {
        let normal = reduced(&text, &Options { strategy, ..Options::default() });
        assert_eq!(witnesses(&normal), "s = cons(1, cons(2, cons(3, nil)))");
    }
}

#[test]
fn the_full_normal_form_of_an_open_theorem_has_no_redex() {
    for text in [MINIMUM, DICKSON, SORT, DIVMOD, FIBONACCI] {
        let options = Options { strategy: Strategy::Full, ..Options::default() };
        let normal = reduced(text, &options);
        assert_eq!(normal.theorem.statement().size(), theorem(text).statement().size());
        assert_eq!(normalize(&normal.theorem, &options, None).unwrap().counts.total, 0, "{}", sketch(&normal.theorem));
    }
}

#[test]
fn an_answer_beyond_the_theorem_is_refused_with_the_part_at_fault() {
    let text = format!("{MINIMUM} theorem t : exists x. forall y. 3 - x <= 3 - y := minimum[f := fun x => 3 - x];");
    let error = normalize(&theorem(&text), &Options::default(), None).unwrap_err();
    assert!(
        matches!(error, Error::OutOfReach(_)) && error.to_string().contains("`forall y. 3 - x <= 3 - y`"),
        "{error}"
    );
}

#[test]
fn the_limits_stop_a_long_reduction_and_a_large_result() {
    let error = normalize(&theorem(&division(100)), &Options { max_steps: 50, ..Options::default() }, None);
    assert!(matches!(error, Err(Error::StepLimit(50))));
    let error = normalize(&theorem(&division(100)), &Options { max_size: 3, ..Options::default() }, None);
    assert!(matches!(error, Err(Error::SizeLimit(3))));
    let error = normalize(&theorem(&division(100)), &Options { max_checked: 500, ..checked(Strategy::Head) }, None);
    assert!(matches!(error, Err(Error::CheckLimit(500))));
}

#[test]
fn an_induction_that_must_unroll_too_far_is_refused_before_it_starts() {
    let mut taken = 0;
    let error =
        normalize(&theorem(&division(4_000_000_000)), &Options::default(), Some(&mut |_| taken += 1)).unwrap_err();
    assert!(matches!(error, Error::StepLimit(_)) && taken < 10, "{error} after {taken} steps");

    let lazy = "theorem t : exists m. m + 1 = 2 ^ 64 := (induction { 0 => (0, refl), S(n), ih => (n + 1, refl) }
            : forall n. exists m. m + 1 = n + 1)(2 ^ 64 - 1);";
    assert_eq!(witnesses(&reduced(lazy, &Options::default())), "m = 18446744073709551615");
}

#[test]
fn an_assumed_hypothesis_is_evaluated_where_it_is_needed() {
    let text = |limit: u32| {
        format!(
            r"theorem t : (forall x. x < {limit} /\ 0 <= x) -> exists y. y = 4 /\ y < {limit} :=
                fun all => (4, refl, all(4).1);"
        )
    };
    let options = Options { assumed: 1, ..checked(Strategy::Head) };
    let normal = reduced(&text(9), &options);
    assert_eq!((witnesses(&normal).as_str(), normal.assumptions.len()), ("y = 4", 0));
    let error = normalize(&theorem(&text(3)), &options, None).unwrap_err();
    assert!(matches!(error, Error::FalseAssumption(_)) && error.to_string().contains("4 < 3"), "{error}");
}

#[test]
fn a_searched_hypothesis_gets_its_least_witness() {
    let text = "theorem t : (forall n. exists k. n < k * k) -> exists k. 50 < k * k := fun all => all(50);";
    let options = |bound| Options { assumed: 1, search: Some(bound), ..checked(Strategy::Head) };
    let (normal, steps) = steps(&theorem(text), &options(9));
    assert_eq!((witnesses(&normal).as_str(), steps[0].reduction), ("k = 8", Reduction::Assumption));
    assert_eq!(sketch(steps[0].theorem.as_ref().unwrap()), "(fun all => (8, [50 < 8 * 8]))");
    assert!(matches!(normalize(&theorem(text), &options(8), None), Err(Error::NotFound(_))));
}
