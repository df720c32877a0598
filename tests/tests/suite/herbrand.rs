//! `hae herbrand`

use hae_herbrand::{Error, Options, disjunction};
use hae_tests::{Outcome, Scratch, words};
use serde_json::Value;

const SOURCE: &str = r"import std.list;
    import std.nat;
    param f(Nat): Nat;
    param g(Nat): Nat;
    param P(Nat): Prop;
    pred Often(c) := forall n. exists m. n <= m /\ f(m) = c;

    theorem two_colours : (forall n. f(n) <= 1) -> exists x. f(x) <= f(g(x)) :=
      fun colours => by_contra never => by arith [never(0), never(g(0)), colours(0)];
    theorem descend : forall k, x. f(x) <= k -> exists m. forall y. f(m) <= f(y) := induction {
      0 => fun x, low => (x, by arith),
      S(k), ih => fun x, low => cases em(forall y. f(x) <= f(y)) { left(all) => (x, all), right(y, _) => ih(y, by arith) },
    };
    theorem along : forall k, start. f(start) <= k -> exists x. f(x) <= f(g(x)) :=
      fun k, start, low => { have (x, least) := descend(k, start, low); (x, least(g(x))) };
    theorem guess_in_a_function : exists x. forall y < 3. ~(f(y) < f(x) /\ x = 0) := cases em(forall y. f(0) <= f(y)) {
      left(all) => (0, fun y, _, (less, _) => by arith [all(y)]),
      right(z, lower) => (z, by arith),
    };
    theorem bounded_by : forall n. exists x. forall y < n. ~(f(y) < f(x) /\ x = 0) := fun n => cases em(forall y. f(0) <= f(y)) {
      left(all) => (0, fun y, _, (less, _) => by arith [all(y)]),
      right(z, lower) => (z, by arith),
    };
    classical theorem cells : (forall n. f(n) <= 1) -> exists i, j. i < j /\ f(i) = f(j) := fun colours => cases em(Often(0)) {
      left(often) => { have (i, _, one) := often(0); have (j, _, other) := often(i + 1); (i, j, by arith) },
      right(n, never) => (n, n + 1, by arith [never(n), never(n + 1), colours(n), colours(n + 1)]),
    };
    classical theorem drinker : exists x. P(x) -> P(g(x)) := cases em(forall y. P(y)) {
      left(all) => (0, fun _ => all(g(0))),
      right(x, sober) => (x, fun drinks => absurd(sober(drinks))),
    };
    theorem before : forall n. n = 0 \/ exists m. n = m + 1 := fun n => match n as h { 0 => left(h), S(m) => right(m, h) };
    theorem head : forall l: List. l != [] -> exists x, r: List. l = [x, ..r] :=
      fun l, some => match l as h { [] => absurd(some(h)), [x, ..r] => (x, r, h) };
    theorem swap : forall p: (Nat, Int). exists z: Int. z = p.2 := fun (a, b) => (b, refl);
    theorem again : forall n. exists x. x <= 3 := fun n =>
      if _ : n < 3 then (if _ : 5 < n then (0, by arith) else (1, by arith)) else if _ : n < 3 then (2, by arith) else (3, by arith);
    theorem search : (exists i < 3. f(i) = 0) -> exists j. f(j) = 0 := fun (i, _, zero) => (i, zero);
    theorem moved : forall a, b. a = b -> exists x. x = b + 1 /\ (f(x) = 0 -> f(b + 1) = 0) := fun a, b, same => {
      have h : exists x. x = a + 1 /\ (f(x) = 0 -> f(a + 1) = 0) := (a + 1, refl, fun zero => zero);
      rewrite <- same;
      h
    };
    theorem cases_of_arith : forall a, b, c. exists m. a <= m /\ b - c <= m /\ c % 7 <= m + 7 := fun a, b, c => (a + b, by arith);
    theorem lemma : forall l: List. exists m: List. reverse(m) = l := fun l => (reverse(l), reverse_reverse(l));
    theorem supplied : (forall x. exists y. x < f(y)) -> exists y. 5 < f(y) := fun all => all(5);";

fn herbrand(scratch: &Scratch, line: &str) -> Outcome {
    scratch.write("a.hae", SOURCE).hae(&words(&format!("herbrand a.hae {line}")))
}

fn instances(answer: &Value) -> Vec<String> {
    let values =
        |it: &Value| Vec::from_iter(it.as_array().unwrap().iter().map(|it| it["value"].as_str().unwrap())).join("; ");
    answer["instances"].as_array().unwrap().iter().map(values).collect()
}

#[test]
fn the_witnesses_are_listed_and_their_disjunction_is_proved() {
    let scratch = Scratch::new();
    for (call, expected) in [
        ("two_colours", &["0", "g(0)"][..]),
        ("two_colours --param 'g=fun x => x + 2'", &["0", "2"]),
        ("two_colours --param 'g=fun x => f(x) + 1'", &["0", "f(0) + 1"]),
        ("two_colours --param 'f=fun x => 1 - x' --param 'g=fun x => x + 1'", &["1"]),
        ("along 2", &["start", "g(start)", "g(g(start))"]),
        ("along 1 'g(7)'", &["g(7)", "g(g(7))"]),
        ("guess_in_a_function", &["1", "2", "0"]),
        ("cells", &["0; 1", "0; 2", "1; 2", "1; 3", "2; 3"]),
        ("drinker --param 'P=fun x => f(x) = 0'", &["0", "g(0)"]),
        ("before", &["", "n - 1"]),
        ("swap", &["p.2"]),
        ("again", &["1", "3"]),
        ("search", &["0", "1", "2"]),
        ("moved _ 4", &["a + 1"]),
        ("cases_of_arith", &["a + b"]),
        ("lemma '[f(0), 2]'", &["reverse(cons(f(0), cons(2, nil)))"]),
    ] {
        let answer = herbrand(&scratch, &format!("{call} --json --certificate c.hae")).exits(0).json();
        assert_eq!(instances(&answer), expected, "{call}");
        let checked = scratch.hae(&["check", "c.hae", "--json"]).exits(0).json();
        let last = checked["theorems"].as_array().unwrap().last().unwrap();
        assert_eq!(last["logic"], "HA", "{call}");
        assert!(call.starts_with("lemma") || last["statement"] == answer["statement"], "{call}: {last}");
        assert!(!scratch.read("c.hae").contains("induction"), "{call}");
    }
    assert_eq!(instances(&herbrand(&scratch, "head --json").exits(0).json()).len(), 1);
    assert!(herbrand(&scratch, "two_colours").exits(0).stdout.starts_with("`x` is one of `0`, `g(0)`\n"));
}

#[test]
fn an_induction_on_a_symbol_is_named_unless_it_may_be_kept() {
    let scratch = Scratch::new();
    for flag in ["", "--keep-inductions"] {
        let stopped = herbrand(&scratch, &format!("along {flag}")).exits(3).says("symbolic-induction");
        stopped.says("in `descend` is taken at `k`").says("a.hae:10:");
    }
    herbrand(&scratch, "lemma").exits(3).says("--keep-inductions");
    assert_eq!(instances(&herbrand(&scratch, "lemma --keep-inductions --json").exits(0).json()), ["reverse(l)"]);
}

#[test]
fn what_has_no_disjunction_is_refused() {
    let scratch = Scratch::new();
    herbrand(&scratch, "descend 1").exits(2).says("not-concrete").says("forall y. f(m) <= f(y)");
    herbrand(&scratch, "drinker").exits(2).says("not-concrete");
    herbrand(&scratch, "supplied").exits(3).says("nameless-witness").says("exists y. 5 < f(y)");
    herbrand(&scratch, "bounded_by").exits(3).says("nameless-witness");
    herbrand(&scratch, "along 1 5 --param 'f=fun x => x'").exits(1).says("cannot all hold");
    herbrand(&scratch, "along 1 2 3").exits(2).says("takes 2 arguments");
    herbrand(&scratch, "along 1 --param h=3").exits(2).says("no parameter `h`");
    herbrand(&scratch, "along 1 --param f=@a.hae").exits(2).says("table");
    herbrand(&scratch, "along 1 --param 'f=fun x => f(x)'").exits(1).says("itself");
    herbrand(&scratch, "along 10^9").exits(3).says("--max-steps");
    herbrand(&scratch, "along 1 --certificate a.hae").exits(2);
}

/// The kernel refuses a wrong disjunction, so a fault of the run shows as an error.
#[test]
fn generated_derivations_give_disjunctions_that_check() {
    let cases: u64 = std::env::var("HAE_CASES").map_or(400, |count| count.parse().unwrap());
    let options =
        Options { limits: hae_kernel::Limits { steps: 5_000_000, ..Default::default() }, keeps_inductions: false };
    let (mut proved, mut several, mut faults) = (0, 0, Vec::new());
    for (case, theorem) in (0..cases).filter_map(|case| Some((case, hae_fuzz::theorem(0, case)?))) {
        let values = Vec::from_iter(theorem.parameters().iter().map(hae_kernel::Parameter::as_value));
        match disjunction(&theorem, &values, &[], options) {
            Ok(found) => {
                assert!(!found.theorem.uses_excluded_middle());
                (proved, several) = (proved + 1, several + usize::from(found.instances.len() > 1));
            }
            Err(Error::Kernel(hae_kernel::Error::Limit(_))) => {}
            Err(error @ (Error::Kernel(_) | Error::Bug(_))) => faults.push(format!("case {case}: {error:?}")),
            Err(_) => {}
        }
    }
    assert!(faults.is_empty(), "{} faults among {proved}: {:.3000}", faults.len(), faults.join("\n"));
    assert!(proved > cases / 4 && several > 0, "{proved} disjunctions, {several} with several instances");
}
