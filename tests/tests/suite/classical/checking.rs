use hae_tests::{assert_includes, check, command, execute, hae};
use serde_json::json;

const DUALS: &str = "tests/cases/classical/duals.hae";

#[test]
fn each_theorem_has_the_weakest_logic_that_its_proof_needs() {
    let logics = [["PA"; 12].as_slice(), &["HA"; 4], &["HA+EM1"; 4], &["HA"]].concat();
    let theorems = logics.iter().map(|&logic| json!({ "logic": logic, "uses_em": logic != "HA" }));
    let checked = hae(&["check", DUALS, "--json"]).exits(0).json();
    assert_includes(&checked["theorems"], &theorems.collect());
}

#[test]
fn a_plain_theorem_stays_within_em1() {
    let heading = "param A: Prop; param f(Nat, Nat): Nat; classical theorem either : A \\/ ~A := em(A);";
    for plain in [
        "~~A -> A := fun no => by_contra not => no(not)",
        "true := { have _ := em(exists x. forall y. f(x, y) = 0); trivial }",
        "true := { have _ := em(forall x. (forall y. f(x, y) = 0) -> forall y. f(y, x) = 0); trivial }",
        "true := { have _ := em(~forall x. f(x, x) = 0); trivial }",
        "A \\/ ~A := kernel::opposites(A \\/ ~A)",
        "A \\/ ~A := by tauto",
        "A \\/ ~A := either",
        "~A \\/ A := by tauto [either]",
    ] {
        let result = check(&format!("{heading} theorem t : {plain};")).exits(1).json();
        assert_includes(&result, &json!({ "theorems": [{ "name": "either" }], "errors": [{}] }));
        assert!(result["errors"].to_string().contains("`classical theorem`"), "{result}");
        check(&format!("{heading} classical theorem t : {plain};")).exits(0);
    }
}

#[test]
fn classical_logic_does_not_prove_what_is_false() {
    for claim in ["A \\/ B := by tauto", "A \\/ ~B := kernel::opposites(A \\/ ~B)", "A := by_contra not => not"] {
        check(&format!("param A: Prop; param B: Prop; classical theorem t : {claim};")).exits(1);
    }
}

#[test]
fn a_syntax_error_spares_the_classical_theorems_around_it() {
    let text = "classical theorem one : true := (;\nclassical theorem two : true := trivial;\ntheorem t : true := one;";
    assert_includes(
        &check(text).exits(1).json(),
        &json!({ "theorems": [{ "name": "two" }], "errors": [{ "line": 1 }] }),
    );
}

#[test]
fn the_formatter_and_the_repl_know_the_keywords() {
    let tidy = "classical theorem t(n: Nat, h: n = 0) : forall m. n <= m := by_contra (m, less) => by arith;\n";
    let untidy = "classical\ntheorem t (n : Nat, h : n = 0):forall m.n<=m:=by_contra(m,less)=>by arith;";
    assert_eq!(execute(&mut command(&["fmt", "-"]), untidy.as_bytes()).exits(0).stdout, tidy);
    let typed = "param A: Prop;\nclassical theorem t : A \\/ ~A :=\n  em(A);\n:info t\n";
    let shown = execute(&mut command(&["repl"]), typed.as_bytes()).exits(0).stdout;
    assert!(shown.contains("theorem t : A \\/ ~A"), "{shown}");
}
