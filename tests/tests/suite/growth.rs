//! Normalising and exporting in room that is linear in the source. `bench/scale.py` measures the time.

use hae_tests::{Outcome, Scratch};

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Runs a command on the theorem `t`, in less than half the memory that a cost of `n²` takes at the sizes below.
fn within_memory(source: &str, command: &str, more: &[&str]) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("a.hae", source).hae(&[&[command, "a.hae", "t", "--max-memory", "128MiB"], more].concat()).exits(0)
}

fn last_witness(source: &str) -> (usize, String) {
    let report = within_memory(source, "normalize", &["1", "--json"]).json();
    let witnesses = report["witnesses"].as_array().unwrap();
    (witnesses.len(), witnesses.last().unwrap()["value"].as_str().unwrap().to_owned())
}

fn hypotheses(count: usize) -> String {
    let (variables, bounds) = (each(count, |at| format!(", x{at}")), each(count, |at| format!("x{at} < 2 -> ")));
    let names = each(count, |at| format!(", h{at}"));
    format!("theorem t : forall x{variables}. {bounds}exists y. y < 2 := fun x{variables}{names} => (x0, h0);")
}

#[test]
fn many_conjuncts_are_normalised() {
    let claims = each(1500, |at| format!("(exists y. y = x + {at}) /\\ "));
    let proofs = each(1500, |at| format!("(x + {at}, refl), "));
    let lemma = format!("forall x. {claims}true := fun x => ({proofs}trivial);");
    assert_eq!(last_witness(&format!("theorem t : {lemma}")), (1500, "1500".to_owned()));

    let names = each(1500, |at| format!("h{at}, "));
    let user =
        format!("theorem t : forall x. exists y. y = x + 700 := fun x => {{ have ({names}_) := all(x); h700 }};");
    assert_eq!(last_witness(&format!("theorem all : {lemma}\n{user}")), (1, "701".to_owned()));
}

#[test]
fn many_binders_are_normalised() {
    let statement = each(1000, |at| format!("exists y{at}. ")) + &each(1000, |at| format!("y{at} = x + {at} /\\ "));
    let proof = format!("({}{}trivial)", each(1000, |at| format!("x + {at}, ")), "refl, ".repeat(1000));
    for proof in [&proof, &format!("cases em(forall z. z < 3) {{ left(_) => {proof}, right(_) => {proof} }}")] {
        let source = format!("theorem t : forall x. {statement}true := fun x => {proof};");
        assert_eq!(last_witness(&source), (1000, "1000".to_owned()));
    }
}

#[test]
fn many_assumed_hypotheses_are_normalised() {
    let (claims, names) =
        (each(3000, |at| format!("(forall z. z <= z + {at}) -> ")), each(3000, |at| format!(", h{at}")));
    let source = format!("theorem t : forall x. {claims}exists y. y <= y + 7 := fun x{names} => (x, h7(x));");
    assert_eq!(last_witness(&source), (1, "1".to_owned()));
}

/// Each proof leaves a variable in a large formula that no term above it mentions.
#[test]
fn a_large_formula_keeps_its_variables() {
    let (long, trivial) = ("true /\\ ".repeat(40), "trivial, ".repeat(40));
    for (claim, proof) in [
        (format!("(x < z -> {long}true)"), format!("fun _ => ({trivial}trivial)")),
        (format!("(x < z \\/ {long}true)"), format!("right({trivial}trivial)")),
        (format!("({long}Ignores(x + z))"), format!("({trivial}trivial)")),
        (format!("({long}first(0, x + z) = 0)"), format!("({trivial}(refl : 0 = 0))")),
        (
            format!("({long}Ignores(z))"),
            format!("{{ have (_, h) := (({trivial}trivial, trivial) : true /\\ {long}Ignores(z)); h }}"),
        ),
    ] {
        let source = format!(
            "pred Ignores(n) := true;\ndef first(a, b) := a;
            theorem lemma : forall x, z. {claim} := fun x, z => {proof};
            theorem t : forall x. exists z. ({claim} -> false) -> false := fun x => (x + 1, fun no => no(lemma(x, x + 1)));"
        );
        within_memory(&source, "normalize", &["--full", "--check-steps"]);
        within_memory(&source, "normalize", &["1", "--check-steps"]);
    }
}

#[test]
fn a_certificate_is_linear_in_a_calc() {
    let size = |count: usize| {
        let steps = each(count, |at| format!("_ < x + {} := by arith;", at + 1001));
        let proof = format!("(x + {}, calc {{ x < x + 1000 := by arith; {steps} }})", count + 1000);
        within_memory(&format!("theorem t : forall x. exists y. x < y := fun x => {proof};"), "certify", &[])
            .stdout
            .len()
    };
    assert!(size(800) < 4 * size(200));
}

/// A statement with so many witnesses side by side, and as many one inside the other.
pub fn witnesses(count: usize) -> String {
    let (beside, proofs) =
        (each(count, |at| format!("(exists y. y = x + {at}) /\\ ")), each(count, |at| format!("(x + {at}, refl), ")));
    let (inside, values) = (each(count, |at| format!("exists y{at}. ")), each(count, |at| format!("x + {at}, ")));
    format!("theorem t : forall x. {beside}{inside}y1 = x + 1 := fun x => ({proofs}{values}refl);")
}

#[test]
fn a_certificate_is_linear_in_the_witnesses_of_a_statement() {
    let size = |count: usize| within_memory(&witnesses(count), "certify", &[]).stdout.len();
    assert!(size(800) < 5 * size(200));
}

#[test]
fn many_hypotheses_are_exported_and_certified() {
    let source = hypotheses(1500);
    assert!(within_memory(&source, "export", &["--to", "coq"]).stdout.contains("x1499 < 2 -> exists y"));
    // A search for witnesses that began again under each hypothesis would count millions of nodes.
    assert!(within_memory(&source, "certify", &["--max-coq-size", "500000"]).stdout.contains("t'witnesses"));
}

#[test]
fn a_line_of_a_drawing_costs_only_what_it_shows() {
    // A line is charged for its text, of 2,000 bytes, or for its nodes if that is more, as it is for all these conjuncts.
    let conjuncts = each(6000, |at| format!("x < {at} /\\ "));
    let source = format!(
        "theorem t : forall x. {conjuncts}true -> true := fun x, h => {{ {} trivial }};",
        "have h := h;".repeat(100)
    );
    assert!(
        within_memory(&source, "export", &["--to", "latex", "--max-latex-size", "250000"]).stdout.contains(r"\dots")
    );
}

#[test]
fn an_abridged_formula_is_drawn_as_the_whole_begins() {
    let first_line = |count: usize| {
        let statement = each(count, |at| format!("forall x{at}. exists y. (forall z. z < x{at} + y + x0) -> "));
        let source = format!("theorem t : ({statement}true) -> true := fun h => {{ have _ := h; trivial }};");
        within_memory(&source, "export", &["--to", "latex"]).stdout
    };
    assert_eq!(first_line(100), first_line(400));
}
