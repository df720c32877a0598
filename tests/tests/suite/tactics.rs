//! `ring`, `arith`, `nlarith`, `simp` and `auto`: what they prove, what they use, and what they say when they fail.

use hae_tests::{Outcome, command, execute, hae, sources};

const PRELUDE: &str = "
    data List = nil | cons(Nat, List);
    param f(Nat): Nat;
    param g(Nat): Nat;
    param A: Prop;
    param R(Nat, Nat): Prop;
";

fn check_with(flags: &[&str], theorem: &str) -> Outcome {
    let source = format!("{PRELUDE}\ntheorem goal : {theorem};");
    execute(command(&["check", "-"]).args(flags), source.as_bytes())
}

fn fails(theorem: &str) -> Outcome {
    check_with(&[], theorem).exits(1)
}

#[test]
fn the_examples_are_proved() {
    for file in sources("tests/tactics") {
        hae(&["check".as_ref(), file.as_os_str()]).exits(0);
    }
}

#[test]
fn ring_shows_both_normal_forms() {
    fails("forall a b: Int. (a - b) ^ 2 = a * a - b * b := by ring")
        .says("a ^ 2 - 2 * a * b + b ^ 2")
        .says("is a ^ 2 - b ^ 2");
    fails("forall a, b. a - b + b = a := by ring").says("truncates");
}

#[test]
fn arith_shows_values_in_the_users_names() {
    fails("forall x. x < 3 -> x != 2 := by arith").says("found a counterexample").says("x = 2");
    fails("forall z: Int. -8 < z -> 0 < z + 7 := fun depth => by arith").says("depth = -7");
    fails("forall x, l: List. x = 4 -> l != cons(x, nil) := by arith").says("l = [4]");
}

#[test]
fn arith_says_what_it_lacks() {
    fails("forall a, b, c. a <= b -> a * c <= b * c := by arith").says("cannot rule out").says("`nlarith`");
    fails("forall n. 0 < 2 ^ (n + 1) := by arith").says("cannot rule out that 2 ^ n = 0");
    fails("forall n. 2 ^ n = n := by arith").says("found a counterexample");
    fails("forall x. exists y. x <= y * y := by arith").says("linear in their variables");
    fails("(forall x. f(x) = 0) -> f(1) = 0 := by arith").says("hypotheses with quantifiers");
}

#[test]
fn a_linear_goal_is_decided_in_the_negative_too() {
    let verdict = "linear arithmetic shows that the goal does not follow";
    for tactic in ["arith", "auto"] {
        fails(&format!("forall n. exists k. n = 2 * k := by {tactic}")).says(verdict);
    }
    for theorem in [
        "exists k. f(0) = 2 * k := by arith",
        "forall n. (forall x. f(x) = n) -> exists k. n = 2 * k := by arith",
        "forall n. n = 4 -> exists k. n = 2 * k := fun n, four => by arith only []",
    ] {
        assert!(!fails(theorem).stderr.contains(verdict), "{theorem}");
    }
}

#[test]
fn a_model_is_shown_only_if_it_stands_and_with_powers() {
    let failure = fails("forall n. n ^ 2 <= 2 ^ n + 1 := by nlarith").says("laws of powers");
    assert!(!failure.stderr.contains("cannot rule out"));
    fails("forall a. a <= a ^ 5 := by arith").says("cannot rule out that a ^ 5 = ");
}

/// A search up to the input would pass the limit on steps.
#[test]
fn arith_gives_witnesses_in_closed_form() {
    let source = "theorem least(n) : exists m <= n + 4096.
        n <= m /\\ m % 4096 = 0 /\\ (forall k < m. n <= k -> k % 4096 != 0) := by arith;";
    let run = &mut command(&["run", "-", "least", "1000000000000000000000000000001", "--max-steps", "1e6"]);
    assert!(execute(run, source.as_bytes()).exits(0).stdout.starts_with("m = 1000000000000000000000000004096\n"));
}

#[test]
fn simp_shows_the_goal_that_remains() {
    fails("(forall x. f(x) = 2 * x) -> forall n. f(f(n)) = g(n) := fun h => by simp [h]")
        .says("remains is 2 * (2 * n) = g(n)");
}

#[test]
fn auto_shows_what_it_tried() {
    let failure = fails("(forall x. exists y. R(x, y)) -> exists y. forall x. R(x, y) := by auto")
        .says("exists y. R(0, y)")
        .says("y := 0");
    assert!(!failure.stderr.contains("y := y"), "{}", failure.stderr);
    fails("A \\/ ~A := by auto").says("no proof within its bounds");
}

#[test]
fn running_out_of_budget_is_no_verdict() {
    for tactic in ["ring", "arith", "nlarith", "simp", "auto"] {
        let theorem = format!("forall a, b. (a + b) ^ 9 = (b + a) ^ 9 := by {tactic}");
        check_with(&[], &theorem).exits(0);
        check_with(&["--tactic-budget", "100"], &theorem).exits(3).says("--tactic-budget");
    }
}

#[test]
fn irrelevant_cases_cost_little() {
    let noise: String = (0..60)
        .map(|i| format!("(f({i}) - g({i}) < 3 \\/ (if f({i}) < 9 then g({i}) else {i}) = f({i}) % 7) -> "))
        .collect();
    let theorem = format!("forall x, y. {noise} x - y = 0 -> y - x = 0 -> x = y := by arith");
    check_with(&["--tactic-budget", "1e6"], &theorem).exits(0);
}

/// Each of these has 2 ^ 30 combinations of cases, all of them relevant.
#[test]
fn independent_cases_do_not_multiply() {
    let each = |part: fn(usize) -> String, separator: &str| (0..30).map(part).collect::<Vec<_>>().join(separator);
    let goals = [
        format!("{} <= 30", each(|i| format!("(if f({i}) < 5 then 1 else 0)"), " + ")),
        format!("{} <= {}", each(|i| format!("(f({i}) - g(0))"), " + "), each(|i| format!("f({i})"), " + ")),
        format!(
            "{} -> f(0) + 30 <= f(30)",
            each(|i| format!("f({i} + 1) = f({i}) + 1 \\/ f({i} + 1) = f({i}) + 2"), " -> ")
        ),
    ];
    for goal in goals {
        check_with(&["--tactic-budget", "1e7"], &format!("{goal} := by arith")).exits(0);
    }
}

/// A guess that is used is tested, and here the test would fail and cost a backtrack.
#[test]
fn a_hypothesis_that_is_not_needed_is_not_used() {
    let rounds = |goal: &str, tactic: &str| {
        let source = format!(
            "param f(Nat): Nat;
             theorem goal : exists n. {goal} := cases em(forall y. f(y) = 0) {{
               left(all) => (0, by {tactic}),
               right(y, nonzero) => (1, by arith),
             }};"
        );
        let run = &mut command(&["run", "-", "goal", "--param", "f=fun x => 1", "--json"]);
        execute(run, source.as_bytes()).exits(0).json()["backtracks"].clone()
    };
    for tactic in ["simp [all]", "auto"] {
        assert_eq!(rounds("(n = 0 -> f(5) < 1)", tactic), 1, "{tactic}");
    }
    assert_eq!(rounds("(n = 0 -> f(5) < f(5) + 1)", "auto"), 0);
}

#[test]
fn deep_goals_do_not_overflow_the_stack() {
    let sum = format!("forall x. x{} = 20_001 * x", " + x".repeat(20_000));
    let premises = format!("forall x. {}x < 2", "x < 1 -> ".repeat(20_000));
    let negations = format!("forall x. x < 1 -> {}x = 0", "~".repeat(2_000));
    for goal in [sum, premises, negations] {
        check_with(&[], &format!("{goal} := by arith")).exits(0);
    }
}
