//! The fast engine, against the reference engine and against known answers.

mod definitions;
mod generator;
mod native;
mod optimiser;
mod rows;
mod tables;
mod walks;

use hae_tests::{Outcome, Scratch, assert_includes, command, execute, on_both_engines, root};
use serde_json::{Value, json};

fn in_cases(words: &[&str]) -> Outcome {
    execute(command(words).current_dir(root().join("tests/cases")), b"")
}

/// What both engines report, rounds included.
#[track_caller]
fn agreed(words: &[&str], hae: impl Fn(&[&str]) -> Outcome) -> Value {
    let words: Vec<_> = words.iter().copied().filter(|word| !["--json", "--trace"].contains(word)).collect();
    on_both_engines(|engine| hae(&[&words[..], engine, &["--trace", "--json"]].concat())).exits(0).json()
}

#[test]
#[should_panic = "the fast engine did not run"]
fn the_comparison_notices_when_the_reference_engine_runs_twice() {
    let words = ["run", "accept/divmod.hae", "divmod", "7", "2", "--json", "--stats", "--engine", "reference"];
    on_both_engines(|_| in_cases(&words));
}

#[test]
fn the_engines_agree_on_every_recorded_run() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(root().join("tests/cases/runs.json")).unwrap()).unwrap();
    let runs: Vec<_> = cases.iter().filter(|case| case["args"][0] == "run" && case["exit"] == 0).collect();
    assert!(runs.len() > 25);
    for case in runs {
        let words: Vec<_> = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        agreed(&words, in_cases);
    }
}

/// `HAE_ENGINE_SEEDS` asks for more than the usual number.
#[test]
fn the_engines_agree_on_random_proofs() {
    let seeds = std::env::var("HAE_ENGINE_SEEDS").map_or(40, |count| count.parse().unwrap());
    let mut backtracks = 0;
    for seed in 0..seeds {
        let (scratch, file) = (Scratch::new(), format!("seed{seed}.hae"));
        scratch.write(&file, generator::file(seed));
        let words = ["run", &file, "main", "4", "--ask", "1,5,8", "--ask", "7,2"];
        backtracks += agreed(&words, |words| scratch.hae(words))["backtracks"].as_u64().unwrap();
    }
    assert!(backtracks > seeds / 2, "the proofs hardly learn: {backtracks} backtracks");
}

#[test]
fn optimising_and_resuming_keep_the_rounds() {
    for (call, witnesses, backtracks, status) in [
        ("handed_a_guess", &["2"][..], 1, "final"),
        ("never_applied", &["0"], 0, "final"),
        ("partly_applied", &["4"], 1, "final"),
        ("leftmost", &["7"], 1, "final"),
        ("idle_guess", &["0"], 0, "provisional"),
        ("looked_up_twice", &["6", "6"], 1, "final"),
        ("stale_memo 10", &["34"], 1, "final"),
        ("deep_guesses 20 5", &["965"], 5, "final"),
    ] {
        let words: Vec<_> = ["run", "engines/rounds.hae"].into_iter().chain(call.split(' ')).collect();
        let witnesses: Vec<_> = witnesses.iter().map(|value| json!({ "value": value })).collect();
        let expected = json!({ "witnesses": witnesses, "backtracks": backtracks, "status": status });
        assert_includes(&agreed(&words, in_cases), &expected);
    }
}

#[test]
fn a_backtrack_costs_a_few_steps_however_many_came_before() {
    let words = ["run", "accept/minimum.hae", "no_descent", "1", "--param", "f=fun x => 20000 - x", "--json"];
    let result = in_cases(&[&words[..], &["--max-steps", "200000"]].concat()).exits(0).json();
    assert_includes(&result, &json!({ "witnesses": [{ "value": "20000" }], "backtracks": 20000 }));
    in_cases(&[&words[..], &["--max-steps", "10000"]].concat()).exits(3);
}

#[test]
fn branching_recursion_is_memoised() {
    let fibonacci_200 = "280571172992510140037611932413038677189525";
    let run = in_cases(&["run", "accept/fibonacci.hae", "fibonacci", "200", "--max-steps", "5000", "--json"]);
    assert_eq!(run.exits(0).json()["witnesses"][0]["value"], fibonacci_200);
    let evaluation = in_cases(&["eval", "accept/fibonacci.hae", "fib(200)", "--max-steps", "5000"]);
    assert_eq!(evaluation.exits(0).stdout.trim(), fibonacci_200);
}

#[test]
fn a_list_of_a_million_is_built_summed_and_freed() {
    let result = in_cases(&["run", "engines/large.hae", "triangle", "1000000", "--json"]).exits(0).json();
    assert_eq!(result["witnesses"][0]["value"], "499999500000");
}

#[test]
fn a_skipped_false_assumption_is_named_once_it_matters() {
    let run = |theorem, value| in_cases(&["run", "engines/large.hae", theorem, "5", "--param", value]);
    run("falls", "g=fun x => x").exits(1).says("g(5) < 5");
    run("positive", "g=fun x => 0").exits(1).says("g(5)");
}

#[test]
fn a_needless_instance_is_checked_only_on_request() {
    let words = ["run", "engines/large.hae", "needless", "--param", "g=fun x => 0"];
    in_cases(&words).exits(0);
    in_cases(&[&words[..], &["--check-assumed"]].concat()).exits(1).says("g(5)");
}
