//! How much of an answer is walked, and what a false part of it is called.

use hae_tests::{Outcome, Scratch, assert_includes, root};
use serde_json::json;

use super::{agreed, in_cases};

const ZERO: &str = "a=fun n => n / (n + 1)";

fn run(call: &str, function: &str) -> Outcome {
    let words: Vec<_> = ["run", "engines/walks.hae", "--param", function].into_iter().chain(call.split(' ')).collect();
    in_cases(&words)
}

fn one_at(place: u32) -> String {
    format!("a=fun n => if n = {place} then 1 else 0")
}

#[test]
fn without_a_guess_a_vast_answer_is_spot_checked() {
    let part = "forall i <= 100000, j <= 100000. a(0 + i) = a(0 + j)";
    let expected = json!({ "status": "final", "witnesses": [{ "value": "0" }], "untested": [part] });
    assert_includes(&run("stable 100000 --max-steps 1000000 --json", ZERO).exits(0).json(), &expected);
    let text = run("stable 100000", ZERO).exits(0).stdout;
    assert!(
        text.contains(&format!("untested beyond 100000 instances (`--check-assumed` tests all): {part}")),
        "{text}"
    );
    run("stable 100000 --max-steps 1000000 --check-assumed", ZERO).exits(3);

    let settled = run("settled 10^30 --max-steps 1000000 --json", ZERO).exits(0).json();
    assert_includes(&settled, &json!({ "witnesses": [{ "value": "7" }], "backtracks": 1 }));
    assert_eq!(settled["untested"].as_array().unwrap().len(), 1);
}

#[test]
fn the_spot_check_says_so_just_when_it_skips_an_instance() {
    assert_eq!(run("flat 100000 --json", ZERO).exits(0).json()["untested"], json!([]));
    run("flat 100001", &one_at(99_999)).exits(1).says("a(0 + 99999) = 0");
    let skipped = run("flat 100001 --json", &one_at(100_000)).exits(0).json();
    assert_eq!(skipped["untested"], json!(["forall i < 100001. a(0 + i) = 0"]));
    run("flat 100001 --certificate -", &one_at(100_000)).exits(1).says("an assumed hypothesis does not hold");
    run("flat 100001 --check-assumed", &one_at(100_000)).exits(1).says("a(100000) = 0");
}

/// A run with a report, whose page it gives too, and perhaps with a certificate.
fn with_files(call: &str, function: &str, certified: bool) -> (Outcome, String) {
    let scratch = Scratch::new();
    let at = |name: &str| scratch.path().join(name).display().to_string();
    let certificate = if certified { format!(" --certificate {}", at("c.hae")) } else { String::new() };
    let outcome = run(&format!("{call} --report {}{certificate}", at("r.html")), function);
    (outcome, scratch.read("r.html"))
}

#[test]
fn the_report_says_what_is_untested() {
    let (outcome, page) = with_files("flat 100001", ZERO, false);
    outcome.exits(0);
    let (_, after) = page.split_once("partly untested").expect("the page lists it");
    assert!(after[..100].contains("forall i &lt; 100001. a(0 + i) = 0"), "{after:.100}");
    assert!(!with_files("flat 100000", ZERO, false).1.contains("partly untested"));
}

#[test]
fn an_answer_that_its_certificate_finds_false_is_no_answer() {
    for call in ["flat 100001 --json", "flat 100001 --ask 0 --json"] {
        let (outcome, page) = with_files(call, &one_at(100_000), true);
        let object = outcome.exits(1).json();
        assert_includes(&object, &json!({ "ok": false, "errors": [{ "code": "false-hypothesis" }] }));
        assert!(object.get("witnesses").or(object.get("status")).is_none(), "{object}");
        assert!(page.contains("an assumed hypothesis does not hold") && !page.contains("is final"));
    }
    assert_eq!(run("flat 100001 --certificate -", &one_at(100_000)).exits(1).stdout, "");
    assert_eq!(with_files("flat 100001 --json", ZERO, true).0.exits(0).json()["untested"], json!([]));
}

#[test]
fn the_rust_interface_tests_every_instance_on_request() {
    let module = hae::check(&std::fs::read_to_string(root().join("tests/cases/engines/walks.hae")).unwrap()).unwrap();
    let call = |function: &str| module.theorem("flat").unwrap().call().argument(100_001).parameter("a", &function[2..]);
    assert_eq!(call(&one_at(100_000)).run().unwrap().untested, ["forall i < 100001. a(0 + i) = 0"]);
    let refusal = call(&one_at(100_000)).check_assumed().run().unwrap_err().to_string();
    assert!(refusal.contains("`a(100000) = 0` is false"), "{refusal}");
    assert!(call(ZERO).check_assumed().run().unwrap().untested.is_empty());
}

#[test]
fn under_a_guess_every_instance_is_walked() {
    let result = run("zero_or_not 200000 --max-steps 2000000 --json", &one_at(150_000)).exits(0).json();
    let expected = json!({ "status": "final", "witnesses": [{ "value": "150000" }], "backtracks": 1, "untested": [] });
    assert_includes(&result, &expected);
    for (theorem, function) in [("zero_or_not", one_at(4)), ("zero_or_not", ZERO.into()), ("settled", ZERO.into())] {
        agreed(&["run", "engines/walks.hae", theorem, "9", "--param", &function], in_cases);
    }
}

#[test]
fn false_is_shown_with_the_formula_around_it() {
    run("nonzero", ZERO).exits(1).says("the answer says `a(3) != 0`, which is false").says("at r = 3");
    run("never", ZERO).exits(1).says("the answer says `~(0 < 2)`");
    run("never --check-assumed", ZERO).exits(1).says("`a(3) = 0 -> forall m. false` is false");
}
