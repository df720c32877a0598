//! The proofs that a failed tactic and `hae check --suggest` name, and that each of them is accepted.

use hae_tests::{check, command, execute};
use serde_json::{Value, json};

fn errors(flags: &[&str], source: &str) -> Value {
    execute(command(&["check", "-", "--json"]).args(flags), source.as_bytes()).exits(1).json()["errors"].clone()
}

#[test]
fn a_failed_tactic_names_a_proof_that_is_accepted() {
    for (statement, tactic, proof) in [
        ("(x, l: List) : count(x, l) <= length(l) + 1", "arith", "by simp [count_le_length]"),
        ("(l m: List) : length(l ++ m) = length(m ++ l)", "simp only []", "by simp only [length_append]"),
        ("(n) : exists m. n < m", "tauto", "by auto"),
    ] {
        let source = |proof: &str| format!("import std.list; theorem goal{statement} := {proof};");
        let error = &errors(&[], &source(&format!("by {tactic}")))[0];
        assert_eq!(error["suggestion"], proof, "{error}");
        assert!(error["notes"].to_string().contains(&format!("`{proof}` proves it")), "{error}");
        check(&source(proof)).exits(0);
    }
}

#[test]
fn a_lemma_whose_name_is_taken_is_qualified() {
    check("import std.list; theorem goal(x, l: List, count_le_length) : count(x, l) <= length(l) := by arith;")
        .says("`by simp [list::count_le_length]` proves it");
}

#[test]
fn a_function_with_a_measure_still_has_to_be_listed() {
    let source = "def fact(n) decreasing n := if n = 0 then 1 else n * fact(n - 1);
                  theorem goal(n) : fact(n + 1) = (n + 1) * fact(n) := by simp;";
    check(source).exits(1).says("`fact` is unfolded only if it is listed");
}

#[test]
fn an_unused_lemma_of_the_library_adds_no_parameter() {
    let source = "import std.list; param f(Nat): Nat;
                  theorem goal(l: List) : exists n. n = length(l) /\\ length(map(fun x => 0, l)) = n := by simp;";
    let outcome = execute(&mut command(&["run", "-", "goal", "[4, 5]"]), source.as_bytes()).exits(0);
    assert!(outcome.stdout.starts_with("n = 2\n"));
}

#[test]
fn a_variable_that_a_shorthand_made_does_not_show() {
    let source = "param P(Nat): Prop;
                  theorem goal : forall n, m. P(n + m) := strong_induction n, m, ih decreasing n + m => by tauto;";
    let notes = errors(&[], source)[0]["notes"].to_string();
    assert!(notes.contains("world 0") && !notes.contains("size"), "{notes}");
}

#[test]
fn each_hole_gets_its_proof_or_its_counterexample() {
    let source = "param A: Prop;
        def zero(n) := match n { 0 => 0, S(m) => zero(m) };
        theorem two(n, given: A) : A /\\ n < n + 1 := (?, ?);
        theorem wrong(n) : n < 5 := ?;
        theorem recursive(n) : zero(n) = 0 := ?;
        theorem beyond : A \\/ ~A := ?;";
    let found = errors(&["--suggest"], source);
    let each = |field: &str| Value::from_iter(found.as_array().unwrap().iter().map(|error| error[field].clone()));
    assert_eq!(each("suggestion"), json!(["given", "by arith", null, "by induct", null]));
    assert_eq!(found[2]["counterexample"], json!([{ "name": "n", "value": "5" }]));
    assert_eq!(errors(&[], source)[1]["suggestion"], Value::Null);
    execute(&mut command(&["check", "-", "--suggest"]), source.as_bytes())
        .says("help: `by arith` proves it")
        .says("help: no hypothesis or tactic closes it");
}

#[test]
fn a_hole_without_a_goal_gets_no_verdict() {
    let found = errors(&["--suggest"], "def term := ? + 1; theorem unstated : true := { have h := ?; trivial };");
    assert!(found[1]["code"] == "hole" && !found.to_string().contains("closes it"), "{found}");
}
