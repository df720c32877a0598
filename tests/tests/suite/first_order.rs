//! The first-order search of `auto`: what it proves in each logic, and what it must not.

use hae_tests::{Outcome, command, execute};

const PRELUDE: &str = "
    param A: Prop;
    param P(Nat): Prop;
    param Q(Nat): Prop;
    param R(Nat, Nat): Prop;
    param Hard(Nat): Prop;
    param f(Nat): Nat;
    param g(Nat): Nat;
    param times(Nat, Nat): Nat;
    param one: Nat;
    pred Monoid := (forall x, y, z. times(times(x, y), z) = times(x, times(y, z))) /\\ forall x. times(one, x) = x;
";

/// The small budget keeps the earlier searches of `auto` short.
fn run(arguments: &[&str], theorems: &str) -> Outcome {
    execute(command(arguments).args(["--tactic-budget", "2e6"]), format!("{PRELUDE}{theorems}").as_bytes())
}

fn check(keyword: &str, goal: &str) -> Outcome {
    run(&["check", "-"], &format!("{keyword} goal : {goal} := by auto;"))
}

/// The earlier searches fail on the first conjunct, so they leave the whole goal to this one.
fn proves(goal: &str) {
    check("theorem", &format!("(~~exists x. Hard(x) -> Hard(f(x))) /\\ ({goal})")).exits(0);
}

#[test]
fn it_reasons_with_equations() {
    proves("(forall m. exists n. g(f(n)) = m) -> (forall m, n. g(m) = g(n) -> m = n) -> forall m. exists n. f(n) = m");
    proves("Monoid -> (forall x. exists y. times(y, x) = one) -> forall x. exists y. times(x, y) = one");
    proves("Monoid -> (forall x. times(x, x) = one) -> forall x, y. times(x, y) = times(y, x)");
    proves("(exists x, y. forall z. f(z) = x \\/ f(z) = y) -> f(0) != f(1) -> P(f(0)) -> P(f(1)) -> forall z. P(f(z))");
}

#[test]
fn it_works_back_from_the_goal_through_definitions() {
    proves(
        r"(forall x, y. (forall z. R(z, x) <-> R(z, y)) -> x = y) ->
          (forall x, y, z. R(z, times(x, y)) <-> R(z, x) \/ R(z, y)) ->
          forall x, y, z. times(times(x, y), z) = times(x, times(y, z))",
    );
}

#[test]
fn a_judgement_may_rest_on_a_case_on_a_witness_or_on_itself() {
    proves(r"(forall x. P(x) \/ Q(x)) -> (forall x, y. P(x) -> R(x, y)) -> forall x. (forall y. R(x, y)) \/ Q(x)");
    proves(r"(forall x. (forall y. R(x, y)) \/ A) -> (forall y. P(y) -> R(0, y)) \/ A");
    proves(r"(forall x. P(x) -> exists y. R(x, y)) -> exists x. P(x) /\ A -> exists y. R(x, y) /\ A");
    proves("exists x. (forall y. P(y)) -> P(x)");
    proves(r"~~forall x. A \/ (A -> Q(x))");
}

#[test]
fn arithmetic_settles_ground_premises() {
    proves("5 < one -> (forall x. 3 < x -> P(x)) -> P(one)");
}

#[test]
fn hypotheses_with_endless_consequences_do_not_derail_it() {
    proves(
        r"P(0) -> (forall x. P(x) -> P(g(x))) -> (forall x. exists y. R(x, y) /\ P(y)) -> ~~exists x. Q(x) -> Q(f(x))",
    );
}

#[test]
fn a_classical_goal_is_proved_only_in_a_classical_theorem() {
    for goal in [
        "(forall x. ~~P(x)) -> ~~forall x. P(x)",
        r"(forall x. A \/ P(x)) -> A \/ forall x. P(x)",
        "(A -> exists x. P(x)) -> exists x. A -> P(x)",
        "~~exists x. P(x) -> forall y. P(y)",
    ] {
        check("theorem", goal).exits(1).says("only in a `classical theorem`");
        check("classical theorem", &format!("(exists x. Hard(x) -> Hard(f(f(f(x))))) /\\ ({goal})")).exits(0);
    }
}

#[test]
fn a_failure_says_whether_more_steps_could_help() {
    let serial = "(forall x. exists y. R(x, y))";
    check("classical theorem", "(forall x. ~~P(x)) -> exists y. R(y, y)").says("logic alone leads no further");
    let endless = format!("{serial} -> (forall x, y, z. R(x, y) -> R(y, z) -> R(x, z)) -> exists x. R(x, x)");
    check("theorem", &endless).says("--tactic-budget");
}

#[test]
fn a_search_that_left_something_out_does_not_claim_to_be_complete() {
    let large = (0..8).fold("one".to_owned(), |term, _| format!("times({term}, {term})"));
    let source = format!("{PRELUDE}theorem goal : (forall x. ~~Q(x)) -> P({large}) := by auto;");
    let failure = hae_tests::check(&source).exits(1).says("may still be true");
    assert!(!failure.stderr.contains("logic alone"), "{}", failure.stderr);
}

#[test]
fn its_witnesses_run() {
    let theorems = "
        theorem onto(m) : (forall x. exists y. g(f(y)) = x) -> (forall x, y. g(x) = g(y) -> x = y) ->
          exists n. f(n) = m := by auto;
        theorem double(m) : exists n. n / 2 = m :=
          onto[f := fun x => x / 2, g := fun x => x](m, fun x => (2 * x, by arith), by arith);";
    assert!(run(&["run", "-", "double", "21"], theorems).exits(0).stdout.starts_with("n = 42\n"));
}
