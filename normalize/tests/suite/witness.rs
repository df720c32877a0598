//! Wit-red, in both forms, and the gaps in the thesis's argument that it must close.

use hae_normalize::{Options, Outcome, Reduction, Step, Strategy, WitnessReduction};
use hae_notation::Printer;

use crate::sketch::sketch;
use crate::{checked, steps, theorem, witnesses};

/// The left branch takes the closed instances `first` and `second` of the guess that no square is 49.
fn guessing(first: u32, second: u32, other_use: &str) -> String {
    format!(
        r"param A: Prop;
        theorem t : ({first} * {first} != 49 -> {second} * {second} != 49 -> true /\ ({other_use}) -> A)
            -> (forall y. y * y = 49 -> A) -> A := fun l, r => cases em(exists y. y * y = 49) {{
                left(none) => l(none({first}), none({second}), (trivial, {})),
                right(y, root) => r(y, root),
            }};",
        if other_use == "true" { "trivial" } else { "none" }
    )
}

/// Each step as its name, what it tested, and the derivation that it left.
fn history(text: &str, witness: WitnessReduction) -> Vec<String> {
    let describe = |step: &Step| {
        let test = step.test.as_ref().map(|test| {
            let instances: Vec<String> = test.instances.iter().map(|it| Printer::default().print(it)).collect();
            let outcome = match &test.outcome {
                Outcome::Refuted(counterexample) => format!("Refuted({})", Printer::default().print(counterexample)),
                outcome => format!("{outcome:?}"),
            };
            format!(" {outcome} by {}", instances.join(", "))
        });
        let after = sketch(step.theorem.as_ref().unwrap());
        let after = after.strip_prefix("(fun l => (fun r => ").and_then(|rest| rest.strip_suffix("))")).unwrap();
        format!("{}{}: {after}", step.reduction, test.unwrap_or_default())
    };
    steps(&theorem(text), &Options { witness, ..checked(Strategy::Full) }).1.iter().map(describe).collect()
}

#[test]
fn true_instances_and_no_other_use_leave_the_left_branch() {
    assert_eq!(
        history(&guessing(2, 3, "true"), WitnessReduction::OneStep),
        ["Wit-red Discharged by 2 * 2 != 49, 3 * 3 != 49: l([2 * 2 != 49])([3 * 3 != 49])((trivial, trivial))"]
    );
}

#[test]
fn true_instances_and_another_use_keep_the_rule() {
    assert_eq!(
        history(&guessing(2, 3, "forall y. y * y != 49"), WitnessReduction::OneStep),
        [
            "Wit-red Kept by 2 * 2 != 49, 3 * 3 != 49: cases em { none => l([2 * 2 != 49])([3 * 3 != 49])((trivial, none)) \
          | _ => open _ { y, root => r(y)(root) } }"
        ]
    );
}

#[test]
fn a_false_instance_leaves_the_right_branch() {
    assert_eq!(
        history(&guessing(2, 7, "true"), WitnessReduction::OneStep),
        ["Wit-red Refuted(7) by 2 * 2 != 49, 7 * 7 != 49: r(7)([7 * 7 = 49])"]
    );
}

#[test]
fn the_two_step_form_tests_one_instance_at_a_time() {
    let rule = |left: &str, right: &str| {
        format!(
            "cases em {{ none => l([2 * 2 != 49]){left}((trivial, trivial)) | _ => open _ {{ y, root => {right} }} }}"
        )
    };
    assert_eq!(
        history(&guessing(2, 7, "true"), WitnessReduction::TwoStep),
        [
            format!("Wit-red Kept by 2 * 2 != 49: {}", rule("(none(7))", "r(y)(root)")),
            format!("Wit-red Refuted(7) by 7 * 7 != 49: {}", rule("(none(7))", "r(7)([7 * 7 = 49])")),
            "EM1-simpl: r(7)([7 * 7 = 49])".to_owned(),
        ]
    );
    assert_eq!(
        history(&guessing(2, 3, "true"), WitnessReduction::TwoStep)[1..],
        [
            format!("Wit-red Kept by 3 * 3 != 49: {}", rule("([3 * 3 != 49])", "r(y)(root)")),
            "EM1-simpl: l([2 * 2 != 49])([3 * 3 != 49])((trivial, trivial))".to_owned(),
        ]
    );
}

#[test]
fn an_open_instance_is_no_redex() {
    let text = r"param f(Nat): Nat; theorem t : forall x. f(x) = 0 \/ exists y. f(y) != 0 :=
        fun x => cases em(forall y. f(y) = 0) { left(all) => left(all(x)), right(y, other) => right(y, other) };";
    assert_eq!(steps(&theorem(text), &checked(Strategy::Full)).0.counts.total, 0);
}

#[test]
fn an_open_term_that_the_claim_ignores_is_closed_before_it_is_substituted() {
    let text = "theorem t : forall x. (1 = 2 -> false) -> (forall y. 1 != 2 -> false) -> false := fun x, l, r =>
            cases em(forall y. 1 = 2) { left(all) => l(all(x)), right(y, other) => r(y, other) };";
    let (normal, _) = steps(&theorem(text), &checked(Strategy::Full));
    assert_eq!(sketch(&normal.theorem), "(fun x => (fun l => (fun r => r(0)([1 != 2]))))");
}

/// The guess is used only at a bound variable, so no rule of the thesis applies, and its witness 0 is wrong.
#[test]
fn a_guess_under_a_bounded_quantifier_is_tested() {
    let text = "def f(x) := 5 - x;
        theorem t : exists x. forall z < 2. f(x) <= f(z) := cases em(forall y. f(0) <= f(y)) {
            left(least) => (0, fun z, _ => least(z)),
            right(y, lower) => (y, fun z, below => {
                have positive : y != 0 := fun zero => lower({ rewrite zero; compute });
                by arith
            }),
        };";
    let (normal, steps) = steps(&theorem(text), &checked(Strategy::Head));
    assert_eq!(witnesses(&normal), "x = 1");
    assert!(!normal.theorem.uses_excluded_middle());
    let position = steps.iter().position(|step| step.reduction == Reduction::Refutation).unwrap();
    let after = sketch(steps[position].theorem.as_ref().unwrap());
    assert!(after.contains("(0, absurd([~(forall z < 2. f(0) <= f(z))]((fun z => (fun _ => least(z))))))"), "{after}");
}

#[test]
fn a_matrix_that_is_not_atomic_is_proved_and_refuted_by_parts() {
    let text = r"theorem t : exists n. exists d < 5. 1 < d /\ n % d = 0 :=
        cases em(forall y. 8 < y -> y < 10 -> exists d < 5. 1 < d /\ y % d = 0) {
            left(all) => (9, all(9, compute, compute)),
            right(y, none) => (4, compute),
        };";
    let (normal, _) = steps(&theorem(text), &checked(Strategy::Head));
    assert_eq!((witnesses(&normal).as_str(), normal.counts.discharged), ("n = 9, d = 3", 1));
}
