//! Termination: what is accepted, what is said of the rest, and that an accepted function is the one that was written.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;

use hae_tests::{Outcome, assert_includes, check, command, execute, hae, sources};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

fn says(source: &str, status: i32) -> Outcome {
    execute(&mut command(&["check", "-"]), source.as_bytes()).exits(status)
}

/// The code of each error or warning, with the column at which it begins.
fn places(source: &str, list: &str) -> Vec<(String, usize)> {
    let place = |it: &Value| (it["code"].as_str().unwrap().to_owned(), it["column"].as_u64().unwrap() as usize - 1);
    check(source).json()[list].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn the_examples_check_without_a_warning() {
    for file in sources("tests/recursion") {
        hae(&["check".as_ref(), file.as_os_str(), "--deny-warnings".as_ref()]).exits(0);
    }
}

#[test]
fn the_error_is_at_the_call_that_does_not_descend() {
    for (source, call) in [
        ("def f(n) := if n < 9 then f(n - 1) else f(n - 1) + 1;", "f(n - 1) else"),
        ("def f(n) := if 0 < n then f(n - 1) else f(n - 1) + 1;", "f(n - 1) + 1"),
        ("def f(n) := match n { S(m) => f(m), 0 => f(n) };", "f(n) }"),
        ("def f(n) := if n <= 1 then 0 else if n % 2 = 0 then f(n / 2) else f(3 * n + 1);", "f(3 *"),
        ("def f(i, n) := if i = n then 0 else f(i + 1, n);", "f(i + 1"),
        ("def f(z: Int) := if z = 0 then 0 else f(z - 1);", "f(z - 1"),
        ("def f(n): Bool := f(n - 1) \\/ n = 0;", "f(n - 1"),
        ("def f(n): Bool := forall i <= n. f(i);", "f(i)"),
        ("def try(g: Nat -> Nat) := g(7); def f(n) := try(fun i => f(i));", "f(i)"),
        ("def f(n) := if n = 0 then 0 else g(n - 1) and g(n): Nat := g(n);", "g(n);"),
    ] {
        assert_eq!(places(source, "errors"), [("not-structural".into(), source.find(call).unwrap())], "{source}");
    }
}

#[test]
fn a_wrong_measure_gets_a_warning_with_values() {
    let source = "def f(m, n) decreasing m := if m = 0 then n else if n = 0 then f(m - 1, 1) else f(m, n - 1);";
    assert_eq!(places(source, "warnings"), [("unproved-descent".into(), source.find("f(m, n - 1)").unwrap())]);
    says(source, 0).says("does not drop").says("at m = 1, n = 1 it goes from 1 to 1");
    says("def f(n) decreasing n := if n = 500 then f(n + 1) else 0;", 0).says("at n = 500 it goes from 500 to 501");
    says("def f(a, b) decreasing (b, a) := if a = 0 then 0 else f(a - 1, a);", 0).says("from (0, 1) to (1, 0)");
    says("def f(a) decreasing a := g(a) and g(b) decreasing b := 0;", 0).says("at a = 0 it");
}

#[test]
fn a_measure_that_only_lacks_a_proof_is_not_called_wrong() {
    let source = "def half(n) := match n { m + 2 => half(m) + 1, _ => 0 };
                  def f(n) decreasing n := if n = 0 then 0 else f(half(n));";
    says(source, 0).says("is not proved to drop").says("by auto [facts]");
    says(&format!("{source} theorem t(n) : f(n) = 0 := induction f(n) {{ _ => by arith }};"), 1)
        .says("not proved to descend");
}

#[test]
fn a_named_tactic_has_to_succeed() {
    says("def f(n) decreasing n by arith := f(n + 1);", 1).says("tactic-failed").says("n + 1 < n");
    says("def f(n) decreasing n by ring := if n = 0 then 0 else f(n - 1);", 1).says("`ring` proves only");
    says("def f(n) decreasing n by arith [(? : false)] := f(n);", 1).says("hole");
    says("def f(n) decreasing n by arith := 0 and g(n) decreasing n by auto := 0;", 1).says("one tactic");
}

#[test]
fn guards_that_can_fail_stay_in_the_equation() {
    for proof in ["unfold f(n)", "by arith [f]", "by simp [f]", "by auto [f]"] {
        let source = format!("def f(n) decreasing n := f(n) + 1; theorem t(n) : f(n) = f(n) + 1 := {proof};");
        assert_ne!(check(&source).status, 0, "{proof}");
    }
}

#[test]
fn a_mistake_in_an_induction_is_named() {
    let definitions = "def f(m, n) := match m { 0 => n, S(k) => f(k, n) + f(k, 0) };
                       def g(n) := match n { 0 => 0, S(k) => h(k, k) } and h(a, b) := g(a);";
    for (proof, message) in [
        ("induction f(x, 1) { _ => trivial }", "`1` is not a variable"),
        ("induction f(x, x) { _ => trivial }", "`x` is given twice"),
        ("induction S(x) { _ => trivial }", "is not a call of a `def`"),
        ("induction f(x, y) { 0, _ => trivial }", "there is no case for"),
        ("induction f(x, y) { _, 0 => trivial, _ => trivial }", "does not tell these cases apart"),
        ("induction f(x, y) { 0, _ => trivial, S(k), _, ih => trivial }", "has 2 recursive calls, but this names 1"),
        ("induction g(x) { _ => trivial }", "take different arguments"),
    ] {
        says(&format!("{definitions} theorem t(x, y) : true := {proof};"), 1).says(message);
    }
}

#[test]
fn no_message_shows_an_encoding() {
    let source = "def f(m, n) := match m / 2, n / 2 { 0, 0 => 0, _, _ => f(m / 2, n / 2) + 1 };
                  def even(n): Bool := n = 0 \\/ odd(n - 1) and odd(n): Bool := 0 < n /\\ even(n - 1);
                  theorem a(m, n) : f(m, n) = 0 := induction f(m, n) { _ => ? };
                  theorem b(m, n) : f(m, n) = 0 := by arith [f];
                  theorem c(n) : even(n) := by simp [even];
                  theorem d(n) : even(n) := induction even(n) { _ => by auto };
                  def g(n) := if forall i. g(n) = i then 0 else 1;";
    let printed = says(source, 1).stderr;
    for encoding in ["fails", "gives(", "Attempt", "even_and_odd", "even_group", "which"] {
        let lines = printed.lines().filter(|line| !line.contains("which `"));
        assert!(lines.clone().all(|line| !line.contains(encoding)), "{encoding} in\n{printed}");
    }
    assert!(!printed.contains("(n, 0)"), "{printed}");
}

#[test]
fn a_program_from_an_induction_takes_linear_steps() {
    let source = "import std.list;
        def upto(i, n): List := if n < i then [] else [i, ..upto(i + 1, n)];
        def weave(l m: List): List := match l { [] => m, [x, ..r] => [x, ..weave(m, r)] };
        theorem counted(l m: List) : exists k. k = length(l) + length(m) := induction weave(l, m) {
          [], _ => (length(m), refl),
          [x, ..r], _, (k, h) => (k + 1, by arith),
        };
        theorem main(n) : exists k. k = length(upto(1, n)) + length(upto(1, n)) := counted(upto(1, n), upto(1, n));";
    let run = &mut command(&["run", "-", "main", "20000", "--max-steps", "5000000", "--json"]);
    assert_includes(&execute(run, source.as_bytes()).exits(0).json(), &json!({ "witnesses": [{ "value": "40000" }] }));
}

/// A term in the arguments `x` and `y`.
#[derive(Clone, Debug)]
enum Term {
    Variable(usize),
    Numeral(u64),
    Operation(char, Box<[Term; 2]>),
    /// Of the function with this number. Its result is taken modulo 4, so values stay small.
    Call(usize, Box<[Term; 2]>),
    If(Box<(Test, Term, Term)>),
    /// `let x := value in body`, or the same for `y`.
    Let(usize, Box<[Term; 2]>),
    /// `match x, y { 0, 0 => first, 1, S(y) => second, _, _ => third }`
    Both(Box<[Term; 3]>),
    /// `match x { 0 => first, S(x) => second }`, or the same for `y`.
    Match(usize, Box<[Term; 2]>),
}

#[derive(Clone, Debug)]
enum Test {
    Less(Term, Term),
    Equal(Term, Term),
    Connective(&'static str, Box<[Test; 2]>),
}

const VARIABLES: [&str; 2] = ["x", "y"];

fn term(functions: usize) -> impl Strategy<Value = Term> {
    let variable = || (0..2usize).prop_map(Term::Variable);
    let atom = move || prop_oneof![3 => variable(), 1 => (0..3u64).prop_map(Term::Numeral)];
    let operation = |(symbol, left, right)| Term::Operation(symbol, Box::new([left, right]));
    let symbol = prop::sample::select(vec!['-', '-', '/', '%', '+']);
    let small = prop_oneof![(1..3u64).prop_map(Term::Numeral), (1..3u64).prop_map(Term::Numeral), variable()];
    let step = (symbol, variable(), small).prop_filter("at most a small step up", |(symbol, _, right)| {
        *symbol != '+' || matches!(right, Term::Numeral(1))
    });
    let simple = prop_oneof![atom(), step.prop_map(operation)].boxed();
    let call = move |arguments: [BoxedStrategy<Term>; 2]| {
        (0..functions, arguments).prop_map(|(function, arguments)| Term::Call(function, arguments.into())).boxed()
    };
    let plain = call([simple.clone(), simple.clone()]);
    let leaf = prop_oneof![5 => simple.clone(), 4 => plain.clone(), 1 => call([simple.clone(), plain.clone()])];
    let side = prop_oneof![8 => atom(), 1 => plain];
    let comparison = (any::<bool>(), side, atom())
        .prop_map(|(is_less, left, right)| if is_less { Test::Less(right, left) } else { Test::Equal(left, right) });
    let test = comparison.prop_recursive(1, 3, 2, |inner| {
        let symbol = prop::sample::select(vec!["/\\", "\\/", "->"]);
        (symbol, [inner.clone(), inner]).prop_map(|(symbol, sides)| Test::Connective(symbol, sides.into()))
    });
    let (test, base) = (test.boxed(), simple.clone());
    let body = leaf.prop_recursive(3, 8, 2, move |inner| {
        prop_oneof![
            (test.clone(), inner.clone(), inner.clone()).prop_map(|parts| Term::If(parts.into())),
            (0..2usize, simple.clone(), inner.clone())
                .prop_map(|(it, value, body)| Term::Let(it, [value, body].into())),
            (0..2usize, simple.clone(), inner.clone())
                .prop_map(|(it, zero, other)| Term::Match(it, [zero, other].into())),
            (simple.clone(), inner.clone(), inner.clone()).prop_map(|parts| Term::Both(Box::new(parts.into()))),
            (Just('+'), inner.clone(), inner).prop_map(operation),
        ]
    });
    // Most get a base case, or hardly any would terminate.
    (0..3usize, base, body).prop_map(|(variable, base, body)| match variable {
        2 => body,
        _ => Term::If((Test::Equal(Term::Variable(variable), Term::Numeral(0)), base, body).into()),
    })
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(index) => write!(out, "{}", VARIABLES[*index]),
            Term::Numeral(number) => write!(out, "{number}"),
            Term::Operation(symbol, parts) => write!(out, "({} {symbol} {})", parts[0], parts[1]),
            Term::Call(function, parts) => write!(out, "(f{function}({}, {}) % 4)", parts[0], parts[1]),
            Term::If(parts) => write!(out, "(if {} then {} else {})", parts.0, parts.1, parts.2),
            Term::Let(index, parts) => write!(out, "(let {} := {} in {})", VARIABLES[*index], parts[0], parts[1]),
            Term::Both(arms) => {
                write!(out, "(match x, y {{ 0, 0 => {}, 1, S(y) => {}, _, _ => {} }})", arms[0], arms[1], arms[2])
            }
            Term::Match(index, arms) => {
                write!(out, "(match {0} {{ 0 => {1}, S({0}) => {2} }})", VARIABLES[*index], arms[0], arms[1])
            }
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Test::Less(left, right) => write!(out, "{left} < {right}"),
            Test::Equal(left, right) => write!(out, "{left} = {right}"),
            Test::Connective(symbol, sides) => write!(out, "({} {symbol} {})", sides[0], sides[1]),
        }
    }
}

/// Runs the equations as they are written, with no guard. `None` means that a recursion does not end.
struct Interpreter<'a> {
    bodies: &'a [Term],
    results: HashMap<(usize, [u64; 2]), u64>,
    depth: usize,
}

impl Interpreter<'_> {
    /// Far deeper than any of these functions goes from small arguments, if it ends at all.
    const DEEPEST: usize = 300;

    fn call(&mut self, function: usize, arguments: [u64; 2]) -> Option<u64> {
        if let Some(result) = self.results.get(&(function, arguments)) {
            return Some(*result);
        }
        self.depth = Some(self.depth + 1).filter(|depth| *depth < Self::DEEPEST)?;
        let result = self.value(&self.bodies[function], arguments)?;
        self.depth -= 1;
        self.results.insert((function, arguments), result);
        Some(result)
    }

    fn value(&mut self, term: &Term, values: [u64; 2]) -> Option<u64> {
        let with = |index: usize, value| if index == 0 { [value, values[1]] } else { [values[0], value] };
        match term {
            Term::Variable(index) => Some(values[*index]),
            Term::Numeral(number) => Some(*number),
            Term::Operation(symbol, parts) => {
                let (left, right) = (self.value(&parts[0], values)?, self.value(&parts[1], values)?);
                Some(match symbol {
                    '+' => left + right,
                    '-' => left.saturating_sub(right),
                    '/' => left.checked_div(right).unwrap_or(0),
                    _ => left.checked_rem(right).unwrap_or(left),
                })
            }
            Term::Call(function, parts) => {
                let arguments = [self.value(&parts[0], values)?, self.value(&parts[1], values)?];
                Some(self.call(*function, arguments)? % 4)
            }
            Term::If(parts) => {
                let branch = if self.holds(&parts.0, values)? { &parts.1 } else { &parts.2 };
                self.value(branch, values)
            }
            Term::Let(index, parts) => {
                let value = self.value(&parts[0], values)?;
                self.value(&parts[1], with(*index, value))
            }
            Term::Both(arms) => match values {
                [0, 0] => self.value(&arms[0], values),
                [1, y] if y > 0 => self.value(&arms[1], [1, y - 1]),
                _ => self.value(&arms[2], values),
            },
            Term::Match(index, arms) => match values[*index].checked_sub(1) {
                None => self.value(&arms[0], values),
                Some(less) => self.value(&arms[1], with(*index, less)),
            },
        }
    }

    fn holds(&mut self, test: &Test, values: [u64; 2]) -> Option<bool> {
        Some(match test {
            Test::Less(left, right) => self.value(left, values)? < self.value(right, values)?,
            Test::Equal(left, right) => self.value(left, values)? == self.value(right, values)?,
            Test::Connective(symbol, sides) => match (*symbol, self.holds(&sides[0], values)?) {
                ("/\\", false) => false,
                ("\\/", true) | ("->", false) => true,
                _ => self.holds(&sides[1], values)?,
            },
        })
    }
}

/// A definition that draws no complaint ends, has the values of its equations, and has those and an induction as theorems.
#[test]
fn an_accepted_recursion_is_the_one_that_was_written() {
    let measures = vec!["", "", "", "decreasing x", "decreasing x + y", "decreasing (y, x)"];
    let bodies =
        prop_oneof![3 => Just(1), 1 => Just(2)].prop_flat_map(|count| prop::collection::vec(term(count), count));
    let (accepted, endless) = (Cell::new(0), Cell::new(0));
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let verdict = runner.run(&(bodies, prop::sample::select(measures)), |(bodies, measure)| {
        let function = |(number, body)| format!("f{number}(x, y) {measure} := {body}");
        let mut source =
            format!("def {};\n", bodies.iter().enumerate().map(function).collect::<Vec<_>>().join("\nand "));
        let mut interpreter = Interpreter { bodies: &bodies, results: HashMap::new(), depth: 0 };
        let points = (0..bodies.len()).flat_map(|function| (0..25).map(move |it| (function, [it / 5, it % 5])));
        let claim = |(function, [x, y]): (usize, [u64; 2])| {
            Some(format!("f{function}({x}, {y}) = {}", interpreter.call(function, [x, y])?))
        };
        let claims = points.map(claim).collect::<Option<Vec<_>>>();
        endless.set(endless.get() + usize::from(claims.is_none()));

        let result = check(&source).json();
        let complaints: Vec<_> =
            ["errors", "warnings"].iter().flat_map(|list| result[list].as_array().unwrap()).collect();
        let expected = if measure.is_empty() { "not-structural" } else { "unproved-descent" };
        prop_assert!(complaints.iter().all(|it| it["code"] == expected), "{source}{complaints:?}");
        if !complaints.is_empty() {
            return Ok(());
        }
        prop_assert!(claims.is_some(), "this is accepted, and does not end:\n{source}");
        accepted.set(accepted.get() + usize::from(bodies[0].to_string().contains("(f")));
        source += &format!("theorem values : {} := compute;\n", claims.unwrap().join(" /\\ "));
        source += "theorem cases_cover(x, y) : true := induction f0(x, y) { _ => trivial };\n";
        // A structural function may have a variable where its text rebuilds one, so `arith` bridges that.
        for (number, body) in bodies.iter().enumerate() {
            source += &format!("theorem equation{number}(x, y) : f{number}(x, y) = {body} := by arith [f{number}];\n");
        }
        let outcome = check(&source);
        prop_assert!(outcome.status == 0, "{source}{}", outcome.stdout);
        Ok(())
    });
    verdict.unwrap();
    assert!(accepted.get() >= 20 && endless.get() >= 20, "{accepted:?} recursive and accepted, {endless:?} endless");
}
