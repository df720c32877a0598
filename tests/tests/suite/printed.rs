//! The theorems of the conformance cases, printed as source.

use std::sync::Arc;

use hae_elab::{Checker, Module, NoFiles, Options, Source};
use hae_kernel::Theorem;
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, source};
use hae_tests::{Scratch, root, sources};

fn checked(text: &str) -> Arc<Module> {
    let module = Checker::new(Options::default()).check(Source::new("main.hae", text), &NoFiles);
    assert!(
        module.diagnostics().is_empty(),
        "{:?} in {text}",
        module.diagnostics().first().map(|it| (&it.message, it.span))
    );
    module
}

fn theorems(text: &str) -> Vec<Theorem> {
    checked(text).theorems().map(|(_, theorem)| theorem.clone()).collect()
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

#[test]
fn a_renamed_field_is_not_taken_for_a_constructor() {
    let text = "data x = x' | other(Nat);
        data Box = empty | full(x);
        def size(b: Box) := match b { empty => 0, full(x) => 1 };
        theorem t : size(empty) = 0 := refl;";
    checked(&source(&theorems(text)[0], DEFAULT_MAX_SOURCE_SIZE).unwrap());
}

const PROGRAMS: &str = "tests/coq/programs.hae";

fn text_of(file: impl AsRef<std::path::Path>) -> String {
    std::fs::read_to_string(root().join(file)).unwrap()
}

#[test]
fn functional_programs_check_again_with_no_new_warning() {
    for file in ["tests/coq", "tests/recursion", "tests/cases/definitions/accept"].into_iter().flat_map(sources) {
        let original = checked(&text_of(&file));
        for (_, theorem) in original.theorems() {
            let text = source(theorem, DEFAULT_MAX_SOURCE_SIZE).unwrap();
            let module = checked(&text);
            let (_, again) = module.theorems().last().unwrap();
            assert_eq!((again.name(), again.uses_excluded_middle()), (theorem.name(), theorem.uses_excluded_middle()));
            assert!(module.warnings().len() <= original.warnings().len(), "{text}");
        }
    }
}

#[test]
fn a_generic_declaration_is_written_once() {
    let theorem = theorems(&text_of(PROGRAMS)).into_iter().find(|it| it.name() == "doubled").unwrap();
    let text = source(&theorem, DEFAULT_MAX_SOURCE_SIZE).unwrap();
    for part in [
        "param A: Sort;",
        "data List(A) = nil | cons(A, List(A));",
        "def map(f: A -> B, l: List(A)): List(B) :=",
        "def length",
        "theorem length_map(f: A -> B) :",
        "length_append[A := (Int, Bool)]",
    ] {
        assert_eq!(text.matches(part).count(), 1, "{part} in {text}");
    }
}

/// What a command writes to `out.hae`, which must check with no warning.
fn written(arguments: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch.write("a.hae", text_of(PROGRAMS)).hae(arguments).exits(0);
    scratch.hae(&["check", "out.hae", "--deny-warnings"]).exits(0);
    std::fs::read_to_string(scratch.path().join("out.hae")).unwrap()
}

#[test]
fn written_files_have_the_users_forms() {
    let emitted = |name| written(&["normalize", "a.hae", name, "--full", "--emit", "out.hae"]);
    let (mutual, nested, measured) = (emitted("parity"), emitted("stepped"), emitted("pointwise"));
    assert!(mutual.contains("def even(n): Bool :=") && mutual.contains("\nand odd(n): Bool :="), "{mutual}");
    assert!(nested.contains("match i, stack {") && !nested.contains("Attempt"), "{nested}");
    assert!(measured.contains("def odometer(f: Nat -> Nat, a, b, c) decreasing (a, b, c) :="), "{measured}");
    assert!(emitted("swapped").contains("theorem swapped : forall p: (A, B). exists q: (B, A)."));

    let certificate = written(&["run", "a.hae", "thinned", "default", "default", "[]", "--certificate", "out.hae"]);
    assert!(certificate.contains("\nand evens(l: List(A)): (List(A), Nat) :="), "{certificate}");
}
