//! `hae info` and `hae search`.

use hae_tests::{Scratch, assert_includes, hae};
use serde_json::{Value, json};

const THEOREMS: &str = "\
param P: Prop;
pred Even(n) := exists k. n = 2 * k;
/// Twice anything is even.
theorem doubled : forall n. Even(2 * n) := fun n => (n, refl);
theorem small : forall x < 3. x < 4 := compute;
theorem apart : forall a, b. a + b + 1 != a := by arith;
theorem hidden : (exists x. x = 1) -> true := fun _ => trivial;
theorem same : P -> P := fun h => h;
theorem grows : forall a. S(a) > a := by arith;
";

fn info(theorem: &str) -> Value {
    Scratch::new().write("a.hae", THEOREMS).hae(&["info", "a.hae", theorem, "--json"]).exits(0).json()
}

fn names(found: &Value) -> Vec<String> {
    found["theorems"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().to_owned()).collect()
}

fn in_library(pattern: &str) -> Vec<String> {
    names(&hae(&["search", pattern, "--json"]).exits(0).json())
}

#[test]
fn info_classifies_a_statement() {
    let expected = json!({
        "class": "Π⁰₂", "dual_class": "Σ⁰₂", "dual": "exists n. forall k. 2 * n != 2 * k", "harrop": false,
        "realizer_type": "Nat → Nat × Unit", "documentation": "Twice anything is even.", "line": 4, "em": [],
    });
    assert_includes(&info("doubled"), &expected);
    assert_includes(&info("small"), &json!({ "class": "Δ⁰₀", "harrop": true }));
    assert_includes(&info("apart"), &json!({ "class": "Π⁰₁", "dual": "exists a, b. a + b + 1 = a", "harrop": true }));
    assert_includes(&info("hidden"), &json!({ "class": null, "dual": null, "harrop": true }));
    assert_includes(&info("same"), &json!({ "class": null, "harrop": false, "parameters": ["P: Prop"] }));
}

#[test]
fn info_finds_the_excluded_middle_in_a_cited_theorem() {
    let scratch = Scratch::new();
    let lemma = "param f(Nat): Nat;\ntheorem lemma : true := {\n  have _ := em(exists y. f(y) = 0);\n  trivial\n};";
    scratch.write("lemma.hae", lemma);
    scratch.write("a.hae", "import \"lemma.hae\"; param f(Nat): Nat; theorem twice : true /\\ true := (lemma, lemma);");
    let em =
        json!({ "text": "em(exists y. f(y) = 0)", "theorem": "lemma", "file": "lemma.hae", "line": 3, "column": 13 });
    let expected = json!({ "uses_em": true, "em": [em], "parameters": ["f(Nat): Nat"] });
    assert_includes(&scratch.hae(&["info", "a.hae", "twice", "--json"]).exits(0).json(), &expected);
    assert!(scratch.hae(&["info", "a.hae", "twice"]).stdout.contains("in `lemma`, at lemma.hae:3:13"));
    scratch.hae(&["info", "a.hae", "twine"]).exits(2).says("twice");
}

#[test]
fn info_reads_the_library() {
    assert_includes(&hae(&["info", "std.nat", "add_comm", "--json"]).exits(0).json(), &json!({ "class": "Π⁰₁" }));
}

#[test]
fn search_goes_by_name_and_by_words() {
    assert_eq!(in_library("add_comm")[0], "add_comm");
    let commutative = in_library("Multiplication COMMUTATIVE");
    assert!(commutative.contains(&"mul_comm".into()) && !commutative.contains(&"add_comm".into()));
    assert!(hae(&["search", "xylophone"]).exits(0).says("no theorem matches").stdout.is_empty());
}

#[test]
fn search_goes_by_shape() {
    let swapped = in_library("x + y = y + x");
    assert!(swapped.contains(&"add_comm".into()) && !swapped.contains(&"add_assoc".into()));
    assert!(in_library("_ + _ = _ + _").contains(&"add_assoc".into()));
    assert!(in_library("_ * _ + _ * _ = _ * (_ + _)").contains(&"mul_add".into()));
    assert!(in_library("b ≥ a → c ≥ b → _").contains(&"le_trans".into()));
    hae(&["search", "_ + "]).exits(1).says("<pattern>");
    hae(&["search", ""]).exits(2);
}

#[test]
fn search_takes_in_a_file() {
    let scratch = Scratch::new();
    scratch.write("a.hae", THEOREMS);
    let first = |pattern| names(&scratch.hae(&["search", pattern, "--file", "a.hae", "--json"]).json()).remove(0);
    assert_eq!([first("Even(2 * _)"), first("x < x + 1"), first("twice anything")], ["doubled", "grows", "doubled"]);
}
