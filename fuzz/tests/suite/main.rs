//! A seeded, quick run of the fuzzer.

use hae_fuzz::{Options, Report, fuzz};

fn run(seed: u64, cases: u64, threads: usize) -> Report {
    let report = fuzz(&Options { seed, cases: 0..cases, threads, go_on: &|_| true }).unwrap();
    if let Some(failure) = &report.failure {
        panic!("{}", failure.source);
    }
    assert_eq!(report.cases, cases);
    report
}

#[test]
fn every_property_holds_and_every_rule_is_met() {
    let coverage = run(0, 2000, 2).coverage;
    let unmet = |counts: Vec<(String, u64)>| counts.into_iter().filter(|(_, count)| *count == 0).collect::<Vec<_>>();
    assert_eq!(unmet(coverage.rules()), []);
    // The rarest reductions come once in a thousand cases or so.
    assert!(unmet(coverage.reductions()).len() <= 4, "{:?}", unmet(coverage.reductions()));
    let checks = coverage.checks();
    for expected in [
        "mutants accepted",
        "mutants refused",
        "guesses refuted",
        "theorems printed and checked again",
        "definitions with lexicographic guards",
        "instances of generic theorems",
        "classical theorems refused as plain ones",
        "theorems translated",
        "corollaries translated",
        "runs that change their mind",
        "programs computed",
    ] {
        assert!(checks.iter().any(|(name, count)| name == expected && *count >= 20), "{expected}: {checks:?}");
    }
}

#[test]
fn the_seed_alone_determines_a_run() {
    let coverage = run(1, 30, 1).coverage;
    assert_eq!(coverage, run(1, 30, 3).coverage);
    assert_ne!(coverage, run(2, 30, 1).coverage);
}
