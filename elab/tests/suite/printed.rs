//! Theorems printed as source check again, and the kernel's explicit rules report their faults in place.

use hae_elab::Module;
use hae_kernel::{Binder, Derivation, Expression, Limits, Rule, Sort, Theorem};
use hae_notation::{DEFAULT_MAX_SOURCE_SIZE, SourceError, source};

use crate::{assert_accepted, check, check_with, faults, theorem_names};

fn last(module: &Module) -> &Theorem {
    assert_accepted(module);
    module.theorems().last().unwrap().1
}

/// The text of a theorem, which must check to a theorem that has the same text.
fn printed(theorem: &Theorem) -> String {
    let text = source(theorem, DEFAULT_MAX_SOURCE_SIZE).unwrap();
    let module = check(&text);
    let again = last(&module);
    assert_eq!((again.name(), again.uses_excluded_middle()), (theorem.name(), theorem.uses_excluded_middle()));
    let statement = |text: &str| {
        text.lines().rfind(|line| line.starts_with("theorem")).unwrap().split(" := ").next().map(str::to_owned)
    };
    assert_eq!(statement(&source(again, DEFAULT_MAX_SOURCE_SIZE).unwrap()), statement(&text));
    text
}

#[test]
fn the_text_has_what_the_theorem_rests_on_and_nothing_else() {
    let module = check(
        "data List = nil | cons(Int, List); def unused := 1;
         def down(n): List decreasing n := if n = 0 then nil else cons(-1, down(n - 1));
         theorem split : forall n. n < 1 \\/ ~(n < 1) := fun n => if small : n < 1 then left(small) else right(small);
         theorem main : forall n. exists l: List. l = down(n) := fun n => { have h := split(n); (down(n), refl) };",
    );
    let expected = "\
data List = nil | cons(Int, List);

def down(n): List decreasing n := if n = 0 then nil else cons(-1, down(n - 1));

theorem split : forall n. n < 1 \\/ ~(n < 1) := fun n => if small : n < 1
  then left(small)
  else right(small);

theorem main : forall n. exists l: List. l = down(n) := fun n => {
  have h := split(n);
  (down(n), refl)
};
";
    assert_eq!(printed(last(&module)), expected);
}

#[test]
fn names_that_clash_are_kept_apart() {
    let other = "param f(Nat): Nat; def S(n) := f(n); theorem same : forall x. S(x) = f(x) := fun left => refl;";
    let main = "import \"other.hae\"; param f(Int): Nat; data x = refl;
        theorem same : forall n, y: x. other::S[f := fun k => f(int(k))](n) = f(int(n)) :=
          fun x, y => other::same[f := fun k => f(int(k))](x);";
    let text = printed(last(&check_with(main, &[("other.hae", other)])));
    assert!(
        text.contains("param f(Int)") && text.contains("param f'(Nat)") && text.contains("theorem same' "),
        "{text}"
    );
}

#[test]
fn a_parameter_that_only_the_source_mentioned_gets_no_value() {
    let text = "param c: Nat; theorem lemma : true := { let k := c; trivial }; theorem main : true := lemma[c := 1];";
    assert!(printed(last(&check(text))).ends_with(":= lemma;\n"));
}

#[test]
fn a_deep_derivation_takes_linear_text() {
    const DEPTH: usize = 20_000;
    let truth = Expression::truth(true);
    let layer = |inner: Derivation, _| {
        Rule::Have("h".into(), Rule::Stated(truth.clone(), inner).into(), Rule::Hypothesis(0).into()).into()
    };
    let derivation = (0..DEPTH).fold(Rule::Truth.into(), layer);
    let theorem = Theorem::check("deep", &[], truth.clone(), derivation, Limits::default()).unwrap();
    assert!(printed(&theorem).len() < 250 * DEPTH);
}

#[test]
fn sharing_that_text_cannot_keep_is_refused() {
    let x = Expression::bound(0, Sort::Nat);
    let term = (0..60).fold(x, |half, _| Expression::binary(hae_kernel::Operator::Add, half.clone(), half));
    let statement = Expression::forall(Binder::new("x", Sort::Nat), Expression::equal(term.clone(), term));
    let derivation = Rule::ForallIntroduction("x".into(), Rule::Reflexivity.into());
    let theorem = Theorem::check("wide", &[], statement, derivation.into(), Limits::default()).unwrap();
    assert!(matches!(source(&theorem, DEFAULT_MAX_SOURCE_SIZE), Err(SourceError::TooLarge(_))));
}

#[test]
fn a_wrong_explicit_rule_is_reported_at_its_place() {
    let adding = "kernel::refutation(premise(0), denial, sum(line(0), line(1)))";
    let (right, wrong) =
        (format!("kernel::arithmetic(x <= y, h, {adding})"), format!("kernel::arithmetic(y <= x, h, {adding})"));
    let within = |step: &str| {
        check(&format!("theorem t : forall x, y. x < y -> true := fun x, y, h => {{ have k := {step}; trivial }};"))
    };
    assert_accepted(&within(&right));
    for (step, code, marked) in [
        (wrong.as_str(), "mismatch", None),
        ("kernel::arithmetic(x <= y, h)", "argument-count", None),
        ("kernel::arithmetic(x <= y, h, kernel::refutation(lemma(0)))", "wrong-kind", Some("lemma(0)")),
        ("kernel::subtraction(int(x), int(y))", "wrong-sort", None),
        ("kernel::subtraction(x)", "argument-count", None),
        ("kernel::symmetry(x, y)", "argument-count", None),
        ("kernel::symmetry(x, y, h)", "mismatch", Some("h")),
        ("kernel::conditional(x)", "wrong-kind", None),
        ("kernel::decide(forall z. z = x)", "not-decidable", None),
        ("kernel::transport(h, fun z => z < y, h)", "wrong-fact", Some("h")),
        ("kernel::axiom(false)", "unknown-name", Some("axiom")),
    ] {
        let module = within(step);
        assert_eq!(faults(&module), [(code, marked.unwrap_or(step).to_owned())]);
        assert!(theorem_names(&module).is_empty());
    }
}

#[test]
fn a_file_named_kernel_keeps_its_own_names() {
    let imported = [("kernel.hae", "theorem zero : forall x. x = x := fun x => refl;")];
    assert_accepted(&check_with("import \"kernel.hae\"; theorem t : 1 = 1 := kernel::zero(1);", &imported));
}
