//! The files that `hae run` reads and writes: tables, states and certificates.

use std::fs;

use hae_tests::{Outcome, Scratch, assert_includes, root};
use serde_json::json;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    for case in ["minimum.hae", "dickson.hae", "principles.hae", "sort.hae", "logic.hae"] {
        scratch.write(case, fs::read(root().join("tests/cases/accept").join(case)).unwrap());
    }
    scratch
}

fn fixture() -> String {
    fs::read_to_string(root().join("tests/releases/0.1.0/files/state-version-1.json")).unwrap()
}

fn descend(scratch: &Scratch, function: &str, more: &[&str]) -> Outcome {
    let words = ["run", "minimum.hae", "no_descent", "1", "--json", "--state", "state.json", "--param", function];
    scratch.hae(&[&words, more].concat())
}

#[test]
fn a_state_is_saved_at_a_limit_and_the_next_run_goes_on_from_it() {
    let scratch = scratch();
    descend(&scratch, "f=fun x => 3 - x", &["--max-backtracks", "2"]).exits(3).says("holds 2 facts");
    assert_eq!(descend(&scratch, "f=fun x => 3 - x", &[]).exits(0).json()["backtracks"], 1);
    assert_eq!(scratch.read("state.json"), fixture());
}

#[test]
fn a_state_of_version_1_is_read() {
    let scratch = scratch();
    scratch.write("state.json", fixture());
    let answer = descend(&scratch, "f=fun x => 3 - x", &[]).exits(0).json();
    assert_includes(&answer, &json!({ "witnesses": [{ "value": "3" }], "backtracks": 0 }));
}

#[test]
fn a_damaged_foreign_newer_or_untrue_state_is_refused_and_left_as_it_is() {
    let good = fixture();
    let states = [
        (String::new(), "is damaged"),
        (good[..good.len() / 2].to_owned(), "is damaged"),
        ("{\"name\": \"something else\"}".to_owned(), "is no state file"),
        ("[".repeat(100_000), "is damaged"),
        (good.replace("[\"2\"]", "[\"-2\"]"), "fact 2 do not fit"),
        (good.replace("[\"2\"]", "[]"), "fact 2 do not fit"),
        (good.replace("\"version\": 1", "\"version\": 2"), "format version 2"),
        (good.replace("<= f(y)", "<= g(y)"), "belongs to another theorem"),
        (
            good.replace("\"counterexample\":\"3\"", "\"counterexample\":\"0\""),
            "`forall y. 1 <= f(y)` fails at 0, but it holds",
        ),
    ];
    let scratch = scratch();
    for (state, message) in states {
        descend(scratch.write("state.json", &state), "f=fun x => 3 - x", &[]).exits(1).says(message);
        assert_eq!(scratch.read("state.json"), state);
    }
    descend(scratch.write("state.json", &good), "f=fun x => 5", &[]).exits(1).says("other parameters");
}

#[test]
#[cfg(unix)]
fn ctrl_c_saves_the_state() {
    use std::process::{Command, Stdio};
    let scratch = scratch();
    let words = [
        "run",
        "minimum.hae",
        "no_descent",
        "1",
        "--param",
        "f=fun x => 10^12 - x",
        "--state",
        "state.json",
        "--engine",
        "reference",
    ];
    hae_tests::let_children_hear_signals();
    let mut run = hae_tests::command(&words).current_dir(scratch.path()).stderr(Stdio::null()).spawn().unwrap();
    // The file appears once the signal is being caught.
    while !scratch.path().join("state.json").exists() && run.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap().success());
    assert_eq!(run.wait().unwrap().code(), Some(130));
    assert!(scratch.read("state.json").contains("\"values\":[\"1000000000000\"]"));
}

#[test]
fn a_run_on_two_columns_has_a_certificate_that_checks() {
    let scratch = scratch();
    scratch.write("data.csv", "Readings\n\nf;g\n0,3;0\n0,2;0,1\n0,1;0,2\n0;0,3\n0;0,4\n");
    let words = ["run", "dickson.hae", "dickson", "--param", "f=@data.csv:f", "--param", "g=@data.csv:G", "--json"];
    scratch.hae(&words).exits(1).says("row 4, column A: `0,3` is not a whole number");
    let answer = scratch.hae(&[&words[..], &["--scale", "10", "--certificate", "pair.hae"]].concat()).exits(0).json();
    assert_includes(&answer, &json!({ "status": "final", "witnesses": [{ "value": "3" }, { "value": "4" }] }));
    assert_includes(
        &scratch.hae(&["check", "pair.hae", "--json"]).exits(0).json(),
        &json!({ "theorems": [{ "uses_em": false }] }),
    );

    let certificate = scratch.read("pair.hae");
    assert!(certificate.contains("(3, 4,"), "{certificate}");
    scratch.write("wrong.hae", certificate.replace("(3, 4,", "(4, 3,")).hae(&["check", "wrong.hae"]).exits(1);
}

#[test]
fn a_certificate_holds_every_row_that_its_proof_evaluates() {
    let scratch = scratch();
    scratch.write("f.csv", (1..=100).map(|value| format!("{value}\n")).collect::<String>());
    scratch
        .hae(&["run", "principles.hae", "search", "100", "--param", "f=@f.csv", "--certificate", "none.hae"])
        .exits(0);
    scratch.hae(&["check", "none.hae"]).exits(0);
    scratch
        .hae(&["run", "principles.hae", "search", "101", "--param", "f=@f.csv"])
        .exits(1)
        .says("f.csv has no row for `f(100)`");
    let filled =
        scratch.hae(&["run", "principles.hae", "search", "101", "--param", "f=@f.csv", "--default", "f=0"]).exits(0);
    assert!(filled.stdout.starts_with("i = 100\nchoices: left\n"));
}

#[test]
fn an_answer_that_cannot_be_evaluated_has_no_certificate() {
    let scratch = scratch();
    scratch
        .hae(&["run", "sort.hae", "sort", "nil", "--certificate", "sorted.hae"])
        .exits(2)
        .says("no evaluation confirms");
    assert!(!scratch.path().join("sorted.hae").exists());
    scratch
        .hae(&["run", "logic.hae", "compare", "1", "2", "--certificate", "logic.hae"])
        .exits(2)
        .says("would replace");
}

#[test]
fn no_output_replaces_an_input() {
    let source = "import \"b.hae\"; param f(Nat): Nat; theorem t : exists v. v = f(one) := (f(one), refl);";
    let inputs = [("a.hae", source), ("b.hae", "def one := 1;"), ("f.csv", "4\n5\n")];
    let scratch = Scratch::new();
    inputs.iter().for_each(|(name, text)| _ = scratch.write(name, text));
    for call in [
        "extract a.hae t -o a.hae",
        "extract a.hae t -o ./b.hae",
        "certify a.hae t -o b.hae",
        "export a.hae --to coq -o b.hae",
        "run a.hae t --param f=@f.csv --certificate f.csv",
        "normalize a.hae t --param f=@f.csv --emit f.csv",
    ] {
        scratch.hae(&hae_tests::words(call)).exits(2).says("would replace");
    }
    inputs.iter().for_each(|(name, text)| assert_eq!(scratch.read(name), *text));
}

#[test]
fn a_run_that_fitted_into_its_steps_still_does_with_what_it_learned() {
    let scratch = scratch();
    let steps = descend(&scratch, "f=fun x => 3000 - x", &["--stats"]).exits(0).json()["stats"]["steps"].to_string();
    assert_eq!(descend(&scratch, "f=fun x => 3000 - x", &["--max-steps", &steps]).exits(0).json()["backtracks"], 0);
}
