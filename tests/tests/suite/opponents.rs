//! Counterfunctions in `--ask`, and `--learn`.

use hae_tests::{Outcome, Scratch, command, execute, on_both_engines, words};
use serde_json::{Value, json};

const SOURCE: &str = r"import std.classical;
    param f(Nat): Nat;
    param g(Nat): Nat;
    param h(Nat, Nat): Int;
    def double(x) := 2 * x + 1;
    pred Least(x) := forall y. f(x) <= f(y);
    theorem least : exists x. Least(x) := minimum_principle;
    theorem along : exists x. f(x) <= f(g(x)) := exists_no_descent;
    theorem two : exists i, j. j = 100 /\ Least(i) := { have (x, low) := least; (x, 100, refl, low) };
    theorem after : exists x. (exists z: Int. z = -3) /\ (true \/ exists u. u = 1) /\ Least(x) :=
      { have (x, low) := least; (x, (-3, refl), left(trivial), low) };
    theorem inner : exists c. forall n. exists m. n <= m /\ forall k. m <= k -> f(m) <= f(k) := (7, exists_valley);
    theorem sides : (exists x. Least(x)) \/ forall y. y = y := left(least);
    theorem bare : true /\ ((forall y. f(y) = 0) \/ exists x. f(x) != 0 /\ forall y. y = y) :=
      (trivial, cases lpo { left(all) => left(all), right(x, no) => right(x, no, fun _ => refl) });
    theorem scaled : forall k. exists x. f(x) * k <= f(g(x)) * k := fun k => { have (x, low) := along; (x, by nlarith) };
    theorem plain : exists x. x = 0 \/ g(x) < 5 := if small : g(1) < 5 then (1, right(small)) else (0, left(refl));
    theorem pair : exists i, j. h(i, j) < 5 \/ i = j := if small : h(1, 2) < 5 then (1, 2, left(small)) else (3, 3, right(refl));
    theorem guessing : exists x. g(x) < 5 \/ x = 3 := cases em(forall n. g(n) < 5) {
      left(all) => (1, left(all(1))),
      right(_) => (3, right(refl)),
    };
    theorem shifted : exists x. g(x) <= g(x + 1) + g(x) := (0, by arith);
    theorem assuming : (forall n. g(n) < 2) -> exists x. g(x) < 2 := fun all => (0, all(0));";

const VALLEY: &str = "--param 'f=fun x => (x - 5) + (5 - x)'";

fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.hae", SOURCE);
    scratch
}

fn run(line: &str) -> Outcome {
    folder().hae(&words(&format!("run a.hae {line}")))
}

fn answer(line: &str) -> Value {
    on_both_engines(|engine| run(&format!("{line} --json --trace {}", engine.join(" ")))).exits(0).json()
}

fn witnesses(answer: &Value) -> Vec<&str> {
    answer["witnesses"].as_array().unwrap().iter().map(|it| it["value"].as_str().unwrap()).collect()
}

fn counterexamples(answer: &Value) -> Vec<&str> {
    answer["rounds"].as_array().unwrap().iter().filter_map(|it| it["learned"][0]["counterexample"].as_str()).collect()
}

#[test]
fn a_counterfunction_takes_the_latest_witnesses() {
    for (call, expected) in [
        ("least --ask 'fun x => x + 2'", &["2", "4"][..]),
        ("least --ask double", &["1", "3"]),
        ("least --ask g --param 'g=fun x => x + 3'", &["3", "6"]),
        ("least --ask 8 --ask 'fun x => x - 1'", &["8", "7", "6", "5"]),
        ("two --ask 'fun j => j / 20'", &["5"]),
        ("two --ask 'fun i, j => i + j / 50'", &["2", "4"]),
        ("after --ask 'fun z => nat(-z)'", &["3"]),
        ("after --ask 'fun x, z => nat(int(x) - z)'", &["3", "6"]),
        ("inner --ask '1, fun c, m => m + c - 4'", &["4"]),
        ("inner --ask 'fun c => c - 5, fun m => m + 1'", &["3", "4", "5"]),
        ("sides --ask 'fun x => x + 5'", &["5"]),
    ] {
        let answer = answer(&format!("{call} {VALLEY}"));
        assert_eq!((counterexamples(&answer), &answer["warnings"]), (expected.to_vec(), &json!([])), "{call}");
    }
}

#[test]
fn a_counterfunction_that_fits_nowhere_is_refused() {
    let refused = |call: &str| run(&format!("{call} {VALLEY}")).exits(1);
    refused("least --ask 'fun x, y => x'").says("unfit-ask").says("after 2 witnesses");
    refused("least --ask 'fun x => int(x)'").says("wrong-sort");
    refused("least --ask 'fun x => z'").says("`z`");
    refused("bare --ask 'fun x => x'").says("must also fit the latest witnesses");
    run(&format!("least --ask g {VALLEY}")).exits(2).says("missing-parameter");
}

#[test]
fn a_binder_with_the_name_of_another_witness_is_pointed_out() {
    run(&format!("two --ask 'fun i => i + 1' {VALLEY}")).exits(0).says("misnamed-witness").says("the witness `j`");
    assert_eq!(run(&format!("two --ask 'fun i, _ => i + 1' {VALLEY}")).exits(0).stderr, "");
}

#[test]
fn a_function_is_learned_from_the_asks() {
    let learned = answer(&format!("along {VALLEY} --learn g --ask 9 --ask 3"));
    assert_eq!(
        (witnesses(&learned), &learned["status"], &learned["backtracks"]),
        (vec!["3"], &json!("provisional"), &json!(4))
    );
    let points = json!([{ "arguments": ["0"], "value": "9" }, { "arguments": ["9"], "value": "3" }]);
    let claim = "exists x. forall y. f(x) <= f(y)";
    assert_eq!(learned["function"], json!({ "name": "g", "claim": claim, "points": points, "elsewhere": "0" }));
    assert_eq!(learned["rounds"][0]["learned"][0]["claim"], "forall y. f(0) <= f(y)");

    for (call, expected) in [
        ("along --learn g", &["0"][..]),
        ("along --learn g --ask 'fun x => x + 1'", &["5"]),
        ("scaled 2 --learn g --ask 4", &["4"]),
        ("scaled 0 --learn g --ask 4", &["0"]),
        ("plain --learn g --ask 4", &["1"]),
        ("plain --learn g --ask 4 --ask 5", &["0"]),
        ("pair --learn h --ask -9 --ask 'fun i, j => int(i + 2 * j)'", &["3", "3"]),
        ("guessing --learn g --ask 7", &["3"]),
    ] {
        assert_eq!(witnesses(&answer(&format!("{call} {VALLEY}"))), expected, "{call}");
    }
    run(&format!("along {VALLEY} --learn g --ask 9 --ask 3 --max-backtracks 2")).exits(3).says("backtrack-limit");
}

#[test]
fn what_is_learned_is_kept_reported_and_certified() {
    let scratch = folder();
    let run = |line: &str| scratch.hae(&words(&format!("run a.hae {line} --learn g --json"))).exits(0).json();
    run(&format!("scaled 1 {VALLEY} --ask 9 --ask 3 --state s.json --certificate c.hae --report r.html"));
    let again = run(&format!("scaled 1 {VALLEY} --state s.json"));
    assert_eq!((witnesses(&again), &again["backtracks"]), (vec!["3"], &json!(0)));
    assert_eq!(run(&format!("scaled 2 {VALLEY} --state s.json"))["function"]["points"], json!([]));
    scratch.hae(&["check", "c.hae"]).exits(0);
    assert!(scratch.read("r.html").contains("f(9) * 1"));

    // The proof's fact on `g` is true only of the function that was learned.
    run("guessing --ask 7 --state t.json");
    assert_eq!(witnesses(&run("guessing --state t.json")), ["3"]);
}

#[test]
fn a_function_that_cannot_be_learned_is_refused() {
    for (call, reason) in [
        ("along --learn k", "has no such parameter"),
        ("along --learn f", "`--param` gives it a value"),
        ("shifted --learn g", "not only at the witness"),
        ("assuming --learn g", "a hypothesis speaks of it"),
        ("along --learn g --ask 'g(0)'", "an ask"),
        ("scaled 'g(0)' --learn g", "an argument"),
    ] {
        run(&format!("{call} {VALLEY}")).exits(2).says("unlearnable").says(reason);
    }
    run("least --learn f").exits(2).says("not decidable");
    run("sides --learn f").exits(2).says("does not begin with a witness");
    run("along --learn g --param f=g").exits(2).says("another parameter");
    run(&format!("along {VALLEY} --learn g --ask -1")).exits(1).says("unfit-ask");
}

#[test]
fn a_game_takes_both_opponents() {
    let scratch = folder();
    for call in ["least", "along --learn g"] {
        let mut play = command(&words(&format!("play a.hae {call} {VALLEY} --json")));
        let game = execute(play.current_dir(scratch.path()), b"9\nfun x => x - 2\n4\n").exits(0).json();
        let candidates: Vec<_> = game["turns"].as_array().unwrap().iter().map(|turn| witnesses(turn)[0]).collect();
        assert_eq!(candidates, ["0", "9", "5", "5"], "{call}");
    }
}
