//! Tables of results are on where calls repeat, and cost little where they do not.

use hae_tests::{Scratch, hae};

const RECURRENCES: &str = "data List = nil | cons(Nat, List);
    def upto(n): List := match n { 0 => nil, S(m) => cons(m, upto(m)) };
    def first(l: List) := match l { nil => 0, cons(x, _) => x };
    def tak(fuel, x, y, z) := match fuel {
      0 => z,
      S(k) => if y < x then tak(k, tak(k, x - 1, y, z), tak(k, y - 1, z, x), tak(k, z - 1, x, y)) else z,
    };
    def carrying(l: List, n) decreasing n := if n < 2 then first(l) else carrying(l, n - 1) + carrying(l, n - 2);
    def shifted(l: List, k): List := match l { nil => nil, cons(x, r) => cons(x + k, shifted(r, k)) };
    def copying(l: List, n) decreasing n := if n < 2 then first(l) else copying(shifted(l, 0), n - 1) + copying(l, n - 2);
    def rows(n): List decreasing n := if n < 2 then upto(30000) else shifted(rows(n - 1), first(rows(n - 2)));
    def cycling(n, k) := match n { 0 => k, S(m) => (cycling(m, 2 * k % 5003) + cycling(m, (2 * k + 1) % 5003)) % 1000 };
    def skipping(l: List) := match l { nil => 1, cons(_, r) => match r { nil => 1, cons(_, s) => skipping(r) + skipping(s) } };
    def forking(n, total) := match n {
      0 => total,
      S(m) => if n = 3 then forking(m, total) + forking(m, total + 1) else forking(m, total + 1),
    };
    def paths(n, k, step) := match n { 0 => 1, S(m) => paths(m, k * step, step) + paths(m, k * step + 1, step) };
    def subsets(l: List, room) := match l {
      nil => 1,
      cons(x, r) => subsets(r, room) + (if room < x then 0 else subsets(r, room - x)),
    };";

#[track_caller]
fn within(steps: &str, term: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("a.hae", RECURRENCES);
    scratch.hae(&["eval", "a.hae", term, "--max-steps", steps]).exits(0).stdout.trim().to_owned()
}

#[test]
fn calls_that_repeat_take_polynomial_time() {
    assert_eq!(within("1e6", "tak(200, 36, 24, 12)"), "13");
    assert_eq!(within("1e5", "paths(100, 0, 1) = 2 ^ 100"), "true");
    assert_eq!(within("1e6", "subsets(upto(60), 1770) = 2 ^ 60"), "true");
    assert_eq!(within("1e4", "skipping(upto(90))"), "4660046610375530309");
}

/// With a step of 2 no call repeats, and with 1 nearly all do.
#[test]
fn a_table_that_has_been_switched_off_comes_back_on() {
    assert_eq!(within("2e7", "paths(20, 1, 2) + paths(100, 0, 1) = 2 ^ 20 + 2 ^ 100"), "true");
    assert_eq!(within("1e8", "cycling(30, 1) < 1000"), "true");
}

#[test]
fn a_large_argument_does_not_keep_a_table_off() {
    assert_eq!(within("1e5", "carrying(upto(30000), 90) / 29999"), "4660046610375530309");
    assert_eq!(within("2e7", "copying(upto(300), 90) / 299"), "4660046610375530309");
    assert_eq!(within("2e8", "copying(upto(3000), 90) / 2999"), "4660046610375530309");
}

#[test]
fn a_large_result_does_not_keep_a_table_off() {
    assert_eq!(within("2e6", "first(rows(30)) / 29999"), "1346269");
}

#[test]
fn calls_that_never_repeat_take_little_memory() {
    let scratch = Scratch::new();
    scratch.write("a.hae", RECURRENCES);
    assert_eq!(
        scratch.hae(&["eval", "a.hae", "forking(5000000, 0)", "--max-memory", "48M"]).exits(0).stdout,
        "9999999\n"
    );
    assert_eq!(
        hae(&["eval", "bench/programs/queens.hae", "main(11)", "--max-memory", "24M"]).exits(0).stdout,
        "2680\n"
    );
}

#[test]
fn a_generalised_hypothesis_that_is_used_twice_is_memoised() {
    let source = "data List = nil | cons(Nat, List);
        def upto(n): List := match n { 0 => nil, S(m) => cons(m, upto(m)) };
        theorem on_number : forall n, k. exists c. true := induction {
          0 => fun k => (1, trivial),
          S(n), ih => fun k => { have (a, _) := ih(k); have (b, _) := ih(k + 1); (a + b, trivial) },
        };
        theorem on_list : forall l: List, k: Nat. exists c. true := induction {
          nil => fun k => (k - k + 1, trivial),
          cons(_, _), ih => fun k => { have (a, _) := ih(k); have (b, _) := ih(k + 1); (a + b, trivial) },
        };";
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    for (theorem, argument) in [("on_number", "64"), ("on_list", "upto(64)")] {
        assert!(scratch.hae(&["extract", "a.hae", theorem]).exits(0).stdout.contains("memoised def"));
        let report =
            scratch.hae(&["run", "a.hae", theorem, argument, "0", "--json", "--max-steps", "1e5"]).exits(0).json();
        assert_eq!(report["witnesses"][0]["value"], "18446744073709551616");
    }
}
