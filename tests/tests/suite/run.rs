//! `hae run`: the order of evaluation, hypotheses, challenges and limits. Every run is made by both engines.

use hae_tests::{Outcome, Scratch, assert_includes, on_both_engines};
use serde_json::{Value, json};

/// Runs a theorem of `source` with `--trace --json`, and gives the outcome once the engines have agreed on it.
fn run(source: &str, words: &[&str]) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    let call = ["run", "a.hae", "--trace", "--json", "--check-assumed"];
    on_both_engines(|engine| scratch.hae(&[&call, engine, words].concat()))
}

fn answer(source: &str, words: &[&str]) -> Value {
    run(source, words).exits(0).json()
}

/// The counterexamples of each round but the last.
fn learned(answer: &Value) -> Vec<Vec<&str>> {
    let rounds = answer["rounds"].as_array().unwrap().iter().map(|round| round["learned"].as_array().unwrap());
    let rounds =
        rounds.map(|facts| facts.iter().map(|fact| fact["counterexample"].as_str().unwrap()).collect::<Vec<_>>());
    rounds.filter(|facts| !facts.is_empty()).collect()
}

fn witnesses(answer: &Value) -> Vec<&str> {
    answer["witnesses"].as_array().unwrap().iter().map(|witness| witness["value"].as_str().unwrap()).collect()
}

/// A theorem whose left branch holds the wrong guess `small : forall y. y < 5`, and whose witness tells if it was refuted.
fn guessing(left: &str) -> String {
    format!(
        "theorem t : exists x. x = x := cases em(forall y. y < 5) {{ left(small) => {{ {left}; (0, refl) }}, right(y, _) => (y, refl) }};"
    )
}

#[test]
fn proofs_are_evaluated_by_value_and_from_left_to_right() {
    let cases = [
        ("have _ := small(7)", "7"),
        ("have _ : 8 < 5 /\\ 7 < 5 := (small(8), small(7))", "8"),
        ("have _ : 0 = 0 := by arith [small(9), small(6)]", "9"),
        ("have _ : true -> 7 < 5 := fun _ => small(7)", "0"),
        ("have all : forall n. n < 5 := induction { 0 => small(0), S(n), _ => small(n + 1) }; have _ := all(9)", "5"),
        ("have all : forall n. n < 5 := strong_induction n, _ => small(n); have _ := all(9)", "9"),
    ];
    for (left, witness) in cases {
        assert_eq!(witnesses(&answer(&guessing(left), &["t"])), [witness], "{left}");
    }
}

#[test]
fn a_canonical_realizer_drives_a_false_premise_to_its_least_false_instance() {
    let denied = "have no : ~(forall i < 9. i < 5) := compute; have _ := no(fun i, _ => small(i))";
    assert_eq!(witnesses(&answer(&guessing(denied), &["t"])), ["5"]);
    let implied = "have so : (0 = 0 /\\ (1 = 1 -> 8 < 5)) -> 2 = 2 := compute; have _ := so((refl, fun _ => small(8)))";
    assert_eq!(witnesses(&answer(&guessing(implied), &["t"])), ["8"]);
}

#[test]
fn an_assumed_implication_drives_a_false_premise_too() {
    let source = "theorem t : (forall n. (forall i < n. i < 5) -> n < 6) -> exists x. x = x := fun assumed =>
        cases em(forall y. y < 5) { left(small) => { have _ := assumed(9, fun i, _ => small(i)); (0, refl) }, right(y, _) => (y, refl) };";
    assert_eq!(witnesses(&answer(source, &["t"])), ["5"]);
}

#[test]
fn claims_are_the_same_when_their_values_are() {
    let source = "param f(Nat): Nat;
        pred Below(n) := forall z. z < n;
        theorem bound : (forall z. z < f(0)) \\/ exists z. ~(z < f(0)) := em(forall z. z < f(0));
        theorem t : forall k. exists x. x = x := fun k => cases em(Below(2 + 3)) {
          left(small) => { have _ := small(7); (0, refl) },
          right(_) => cases bound[f := fun n => n + k] { left(_) => (1, refl), right(z, _) => (z, refl) },
        };";
    let same = answer(source, &["t", "5"]);
    assert_eq!((witnesses(&same), &same["rounds"][0]["learned"][0]["claim"]), (vec!["7"], &json!("forall z. z < 5")));
    assert_eq!(witnesses(&answer(source, &["t", "6"])), ["1"]);
}

#[test]
fn merge_all_learns_each_claim_once_with_its_leftmost_counterexample() {
    let source = "theorem t : exists x. x = x := cases em(forall y. y < 5) {
        left(five) => cases em(forall y. y < 6) {
          left(six) => { have _ : 8 < 5 /\\ 9 < 6 /\\ 7 < 5 := (five(8), six(9), five(7)); (0, refl) },
          right(y, _) => (y, refl) },
        right(y, _) => (y, refl) };";
    assert_eq!(learned(&answer(source, &["t"])), [["8"]]);
    assert_eq!(learned(&answer(source, &["t", "--merge", "all"])), [["8", "9"]]);
}

#[test]
fn the_walk_exhausts_a_bounded_forall_in_order_unless_it_is_asked() {
    let source = "theorem t : (forall i <= 9. i != 5 -> i < 5) \\/ exists y. ~(y < 5) :=
        cases em(forall y. y < 5) { left(small) => left(fun i, _, _ => small(i)), right(found) => right(found) };";
    assert_includes(
        &answer(source, &["t"]),
        &json!({ "status": "final", "witnesses": [{ "value": "6" }], "choices": ["right"] }),
    );
    assert_includes(
        &answer(source, &["t", "--ask", "5", "--ask", "12"]),
        &json!({ "status": "provisional", "backtracks": 0 }),
    );
    assert_eq!(witnesses(&answer(source, &["t", "--ask", "8,0,0"])), ["8"]);
}

#[test]
fn each_forall_that_the_walk_meets_takes_the_next_value_of_the_ask() {
    let source =
        "theorem t : forall n. ((n = 0 -> forall z: Int. z = z) /\\ forall y. y < 5) \\/ exists y. ~(y < 5) := fun n =>
        cases em(forall y. y < 5) { left(small) => left(fun _, z => refl, small), right(found) => right(found) };";
    assert_eq!(witnesses(&answer(source, &["t", "0", "--ask", "7,8"])), ["8"]);
    assert_eq!(witnesses(&answer(source, &["t", "1", "--ask", "7,8"])), ["7"]);
    assert_eq!(answer(source, &["t", "0", "--ask", "-7"])["status"], "provisional");
    run(source, &["t", "1", "--ask", "-7"]).exits(1).says("value 1 of ask 1 meets `forall y`");
}

const HYPOTHESES: &str = "param f(Nat): Nat;
    theorem step : (forall i. f(i) < f(i + 1)) -> forall n. exists m. f(n) < m := fun grows, n => (f(n + 1), grows(n));
    theorem pick : forall n. (forall i. exists k. i < f(k)) -> exists k. n < f(k) := fun n, unbounded => unbounded(n);
    theorem side : ((exists k. f(k) = 9) \\/ exists k. f(k) = 4) -> (exists k. f(k) = 9) \\/ exists k. f(k) = 4 := fun it => it;
    theorem root : forall n. (exists k. n < k) -> exists k. n < k := fun n, it => it;
    theorem bounded : (exists c. forall x. f(x) <= c) -> true := fun _ => trivial;
    theorem doubling : forall i. exists k. i < 2 * k := fun i => (i + 1, by arith);
    theorem classical : forall n. exists k. n < k := fun n =>
      cases em(forall y. y <= n) { left(all) => { have _ := all(n + 3); (n + 1, by arith) }, right(y, _) => (y, by arith) };";

#[test]
fn an_assumed_hypothesis_is_listed_and_its_false_instance_is_shown() {
    let flat = "f=fun x => x - (x - 3)";
    assert_eq!(answer(HYPOTHESES, &["step", "1", "--param", flat])["assumed"], json!(["forall i. f(i) < f(i + 1)"]));
    run(HYPOTHESES, &["step", "3", "--param", flat]).exits(1).says("`f(3) < f(3 + 1)` is false").says("at i = 3");
    // The fast engine may skip that instance, but then the walk finds the answer false.
    Scratch::new()
        .write("a.hae", HYPOTHESES)
        .hae(&["run", "a.hae", "step", "3", "--param", flat])
        .exits(1)
        .says("does not hold");
}

#[test]
fn a_given_theorem_meets_a_hypothesis_and_its_em_counts() {
    assert_eq!(
        witnesses(&answer(HYPOTHESES, &["pick", "8", "--param", "f=fun x => 2 * x", "--given", "doubling"])),
        ["9"]
    );
    assert_includes(
        &answer(HYPOTHESES, &["root", "4", "--given", "classical"]),
        &json!({ "witnesses": [{ "value": "7" }], "backtracks": 1 }),
    );
    run(HYPOTHESES, &["pick", "8", "--param", "f=fun x => x"]).exits(2).says("--given");
    run(HYPOTHESES, &["pick", "8", "--param", "f=fun x => x", "--given", "doubling"])
        .exits(2)
        .says("the given `doubling` proves");
}

#[test]
fn a_search_finds_least_witnesses_or_names_the_instance() {
    let double = "f=fun x => 2 * x";
    assert_eq!(witnesses(&answer(HYPOTHESES, &["pick", "8", "--param", double, "--search", "6"])), ["5"]);
    run(HYPOTHESES, &["pick", "8", "--param", double, "--search", "5"])
        .exits(3)
        .says("`exists k. 8 < f(k)`; `--search` raises");
    let turns = answer(HYPOTHESES, &["side", "--param", "f=fun x => x", "--search", "1e18"]);
    assert_includes(&turns, &json!({ "witnesses": [{ "value": "4" }], "choices": ["right"] }));
    run(HYPOTHESES, &["bounded", "--param", double, "--search", "9"]).exits(2).says("`--search` cannot realize");
    let bounded = "theorem t : forall n. (exists c. forall x. x * n <= c) -> true := fun n, _ => trivial;";
    run(bounded, &["t", "0", "--search", "9"]).exits(2).says(": exists c. forall x. x * n <= c");
}

#[test]
fn parameters_may_be_formulas_and_may_use_one_another() {
    let source = "param P(Nat): Prop; param c: Nat; param f(Nat): Nat;
        theorem t : P(f(0)) -> exists x. P(x) := fun it => (f(0), it);";
    let words = ["t", "--param", "P=fun n => exists r <= n. r * r = n", "--param", "f=fun x => c * c"];
    assert_eq!(witnesses(&answer(source, &[&words[..], &["--param", "c=6"]].concat())), ["36", "6"]);
    run(source, &words).exits(2).says("the parameter `c` needs a value");
    run(source, &[&words[..], &["--param", "c=f(1)"]].concat()).exits(1).says("depends on `f` itself");
    run(source, &[&words[..], &["--param", "c=6", "--param", "d=1"]].concat())
        .exits(2)
        .says("there is no parameter `d`");
}

#[test]
fn a_limit_stops_a_run_and_names_its_flag() {
    let source = "param f(Nat): Nat; theorem t : forall n. exists m. m = f(n) := induction { 0 => (f(0), refl), S(n), (m, _) => if _ : m = 7 then (f(n + 1), refl) else (f(n + 1), refl) };";
    let scratch = Scratch::new();
    scratch.write("a.hae", source).write("b.hae", guessing("have _ := small(7)"));
    for engine in ["fast", "reference"] {
        let run = |words: &[&str]| scratch.hae(&[&["run", "--engine", engine], words].concat());
        run(&["a.hae", "t", "10^12", "--param", "f=fun x => x", "--max-steps", "50000"]).exits(3).says("--max-steps");
        run(&["a.hae", "t", "1", "--param", "f=fun x => 2^(2^40 + x)"]).exits(3).says("--max-number-bits");
        run(&["b.hae", "t", "--max-backtracks", "0"]).exits(3).says("--max-backtracks");
        run(&["b.hae", "t", "--max-backtracks", "1"]).exits(0);
    }
}

#[test]
fn a_deep_value_is_built_printed_and_dropped() {
    let source = "data List = nil | cons(Nat, List);
        def ones(n): List := match n { 0 => nil, S(m) => cons(1, ones(m)) };
        theorem t : forall n. exists l: List. l = ones(n) := fun n => (ones(n), refl);";
    assert_eq!(witnesses(&answer(source, &["t", "200000"]))[0].len(), "cons(1, )".len() * 200_000 + "nil".len());
}

#[test]
fn the_text_shows_the_rounds_the_witnesses_and_the_status() {
    let words =
        ["run", "tests/cases/accept/minimum.hae", "minimum", "--param", "f=fun x => 9 - x", "--ask", "4", "--trace"];
    let text = hae_tests::hae(&words).exits(0).stdout;
    let expected = "\
round  candidate  guess that failed    counterexample
    1  x = 0      forall y. 9 <= f(y)  4
    2  x = 4      (none)

x = 4
The answer is provisional, after 1 backtrack:";
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn witnesses_of_one_name_are_numbered_in_the_text_alone() {
    let scratch = hae_tests::Scratch::new();
    scratch.write("a.hae", r"theorem t : (exists k. k = 3) /\ exists j, k. k = 5 := ((3, refl), 4, 5, refl);");
    for command in ["run", "normalize"] {
        assert!(scratch.hae(&[command, "a.hae", "t"]).exits(0).stdout.starts_with("k#1 = 3\nj = 4\nk#2 = 5\n"));
        let names = json!([{ "name": "k" }, { "name": "j" }, { "name": "k" }]);
        hae_tests::assert_includes(&scratch.hae(&[command, "a.hae", "t", "--json"]).json()["witnesses"], &names);
    }
    scratch.hae(&["run", "a.hae", "t", "--report", "r.html"]).exits(0);
    assert!(scratch.read("r.html").contains("k#1 = 3, j = 4, k#2 = 5"));
}
