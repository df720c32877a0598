//! What the kernel charges for whole theorems. `kernel/tests` pins the cost of each kind of work.

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::{Error, Limit, Limits, Theorem};

use super::calls::observe;
use super::record::verify;

/// A probe is a file with no tactic, so that its text alone fixes its derivations.
#[test]
fn the_kernel_takes_the_same_steps() {
    verify("kernel-steps.txt", |scratch, file| {
        let module = Checker::new(Options::default()).check(Source::new(file, scratch.read(file)), &NoFiles);
        module.theorems().map(|(_, theorem)| format!("{} takes {}", theorem.name(), steps(theorem))).collect()
    });
}

/// Each probe has the least limits under which the release checked a file.
#[test]
fn files_check_within_the_same_limits() {
    verify("limits.txt", observe);
}

/// The least limit under which the kernel accepts the theorem.
fn steps(theorem: &Theorem) -> u64 {
    let is_enough = |steps| {
        let (statement, derivation) = (theorem.statement().clone(), theorem.derivation().unwrap().clone());
        let limits = Limits { steps, ..Limits::default() };
        let verdict = Theorem::check("again", theorem.parameters(), statement, derivation, limits);
        verdict.inspect_err(|error| assert_eq!(*error, Error::Limit(Limit::Steps(steps)))).is_ok()
    };
    let (mut fails, mut succeeds) = (0, 1 << 20);
    assert!(is_enough(succeeds));
    while succeeds - fails > 1 {
        let middle = (fails + succeeds) / 2;
        *(if is_enough(middle) { &mut succeeds } else { &mut fails }) = middle;
    }
    succeeds
}
