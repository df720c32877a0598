//! `induct`: its witnesses, its failures and its limits. The goals that it must prove are in `tests/tactics/`.

use hae_tests::{Outcome, Scratch, check, command, execute};

fn check_briefly(source: &str) -> Outcome {
    execute(&mut command(&["check", "-", "--tactic-budget", "3e6", "--json"]), source.as_bytes())
}

#[test]
fn its_witnesses_run_and_normalise() {
    let scratch = Scratch::new();
    scratch.write(
        "a.hae",
        "import std.list;
         theorem halving(n) : exists q. n = 2 * q \\/ n = 2 * q + 1 := by induct;
         theorem splits(x, l: List, h: Member(x, l)) : exists a b: List. l = a ++ [x, ..b] := by induct;",
    );
    for command in ["run", "normalize"] {
        let printed = |call: &[&str]| scratch.hae(&[&[command, "a.hae"], call].concat()).exits(0).stdout;
        assert!(printed(&["halving", "41"]).starts_with("q = 20\n"));
        assert!(printed(&["splits", "5", "[3, 4, 5, 6]"]).starts_with("a = cons(3, cons(4, nil))\nb = cons(6, nil)\n"));
    }
}

#[test]
fn its_derivations_are_the_same_on_every_run() {
    let source = "import std.list;
                  theorem twice(l: List) : reverse(reverse(l)) = l := by induct;
                  theorem same(l: List) : list_sum(reverse(l)) = list_sum(l) := by induct;";
    let exported = || execute(&mut command(&["export", "-", "--to", "coq"]), source.as_bytes()).exits(0).stdout;
    assert!(exported() == exported());
}

#[test]
fn a_failure_names_a_lemma_that_is_enough() {
    let source = |premise: &str| {
        format!(
            "def steps(n) := match n {{ 0 => 0, S(m) => steps(m) + m * m % 4 / 2 }};
             theorem none(lemma: {premise}) : forall n. steps(n) = 0 := by induct;"
        )
    };
    let failure = execute(&mut command(&["check", "-", "--tactic-budget", "1e7"]), source("true").as_bytes());
    let failure = failure.exits(1).says("found no proof within its bounds").says("would close a case");
    let lemma = failure.stderr.lines().skip_while(|line| !line.contains("would close a case")).nth(1).unwrap();
    check(&source(lemma)).exits(0);
}

/// A hypothesis that is used may be tested, and this one is false.
#[test]
fn a_hypothesis_that_is_not_needed_is_not_used() {
    let source = "import std.list;
                  param f(Nat): Nat;
                  theorem t(l: List, zero: forall i. f(i) = 0) : length(map(f, l)) = length(l) := by induct;";
    let run = &mut command(&["run", "-", "t", "[1, 2]", "--param", "f=fun x => x", "--check-assumed"]);
    execute(run, source.as_bytes()).exits(0);
}

#[test]
fn it_uses_the_excluded_middle_only_in_a_classical_theorem() {
    let source = |keyword: &str| {
        format!("param P(Nat): Prop; {keyword} t(n) : P(0) -> ~P(n) -> exists i. P(i) /\\ ~P(i + 1) := by induct;")
    };
    check(&source("classical theorem")).exits(0);
    assert_eq!(check_briefly(&source("theorem")).json()["theorems"].as_array().unwrap().len(), 0);
}

#[test]
fn matches_on_different_sorts_are_not_cancelled() {
    let source = "data W = z | s(Nat) | more(W);
        def d(n) := match n { 0 => 0, S(m) => d(m) + 1 };
        theorem t(w: W, n) : (match w { z => 0, s(k) => 0, more(v) => d(n) / 500 }) = (match n { 0 => 0, S(k) => 0 }) :=
          by induct;";
    check_briefly(source).exits(1);
}

#[test]
fn running_out_of_budget_is_no_verdict() {
    let source = "theorem t : forall n. n < 2 ^ n := by induct;";
    check(source).exits(0);
    execute(&mut command(&["check", "-", "--tactic-budget", "100"]), source.as_bytes())
        .exits(3)
        .says("--tactic-budget");
}

/// The tests of small values pass here, so the search goes on to its end.
#[test]
fn a_goal_that_fails_only_at_large_values_is_not_proved() {
    let source = "def clip(n) := match n { 0 => 0, S(m) => if m = 500 then 0 else clip(m) + 1 };
                  theorem t : forall n. clip(n) = n := by induct;";
    assert_eq!(check_briefly(source).exits(1).json()["errors"][0]["counterexample"][0]["value"], "501");
}

/// Every equation between some small terms is proved if it holds on all short lists, and refuted if not.
#[test]
fn it_agrees_with_brute_force() {
    type Meaning = Box<dyn Fn(&[u8], &[u8]) -> Vec<u8>>;
    type Unary = fn(Vec<u8>) -> Vec<u8>;
    let unary: [(&str, Unary); 4] = [
        ("", |l| l),
        ("rev", |l| l.into_iter().rev().collect()),
        ("twice", |l| l.into_iter().flat_map(|x| [x, x]).collect()),
        ("positive", |l| l.into_iter().filter(|x| *x > 0).collect()),
    ];
    let mut terms: Vec<(String, Meaning)> = Vec::new();
    for (name, f) in unary {
        terms.push((format!("{name}(l ++ m)"), Box::new(move |l, m| f([l, m].concat()))));
        terms.push((format!("{name}(l) ++ {name}(m)"), Box::new(move |l, m| [f(l.into()), f(m.into())].concat())));
        terms.push((format!("{name}(m) ++ {name}(l)"), Box::new(move |l, m| [f(m.into()), f(l.into())].concat())));
        for (inner, g) in &unary[1..] {
            let g = *g;
            terms.push((format!("{name}({inner}(l))"), Box::new(move |l, _| f(g(l.into())))));
        }
    }
    let lists: Vec<Vec<u8>> =
        (0..4).flat_map(|n| (0..3u8.pow(n)).map(move |code| (0..n).map(|i| code / 3u8.pow(i) % 3).collect())).collect();
    let mut source = String::from(
        "import std.list;
         def rev(l: List): List := match l { [] => [], [x, ..r] => rev(r) ++ [x] };
         def twice(l: List): List := match l { [] => [], [x, ..r] => [x, x, ..twice(r)] };
         def positive(l: List): List := match l { [] => [], [0, ..r] => positive(r), [x, ..r] => [x, ..positive(r)] };\n",
    );
    let (mut true_ones, mut false_ones) = (Vec::new(), 0);
    for (i, (left, ours)) in terms.iter().enumerate() {
        for (j, (right, theirs)) in terms[..i].iter().enumerate() {
            source += &format!("theorem t_{i}_{j}(l m: List) : {left} = {right} := by induct;\n");
            match lists.iter().all(|l| lists.iter().all(|m| ours(l, m) == theirs(l, m))) {
                true => true_ones.push(format!("t_{i}_{j}")),
                false => false_ones += 1,
            }
        }
    }
    let report = check_briefly(&source).exits(1).json();
    let names = report["theorems"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
    assert_eq!(Vec::from_iter(names), true_ones);
    let refuted = report["errors"].as_array().unwrap().iter().filter(|error| error["counterexample"].is_array());
    assert_eq!((refuted.count(), true_ones.len() > 5), (false_ones, true));
}

#[test]
fn large_goals_end_with_a_verdict_or_a_limit() {
    let shared: String = (0..60).map(|i| format!("let x{} := pair(x{i}, x{i}) in ", i + 1)).collect();
    let goals = [
        // Its proof by unfolding is a graph of 80 steps, and a tree of 2 ^ 80.
        "forall n. same(n + 80) <= 80 + same(n)".to_owned(),
        "forall n. ack(4, 2) + n = n + ack(4, 2) + triangle(0)".to_owned(),
        "forall n. triangle(n) <= triangle(n + 1_000_000_000)".to_owned(),
        format!("forall x0. 0 <= ({shared} triangle(x60))"),
        "triangle(400_000) = 80_000_200_000".to_owned(),
        format!("forall x. {}triangle(x) < 1", String::from_iter((1..5_000).map(|i| format!("x < {i} -> ")))),
        format!("forall x. {}x{} <= triangle(x) + x", "triangle(".repeat(5_000), ") - x".repeat(5_000)),
    ];
    for goal in goals {
        let outcome = check_briefly(&format!(
            "def triangle(n) := match n {{ 0 => 0, S(m) => triangle(m) + n }};
             def pair(a, b) := triangle(a + b) + b;
             def same(n) := if n = 0 then 0 else if same(n - 1) = same(n - 1) then 1 else 0;
             def ack(m, n) := match m, n {{ 0, _ => n + 1, S(k), 0 => ack(k, 1), S(k), S(j) => ack(k, ack(m, j)) }};
             theorem t : {goal} := by induct;"
        ));
        for error in outcome.json()["errors"].as_array().unwrap() {
            assert!(
                ["tactic-failed", "tactic-limit"].contains(&error["code"].as_str().unwrap()),
                "{goal:.60}: {error}"
            );
        }
    }
}
