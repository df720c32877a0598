//! One mistake gives one error, at the wrong step, with a hint that says what to do.

use hae_elab::{Checker, NoFiles, Options, Source};
use hae_kernel::Limits;

use crate::{check, faults, theorem_names};

const PRELUDE: &str =
    "data List = nil | cons(Nat, List); param P(Nat): Prop; param f(Nat): Nat; def twice(n) := f(f(n));
    theorem le_trans : forall a, b, c. a <= b -> b <= c -> a <= c := by arith;\n";

/// A text, the code of its error, the text that the error marks, and some words of its explanation.
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("def a := twise(1);", "unknown-name", "twise", "did you mean `twice`?"),
    ("def a := later; def later := 1;", "unknown-name", "later", "further down"),
    ("theorem t : true := arith;", "unknown-name", "arith", "`by arith`"),
    ("theorem t : true := by arit;", "unknown-tactic", "arit", "did you mean `arith`?"),
    ("data A = b | b;", "duplicate-name", "b", "already declared"),
    ("def a(n, z: Int): Int := z + n;", "wrong-sort", "n", "`int(n)`"),
    ("pred A(a, b: Int) := a < b;", "wrong-sort", "b", "`a b: Int`"),
    ("def a(z: Int) := z;", "wrong-sort", "z", "write `: Int`"),
    ("def a(n) := exists m. n < m;", "not-decidable", "exists m. n < m", "`pred a`"),
    ("pred A := nil < nil;", "wrong-sort", "nil", "needs numbers"),
    ("pred A := forall x: Prop. x;", "wrong-sort", "Prop", "first order"),
    ("def a := twice(1, 2);", "argument-count", "twice(1, 2)", "takes 1 argument"),
    ("def a := twice[f := fun x, y => x](1);", "argument-count", "fun x, y => x", "param f(Nat): Nat"),
    ("def a := twice[P := fun x => true](1);", "unknown-parameter", "P", "does not depend"),
    ("def a := twice[f := S, f := S](1);", "duplicate-name", "f", "two values"),
    ("def a(n) decreasing n := a[f := S](n - 1) + f(0);", "bad-recursion", "a[f := S](n - 1)", "instantiate itself"),
    ("def a(n) := match n { 0 => 0, S(m) => let u := a(n) in 0 };", "not-structural", "a(n)", "decreasing"),
    ("def a(n) := match n { 0 => 0, 0 => 1, _ => 2 };", "bad-pattern", "0", "already a case"),
    ("def a(l: List) := match l { nil => 0, cons(x) => x };", "bad-pattern", "cons(x)", "2 fields"),
    ("def a(l: List) := match l { nill => 0, _ => 1 };", "bad-pattern", "nill", "did you mean `nil`?"),
    ("theorem t : forall z: Int. true := induction { _ => trivial };", "wrong-sort", "induction", "no constructors"),
    ("theorem t : true /\\ true -> true := fun h => h.3;", "wrong-fact", "h.3", "`.2.2`"),
    ("theorem t : true := sorry;", "unknown-name", "sorry", "write `?`"),
    ("theorem t : true := by admit;", "unknown-tactic", "admit", "write `?`"),
    ("theorem t : forall x. x = 0 -> 0 = x := fun x, h => h;", "mismatch", "h", "`symm(…)`"),
    (
        "theorem t : (forall x. P(x) -> P(f(x) + 1) /\\ x < twice(x)) -> forall y. P(y) -> P(f(y) + 2) /\\ y < f(f(y)) := fun h => h;",
        "mismatch",
        "h",
        "where the goal has `P(f(y) + 2)`, this has `P(f(y) + 1)`",
    ),
    ("theorem t : P(0) /\\ P(1) -> P(1) := fun h => h;", "mismatch", "h", "`.2`"),
    ("theorem t : P(0) -> P(0) := fun h, extra => h;", "wrong-goal", "extra", "the goal is `P(0)`"),
    ("theorem t : P(0) -> P(0) := fun h => h(h);", "wrong-fact", "h", "the fact is `P(0)`"),
    ("theorem t : true \\/ true -> true := fun (a, b) => a;", "wrong-fact", "a, b", "`cases`"),
    ("theorem t : true \\/ true -> true := fun h => cases h { left(a) => a };", "missing-case", "cases h", "`right`"),
    ("theorem t : true /\\ true := (trivial, trivial, trivial);", "wrong-goal", "trivial, trivial", "2 parts left"),
    ("theorem t : 1 <= 2 := le_trans(P);", "argument-count", "P", "takes 1 argument"),
    ("theorem t(a, b, h: a < b) : a <= b := by arith only [];", "tactic-failed", "by arith only []", "a <= b"),
    ("theorem t(x, h: x = 0) : P(x) := { rewrite <- h; ? };", "nothing-to-rewrite", "h", "leave out `<-`"),
    ("def a := let g(x) := x in g(1);", "wrong-kind", "g", "`def`"),
    (
        "def total(l: List, sum) := match l { nil => sum, cons(x, rest) => total(rest, sum + x) };
         theorem t(l: List, sum) : sum <= total(l, sum) := induction l { nil => by arith, _ => by arith };",
        "tactic-failed",
        "by arith",
        "write `induction l generalizing sum`",
    ),
    ("theorem t : 1 <= 3 := le_trans(_, _, _, by arith, by arith);", "cannot-infer", "_", "term for `b`"),
    ("theorem t : 1 = 3 := le_trans(_, _, _, ?, ?);", "mismatch", "le_trans(_, _, _, ?, ?)", "`?a <= ?c`"),
    ("theorem t : true := { have h := by arith; h };", "needs-goal", "by arith", "state the formula"),
    (
        "theorem t : (exists x. P(x)) -> true := fun e => { have h := { have (x, p) := e; p }; trivial };",
        "needs-goal",
        "p",
        "`x`",
    ),
    (
        "theorem t : forall n. true := induction { 0 => trivial, S(n) => trivial };",
        "bad-pattern",
        "S(n)",
        "1 induction hypothesis",
    ),
    (
        "theorem t : forall n. true := fun n => induction { 0 => trivial, S(n), ih => ih };",
        "wrong-goal",
        "induction",
        "`induction x",
    ),
    (
        "theorem t : forall x. 0 = x -> P(x) := fun x, h => { rewrite h; ? };",
        "nothing-to-rewrite",
        "h",
        "`rewrite <- …;`",
    ),
    ("theorem t : 1 < 1 := calc { 1 < 2 := compute; _ > 1 := compute; };", "bad-calc", "_ > 1", "up and down"),
    ("theorem t : 1 < 4 := calc { 1 < 2 := compute; 3 < 4 := compute; };", "bad-calc", "3", "ends at `2`"),
    ("theorem t : 2 * 3 < 5 := compute;", "false", "compute", "computes to 6 < 5"),
    ("theorem t : true := { have h := em(P(0)); trivial };", "not-decidable", "P(0)", "`classical theorem`"),
    ("theorem t : true /\\ 1 = 2 /\\ 2 < 3 := (trivial, refl, by arith);", "mismatch", "refl", "`1` and `2`"),
];

#[test]
fn each_mistake_gives_one_error_that_explains_it() {
    for (text, code, marked, words) in MISTAKES {
        let module = check(&format!("{PRELUDE}{text}"));
        assert_eq!(faults(&module), [(*code, (*marked).to_owned())], "{text}");
        let error = module.diagnostics().remove(0);
        let all = format!("{} {} {}", error.message, error.notes.join(" "), error.help.unwrap_or_default());
        assert!(all.contains(words), "{text}\n{all}");
        assert_eq!(theorem_names(&module), ["le_trans"]);
    }
}

#[test]
fn every_wrong_step_is_reported_once() {
    let module = check(&format!(
        "{PRELUDE} data Day = mon | tue | wed;
         theorem both : f(0) = f(0) -> true -> true := fun _, h => h;
         theorem t(d: Day) : 1 = 2 /\\ true /\\ true := {{
           have h : 1 < 1 := compute;
           (match d {{ mon => ?, _ => refl }}, both(by ring, h), both(trivial, unknown))
         }};"
    ));
    let marked: Vec<String> = faults(&module).into_iter().map(|(_, text)| text).collect();
    assert_eq!(marked, ["compute", "?", "refl", "h", "trivial", "unknown"]);
}

#[test]
fn what_rests_on_an_error_adds_none() {
    let module = check(
        "def bad := unknown; data Broken = b(; theorem wrong : 1 = 2 := refl;
         def a := bad + 1; def c: Broken := b(1); theorem t : a = a := refl; theorem u : 2 = 1 := symm(wrong);
         theorem fine : true := trivial;",
    );
    assert_eq!(
        faults(&module).iter().map(|(code, _)| *code).collect::<Vec<_>>(),
        ["unknown-name", "syntax", "mismatch"]
    );
    assert_eq!(theorem_names(&module), ["fine"]);
}

#[test]
fn every_hole_shows_its_sequent_and_proves_nothing() {
    let module = check(
        "theorem open : forall n. 0 < n /\\ n < 9 -> 1 <= n /\\ n != 9 := fun n, (low, high) => { let m := n + 1; (?, ?) };
         theorem user : 1 <= 2 := open(2, compute).1;",
    );
    let holes = module.diagnostics();
    assert_eq!(holes.len(), 2);
    assert_eq!(holes[1].notes, ["n: Nat", "m := n + 1", "low : 0 < n", "high : n < 9", "goal: n != 9"]);
    assert!(theorem_names(&module).is_empty());
}

#[test]
fn a_limit_is_not_a_verdict() {
    let options =
        Options { limits: Limits { steps: 100_000, ..Limits::default() }, tactic_budget: 1, ..Options::default() };
    for (text, code, marked, flag) in [
        (
            "theorem t : true /\\ forall n < 10 ^ 9. n = n := (trivial, compute);",
            "step-limit",
            "compute",
            "--max-steps",
        ),
        ("theorem t : 2 ^ 2 ^ 40 = 0 := refl;", "number-limit", "refl", "--max-number-bits"),
        ("theorem t : forall a, b. a < b -> a <= b := by arith;", "tactic-limit", "by arith", "--tactic-budget"),
    ] {
        let module = Checker::new(options.clone()).check(Source::new("main.hae", text), &NoFiles);
        assert_eq!(faults(&module), [(code, marked.to_owned())]);
        let limit = module.diagnostics().remove(0);
        assert!(limit.is_limit && limit.help.unwrap().contains(flag));
    }
}
