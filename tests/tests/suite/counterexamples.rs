//! What a failed tactic and a hole say of a false goal, and that they never say it of a true one.

use hae_tests::{Outcome, command, execute};
use serde_json::Value;

const PRELUDE: &str = "
    import std.list;
    param A: Sort;
    param f(Nat): Nat;
    param P(Nat): Prop;
    data Shape = dot | line(Int) | both(Shape, Shape);
    def width(s: Shape): Int := match s { dot => 0, line(z) => z, both(a, b) => width(a) + width(b) };
    def depth(s: Shape) := match s { both(a, _) => depth(a) + 1, _ => 0 };
    def capped(n) := if n = 5000 then 0 else n;
";

fn run(arguments: &[&str], declarations: &str) -> Outcome {
    execute(&mut command(arguments), format!("{PRELUDE}{declarations};").as_bytes())
}

fn error(theorem: &str) -> Value {
    run(&["check", "-", "--json"], &format!("theorem goal{theorem}")).exits(1).json()["errors"][0].clone()
}

fn assignments(theorem: &str) -> Vec<String> {
    let error = error(theorem);
    let entries = error["counterexample"].as_array().unwrap_or_else(|| panic!("{theorem}: {error}"));
    entries.iter().map(|it| format!("{} = {}", it["name"].as_str().unwrap(), it["value"].as_str().unwrap())).collect()
}

#[test]
fn values_of_every_sort_are_found_and_shrunk() {
    let cases: [(&str, &[&str]); 9] = [
        ("(s: Shape) : 0 <= width(s) := by arith", &["s = line(-1)"]),
        ("(s: Shape) : depth(s) < 2 := by auto", &["s = both(both(dot, dot), dot)"]),
        ("(l: List, unused) : length(l) < 7 := by simp", &["l = [0, 0, 0, 0, 0, 0, 0]", "unused = 0"]),
        ("(t: (Int, Bool)) : t.2 -> t.1 < 2 := by tauto", &["t = (2, true)"]),
        (" : forall n. n * n < 1000 := by nlarith", &["n = 32"]),
        ("(n) : capped(n) = n := ?", &["n = 5000"]),
        ("(a) : a * a = a := by ring", &["a = 2"]),
        ("(x) : 3 * x != 3 * 10 ^ 30 := by arith", &["x = 1000000000000000000000000000000"]),
        (" : 2 < 1 := by arith", &[]),
    ];
    for (theorem, expected) in cases {
        assert_eq!(assignments(theorem), expected, "{theorem}");
    }
}

#[test]
fn parameters_get_functions_and_sort_parameters_get_nat() {
    assert_eq!(assignments(" : forall x. P(x) -> P(x + 1) := by auto"), ["P = fun x => x = 0", "x = 0"]);
    assert_eq!(
        assignments("(g: A -> A, l: List(A)) : map(g, l) = l := by simp"),
        ["A = Nat", "g = fun x => 0", "l = [1]"]
    );
    let table = assignments(" : f(70) = 81 -> f(71) != 92 := by arith").remove(0);
    let value = table.strip_prefix("f = ").unwrap();
    let instance = format!("Claim[f := {value}]");
    assert_eq!(
        run(&["eval", "-", &instance], "pred Claim := f(70) = 81 -> f(71) != 92").exits(0).stdout.trim(),
        "false"
    );
}

#[test]
fn hypotheses_hold_at_a_counterexample() {
    assert_eq!(assignments("(n, even: exists k. n = 2 * k) : n % 4 = 0 := by auto"), ["n = 2"]);
    assert_eq!(assignments("(n, m, h: m = 7 * n + 900) : m < 910 := by arith"), ["n = 2", "m = 914"]);
    assert_eq!(assignments("(l: List) : length(l ++ l) < 2 := by simp [length_append]"), ["l = [0]"]);
    assert_eq!(assignments(" : (forall a. a < a + 1) /\\ forall b. b < 3 := by arith"), ["b = 3"]);
}

#[test]
fn only_the_users_names_are_shown() {
    assert_eq!(assignments(" : forall n. n < 1 := strong_induction n, ih => by arith"), ["n = 1"]);
    assert_eq!(
        assignments("(l: List) : length(l) < 2 := match l { [] => by arith, [x, ..r] => by arith }"),
        ["x = 0", "r = [0]"]
    );
    let error = error(
        " : forall n. capped(2 ^ n) <= 2 ^ n + depth(dot) -> P(n) := strong_induction n, ih decreasing n => by arith",
    );
    assert!(!error.to_string().contains("size"), "{error}");
}

#[test]
fn a_goal_that_evaluation_cannot_refute_is_not_called_false() {
    for theorem in [
        "(l m: List) : length(l ++ m) = length(l) + length(m) := by arith",
        " : (forall x. x < 1000) -> false := by tauto",
        " : (forall x. f(x) < 9 * x + 500) -> f(1) < 509 := by arith",
        " : exists n. 5000 < n * n * capped(n) := ?",
        "(n, h: ~exists k. k = 1000 * n + 1000) : false := by tauto",
    ] {
        let error = error(theorem);
        assert!(error.get("counterexample").is_none() && !error.to_string().contains("is false"), "{error}");
    }
}

#[test]
fn a_false_goal_is_refuted_though_the_budget_ran_out() {
    let theorem = "theorem goal(a, b) : (a + b) ^ 9 = (b + a) ^ 8 := by arith";
    run(&["check", "-", "--tactic-budget", "100"], theorem).exits(1).says("is false at");
}
