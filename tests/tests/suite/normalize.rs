//! `hae normalize`.

use hae_tests::{Scratch, assert_includes, hae, root, sources};
use serde_json::{Value, json};

const MINIMUM: &str = "tests/cases/accept/minimum.hae";
const DESCENT: [&str; 6] = ["normalize", MINIMUM, "no_descent", "1", "--param", "f=fun x => 3 - x"];

fn path(file: &str) -> String {
    root().join(file).display().to_string()
}

/// Normalises, checks the emitted file, and gives the witnesses. The result must end in an introduction, without `em`.
#[track_caller]
fn normalized(file: &str, call: &[&str]) -> Vec<String> {
    let scratch = Scratch::new();
    let emitted = scratch.path().join("normal.hae").display().to_string();
    let report = hae(&[&["normalize", file], call, &["--json", "--emit", &emitted]].concat()).exits(0).json();
    let checked = scratch.hae(&["check", "normal.hae", "--json"]).exits(0).json();
    let theorem = checked["theorems"].as_array().unwrap().last().unwrap();
    assert_includes(theorem, &json!({ "name": call[0], "uses_em": false }));

    // Normalising it again only unfolds it, so it ended in the introductions that show the witnesses.
    if report["assumed"] == json!([]) {
        let mut again = scratch.hae(&["normalize", "normal.hae", call[0], "--json"]).exits(0).json();
        // The file spells an inductive relation out, so there its derivation is one more witness.
        again["witnesses"].as_array_mut().unwrap().retain(|witness| witness["name"] != "derivation");
        assert_eq!(
            (&again["steps"], &again["witnesses"]),
            (&json!({ "Lemma-red": 1 }), &report["witnesses"]),
            "{call:?}"
        );
    }
    values(&report)
}

fn values(report: &Value) -> Vec<String> {
    report["witnesses"].as_array().unwrap().iter().map(|it| it["value"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_conformance_cases_normalise_to_files_that_check() {
    let case = |name: &str, call: &[&str]| normalized(&format!("tests/cases/accept/{name}.hae"), call).join(" ");
    assert_eq!(case("minimum", &["no_descent", "7", "--param", "f=fun x => 100 - x"]), "105");
    assert_eq!(case("dickson", &["dickson", "--param", "f=fun x => 7", "--param", "g=fun x => 4 - x"]), "4 5");
    assert_eq!(case("dickson", &["dickson", "--param", "f=fun x => 3 - x", "--param", "g=fun x => x"]), "3 4");
    assert_eq!(case("principles", &["hidden_root"]), "7");
    assert_eq!(case("principles", &["markov", "--param", "f=fun n => 9 - n", "--search", "10"]), "9");
    assert_eq!(case("divmod", &["divmod", "2^10", "3 * 11"]), "31 1");
    assert_eq!(case("isqrt", &["isqrt", "24"]), "4");
    assert_eq!(case("fibonacci", &["neighbours", "20"]), "6765 10946");
    assert_eq!(case("bezout", &["bezout", "240", "46"]), "2 -9 47 120 23");
    assert_eq!(case("sort", &["sort", "cons(3, cons(1, cons(2, nil)))"]), "cons(1, cons(2, cons(3, nil)))");
    assert_eq!(case("logic", &["predecessor", "2^64"]), "18446744073709551615");
}

/// The words after `hae run` in each command that the examples show in their comments.
fn example_calls() -> Vec<Vec<String>> {
    let mut calls = Vec::new();
    for text in sources("examples").iter().map(|file| std::fs::read_to_string(file).unwrap()) {
        for command in text.lines().filter_map(|line| line.strip_prefix("//")?.trim().strip_prefix("hae run ")) {
            // Every other piece lies between quotes, and is one word.
            let pieces = command.split('\'').zip([false, true].into_iter().cycle());
            let words = pieces.flat_map(
                |(piece, is_quoted)| if is_quoted { vec![piece] } else { piece.split_whitespace().collect() },
            );
            calls.push(words.filter(|word| !["--trace", "--derivations"].contains(word)).map(str::to_owned).collect());
        }
    }
    calls
}

#[test]
fn every_example_whose_answer_can_be_evaluated_normalises() {
    let mut done = Vec::new();
    for call in example_calls() {
        let call: Vec<&str> = call.iter().map(String::as_str).collect();
        // A challenge needs a `forall` to meet. And the convex angle's answer has an `exists` under a bounded `forall`.
        if call.contains(&"--ask") {
            continue;
        } else if call[0].ends_with("convex_angle.hae") {
            hae(&[&["normalize"], &call[..]].concat()).exits(1).says("is not decidable");
        } else {
            normalized(call[0], &call[1..]);
            done.push(call[1].to_owned());
        }
    }
    assert!(done.len() > 10 && done.iter().any(|theorem| theorem == "dickson"), "{done:?}");
}

#[test]
fn the_trace_shows_each_step_and_each_test() {
    let report = hae(&[&DESCENT[..], &["--trace", "--check-steps", "--json"]].concat()).exits(0).json();
    let trace = report["trace"].as_array().unwrap();
    let total: u64 = report["steps"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
    assert_eq!(trace.len() as u64, total);
    let tests: Vec<&Value> = trace.iter().filter(|step| step["reduction"] == "Wit-red").collect();
    assert_eq!(json!(tests.iter().map(|it| &it["counterexample"]).collect::<Vec<_>>()), json!(["1", "2", "3", null]));
    let first = json!({
        "place": { "file": MINIMUM },
        "claim": "forall y. 3 - 0 <= 3 - y",
        "instances": [{ "formula": "3 - 0 <= 3 - (0 + 1)", "holds": false }],
        "outcome": "refuted",
    });
    assert_includes(tests[0], &first);
    let source = std::fs::read_to_string(path(MINIMUM)).unwrap();
    assert!(source.lines().nth(tests[0]["place"]["line"].as_u64().unwrap() as usize - 1).unwrap().contains("em("));
    assert_eq!(report["witness_outcomes"], json!({ "refuted": 3, "discharged": 1, "kept": 0 }));

    let text = hae(&[&DESCENT[..], &["--trace"]].concat()).exits(0).stdout;
    assert!(
        text.contains("EM1/∃-perm") && text.contains("counterexample: 3\n") && text.contains("\nx = 3\n"),
        "{text}"
    );
}

#[test]
fn the_two_step_form_leaves_the_rule_to_simplification() {
    let report = hae(&[&DESCENT[..], &["--wit", "two-step", "--json"]].concat()).exits(0).json();
    assert_includes(&report, &json!({ "witnesses": [{ "value": "3" }], "steps": { "Wit-red": 4, "EM1-simpl": 4 } }));
}

#[test]
fn the_full_form_of_an_open_theorem_is_emitted_and_checks() {
    let scratch = Scratch::new();
    scratch.hae(&["normalize", &path(MINIMUM), "no_descent", "--full", "--check-steps", "--emit", "open.hae"]).exits(0);
    let checked = scratch.hae(&["check", "open.hae", "--json"]).exits(0).json();
    let statement = "forall step. exists x. f(x) <= f(x + step)";
    assert_includes(&checked["theorems"], &json!([{ "statement": statement, "uses_em": true }]));
}

#[test]
fn refusals_say_why() {
    hae(&["normalize", MINIMUM, "minimum", "--param", "f=fun x => x"])
        .exits(1)
        .says("`forall y. x <= y` is not decidable");
    hae(&[&DESCENT[..], &["--max-steps", "5"]].concat()).exits(3).says("--max-steps");
    hae(&[&DESCENT[..], &["--max-inferences", "1"]].concat()).exits(3).says("--max-inferences");
    hae(&[&DESCENT[..], &["--latex", "-", "--max-drawn-steps", "5"]].concat()).exits(3).says("--max-drawn-steps");
    hae(&DESCENT[..4]).exits(2).says("`f`");
    hae(&["normalize", "tests/cases/accept/divmod.hae", "divmod", "5", "0"]).exits(1).says("`0 < 0`");
    let markov = ["normalize", "tests/cases/accept/principles.hae", "markov", "--param", "f=fun n => 9 - n"];
    hae(&markov).exits(2).says("--given");
    hae(&[&markov[..], &["--search", "9"]].concat()).exits(3).says("--search");
}

#[test]
fn the_source_is_not_written_over() {
    let scratch = Scratch::new();
    scratch.write("t.hae", "theorem t : true := trivial;");
    scratch.hae(&["normalize", "t.hae", "t", "--emit", "./t.hae"]).exits(2).says("would replace");
    assert_eq!(scratch.read("t.hae"), "theorem t : true := trivial;");
}

#[test]
fn a_table_is_a_definition_and_a_missing_row_is_named() {
    let (scratch, file) = (Scratch::new(), path(MINIMUM));
    scratch.write("valley.csv", "9\n5\n2\n4\n").write("slope.csv", "9\n5\n2\n");
    let call =
        |rest: &[&str]| scratch.hae(&[&["normalize", &file, "no_descent", "1", "--json", "--param"], rest].concat());
    assert_eq!(values(&call(&["f=@valley.csv", "--emit", "normal.hae"]).exits(0).json()), ["2"]);
    scratch.hae(&["check", "normal.hae"]).exits(0);
    call(&["f=@slope.csv"]).exits(1).says("no row for `f(3)`");
    assert_eq!(values(&call(&["f=@slope.csv", "--default", "f=0"]).exits(0).json()), ["3"]);
}

#[test]
fn hypotheses_are_given_or_assumed() {
    let scratch = Scratch::new();
    scratch.write(
        "t.hae",
        r"param f(Nat): Nat;
        theorem above : forall n. exists m. n < m := fun n => (n + 5, by arith);
        theorem twice : (forall n. exists m. n < m) -> exists m. 1 < m :=
            fun up => { have (a, p) := up(0); have (b, q) := up(a); (b, by arith) };
        theorem small : (forall n. f(n) < 9) -> forall k. exists m. m = f(k) /\ m < 9 := fun all, k => (f(k), refl, all(k));",
    );
    let call = |rest: &[&str]| scratch.hae(&[&["normalize", "t.hae", "--json"], rest].concat());
    assert_eq!(values(&call(&["twice", "--given", "above"]).exits(0).json()), ["10"]);
    assert_eq!(values(&call(&["twice", "--search", "5"]).exits(0).json()), ["2"]);
    assert_eq!(values(&call(&["small", "4", "--param", "f=fun n => 2 * n"]).exits(0).json()), ["8"]);
    call(&["small", "5", "--param", "f=fun n => 2 * n"]).exits(1).says("`2 * 5 < 9` is false");
}

#[test]
fn an_answer_that_is_the_axiom_itself_normalises() {
    let scratch = Scratch::new();
    scratch.write(
        "a.hae",
        "theorem k : forall n. (forall x < n. false) \\/ exists x. x < n := fun n => em(exists x. x < n);",
    );
    let file = scratch.path().join("a.hae").display().to_string();
    assert_eq!(normalized(&file, &["k", "0"]), [""; 0]);
    assert_eq!(normalized(&file, &["k", "1"]), ["0"]);
}

#[test]
fn a_predicate_that_ignores_its_open_argument_normalises() {
    let text = "pred P(y) := 0 = 0; theorem k : forall n. P(n) := fun n => { have h : P(n) := refl; h };";
    Scratch::new().write("a.hae", text).hae(&["normalize", "a.hae", "k", "--full", "--check-steps"]).exits(0);
}

/// Every instance is false, so the witness shows which one the tactic has used. The full search takes that at 3.
#[test]
fn a_lemma_with_many_hypotheses_uses_the_guess_that_it_would_with_few() {
    let instances = "all => { have a := all(1); have b := all(3); have c := all(2);";
    let atoms = "f(0) + 1 <= f(1) -> f(0) + 3 <= f(1) -> f(0) + 2 <= f(1)";
    for (premises, opening, arguments) in
        [("(forall y. f(0) + y <= f(1))", instances, "least"), (atoms, "a, b, c => {", "least(1), least(3), least(2)")]
    {
        for count in [0, 100] {
            let idle: String = (0..count).map(|at| format!("have h{at} : k <= k + {at} := by arith;")).collect();
            let source = format!(
                "param f(Nat): Nat;
                theorem lemma : forall k: Nat. {premises} -> f(0) <= f(1) := fun k, {opening} {idle} by arith }};
                theorem t : exists x. 0 < x \\/ f(0) <= f(1) := cases em(forall y. f(0) + y <= f(1)) {{
                  left(least) => (0, right(lemma(0, {arguments}))),
                  right(y, _) => (y + 1, left(by arith)),
                }};"
            );
            let call = ["normalize", "a.hae", "t", "--param", "f=fun x => 9 - 9 * x", "--json"];
            let answer = Scratch::new().write("a.hae", source).hae(&call).exits(0).json();
            assert_eq!(answer["witnesses"][0]["value"], "4", "{count} lemmas after {premises}");
        }
    }
}
