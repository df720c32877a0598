//! Generic data, tuples, patterns and recursion in the four targets.

use std::fs;

use hae_tests::{Scratch, hae, root, sources};
use serde_json::Value;

use super::toolchain::Target;
use super::{assert_agrees, compiles_as_module};

const FORMS: &str = "tests/cases/emitted/forms.hae";

/// The terms that are evaluated in a file become one definition, so that they need only one program.
pub fn recorded_definitions(target: Target) {
    let cases = fs::read_to_string(root().join("tests/cases/definitions/runs.json")).expect("the cases are there");
    let cases: Vec<Value> = serde_json::from_str(&cases).expect("they are JSON");
    for file in sources("tests/cases/definitions/accept") {
        let (mut terms, mut values) = (Vec::new(), Vec::new());
        for case in &cases {
            let words: Vec<_> = case["args"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
            match words[..] {
                ["eval", name, term, ..] if file.ends_with(name) => {
                    terms.push(term);
                    values.push(case["expect"]["value"].as_str().expect("a value"));
                }
                ["run", name, theorem, argument, ..] if file.ends_with(name) => {
                    // A program has its sorts before it sees its arguments.
                    let sorts: &[_] = if theorem == "swapped" { &["--param=A=Nat", "--param=B=Bool"] } else { &[] };
                    let call = [&[file.to_str().expect("it is text"), theorem], sorts].concat();
                    assert_agrees(&target.whole_program(&call), &call, &[argument]);
                }
                _ => {}
            }
        }
        let (scratch, source) = (Scratch::new(), fs::read_to_string(&file).expect("the file is there"));
        scratch.write("all.hae", format!("{source}\ndef everything := ({});", terms.join(", ")));
        let all = scratch.path().join("all.hae").display().to_string();
        let expected = format!("({})\n", values.join(", "));
        assert_eq!(hae(&["eval", &all, "everything"]).exits(0).stdout, expected);
        assert_eq!(target.whole_program(&[&all, "everything"]).run(&[""; 0]).exits(0).stdout, expected);
    }
}

pub fn every_form(target: Target) {
    let call = [FORMS, "forms"];
    let built = target.whole_program(&call);
    let choice = "nested(some((-1,true)), both(-2, (3, false)))";
    assert_agrees(&built, &call, &["[0, 0, 1, 2, 5, 0]", choice, "entry((1, true), some(-4), false)", "true", "300"]);
    assert_agrees(&built, &call, &["cons(1, [ (2) ])", "second((1, true))", "void", "false", "6"]);
    let long = format!("[{}0]", "0,".repeat(40_000));
    assert!(built.run(&[&long, "neither", "void", "true", "0"]).exits(0).stdout.starts_with("counts = (20000, "));
    for (list, choice, complaint) in [
        ("[1, 2", "neither", "`l` is not written as a value"),
        ("[1,]", "neither", "`l` is not written as a value"),
        ("[] []", "neither", "`l` is not written as a value"),
        ("", "neither", "`l` is not written as a value"),
        ("[1, -2]", "neither", "`-2` in `l` must be a numeral of its sort"),
        ("[[1]]", "neither", "`cons(_, _)` in `l` is not a value of `Nat`"),
        ("[]", "none", "`none` in `c` is not a value of `Choice(Int, (Nat, Bool))`"),
        ("[]", "first(1, 2)", "`first(_, _)` in `c` is not a value of `Choice(Int, (Nat, Bool))`"),
        ("[]", "second((1, 1))", "`1` in `c` is not a value of `Bool`"),
        ("[]", "second((1, true, 2))", "`(_, _, _)` in `c` is not a value of `(Nat, Bool)`"),
    ] {
        built.run(&[list, choice, "void", "true", "1"]).exits(1).says(complaint);
    }
    compiles_as_module(target, &call);

    let call = [FORMS, "learned"];
    let built = target.whole_program(&call);
    ["0", "3"].into_iter().for_each(|argument| assert_agrees(&built, &call, &[argument]));
}

fn module(name: &str, flags: &[&str]) -> String {
    hae(&[&["extract", FORMS, name], flags].concat()).exits(0).stdout
}

#[test]
fn a_target_has_its_own_tuples_and_truth_values_and_one_type_for_a_generic_sort() {
    for (target, expected) in [
        ("haskell", ["data List a\n", "flip_1 :: List (Nat, Bool) -> List (Nat, Bool)", "data Label\n"]),
        ("ocaml", ["type 'a list =", "flip (l : (nat * bool) list)", "type label ="]),
        ("rust", ["enum List<A: Eq> {", "fn flip(l: List<(Nat, bool)>) -> List<(Nat, bool)>", "enum Label {"]),
    ] {
        let text = module("forms", &["--to", target]);
        for piece in expected.into_iter().chain(["kind_bool_nat", "kind_int_pair_nat_bool"]) {
            assert!(text.contains(piece), "{piece} in {text}");
        }
        let text = text.to_lowercase();
        assert!(["attempt", "tuple2", "_group", "which"].iter().all(|encoding| !text.contains(encoding)), "{text}");
    }
    assert!(module("runs", &["--to", "haskell"]).contains("runs :: List -> Nat -> Nat"));
}

#[test]
fn a_call_in_a_later_arm_is_still_a_turn_of_the_loop() {
    let text = module("runs", &["--to", "rust"]);
    assert!(text.matches("continue 'turn_;").count() == 2 && text.matches("runs(").count() == 1, "{text}");
}

#[test]
fn a_definition_is_extracted_under_its_name_and_at_its_sorts() {
    for target in ["t", "haskell", "ocaml", "scheme", "rust"] {
        let text = module("small", &["--to", target]);
        assert!(text.contains("small") && text.contains("spread") && !text.contains("small_1"), "{text}");
    }
    let assumed = hae(&["extract", FORMS, "swap", "--param", "B=(Int, Bool)"]).exits(0).says("`A` of `swap`");
    assert!(assumed.stdout.starts_with("def swap(p: (Nat, (Int, Bool))): ((Int, Bool), Nat) :="), "{}", assumed.stdout);
    assert_eq!(hae(&["extract", FORMS, "swap", "--param=A=Int", "--param=B=Nat"]).exits(0).stderr, "");

    let open = module("spread", &["--to", "haskell"]);
    assert!(open.contains("spread :: (Nat -> Integer) -> Nat -> List\n"), "{open}");
    let closed = module("spread", &["--to", "haskell", "--param", "f=fun x => -int(x)"]);
    assert!(closed.contains("spread :: Nat -> List\n"), "{closed}");
    hae(&["extract", FORMS, "spread", "--to", "ocaml", "--main"]).exits(2).says("`f` needs a value");
    hae(&["extract", FORMS, "runs", "--raw"]).exits(2).says("only for a theorem");
    hae(&["extract", FORMS, "Entry"]).exits(2).says("not a theorem or a `def`");
}
