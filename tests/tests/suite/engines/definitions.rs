//! What becomes of patterns, guards and mutual definitions in a program.

use hae_tests::{Scratch, assert_includes, hae, on_both_engines};
use serde_json::{Value, json};

const TARGETS: [&str; 5] = ["t", "haskell", "ocaml", "scheme", "rust"];
const RECURSION: &str = "tests/cases/definitions/accept/recursion.hae";

fn file(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    scratch
}

fn run(scratch: &Scratch, words: &[&str]) -> Value {
    on_both_engines(|engine| scratch.hae(&[&["run", "a.hae", "--json"], words, engine].concat())).exits(0).json()
}

#[test]
fn the_engines_agree_on_every_form() {
    let agreed = |words: &[&str]| {
        let call = ["run", "tests/cases/emitted/forms.hae", "--json"];
        on_both_engines(|engine| hae(&[&call[..], words, engine].concat())).exits(0).json()
    };
    let choice = "nested(some((-1, true)), both(-2, (3, false)))";
    let answer = agreed(&["forms", "[0, 0, 1, 2, 5, 0]", choice, "entry((1, true), some(-4), false)", "true", "300"]);
    for (position, value) in [
        (0, "(61, 202503, 337)"),
        (1, "cons(14, cons(3, cons(1, cons(300, nil))))"),
        (2, "cons((301, false), cons((1, true), nil))"),
        (4, "(true, entry((1, true), some(-4), false))"),
        (5, "true"),
    ] {
        assert_eq!(answer["witnesses"][position]["value"], value);
    }
    assert_includes(&agreed(&["learned", "3"]), &json!({ "witnesses": [{ "value": "false" }], "backtracks": 1 }));
}

#[test]
fn a_shared_arm_is_written_once() {
    let constructors = (0..20).map(|number| format!("k{number}{}", ["", "(Nat)", "(K, Int)"][number % 3]));
    let names: Vec<_> = (0..12).map(|level| format!("x{level}")).collect();
    let nested = names.iter().rfold("987".to_owned(), |rest, x| format!("match {x} {{ k3 => 0, _ => {rest} }}"));
    let scratch = file(&format!(
        "data K = {}; def deep({}: K) := {nested};
         def pairs(x y: K) := match x, y {{ k0, k0 => 1, k1(0), k3 | k6, k1(3) => 654, _, _ => deep({}) + 321 }};
         theorem t : forall x y: K. exists r, s: K. true :=
           fun x, y => match x {{ k1(n) => (n, y, trivial), _ => (pairs(x, y) + 432, x, trivial) }};",
        constructors.collect::<Vec<_>>().join(" | "),
        names.join(" "),
        ["x, y"; 6].join(", "),
    ));
    for target in TARGETS {
        let text = scratch.hae(&["extract", "a.hae", "t", "--to", target]).exits(0).stdout;
        assert!(["987", "321", "432"].iter().all(|arm| text.matches(arm).count() == 1), "{text}");
        assert!(text.lines().count() < 500 && !text.contains("memo"), "{text}");
        let text = scratch.hae(&["extract", "a.hae", "deep", "--to", target]).exits(0).stdout;
        assert!(!text.contains("fallback") && !text.contains("otherwise"), "{text}");
    }
    for (x, y, sum) in [("k2(k0, -1)", "k4(5)", "1740"), ("k6", "k1(3)", "1086"), ("k9", "k3", "753")] {
        assert_includes(&run(&scratch, &["t", x, y])["witnesses"], &json!([{ "value": sum }, { "value": x }]));
    }
}

#[test]
fn a_numeral_pattern_is_one_test_and_a_truth_value_needs_none() {
    let scratch = file(
        "def pick(n) := match n { 3 => 7, 5 => 8, _ => n };
         def less(m, n): Bool := m < n;
         def choose(b: Bool, c: Bool) := if b then 1 else if c = false then 2 else 3;",
    );
    let program = |name| scratch.hae(&["extract", "a.hae", name]).exits(0).stdout;
    let pick = program("pick");
    assert!(pick.contains("if n = 3 then 7") && pick.contains("if n = 5 then 8"), "{pick}");
    assert_eq!(pick.matches("if").count(), 2, "{pick}");
    assert_eq!(program("less").trim_end(), "def less(m: Nat, n: Nat): Bool := m < n");
    let choose = program("choose");
    assert!(choose.contains("if b then 1") && choose.contains("if c then 3"), "{choose}");
}

#[test]
fn a_proved_function_does_not_compute_its_measure() {
    for (engine, steps) in [("fast", "20000"), ("reference", "1000000")] {
        let call = ["run", RECURSION, "woven", "2000", "--engine", engine, "--max-steps", steps, "--json"];
        assert_eq!(hae(&call).exits(0).json()["witnesses"][0]["value"], "4002000");
    }
    let text = hae(&["extract", RECURSION, "quicksort"]).exits(0).stdout;
    assert!(!text.contains("length"), "{text}");
}

#[test]
fn only_calls_that_may_overlap_are_memoised() {
    let is_memoised = |file, name| hae(&["extract", file, name]).exits(0).stdout.contains("memoised");
    for name in ["weave", "quicksort", "ack", "ack'", "odd"] {
        assert!(!is_memoised(RECURSION, name), "{name}");
    }
    assert!(is_memoised("tests/cases/definitions/accept/patterns.hae", "fib"));

    // `steps`, `ends` and `ways` take 2^60 calls if they forget.
    let scratch = file(
        "data List = nil | cons(Nat, List);
         def size(l: List) := match l { [] => 0, [_, ..r] => size(r) + 1 };
         def upto(n): List := match n { 0 => [], S(m) => [m, ..upto(m)] };
         def past(n, l: List): List := match n, l { S(m), [_, ..r] => past(m, r), _, _ => l };
         def front(l: List): List := match l { [] | [_] => [], [x, ..r] => [x, ..front(r)] };
         def steps(l: List) decreasing size(l) := if size(l) < 2 then 1 else steps(past(1, l)) + steps(past(2, l));
         def ends(l: List) decreasing size(l) := match l { [] => 1, [_, ..r] => ends(r) + ends(front(l)) };
         def back(l: List): List := match l { [] | [_] => [], [x, ..r] => [x, ..back(r)] };
         def ways(l: List) decreasing size(l) := if l = [] then 1 else ways(front(l)) + ways(back(l));
         data Tree = leaf | node(Tree, Tree);
         def mirrors(a b: Tree): Bool :=
           match a, b { leaf, leaf => true, node(p, q), node(r, s) => mirrors(s, p) /\\ mirrors(q, r), _, _ => false };",
    );
    assert!(!scratch.hae(&["extract", "a.hae", "mirrors"]).exits(0).stdout.contains("memoised"));
    let power = "1152921504606846976";
    for (term, value) in
        [("steps(upto(90))", "4660046610375530309"), ("ends(upto(60))", power), ("ways(upto(60))", power)]
    {
        assert_eq!(scratch.hae(&["eval", "a.hae", term, "--max-steps", "10000000"]).exits(0).stdout.trim(), value);
    }
}

#[test]
fn the_members_of_a_mutual_definition_are_functions_of_their_own() {
    let text = hae(&["extract", RECURSION, "odd"]).exits(0).stdout;
    let expected = "def even(n: Nat): Bool :=\n  if n = 0 then true\n  else odd(n - 1)\n\n\
        def odd(n: Nat): Bool :=\n  if n = 0 then false\n  else even(n - 1)";
    assert_eq!(text.trim_end(), expected);
}

#[test]
fn a_guard_that_fails_is_warned_of_once_for_each_call() {
    let scratch = file(
        "def product(i, n) decreasing n - i := if n < i then 1 else i * product(i + 1, n);
         def zig(m, n) decreasing (m, n) := match m, n { 0, _ => 5, S(i), 0 => zig(i, 2), _, S(j) => 1 + zig(m, j) + zig(m, n + 1) };
         def ping(k) decreasing k := if k = 0 then 0 else pong(k, true).1
         and pong(j, b: Bool): (Nat, Bool) decreasing j := (ping(j - 1) + 1, b);
         theorem t : forall n. exists a, b, c. true := fun n => (product(1, n) + product(2, n), zig(1, 1), ping(n), trivial);",
    );
    let failed = |object: &Value| -> Vec<Value> {
        object["warnings"].as_array().unwrap().iter().filter(|it| it["code"] == "failed-guard").cloned().collect()
    };
    let answer = run(&scratch, &["t", "5"]);
    assert_includes(&answer["witnesses"], &json!([{ "value": "0" }, { "value": "6" }, { "value": "0" }]));
    let expected = [
        ("`pong(k, true)` in `ping` did not lower the measure, so it gave `(0, false)`", "k = 5"),
        ("`product(i + 1, n)` in `product` did not lower the measure, so it gave `0`", "i = 5, n = 5"),
        ("`zig(m, n + 1)` in `zig` did not lower the measure, so it gave `0`", "m = 1, n = 1"),
    ];
    let expected = expected.map(|(call, values)| {
        json!({ "message": format!("the call {call}"), "notes": [format!("the first time was where {values}")] })
    });
    assert_includes(&failed(&answer).into(), &expected.into_iter().collect());

    assert_eq!(scratch.hae(&["eval", "a.hae", "product(1, 5)"]).exits(0).says("warning[failed-guard]").stdout, "0\n");
    assert!(failed(&scratch.hae(&["eval", "a.hae", "product(6, 5)", "--json"]).exits(0).json()).is_empty());
    scratch.hae(&["eval", "a.hae", "product(1, 5)", "--deny-warnings"]).exits(1).says("denied-warning");
}

#[test]
fn a_state_tells_a_claim_from_the_same_at_other_sorts() {
    let scratch = file(
        "param A: Sort; data List(A) = nil | cons(A, List(A));
         def size(l: List(A)) := match l { [] => 0, [_, ..r] => size(r) + 1 };
         def copies(n, x: A): List(A) := match n { 0 => [], S(m) => [x, ..copies(m, x)] };
         theorem t : forall x: A. exists r. true := fun x => cases em(forall y. size(copies(y, x)) < 2) {
           left(all) => { have fifth := all(5); (0, trivial) },
           right(_) => (1, trivial),
         };",
    );
    let call = |sort| scratch.hae(&["run", "a.hae", "t", "1", "--param", sort, "--state", "state.json", "--json"]);
    assert_eq!(call("A=Int").exits(0).json()["backtracks"], 1);
    assert!(scratch.read("state.json").contains(" at copies[Int], size[Int]\""), "{}", scratch.read("state.json"));
    assert_eq!(call("A=Int").exits(0).json()["backtracks"], 0);
    call("A=Nat").exits(1).says("copies[Int]");
}
