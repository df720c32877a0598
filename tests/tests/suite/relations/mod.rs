//! Inductive relations: what the user is shown of them, and the case studies.

mod fixed_point;

use std::fs;

use hae_tests::{Scratch, check, command, execute, hae, root};

const RULES: &str = "tests/cases/predicates/accept/rules.hae";
const ODD: &str = "inductive Odd(Nat) { one : Odd(1), skip : forall n. Odd(n) -> Odd(n + 2) }\n";

#[test]
fn the_case_studies_are_short() {
    for (file, most) in [("examples/regex.hae", 45), ("examples/typing.hae", 35)] {
        let formatted = execute(&mut command(&["fmt", "-"]), &fs::read(root().join(file)).unwrap()).exits(0).stdout;
        let lines = formatted.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
        assert!(lines <= most, "{file} has {lines} lines");
    }
}

#[test]
fn the_matcher_agrees_with_the_meaning_of_an_expression() {
    // (1 | 2 3)*
    let expression = "star(either(letter(1), both(letter(2), letter(3))))";
    for (word, side) in [("[]", "left"), ("[2, 3, 1, 1]", "left"), ("[2, 1]", "right"), ("[1, 3]", "right")] {
        let output = hae(&["run", "examples/regex.hae", "decide", expression, word, "--json"]).exits(0).json();
        assert_eq!(output["choices"][0], side, "{word}");
    }
}

#[test]
fn warshall_finds_a_path_just_where_there_is_one() {
    let table = ["--param", "source=@examples/edges.csv:source", "--param", "target=@examples/edges.csv:target"];
    for (from, to, path) in
        [("4", "1", Some("cons(4, cons(0, cons(3, cons(1, nil))))")), ("5", "0", None), ("4", "4", None)]
    {
        let call = ["run", "examples/warshall.hae", "warshall", "8", from, to, "--param", "edges=10", "--json"];
        let output = hae(&[&call[..], &table].concat()).exits(0).json();
        assert_eq!(output["witnesses"][0]["value"].as_str(), path, "{from} to {to}");
    }
}

#[test]
fn a_program_is_linear_in_the_derivation_that_it_takes_apart() {
    let steps = |size: &str| {
        hae(&["run", RULES, "round_trip", size, "--json", "--stats"]).exits(0).json()["stats"]["steps"]
            .as_u64()
            .unwrap()
    };
    assert!(steps("8000") <= 9 * steps("1000"));
    assert!(!hae(&["extract", RULES, "round_trip"]).exits(0).stdout.contains("faults"));
}

#[test]
fn no_message_shows_the_encoding() {
    let wrong = [
        "theorem t : Odd(2) := (1, refl);",
        "theorem t : Odd(2) := one;",
        "theorem t(n, h: Odd(n)) : false := { have (d, _) := h; ? };",
        "theorem t(n, h: Odd(n)) : n = 1 := by arith;",
        "theorem t(n, h: Odd(n)) : Odd(n + 1) := by tauto;",
        "theorem t(n, h: Odd(n)) : Odd(n + 1) := by simp;",
        "theorem t(n, h: Odd(n)) : Odd(n + 1) := by auto;",
        "theorem t(n, h: Odd(n)) : n = 1 := induction h { one => ?, skip(m, _), ih => ? };",
        "theorem t(n) : n = 1 := if Odd(n) then ? else ?;",
        "pred Either(n) := if n = 0 then Odd(n) else Odd(n + 1); theorem t(n) : if n = 0 then Odd(n) else false := refl;",
    ];
    let errors = wrong.map(|text| check(&format!("{ODD}{text}")).exits(1).stderr);
    let shown =
        [&["info", RULES, "every_other"][..], &["run", RULES, "guess", "3", "--trace"], &["info", RULES, "Odd"]];
    for text in errors.into_iter().chain(shown.map(|call| hae(call).exits(0).stdout)) {
        assert!(["faults", "derivation", "ByCases"].iter().all(|word| !text.contains(word)), "{text}");
    }
}

#[test]
fn a_mistake_in_a_rule_or_a_case_says_what_to_write() {
    for (text, advice) in [
        ("inductive R(Nat) { r : forall n. R(n) /\\ R(0) -> R(1) }", "a premise of its own"),
        ("inductive R(Nat) { r : (exists n. R(n)) -> R(1) }", "under an `exists`"),
        ("inductive R(Nat) { r : (forall n. R(n) -> n = 0) -> R(1) }", "left of an arrow"),
        ("theorem t(n, h: Odd(n)) : true := match h { one => trivial, skip(m) => trivial };", "as in `skip(n, _)`"),
        (
            "theorem t(n, h: Odd(n)) : true := match h { one => trivial, skips(m, _) => trivial };",
            "did you mean `skip`",
        ),
        ("theorem t(n, h: Odd(n)) : true := match h { one => trivial };", "add `skip(n, _) => …`"),
        ("theorem t(k, h: Odd(2 * k)) : false := induction h { _ => by arith };", "`generalizing k`"),
    ] {
        check(&format!("{ODD}{text}")).exits(1).says(advice);
    }
}

#[test]
fn a_rule_is_a_theorem_that_is_not_listed() {
    let output = hae(&["check", RULES, "--json"]).exits(0).json();
    assert!(output["theorems"].as_array().unwrap().iter().all(|theorem| theorem["name"] != "skip"));
    assert!(hae(&["info", RULES, "skip"]).exits(0).stdout.starts_with("theorem skip : forall n. Odd(n) -> Odd(n + 2)"));
}

#[test]
fn the_files_that_are_written_of_a_relation_check() {
    let scratch = Scratch::new();
    let classical = "classical theorem some : exists n. 4 < n /\\ Odd(n) := by_contra none => by auto [none(5)];";
    scratch.write(
        "odd.hae",
        format!("{ODD}theorem plain : exists n. 4 < n /\\ Odd(n) := (5, compute, by auto);\n{classical}"),
    );
    scratch.hae(&["run", "odd.hae", "plain", "--certificate", "a.hae"]).exits(0);
    scratch.hae(&["normalize", "odd.hae", "plain", "--emit", "b.hae"]).exits(0);
    scratch.write("c.hae", scratch.hae(&["translate", "odd.hae", "some"]).exits(0).stdout);
    scratch.hae(&["check", "a.hae", "b.hae", "c.hae"]).exits(0);
    for (file, theorem) in [("rules", "doubling"), ("recursive", "large")] {
        let file = root().join(format!("tests/cases/predicates/accept/{file}.hae"));
        let emit = format!("{theorem}.hae");
        scratch.hae(&["normalize", file.to_str().unwrap(), theorem, "--full", "--emit", &emit]).exits(0);
        scratch.hae(&["check", &emit]).exits(0);
    }
    assert_eq!(scratch.hae(&["run", "odd.hae", "some", "--json"]).exits(0).json()["witnesses"][0]["value"], "5");
}

#[test]
fn a_guess_on_a_relation_is_corrected_and_remembered() {
    let scratch = Scratch::new();
    let theorem =
        "theorem t : exists b. b = 1 := cases em(Odd(3)) { left(_) => (1, refl), right(no) => absurd(no(skip(one))) };";
    scratch.write("odd.hae", format!("{ODD}{theorem}"));
    for backtracks in [1, 0] {
        let output = scratch.hae(&["run", "odd.hae", "t", "--state", "state.json", "--json"]).exits(0).json();
        assert_eq!(output["backtracks"], backtracks);
    }
}

#[test]
fn inductive_is_still_a_name_and_a_predicate_may_still_mean_its_import() {
    check("def inductive(inductive') := inductive'; theorem t : inductive(1) = 1 := refl;").exits(0);
    let text = "import std.list; pred Sorted(l: List) := Sorted(l) /\\ l != []; theorem t : Sorted([1, 2]) := compute;";
    check(text).exits(0).says("not-recursive");
}

#[test]
fn too_many_rules_are_refused_at_once() {
    let rules = |count| (0..count).map(|n| format!("r{n} : Many({n}),")).collect::<String>();
    check(&format!("inductive Many(Nat) {{ {} }}", rules(501))).exits(3).says("more than 500 rules");
    check(&format!("inductive Many(Nat) {{ {} }} theorem t : ~Many(60) := fun h => match h {{}};", rules(60))).exits(0);
}

#[test]
fn an_if_that_ends_unseen_is_warned_of() {
    let warnings = |formula: &str| {
        let text = format!("param P(Nat): Prop; def p(n) := n < 2; pred A(n, b: Bool) := {formula};");
        check(&text).exits(0).stderr.matches("if-ended").count()
    };
    assert_eq!(warnings("if n = 0 then P(0) else P(1) /\\ P(2)"), 1);
    assert_eq!(warnings("if n = 0 then p(0) else b = false"), 1);
    assert_eq!(warnings("(if n = 0 then P(0) else P(1)) /\\ (if n = 0 then P(0) else (P(1) /\\ P(2)))"), 0);
    assert_eq!(warnings("if n = 0 then 1 else 2 = n /\\ P(n)"), 0);
}

#[test]
fn a_relation_under_shared_predicates_is_looked_at_once() {
    let doubling: String =
        (0..40).map(|level| format!("pred P{}(n) := P{level}(n) /\\ P{level}(n);\n", level + 1)).collect();
    check(&format!("{ODD}pred P0(n) := Odd(n);\n{doubling}theorem t(n, h: P40(n)) : n + 0 = n := by arith;")).exits(0);
}
