use hae_tests::{Scratch, assert_includes, check, hae};
use serde_json::json;

use super::{LOGIC, PIGEONHOLE};

const BY_HAND: &str = "tests/cases/classical/by_hand.hae";
const OFTEN: &str = r"param f(Nat): Nat; pred Often(c) := forall n. exists m. n <= m /\ f(m) = c;";

#[test]
fn a_translation_is_the_same_theorem_with_no_em() {
    let first_level = "tests/cases/classical/accept/first_level.hae";
    for (file, name) in [
        (PIGEONHOLE, "spaced"),
        (PIGEONHOLE, "far_apart"),
        (first_level, "no_halving"),
        (first_level, "no_rise"),
        ("examples/dickson.hae", "dickson"),
    ] {
        let statement = &hae(&["info", file, name, "--json"]).exits(0).json()["statement"];
        let checked = check(&hae(&["translate", file, name]).exits(0).stdout).exits(0).json();
        let theorems = checked["theorems"].as_array().unwrap();
        assert!(theorems.iter().all(|theorem| theorem["logic"] == "HA"), "{checked}");
        assert_includes(theorems.last().unwrap(), &json!({ "name": name, "statement": statement }));
    }
}

#[test]
fn a_statement_that_is_not_concrete_is_refused_with_the_reason() {
    for command in ["translate", "extract"] {
        hae(&[command, PIGEONHOLE, "recurring_value"]).exits(2).says("its answer `exists c. Often(c)`");
        hae(&[command, LOGIC, "greatest"]).exits(2).says("its hypothesis `P(0)`");
    }
    hae(&["extract", LOGIC, "greatest", "--param", "P=fun n => n < 6"]).exits(0);
}

#[test]
fn the_program_is_about_as_long_as_one_written_with_continuations() {
    let [translated, by_hand] = [PIGEONHOLE, BY_HAND].map(|file| {
        let program = hae(&["extract", file, "spaced"]).exits(0).stdout;
        program.lines().filter(|line| !line.starts_with("//")).map(|line| line.trim().len()).sum::<usize>()
    });
    assert!(translated <= 2 * by_hand, "{translated} against {by_hand}");
}

#[test]
fn it_takes_about_as_many_steps() {
    for engine in ["fast", "reference"] {
        let [direct, by_hand] = [PIGEONHOLE, BY_HAND].map(|file| {
            let call = ["run", file, "spaced", "5", "2", "--param", "f=fun n => n * 7 / 3 % 5", "--engine", engine];
            hae(&[&call[..], &["--stats", "--json"]].concat()).exits(0).json()
        });
        assert_eq!(direct["witnesses"], by_hand["witnesses"]);
        let [direct, by_hand] = [direct, by_hand].map(|run| run["stats"]["steps"].as_u64().unwrap());
        assert!(direct <= 2 * by_hand, "{direct} against {by_hand} on the {engine} engine");
    }
}

/// Each lemma cites the one before it twice, and at other values of the parameter.
#[test]
fn each_lemma_is_translated_once() {
    let length = |count: usize| {
        let lemma = |index: usize| {
            let cited = |shift| format!("have _ := l{}[f := fun n => f(n) + {shift}];", index - 1);
            let earlier = if index == 0 { String::new() } else { cited(1) + &cited(2) };
            format!("classical theorem l{index} : true := {{ have _ := em(Often(0)); {earlier} trivial }};")
        };
        let scratch = Scratch::new();
        scratch.write("a.hae", OFTEN.to_owned() + &(0..=count).map(lemma).collect::<String>());
        scratch.hae(&["translate", "a.hae", &format!("l{count}")]).exits(0).stdout.len()
    };
    assert!(length(100) < 5 * length(25));
}

/// `hae check` lets go of constructive proofs, and the translation of a citation needs that of `twice`.
#[test]
fn a_citation_is_translated_with_all_that_it_rests_on() {
    let scratch = Scratch::new();
    let lemmas = r"theorem twice(h: Often(0)) : exists i, j. i < j /\ f(i) = f(j) :=
          { have (i, _, a) := h(0); have (j, later, b) := h(i + 1); (i, j, by arith) };
        classical theorem equal(two: forall n. f(n) <= 1) : exists i, j. i < j /\ f(i) = f(j) := cases em(Often(0)) {
          left(often) => twice(often),
          right(n, never) => (n, n + 1, by arith [never(n), never(n + 1), two(n), two(n + 1)]),
        };";
    let uses = r#"import "lemmas.hae"; param g(Nat): Nat;
        theorem plain : exists i, j. i < j /\ g(i) % 2 = g(j) % 2 := equal[f := fun n => g(n) % 2](fun n => by arith);
        classical theorem again : exists i, j. i < j := cases em(exists x. forall y. g(y) <= g(x)) {
          left(_) => (0, 1, compute),
          right(x, top) => {
            have (i, j, less, _) := plain[g := fun n => g(n) - g(x)];
            (i, j, less)
          },
        };
        theorem last : exists i, j. i < j := again;"#;
    scratch.write("lemmas.hae", format!("{OFTEN}{lemmas}")).write("a.hae", uses);
    let logics = ["HA", "PA", "HA"].map(|logic| json!({ "logic": logic }));
    assert_includes(&scratch.hae(&["check", "a.hae", "--json"]).exits(0).json()["theorems"], &json!(logics));
    let answer = scratch.hae(&["run", "a.hae", "plain", "--param", "g=fun n => 2 * n"]).exits(0).stdout;
    assert!(answer.starts_with("i = 0\nj = 1\n"), "{answer}");
}

#[test]
fn a_generic_theorem_is_translated_at_any_sort() {
    let source = r"param A: Sort; param f(Nat): A; param size(A): Nat;
        classical theorem some : exists n. size(f(n)) = 0 -> size(f(n + 1)) = 0 :=
          cases em(forall n. exists m. n < m /\ size(f(m)) != 0) {
            left(often) => { have (m, _, other) := often(0); (m, fun zero => absurd(other(zero))) },
            right(n, never) => (n, by arith [never(n + 1)]),
          };
        theorem plain : exists n. size(f(n)) = 0 -> size(f(n + 1)) = 0 := some;";
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    let values = ["--param", "A=Int", "--param", "f=fun n => int(n)", "--param", "size=fun z => nat(z)"];
    for name in ["some", "plain"] {
        for command in ["run", "normalize"] {
            let answer = scratch.hae(&[&[command, "a.hae", name], &values[..]].concat()).exits(0).stdout;
            assert!(answer.starts_with("n = 1\n"), "{answer}");
        }
        let module =
            scratch.hae(&[&["extract", "a.hae", name, "--to", "ocaml"], &values[..4]].concat()).exits(0).stdout;
        assert!(module.contains("size"), "{module}");
    }
    check(&scratch.hae(&["translate", "a.hae", "plain"]).exits(0).stdout).exits(0);
}
