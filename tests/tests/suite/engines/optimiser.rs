//! The programs that `hae extract` prints.

use hae_tests::{Scratch, hae, sources};

fn program(file: &str, theorem: &str) -> String {
    hae(&["extract", &format!("tests/cases/{file}.hae"), theorem]).exits(0).stdout
}

#[test]
fn divmod_is_a_short_loop() {
    let expected = r"// forall a, b. 0 < b -> exists q, r. a = b * q + r /\ r < b
def divmod(a: Nat, b: Nat): (Nat, Nat) :=
  loop n < a from q := 0, r := 0 =>
    let v := r + 1;
    if v < b then (q, v)
    else (q + 1, 0)";
    assert_eq!(program("accept/divmod", "divmod").trim_end(), expected);
}

#[test]
fn sorting_keeps_no_closure_and_no_needless_argument() {
    let text = program("accept/sort", "sort");
    assert!(text.contains("def insert(x: Nat, list: List): List :=") && !text.contains("fun"), "{text}");
}

#[test]
fn only_a_hypothesis_that_can_be_used_twice_is_memoised() {
    assert!(program("accept/fibonacci", "fibonacci").contains("memoised def fibonacci"));
    assert!(!program("accept/bezout", "bezout").contains("memoised"));
    assert!(!program("accept/dickson", "dickson").contains("memoised"));
}

#[test]
fn a_lemma_stays_just_when_it_is_handed_a_guess() {
    let text = program("accept/least_element", "least_element");
    assert!(text.contains("def lt_le_trans(") && !text.contains("op_trans") && !text.contains("le_refl"), "{text}");
}

/// The optimiser's type checker runs on each.
#[test]
fn every_accepted_theorem_has_a_program() {
    for file in sources("tests/cases/accept") {
        let file = file.to_str().unwrap();
        for theorem in hae(&["check", file, "--json"]).exits(0).json()["theorems"].as_array().unwrap() {
            assert!(hae(&["extract", file, theorem["name"].as_str().unwrap()]).exits(0).stdout.contains("def "));
        }
    }
}

#[test]
fn sharing_in_a_proof_does_not_blow_its_program_up() {
    let terms = (1..=60).map(|n| format!("let x{n} := if a < {n} then x{0} + 1 else x{0} * 2;\n", n - 1));
    let closures = (1..=60).map(|n| {
        format!("have h{n} : forall n. exists m. true := fun n => if _ : n < 2 then h{0}(n) else h{0}(n + 1);\n", n - 1)
    });
    let source = format!(
        "theorem t : forall a. exists m. true := fun a => {{
           let x0 := a; have h0 : forall n. exists m. true := fun n => (n, trivial); {} h60(x60) }};",
        terms.chain(closures).collect::<String>()
    );
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    assert!(scratch.hae(&["extract", "a.hae", "t"]).exits(0).stdout.lines().count() < 10_000);
    let witness = &scratch.hae(&["run", "a.hae", "t", "3", "--json"]).exits(0).json()["witnesses"][0]["value"];
    assert_eq!(*witness, (3 * 8 + 57 + 60).to_string());
}

#[test]
fn the_lets_of_a_proof_keep_their_names() {
    let source = "param f(Nat): Nat;
        theorem inner : forall n. exists r, s: Nat. true := fun n => let square := f(n) * f(n) in (square, square + 1, trivial);
        theorem outer : forall low, high. exists r, s: Nat. true := fun low, high => {
          let width := high - low;
          if _ : width < 3 then { let next := low + 7; (next, next * width, trivial) }
          else if _ : width < 6 then { let later := low + 7; (later, later * 2, trivial) }
          else if _ : width < 9 then (low + 7, (low + 7) * 3, trivial)
          else inner[f := fun x => x + width](low)
        };";
    let scratch = Scratch::new();
    let text = scratch.write("a.hae", source).hae(&["extract", "a.hae", "outer"]).exits(0).stdout;
    for binding in ["width := high - low", "next := low + 7", "later := low + 7", "v := low + 7", "square := "] {
        assert!(text.contains(&format!("let {binding}")), "{binding} in {text}");
    }
    let text = scratch.hae(&["extract", "a.hae", "outer", "--to", "rust"]).exits(0).stdout;
    assert!(text.contains("let later = "), "{text}");
}

#[test]
fn a_search_that_decides_an_if_also_gives_its_witness() {
    let source = "param f(Nat): Nat;
        theorem find : forall n. exists y. y = n \\/ f(y) = 0 := fun n =>
          if found : exists y < n. f(y) = 0 then { have (y, _, zero) := found; (y, right(zero)) } else (n, left(refl));
        theorem other : forall n. exists y. true := fun n =>
          if _ : exists y < n. f(y) = 0 then
            (if found : exists y < n. f(y) = 1 then { have (y, _) := found; (y, trivial) } else (n, trivial))
          else (n, trivial);";
    let scratch = Scratch::new();
    scratch.write("a.hae", source);
    let searches = |theorem| scratch.hae(&["extract", "a.hae", theorem]).exits(0).stdout.matches("least ").count();
    assert_eq!((searches("find"), searches("other")), (1, 2));
}

#[test]
fn a_continuation_is_not_wrapped_only_to_be_passed_on() {
    let text = hae(&["extract", "examples/subsequences.hae", "three_equal"]).exits(0).stdout;
    let line = text.lines().find(|line| line.trim_start().starts_with("infinite_exists_lt(k, ")).unwrap();
    assert!(line.ends_with(", next);"), "{text}");
}
