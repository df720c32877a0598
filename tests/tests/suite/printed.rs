//! The theorems of the conformance cases, printed as source.

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::Theorem;
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, source};
use hae_tests::root;

fn theorems(text: &str) -> Vec<Theorem> {
    let module = Checker::new(Options::default()).check(Source::new("main.hae", text), &NoFiles);
    assert!(module.diagnostics().is_empty(), "{:#?}", module.diagnostics());
    module.theorems().map(|(_, theorem)| theorem.clone()).collect()
}

#[test]
fn the_cases_check_again_with_no_tactic() {
    let print = |theorem: &Theorem| source(theorem, DEFAULT_MAX_SOURCE_SIZE).unwrap();
    let heading = |theorem: &Theorem| {
        let line = print(theorem).lines().rfind(|line| line.starts_with("theorem")).unwrap().to_owned();
        (theorem.name().clone(), theorem.uses_excluded_middle(), line.split(" := ").next().map(str::to_owned))
    };
    for name in ["bezout", "conversion", "dickson", "logic", "minimum", "peano", "sort", "unicode"] {
        let all = theorems(&std::fs::read_to_string(root().join(format!("tests/cases/accept/{name}.hae"))).unwrap());
        assert!(!all.is_empty());
        for theorem in &all {
            let text = print(theorem);
            assert!(!text.contains(" by "), "{text}");
            assert_eq!(heading(theorems(&text).last().unwrap()), heading(theorem));
        }
    }
}
