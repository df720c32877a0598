use hae_tests::{Outcome, Scratch, assert_includes, check, command, execute, hae, on_both_engines, root};
use serde_json::json;

use super::{LOGIC, PIGEONHOLE};

const LATE_ONES: &str = "f=fun n => if n < 50 then 2 else 1";

fn run(call: &[&str]) -> Outcome {
    on_both_engines(|engine| hae(&[&["run"], call, engine, &["--json"]].concat()))
}

#[test]
fn the_trace_has_a_round_for_each_change_of_mind() {
    let answer =
        run(&[PIGEONHOLE, "recurring_value", "1", "--param", "f=fun n => 0", "--ask", "4", "--trace"]).exits(0);
    let change = |side, holds, is_guess, asserts| {
        json!({ "change": {
            "em": "em(Often(k))", "theorem": "recurring", "line": 12, "formula": "Often(0)",
            "side": side, "holds": holds, "is_guess": is_guess, "asserts": asserts,
        } })
    };
    let rounds = [
        change("right", false, true, r"forall m. ~(4 <= m /\ f(m) = 0)"),
        change("left", true, false, r"4 <= 4 /\ f(4) = 0"),
        json!({ "witnesses": [{ "name": "c", "value": "0" }] }),
    ];
    assert_includes(&answer.json(), &json!({ "status": "provisional", "backtracks": 2, "rounds": rounds }));
}

#[test]
fn a_change_of_mind_shows_the_formula_as_it_was_written() {
    let answer = run(&[LOGIC, "hardest", "--param", "P=fun n => n < 5", "--ask", "7", "--trace"]).exits(0).json();
    assert_includes(&answer["rounds"][0]["change"], &json!({ "formula": "forall y. y < 5", "holds": false }));
    assert_eq!(answer["witnesses"][0]["value"], "7");
}

#[test]
fn the_em_of_a_tactic_changes_its_mind_too() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "param P(Nat): Prop;\nclassical theorem t : exists x. forall y. P(x) -> P(y) := by auto;");
    let call = ["run", "a.hae", "t", "--param", "P=fun n => n < 5", "--ask", "7", "--trace", "--json"];
    let answer = scratch.hae(&call).exits(0).json();
    assert_eq!(answer["witnesses"][0]["value"], "7");
    assert_includes(&answer["rounds"][0]["change"], &json!({ "theorem": "t", "line": 2 }));
}

#[test]
fn an_answer_is_final_only_if_nothing_was_dropped_or_asked() {
    let status = |call: &[&str]| run(call).exits(0).json()["status"].take();
    assert_eq!(status(&[PIGEONHOLE, "recurring_value", "3", "--param", LATE_ONES]), "provisional");
    assert_eq!(status(&[LOGIC, "greatest", "9", "--param", "P=fun n => n < 6"]), "final");
    assert_eq!(status(&[LOGIC, "greatest", "9", "--param", "P=fun n => n < 6", "--ask", "2"]), "provisional");
    let open = "P=fun n => forall k. n <= k + 7";
    assert_eq!(status(&[LOGIC, "greatest", "9", "--param", open]), "provisional");
}

#[test]
fn a_stopped_run_keeps_its_changes_of_mind() {
    let call = [PIGEONHOLE, "spaced", "3", "1", "--param", LATE_ONES, "--max-backtracks", "2", "--trace"];
    assert_includes(
        &run(&call).exits(3).json(),
        &json!({ "backtracks": 2, "rounds": [{ "change": {} }, { "change": {} }] }),
    );
}

#[test]
fn hypotheses_are_given_searched_or_refused() {
    let source = r"param f(Nat): Nat;
        classical theorem known : ~~(exists n. f(n) = 0) -> exists n. f(n) = 0 := fun h => by_contra no =>
          { have _ := em(forall x. exists y. f(y) = x); h(fun (n, zero) => no(n, zero)) };
        theorem seven : ~~(exists n. 7 - n = 0) := fun no => no((7, compute));
        theorem at_three : exists n. n = 3 := (3, refl);
        classical theorem same : forall k. (exists n. n = k) -> exists n. n = k :=
          fun k, h => { have _ := em(forall x. exists y. f(y) = x); h };
        classical theorem next : (exists n. f(n) = 0) -> exists n. f(n) < 1 :=
          fun (n, zero) => { have _ := em(forall x. exists y. f(y) = x); (n, by arith) };";
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    let call = |more: &[&str]| scratch.hae(&[&["run", "a.hae"], more, &["--param", "f=fun n => 7 - n"]].concat());
    assert!(call(&["known", "--given", "seven"]).exits(0).stdout.starts_with("n = 7\n"));
    assert!(call(&["same", "3", "--given", "at_three"]).exits(0).stdout.starts_with("n = 3\n"));
    assert!(call(&["next", "--search", "20"]).exits(0).stdout.starts_with("n = 7\n"));
    call(&["known", "--search", "20"]).exits(2).says("--given");
}

#[test]
fn only_continuations_realize_a_classical_theorem_and_they_keep_no_state() {
    let call = ["run", PIGEONHOLE, "spaced", "3", "1", "--param", LATE_ONES];
    hae(&[&call[..], &["--monad", "ir"]].concat()).exits(1).says("--monad cont");
    hae(&[&call[..], &["--state", "/dev/null"]].concat()).exits(2).says("no state");
}

#[test]
fn the_report_and_the_certificate_are_written() {
    let (scratch, file) = (Scratch::new(), root().join(PIGEONHOLE));
    let call = ["run", file.to_str().unwrap(), "spaced", "3", "1", "--param", LATE_ONES, "--json"];
    let answer = scratch.hae(&[&call[..], &["--report", "r.html", "--certificate", "c.hae"]].concat()).exits(0).json();
    let page = scratch.read("r.html");
    assert_eq!(answer["backtracks"], page.matches("The change of mind").count());
    assert!(page.contains("Often(2)") && page.contains("is now taken to be false"));
    check(&scratch.read("c.hae")).exits(0);
}

/// The second challenge takes 7 changes of mind, after the 4 of the first.
#[test]
fn each_challenge_of_a_game_has_its_own_allowance_of_backtracks() {
    let play = |most| {
        let call =
            ["play", PIGEONHOLE, "recurring_value", "3", "--param", LATE_ONES, "--max-backtracks", most, "--json"];
        execute(&mut command(&call), b"10\n1000\n")
    };
    let expected = json!({ "status": "provisional", "backtracks": 11, "witnesses": [{ "name": "c", "value": "1" }] });
    assert_includes(&play("7").exits(0).json(), &expected);
    play("6").exits(3);
}
