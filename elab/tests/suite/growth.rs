//! Proofs with many hypotheses, and files with many imports.
//!
//! A small budget stands in for time: a tactic that read every hypothesis would run out of it.

use std::cell::Cell;
use std::sync::Arc;

use hae_elab::{Checker, Module, NoFiles, Options, Source};
use hae_kernel::{Derivation, Rule};
use hae_sequent::children;

use crate::{Files, assert_accepted, check, check_with, faults};

const HEADING: &str = "param f(Nat): Nat; param P(Nat): Prop; def twice(n) := n + n;
    theorem same : forall n. twice(n) = 2 * n := by arith;
    theorem t : forall x, y. x < y ->";

/// `count` copies of a statement, with their number for each `#`.
fn copies(statement: &str, count: usize) -> String {
    (0..count).map(|number| statement.replace('#', &number.to_string()) + "\n").collect()
}

fn within(tactic_budget: u64, text: &str) -> Arc<Module> {
    Checker::new(Options { tactic_budget, ..Options::default() }).check(Source::new("main.hae", text), &NoFiles)
}

/// The lemma of the last `have` of this name in `t`.
fn lemma(module: &Module, wanted: &str) -> Derivation {
    let mut pending = vec![module.lookup("t").unwrap().theorem().unwrap().derivation().unwrap()];
    loop {
        match pending.pop().unwrap().rule() {
            Rule::Have(name, lemma, _) if name == wanted => return lemma.clone(),
            rule => pending.extend(children(rule).premises.iter().map(|it| it.derivation)),
        }
    }
}

#[test]
fn no_tactic_pays_for_unrelated_lemmas() {
    for (statement, budget) in [
        ("have h# : x < x + # + 1 := by arith;", 8_000),
        ("have h# : x < y + # := by arith;", 10_000),
        ("have h# : f(#) != f(#) + y := by arith;", 30_000),
        ("have h# : x <= # \\/ # < y := by arith;", 30_000),
        ("have (z#, h#) : exists z. x + # < z := (y + #, by arith);", 15_000),
        ("have h# : x * x < x * x + y + # := by nlarith;", 15_000),
        ("have h# : twice(x + #) <= 2 * y + 2 * # := by simp [same];", 20_000),
        ("have h# : P(#) -> P(#) /\\ x < y := by tauto;", 2_000),
        ("have h# : x < y + # := by auto;", 100_000),
    ] {
        let text = format!("{HEADING} x < y := fun x, y, less => {{ {} less }};", copies(statement, 800));
        let module = within(budget, &text);
        assert_eq!(faults(&module), [], "{statement}");
    }
}

#[test]
fn lemmas_that_are_all_used_cost_no_more() {
    let (claims, proofs) = (copies("x < y + # /\\", 800), copies("h#,", 800));
    let lemmas = copies("have h# : x < y + # := by arith;", 800);
    assert_accepted(&within(
        10_000,
        &format!("{HEADING} {claims} true := fun x, y, less => {{ {lemmas} ({proofs} trivial) }};"),
    ));
}

#[test]
fn nothing_is_left_out_beside_a_hypothesis_that_may_hold_a_guess() {
    let is_cheap = |opening: &str, statement: &str| {
        let (lemmas, closing) = (copies(statement, 400), if opening.contains('{') { "}" } else { "" });
        let ending = if opening.starts_with("fun") { "trivial" } else { "fun _ => trivial" };
        let proof = format!("fun x, y, less => {opening} {{ {lemmas} {ending} }} {closing}");
        let found = faults(&within(10_000, &format!("{HEADING} x != 3 -> true := {proof};")));
        assert!(found.iter().all(|(code, _)| *code == "tactic-limit"), "{found:?}");
        found.is_empty()
    };
    let (related, evident) = ("have h# : x < y + # := by arith;", "have h# : x < x + # + 1 := by arith;");
    let guess = "cases em(forall n. f(n) = 0) { right(n, other) => fun _ => trivial, left(all) =>";
    let hidden = "{ have k : true -> f(0) = 0 \\/ true := fun _ =>
        cases em(forall n. f(n) = 0) { left(all) => left(all(0)), right(_) => right(trivial) };";
    assert!(!is_cheap("fun unequal =>", related) && !is_cheap(hidden, related));
    assert!(is_cheap("fun unequal =>", evident) && is_cheap(hidden, evident));
    assert!(is_cheap(guess, related));
    assert!(is_cheap("cases em(forall n. f(n) = 0) { left(all) => fun _ => trivial, right(n, other) =>", related));
    assert!(is_cheap("if zero : x = 0 then fun _ => trivial else", related));
}

#[test]
fn a_lemma_that_is_used_gives_the_witnesses_of_the_full_search() {
    // The full search finds the goal at level 2, where it is the right side. Without that it takes the left.
    let (both, goal) = ("have _ : x <= y + 1 -> x <= y + 2 := by arith;", "x <= y + 1 \\/ x <= y + 2");
    let takes_hypothesis = |padding: usize, ending: &str| {
        let padding = copies("have h# : f(#) <= f(#) := by arith;", padding);
        let lemmas = format!(
            "{both} have given : {goal} := right(by arith); {both} {padding} have either : {goal} := by arith;"
        );
        let module = check(&format!("{HEADING} {goal} := fun x, y, less => {{ {lemmas} {ending} }};"));
        matches!(lemma(&module, "either").rule(), Rule::Stated(_, proof) if matches!(proof.rule(), Rule::Hypothesis(2)))
    };
    assert!(takes_hypothesis(0, "either") && takes_hypothesis(200, "either"));
    assert!(takes_hypothesis(200, "have again := either; cases again { left(_) => either, right(h) => right(h) }"));
    assert!(!takes_hypothesis(200, "given"));
}

#[test]
fn a_goal_that_needs_far_hypotheses_is_still_proved() {
    let links: String = (0..150).map(|n| format!("have h{n} : f({n}) < f({}) := grows({n});", n + 1)).collect();
    let (idle, far) = (copies("have i# : y <= y + # := by arith;", 60), "have far : f(0) + 150 <= f(150) := by arith;");
    let heading = format!("{HEADING} (forall n. f(n) < f(n + 1)) ->");
    assert_accepted(&check(&format!("{heading} true := fun x, y, less, grows => {{ {links} {idle} {far} trivial }};")));
    let unrelated = "forall a. a < a -> false := fun x, y, less, grows, a, never =>";
    assert_accepted(&check(&format!("{heading} {unrelated} {{ {links} {idle} by arith }};")));
}

#[test]
fn names_mean_the_same_past_the_first_imports() {
    let files: Vec<_> =
        (0..40).map(|n| (format!("m{n}.hae"), format!("def d{n} := {n}; def k{} := {n};", n % 20))).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    let imports = copies("import \"m#.hae\";", 40) + "import \"m0.hae\"; import \"m39.hae\"; import std.nat;";
    let claims = copies("d# = # /\\ m#::d# = # /\\", 40);
    let proofs =
        format!("theorem t : {claims} m25::k5 = 25 := compute; theorem u : forall a, b. a + b = b + a := add_comm;");
    assert_accepted(&check_with(&format!("{imports} {proofs}"), &files));
    for (text, code, marked) in [
        (format!("{imports} def a := k0;"), "ambiguous-name", "k0"),
        (format!("{imports} def a := k19;"), "ambiguous-name", "k19"),
        (format!("{imports} def a := m30::d31;"), "unknown-name", "m30::d31"),
        (imports.replacen("import \"m30", "def a := d30; import \"m30", 1), "unknown-name", "d30"),
    ] {
        assert_eq!(faults(&check_with(&text, &files)), [(code, marked.to_owned())]);
    }
}

#[test]
fn a_batch_loads_each_import_once() {
    let text = |n: usize| if n == 0 { "def a := ?;".to_owned() } else { format!("import \"{}\";", n - 1) };
    let loads = Cell::new(0);
    let load = |_: &Source, path: &str| {
        loads.set(loads.get() + 1);
        Ok(Source::new(path, text(path.parse().unwrap())))
    };
    let mut checker = Checker::new(Options::default());
    checker.check(Source::new("50", text(50)), &load);
    for n in 0..=100 {
        assert_eq!(checker.check_next(Source::new(n.to_string(), text(n)), &load).diagnostics().len(), 1);
    }
    assert_eq!(loads.get(), 100);
}

#[test]
fn a_batch_never_holds_two_checks_of_one_file() {
    let (base, user) = (("base", "data D = c;"), ("user", "import \"base\"; def d: D := c;"));
    let mut checker = Checker::new(Options::default());
    checker.check(Source::new(user.0, user.1), &Files(&[base]));
    checker.check_next(Source::new("./base", base.1).with_identity("base"), &NoFiles);
    let both = Source::new("main", "import \"user\"; import \"base\"; theorem t : d = c := refl;");
    assert_accepted(&checker.check_next(both, &Files(&[base, user])));
}
