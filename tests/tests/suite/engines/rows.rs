//! A missing row stops a run just when it is needed, however the answer is computed.

use hae_tests::{Outcome, Scratch, root};

/// What each way of computing the answer makes of the call.
fn outcomes(call: &[&str]) -> Vec<Outcome> {
    let (scratch, file) = (Scratch::new(), root().join("tests/cases/engines/rows.hae").display().to_string());
    scratch.write("f.csv", "5\n6\n");
    let ways: [&[&str]; 4] = [&["run"], &["run", "--engine", "reference"], &["run", "--merge", "all"], &["normalize"]];
    ways.iter().map(|way| scratch.hae(&[way, &[&file, "--param", "f=@f.csv"][..], call].concat())).collect()
}

#[test]
fn a_row_that_is_not_needed_may_be_missing() {
    for (call, witness) in [
        (&["dead"][..], "r = 1\n"),
        (&["dead_test", "3"], "r = 5\n"),
        (&["dead_test", "f(77)"], "r = 5\n"),
        (&["dead_while_learning"], "r = 7\n"),
    ] {
        for outcome in outcomes(call) {
            assert!(outcome.status == 0 && outcome.stdout.starts_with(witness), "{outcome:#?}");
        }
    }
}

#[test]
fn the_row_that_is_needed_is_the_one_named() {
    outcomes(&["needed"]).into_iter().for_each(|outcome| _ = outcome.exits(1).says("no row for `f(1000)`"));
}
