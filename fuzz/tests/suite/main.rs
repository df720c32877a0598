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
fn every_property_holds_and_every_rule_and_reduction_is_met() {
    let coverage = run(0, 1000, 2).coverage;
    let unmet: Vec<_> =
        coverage.rules().into_iter().chain(coverage.reductions()).filter(|(_, count)| *count == 0).collect();
    assert_eq!(unmet, []);
    let checks = coverage.checks();
    for expected in ["mutants accepted", "mutants refused", "guesses refuted", "theorems printed and checked again"] {
        assert!(checks.iter().any(|(name, count)| name == expected && *count >= 50), "{expected}: {checks:?}");
    }
}

#[test]
fn the_seed_alone_determines_a_run() {
    let coverage = run(1, 30, 1).coverage;
    assert_eq!(coverage, run(1, 30, 3).coverage);
    assert_ne!(coverage, run(2, 30, 1).coverage);
}
