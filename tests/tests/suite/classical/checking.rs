use hae_tests::{Scratch, assert_includes, check, command, execute, hae};
use serde_json::json;

use super::{LOGIC, PIGEONHOLE};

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
fn auto_reasons_classically_only_in_a_classical_theorem() {
    let heading = "param A: Prop; param P(Nat): Prop; param R(Nat, Nat): Prop; param f(Nat): Nat;";
    for (claim, logic) in [
        ("exists x. P(x) -> forall y. P(y)", "PA"),
        ("~(forall x. P(x)) -> exists x. ~P(x)", "PA"),
        ("(A -> exists x. P(x)) -> exists x. A -> P(x)", "PA"),
        ("((forall x. P(x)) -> A) -> exists x. P(x) -> A", "PA"),
        ("~(exists x. forall y. R(x, y)) -> forall x. exists y. ~R(x, y)", "PA"),
        ("forall n. ~(forall x < n. P(x)) -> exists x < n. ~P(x)", "PA"),
        ("~(forall x, y. f(x) = f(y)) -> exists x, y. f(x) < f(y)", "HA+EM1"),
    ] {
        check(&format!("{heading} theorem t : {claim} := by auto;")).exits(1);
        let checked = check(&format!("{heading} classical theorem t : {claim} := by auto;")).exits(0).json();
        assert_eq!(checked["theorems"][0]["logic"], logic, "{claim}");
    }
    let constructive =
        check(&format!("{heading} classical theorem t : (forall x. P(x)) -> exists x. P(x) := by auto;"));
    assert_eq!(constructive.exits(0).json()["theorems"][0]["logic"], "HA");
}

#[test]
fn classical_logic_does_not_prove_what_is_false() {
    for claim in ["A \\/ B := by tauto", "A \\/ ~B := kernel::opposites(A \\/ ~B)", "A := by_contra not => not"] {
        check(&format!("param A: Prop; param B: Prop; classical theorem t : {claim};")).exits(1);
    }
}

#[test]
fn em_at_many_alternating_quantifiers_takes_little_memory() {
    let prefix = "forall x. exists y. ".repeat(1000);
    let source = format!("classical theorem t : true := {{ have _ := em(forall z. {prefix} z = y); trivial }};");
    execute(&mut command(&["check", "-", "--max-memory", "100M"]), source.as_bytes()).exits(0);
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

#[test]
fn info_gives_the_least_level_of_the_excluded_middle() {
    let claims = [
        ("f(0, 0) = 0", json!(0)),
        ("exists x, y. f(x, y) = 0", json!(1)),
        ("(forall x. f(x, x) = 0) -> forall x. f(x, 0) = 0", json!(1)),
        ("forall x. (exists y. f(x, y) = 0) -> forall y < x. f(y, x) = 0", json!(1)),
        ("forall x. (forall y. f(x, y) = 0) -> f(x, x) = 0", json!(2)),
        ("exists x. Total(x)", json!(3)),
        ("forall x. Total(x)", json!(2)),
        ("forall x. P(x)", json!(null)),
    ];
    let uses =
        [("x < 3", json!(1)), ("forall y. f(x, y) = 0", json!(2)), ("Total(x)", json!(3)), ("P(x)", json!(null))];
    let proofs = claims.map(|(claim, level)| (format!("em({claim})"), level));
    let proofs = [&proofs[..], &uses.map(|(value, level)| (format!("some[P := fun x => {value}]"), level))].concat();
    let mut source = "param f(Nat, Nat): Nat; param P(Nat): Prop; pred Total(z) := forall x. exists y. f(x, y) = z;
        classical theorem some : true := { have _ := em(exists x. P(x)); trivial };"
        .to_owned();
    for (index, (proof, _)) in proofs.iter().enumerate() {
        source += &format!("classical theorem t{index} : true := {{ have _ := {proof}; trivial }};");
    }
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    for (index, (proof, level)) in proofs.iter().enumerate() {
        let shown = scratch.hae(&["info", "a.hae", &format!("t{index}"), "--json"]).exits(0).json();
        assert_eq!(shown["em_level"], *level, "{proof}");
    }
    let shown = hae(&["info", PIGEONHOLE, "spaced"]).exits(0).stdout;
    assert!(shown.starts_with("classical theorem") && shown.contains("PA, within EM2"), "{shown}");
}

#[test]
fn a_drawing_tells_the_full_excluded_middle_from_em1() {
    let drawing = hae(&["export", LOGIC, "hardest", "--to", "latex"]).exits(0).stdout;
    assert!(drawing.contains(r"\mathrm{EM}") && !drawing.contains(r"\mathrm{EM}_1"), "{drawing}");
    hae(&["export", LOGIC, "hardest", "--to", "latex", "--realizers"]).exits(2).says("no realizer of its own");
}
