//! Each kind of fault that has been reported against another checker or extractor, tried from a file.
//!
//! The kernel's own tests try the same through its API. Here a refusal always has an accepted twin, so that it cannot
//! be for some unrelated reason.

use std::fs::File;

use hae_tests::{Outcome, Scratch, check, on_both_engines};
use num_bigint::{BigInt, Sign};
use serde_json::{Value, json};

/// `source` has one `«right|wrong»` or more. It must check with every `right`, and with any one `wrong` be refused.
#[track_caller]
fn tells_apart(source: &str) {
    let pieces: Vec<&str> = source.split(['«', '»']).collect();
    let with_wrong = |wrong: usize| -> String {
        let choose = |(position, &piece): (usize, &&'_ str)| match piece.split_once('|') {
            Some((right, other)) if position % 2 == 1 => if position == wrong { other } else { right }.to_owned(),
            _ => piece.to_owned(),
        };
        pieces.iter().enumerate().map(choose).collect()
    };
    assert!(pieces.len() > 1, "nothing is wrong in {source}");
    check(&with_wrong(0)).exits(0);
    for wrong in (1..pieces.len()).step_by(2) {
        let text = with_wrong(wrong);
        let outcome = check(&text);
        assert_eq!(outcome.status, 1, "{text:.2000}");
        assert_ne!(outcome.json()["errors"][0]["code"], "syntax", "{text:.2000}");
    }
}

fn on_file(source: &str, command: &str, words: &[&str]) -> Outcome {
    Scratch::new().write("a.hae", source).hae(&[&[command, "a.hae", "--json"], words].concat())
}

fn value(source: &str, term: &str) -> String {
    text(&on_file(source, "eval", &[term]).exits(0).json()["value"])
}

fn text(value: &Value) -> String {
    value.as_str().expect("a string").to_owned()
}

fn column(objects: &Value, field: &str) -> Vec<String> {
    objects.as_array().expect("a list").iter().map(|object| text(&object[field])).collect()
}

/// The witnesses of the theorem `t`, on which both engines and the normaliser must agree.
#[track_caller]
fn witnesses(source: &str, arguments: &[&str]) -> Vec<String> {
    let call = |command, flags: &[&str]| on_file(source, command, &[&["t"], arguments, flags].concat());
    let outcomes = [on_both_engines(|engine| call("run", engine)), call("normalize", &[])];
    let [run, normalised] = outcomes.map(|outcome| column(&outcome.exits(0).json()["witnesses"], "value"));
    assert_eq!(run, normalised);
    run
}

#[test]
fn a_term_is_not_captured() {
    tells_apart(
        "theorem other : forall x. exists y. y != x := fun x => (x + 1, by arith);
        theorem t : forall y. «exists z. z != y|exists y. y != y» := fun y => other(y);",
    );
    tells_apart(
        "param c: Nat;
        theorem other : exists y. y != c := (c + 1, by arith);
        theorem t : forall y. «exists z. z != y|exists y. y != y» := fun y => other[c := y];",
    );
}

#[test]
fn a_hypothesis_keeps_its_variable_under_a_new_binder() {
    tells_apart("theorem t : forall x. x = 0 -> forall y. «x|y» = 0 := fun x, h, y => h;");
    tells_apart("theorem t : forall x. x = 0 -> forall y. «x|y» = 0 := fun x, h, x => by arith;");
}

#[test]
fn no_name_leaves_its_scope() {
    tells_apart(
        "theorem t : forall x. (exists x. x = 0) -> «exists z. z = 0|exists z. x = 0» :=
          fun x, h => { have (x, zero) := h; (x, zero) };",
    );
    tells_apart(
        "theorem t : forall x. x = 0 \\/ x = 1 -> x = 0 \\/ x = 1 :=
          fun x, h => cases h { left(zero) => left(zero), right(one) => «right(one)|left(zero)» };",
    );
    tells_apart("theorem t : forall x. x = 0 \\/ x != 0 := fun x => if h : x = 0 then left(h) else «right|left»(h);");
}

#[test]
fn variables_stay_apart_past_the_width_of_any_cached_field() {
    for count in [256, 65_536] {
        let between = "u ".repeat(count - 1);
        let introduced = "_, ".repeat(count - 1);
        tells_apart(&format!("theorem t : forall a {between}b. a = «a|b» := fun a, {introduced}b => refl;"));
    }
}

#[test]
fn the_first_and_the_last_of_257_constructors_differ() {
    let constructors: Vec<_> = (0..=256).map(|index| format!("c{index}")).collect();
    let data = format!("data D = {}; def first(d: D) := match d {{ c0 => 1, _ => 0 }};", constructors.join(" | "));
    tells_apart(&format!(
        "{data} theorem a : c0 = «c0|c256» := refl; theorem b : c0 «!=|=» c256 := compute;
        theorem c : c0 «!=|=» c256 := by arith;"
    ));
    let source =
        format!("{data} theorem t : forall d: D. exists e: D, n. n = first(d) := fun d => (d, first(d), refl);");
    assert_eq!(witnesses(&source, &["c256"]), ["c256", "0"]);
}

#[test]
fn every_operation_is_exact_around_the_sizes_of_machine_words() {
    assert_eq!(value("", "2^65 % (2^33 + 1)"), "4294967297");
    let magnitudes = [32, 62, 63, 64].into_iter().flat_map(|bits| [-1, 0].map(|near| (BigInt::from(1) << bits) + near));
    let numbers: Vec<BigInt> = magnitudes.chain([1.into()]).flat_map(|number| [-&number, number]).collect();
    let list = |numbers: &[BigInt]| numbers.iter().rfold("nil".to_owned(), |rest, it| format!("cons({it}, {rest})"));
    let mut expected = Vec::new();
    for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
        let size = BigInt::from_biguint(Sign::Plus, b.magnitude().clone());
        let remainder = (a % &size + &size) % &size;
        expected.extend([a + b, a - b, a * b, (a - &remainder) / b, remainder, u8::from(a < b).into()]);
    }
    let source = "data List = nil | cons(Int, List);
        def row(a: Int, l: List, end: List): List := match l {
          nil => end,
          cons(b, rest) => cons(a + b, cons(a - b, cons(a * b, cons(a / b, cons(a % b,
            cons(if a < b then 1 else 0, row(a, rest, end))))))),
        };
        def table(k: List, l: List): List := match k { nil => nil, cons(a, rest) => row(a, l, table(rest, l)) };
        theorem t : forall l: List. exists r: List. r = table(l, l) := fun l => (table(l, l), refl);";
    let (numbers, expected) = (list(&numbers), list(&expected));
    check(&format!("{source} theorem u : table({numbers}, {numbers}) = {expected} := compute;")).exits(0);
    assert!(witnesses(source, &[&numbers]) == [expected]);
}

#[test]
fn a_name_gives_no_built_in_meaning() {
    tells_apart(
        "def add(a, b) := a; def S(n) := n; def int(n): Int := -1; def nat(z: Int) := 7;
        theorem a : add(2, 3) = «2|5» := refl;
        theorem b : forall n. S(n) = «n|n + 1» := fun n => by arith;
        theorem c : forall n. int(n) «<|>=» 0 := fun n => by arith;
        theorem d : nat(1) = «7|1» := compute;",
    );
}

#[test]
fn a_huge_power_is_computed_or_refused_at_once() {
    assert_eq!(value("", "1^(2^31)"), "1");
    assert_eq!(value("", "(-1)^(2^70 + 1)"), "-1");
    on_file("", "eval", &["2^(2^40)"]).exits(3);
    for proof in ["refl", "compute", "by arith", "by ring"] {
        let errors = &check(&format!("theorem t : 2^(2^40) = 0 := {proof};")).exits(3).json()["errors"];
        assert!(errors.to_string().contains("--max-number-bits"), "{errors}");
    }
}

#[test]
fn the_termination_check_looks_everywhere() {
    for body in [
        "first(0, f(«m|n»))",
        "let unused := f(«m|n») in 0",
        "if f(«m|n») = 0 then 1 else 0",
        "if (exists i < f(«m|n»). true) then 1 else 0",
        "given[c := f(«m|n»)]",
    ] {
        tells_apart(&format!(
            "param c: Nat; def given := c; def first(a, b) := a; def f(n) := match n {{ 0 => 0, S(m) => {body} }};"
        ));
    }
}

#[test]
fn a_catch_all_is_no_equation() {
    tells_apart(
        "def f(n) := match n { 0 => 1, _ => 0 };
        theorem a : forall n. f(«S(n)|n») = 0 := fun n => refl;
        theorem b : forall n. f(«S(n)|n») = 0 := fun n => by simp [f];",
    );
}

#[test]
fn no_sort_is_empty() {
    tells_apart("data E = c(«Nat|E»);");
}

#[test]
fn each_induction_hypothesis_is_about_its_own_field() {
    tells_apart(
        "data Tree = leaf | node(Tree, Nat, Tree); param P(Tree): Prop;
        theorem t : P(leaf) -> (forall l: Tree, n, r: Tree. P(l) -> P(r) -> P(node(l, n, r))) -> forall t: Tree. P(t) :=
          fun base, step => induction { leaf => base, node(l, n, r), pl, pr => step(l, n, r, «pl|pr», «pr|pl») };",
    );
}

#[test]
fn a_definition_has_no_stray_variable() {
    tells_apart("def f(x) := «x|y»; pred P(x) := x = «x|y»;");
}

#[test]
fn every_argument_is_checked() {
    tells_apart(
        "param c: Nat; def ignore(x) := 0; def unused := ignore(c);
        theorem same : forall x. x = x := fun x => refl;
        theorem a : ignore(«1|1, 2») = 0 := refl;
        theorem b : ignore(«1|int(1)») = 0 := refl;
        theorem d : unused[c := «1|int(1)»] = 0 := refl;
        theorem e : 1 = 1 := same(«1|1, 2»);",
    );
}

#[test]
fn a_stated_formula_is_not_believed() {
    tells_apart("theorem t : «(forall x. false)|true» -> false := fun h => h(0);");
    tells_apart("theorem t : «(forall x. false)|true» -> false := fun h => (h : forall x. false)(0);");
}

#[test]
fn one_body_is_judged_anew_under_each_sort() {
    tells_apart(
        "theorem a : forall x: Nat. 0 <= x := by arith;
        theorem b : forall x: «Nat|Int». 0 <= x := by arith;
        theorem c : forall x: «Nat|Int». 0 <= x := a;",
    );
}

#[test]
fn an_import_that_keeps_its_time_stamp_and_size_is_read_again() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "import \"b.hae\"; theorem t : one = 1 := refl;").write("b.hae", "def one := 1;");
    scratch.hae(&["check", "a.hae"]).exits(0);
    let import = scratch.path().join("b.hae");
    let stamp = import.metadata().unwrap().modified().unwrap();
    scratch.write("b.hae", "def one := 2;");
    File::options().write(true).open(import).unwrap().set_modified(stamp).unwrap();
    scratch.hae(&["check", "a.hae"]).exits(1);
}

#[test]
fn a_hole_or_em_is_reported_through_imports() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "import \"b.hae\"; theorem a : true := b;");
    scratch.write("b.hae", "import \"c.hae\"; theorem b : true := c;");
    let report = |proof: &str| {
        scratch.write("c.hae", format!("theorem c : true := {proof};")).hae(&["check", "a.hae", "--json"])
    };
    assert_eq!(report("trivial").exits(0).json()["theorems"][0]["uses_em"], false);
    let classical = report("{ have _ := em(forall y. y = 0); trivial }");
    assert_eq!(classical.exits(0).json()["theorems"][0]["uses_em"], true);
    let unfinished = report("?").exits(1).json();
    assert_eq!(unfinished["theorems"], json!([]));
    assert_eq!(column(&unfinished["errors"], "file"), ["c.hae"]);
}

#[test]
fn a_printed_statement_means_what_was_proved() {
    let scratch = Scratch::new();
    scratch.write("b.hae", "def k := 1;");
    let theorems = "import \"b.hae\"; def k := 2;
        theorem binders : forall x. x = 1 -> exists x. x = 2 := fun x, _ => (2, refl);
        theorem hidden : forall k. b::k = 1 /\\ k = k := fun k => (refl, refl);
        theorem brackets : 5 - (3 - 1) = 3 := refl;
        theorem natural : 0 - 1 = 0 := refl;
        theorem integer : (0 : Int) - 1 != 0 := compute;
        theorem shadowed : b::k < k := compute;";
    let report = scratch.write("a.hae", theorems).hae(&["check", "a.hae", "--json"]).exits(0).json();
    let (names, statements) = (column(&report["theorems"], "name"), column(&report["theorems"], "statement"));
    assert_eq!([&statements[2], &statements[5]], ["5 - (3 - 1) = 3", "b::k < k"]);
    let again = names.iter().zip(&statements).map(|(name, it)| format!("theorem {name}' : {it} := {name};"));
    scratch.write("a.hae", format!("{theorems}{}", again.collect::<String>())).hae(&["check", "a.hae"]).exits(0);
    // Closed formulas are the same up to computation only if their sides have the same values.
    assert_eq!(value("", &statements[4]), "true");
}

#[test]
fn division_and_subtraction_agree_everywhere() {
    let source = "theorem t : forall a b: Int, m, n. exists q r: Int, d. q = a / b /\\ r = a % b /\\ d = m - n :=
        fun a, b, m, n => (a / b, a % b, m - n, refl, refl, refl);";
    for (a, b, quotient, remainder) in [("5", "0", "0", "5"), ("-7", "2", "-4", "1"), ("7", "-2", "-3", "1")] {
        assert_eq!(witnesses(source, &[a, b, "2", "3"]), [quotient, remainder, "0"]);
        let claim = format!("({a} : Int) / {b} = {quotient} /\\ ({a} : Int) % {b} = {remainder} /\\ 2 - 3 = 0");
        check(&format!("theorem a : {claim} := compute; theorem b : {claim} := by arith;")).exits(0);
    }
}

#[test]
fn an_absurd_branch_waits_until_it_is_called() {
    let source = "theorem pass : (false -> exists n. n = 0) -> exists m. m = 7 := fun unused => (7, refl);
        theorem t : exists m. m = 7 := pass(fun no => absurd(no));";
    assert_eq!(witnesses(source, &[]), ["7"]);
}

#[test]
fn names_that_other_languages_reserve_are_only_names() {
    let source = "def type(X) := X + 1; def main(x', x_prime) := type(x') * 10 + x_prime; def unit := 2;
        theorem t : forall x', x_. exists raise. raise = main(x', x_ + unit) := fun x', x_ => (main(x', x_ + unit), refl);";
    assert_eq!(witnesses(source, &["3", "4"]), ["46"]);
}

#[test]
fn numbers_are_not_unary_and_long_lists_need_no_stack() {
    let source = "data List = nil | cons(Nat, List);
        def zeros(n): List := match n { 0 => nil, S(m) => cons(0, zeros(m)) };
        def gcd(a, b) decreasing b := if b = 0 then a else gcd(b, a % b);
        theorem product : 365 * 399 = 145635 := refl;
        theorem coprime : gcd(314159, 10000) = 1 := compute;";
    let million = 1_000_000;
    assert!(value(source, "zeros(10^6)") == format!("{}nil{}", "cons(0, ".repeat(million), ")".repeat(million)));
}

#[test]
fn one_wrong_step_gives_one_error_at_that_step() {
    let source = "theorem a : 1 < 3 := {
          have first : 1 < 2 := compute;
          have wrong : 2 < 3 := first;
          calc { 1 < 2 := first; _ < 3 := wrong; }
        };
        theorem b : 1 < 3 := a;
        theorem c : true := trivial;";
    let report = check(source).exits(1).json();
    hae_tests::assert_includes(&report["errors"], &json!([{ "line": 3, "column": 33 }]));
    assert_eq!(column(&report["theorems"], "name"), ["c"]);
}
