//! Native code means what the bytecode means, down to its steps and its limits.

use hae_tests::{Outcome, Scratch, hae, root};
use serde_json::Value;

use super::in_cases;

/// The report of a run, and its steps.
fn counted(outcome: Outcome) -> (Value, u64) {
    let mut report = outcome.exits(0).json();
    let steps = report.as_object_mut().unwrap().shift_remove("stats").unwrap()["steps"].as_u64().unwrap();
    (report, steps)
}

#[track_caller]
fn assert_as_bytecode(engine: &str, words: &[&str]) {
    let words: Vec<_> = words.iter().copied().filter(|word| !["--json", "--stats"].contains(word)).collect();
    let run = |engine| counted(in_cases(&[&words[..], &["--json", "--stats", "--engine", engine]].concat()));
    assert_eq!(run(engine), run("bytecode"), "{words:?}");
}

/// The answers are those of the twins in OCaml.
#[test]
fn the_benchmarks_give_their_answers_in_bytecode_and_in_native_code() {
    for (name, size, answer) in [
        ("queens", 7, "40"),
        ("msort", 300, "566232698"),
        ("collatz", 60, "1457"),
        ("modpow", 5, "979983278915819852"),
        ("bst", 300, "3434992806661"),
        ("pidigits", 60, "715652438"),
        ("trees", 1, "93827139665920"),
        ("redblack", 300, "2397410251647"),
        ("sieve", 300, "8275"),
        ("interpret", 2, "315724"),
        ("closures", 3, "5997"),
        ("knapsack", 14, "161"),
        ("permute", 1, "221760"),
        ("binomial", 300, "272165270"),
    ] {
        for engine in ["bytecode", "native"] {
            let (file, term) = (format!("bench/programs/{name}.hae"), format!("main({size})"));
            assert_eq!(hae(&["eval", &file, &term, "--engine", engine]).exits(0).stdout.trim(), answer, "{name}");
        }
    }
}

#[test]
fn native_code_takes_the_same_steps_on_every_recorded_run() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(root().join("tests/cases/runs.json")).unwrap()).unwrap();
    for case in cases.iter().filter(|case| case["args"][0] == "run" && case["exit"] == 0) {
        let words: Vec<_> = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        assert_as_bytecode("native", &words);
    }
}

#[test]
fn a_run_may_turn_hot_in_the_middle() {
    assert_as_bytecode("fast", &["run", "accept/divmod.hae", "divmod", "500000", "7"]);
    assert_as_bytecode("fast", &["run", "accept/sort.hae", "sort", "scrambled(1200)"]);
}

const DEEP: &str = "param f(Nat): Nat;
    theorem least : forall start. exists x. forall y. f(x) <= f(y) := strong_induction x, ih decreasing f(x) =>
      cases em(forall y. f(x) <= f(y)) { left(h) => (x, h), right(y, _) => ih(y, by arith) };
    theorem under : forall n. exists total, x. forall y. f(x) <= f(y) := strong_induction n, ih => match n {
      0 => { have (x, h) := least(0); (0, x, h) },
      S(m) => { have (total, x, h) := ih(m, by arith); (total + x + m, x, h) },
    };
    def depth(n) := match n { 0 => 0, S(m) => depth(m) + 1 };
    def doubled(n, x: Int): Int := match n { 0 => x, S(m) => doubled(m, 2 * x) };
    def halved(n, x: Int): Int := match n { 0 => x, S(m) => halved(m, x / 2) };";

#[test]
fn a_guess_is_resumed_under_native_frames() {
    let scratch = Scratch::new();
    scratch.write("a.hae", DEEP);
    let words = ["run", "a.hae", "under", "1000", "--param", "f=fun x => 9 - x", "--ask", "3", "--ask", "7", "--json"];
    let (report, _) = counted(scratch.hae(&[&words[..], &["--stats", "--engine", "native"]].concat()));
    assert_eq!((&report["witnesses"][0]["value"], &report["backtracks"]), (&"506500".into(), &2.into()));
}

#[test]
fn native_code_recurses_deeply_crosses_the_size_of_a_word_and_keeps_to_the_limits() {
    let scratch = Scratch::new();
    scratch.write("a.hae", DEEP);
    let eval = |words: &[&str]| scratch.hae(&[&["eval", "a.hae", "--engine", "native"], words].concat());
    assert_eq!(eval(&["depth(3000000)"]).exits(0).stdout, "3000000\n");
    assert_eq!(eval(&["(halved(70, doubled(70, -3)), halved(90, doubled(70, -3)))"]).exits(0).stdout, "(-3, -1)\n");
    eval(&["depth(10 ^ 12)", "--max-memory", "40M"]).exits(3).says("memory");
    eval(&["forall x < 10 ^ 18. x < x + 1", "--max-steps", "1e7"]).exits(3).says("steps");
    eval(&["doubled(1000, 1)", "--max-number-bits", "100"]).exits(3).says("bits");
}

#[test]
fn the_limit_on_steps_holds_on_the_way_back_from_a_recursion() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "def product(n) := match n { 0 => 1, S(m) => n * product(m) };");
    scratch
        .hae(&["eval", "a.hae", "product(400000)", "--max-steps", "5e5", "--engine", "bytecode"])
        .exits(3)
        .says("steps");
}
