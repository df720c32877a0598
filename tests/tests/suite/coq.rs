//! `hae certify` and `hae export --to coq`, judged by `coqc`, or by the program that `HAE_COQC` names.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use hae_export::coq;
use hae_extract::{Merge, Monad, Program};
use hae_tests::{Outcome, Scratch, check, execute_within, hae, root, sources};

const PATIENCE: Duration = Duration::from_secs(900);
const DEFINITIONS: &str = "tests/cases/definitions/accept";
const LEARNING: &str = "tests/coq/learning.hae";
const OPPOSITES: &str = "tests/coq/opposites.hae";
const CLOSED: &str = "Closed under the global context";
const END_OF_PRELUDE: &str = "\nEnd Hae.\n";

fn certificate(file: impl AsRef<Path>, theorem: &str) -> String {
    hae(&["certify", &file.as_ref().to_string_lossy(), theorem]).exits(0).stdout
}

/// The certificate of a theorem's translation.
fn total_certificate(file: impl AsRef<Path>, theorem: &str) -> String {
    hae(&["certify", &file.as_ref().to_string_lossy(), theorem, "--monad", "cont"]).exits(0).stdout
}

fn export(file: impl AsRef<Path>) -> String {
    hae(&["export", &file.as_ref().to_string_lossy(), "--to", "coq"]).exits(0).stdout
}

fn theorems(file: &Path) -> Vec<String> {
    theorems_in(&["HA", "HA+EM1", "PA"], file)
}

fn theorems_in(logics: &[&str], file: &Path) -> Vec<String> {
    let report = hae(&["check", &file.to_string_lossy(), "--json"]).exits(0).json();
    let listed = report["theorems"].as_array().expect("a list of theorems");
    let listed = listed.iter().filter(|theorem| logics.iter().any(|logic| theorem["logic"] == *logic));
    listed.map(|theorem| theorem["name"].as_str().expect("a name").to_owned()).collect()
}

fn coqc(scratch: &Scratch, name: &str, text: &str) -> Outcome {
    let (file, program) = (format!("{name}.v"), std::env::var_os("HAE_COQC").unwrap_or("coqc".into()));
    execute_within(PATIENCE, Command::new(program).arg(&file).current_dir(scratch.write(&file, text).path()), b"")
}

/// Asserts that Coq accepts the file with no warning, and finds no assumption wherever it is asked.
#[track_caller]
fn accepted_in(scratch: &Scratch, name: &str, text: &str) -> String {
    let outcome = coqc(scratch, name, text).exits(0);
    assert_eq!(outcome.stderr, "", "{name}");
    assert_eq!(outcome.stdout.matches(CLOSED).count(), text.matches("\nPrint Assumptions ").count(), "{name}");
    outcome.stdout
}

#[track_caller]
fn accepted(text: &str) -> String {
    let output = accepted_in(&Scratch::new(), "whole", text);
    assert!(output.contains(CLOSED));
    output
}

fn guide_and_rest(file: &str) -> (&str, &str) {
    file.strip_prefix("(**").and_then(|rest| rest.split_once("*)")).expect("a guide")
}

/// Asserts that Coq accepts the file, and that each term then computes to its value.
#[track_caller]
fn computes(text: &str, values: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let mut text = text.to_owned();
    for (term, value) in values {
        writeln!(text, "Goal {} = {}. Proof. vm_compute. reflexivity. Qed.", term.as_ref(), value.as_ref()).unwrap();
    }
    accepted(&text);
}

/// Checks many files at the cost of one prelude of each kind, with each file's own part as a module.
fn all_accepted(files: impl IntoIterator<Item = String>) {
    let mut parts = BTreeMap::<String, Vec<String>>::new();
    for file in files {
        let (prelude, own) = guide_and_rest(&file).1.split_once(END_OF_PRELUDE).expect("a prelude");
        parts.entry(format!("{prelude}{END_OF_PRELUDE}")).or_default().push(own.to_owned());
    }
    let scratch = Scratch::new();
    for (prelude, parts) in parts {
        accepted_in(&scratch, "prelude", &prelude);
        let header = prelude.split_once("\nModule Hae.").expect("a header").0;
        for batch in batches(&parts) {
            // Listing assumptions is slow, so one definition that mentions every result stands for them all.
            let (mut text, mut results) = (format!("{header}\nRequire Import prelude.\n"), String::new());
            for (index, part) in batch.iter().enumerate() {
                let mut pieces = part.split("\nPrint Assumptions ");
                writeln!(text, "Module Part{index}.{}\nEnd Part{index}.", pieces.next().unwrap_or_default()).unwrap();
                pieces.for_each(|name| {
                    writeln!(results, "let _ := @Part{index}.{} in", name.trim().trim_end_matches('.')).unwrap()
                });
            }
            accepted_in(
                &scratch,
                "batch",
                &format!("{text}Definition results := {results} tt.\nPrint Assumptions results.\n"),
            );
        }
    }
}

/// Runs of parts that are each a few seconds' work.
fn batches(parts: &[String]) -> impl Iterator<Item = &[String]> {
    let mut size = 0;
    parts.chunk_by(move |earlier, later| {
        size += earlier.len();
        let fits = size + later.len() < 500_000;
        size = if fits { size } else { 0 };
        fits
    })
}

/// Those of the theorems that need no translation.
fn certificates_of(folder: &str) -> Vec<String> {
    let of_file = |file: &std::path::PathBuf| {
        theorems_in(&["HA", "HA+EM1"], file).iter().map(|theorem| certificate(file, theorem)).collect::<Vec<_>>()
    };
    sources(folder).iter().flat_map(of_file).collect()
}

/// The certificate with one change in the text of its program.
fn altered(certificate: &str, from: &str, to: &str) -> String {
    let start = certificate.find("(** * The program *)").expect("a program");
    let at = start + certificate[start..].find(from).expect("the text to alter");
    assert!(at < certificate.find("(** * The statement *)").expect("a statement"), "`{from}` is not in the program");
    format!("{}{to}{}", &certificate[..at], &certificate[at + from.len()..])
}

/// Asserts that Coq reads the altered program, and refuses the proof about it.
#[track_caller]
fn refused(text: &str) {
    let outcome = coqc(&Scratch::new(), "altered", text).exits(1);
    let line = outcome.stderr.split("line ").nth(1).and_then(|rest| rest.split(',').next()?.parse::<usize>().ok());
    let proof = text.lines().position(|line| line == "(** * The proof *)");
    assert!(line > proof && !outcome.stdout.contains(CLOSED), "{}", outcome.stderr);
}

#[test]
#[ignore = "needs coqc"]
fn exports_are_accepted() {
    all_accepted(["tests/cases/accept", "tests/coq"].into_iter().flat_map(sources).map(export));
}

#[test]
#[ignore = "needs coqc"]
fn functional_programs_are_exported_and_certified() {
    let exports = [DEFINITIONS, "tests/recursion"].into_iter().flat_map(sources).map(export);
    all_accepted(exports.chain(certificates_of(DEFINITIONS)));
}

#[test]
#[ignore = "needs coqc"]
fn automatic_inductions_are_exported() {
    accepted(&export("tests/tactics/induct.hae"));
}

#[test]
#[ignore = "needs coqc"]
fn relations_and_their_proofs_are_exported() {
    all_accepted(sources("tests/cases/predicates/accept").into_iter().map(export));
}

#[test]
#[ignore = "needs coqc"]
fn generated_derivations_are_exported_and_certified() {
    let translate = |theorem: hae_kernel::Theorem| {
        let monad = if theorem.uses_excluded_middle() { Monad::Interactive } else { Monad::Identity };
        let (program, options) = (Program::new(monad, Merge::First), coq::Options::default());
        let certificate = coq::certify(&program, program.extract(&theorem, &[]).unwrap(), &[], options);
        let declaration = coq::Declaration { item: coq::Item::Theorem(theorem), documentation: None };
        [certificate.unwrap(), coq::export(&[declaration], options).unwrap()]
    };
    let files: Vec<_> = (0..40).filter_map(|case| hae_fuzz::theorem(0, case)).flat_map(translate).collect();
    assert!(files.len() > 60);
    all_accepted(files);
}

#[test]
#[ignore = "needs coqc"]
fn generated_classical_derivations_are_exported() {
    let theorems = (0..30).filter_map(|case| hae_fuzz::classical_theorem(0, case));
    let export = |theorem| {
        let declaration = coq::Declaration { item: coq::Item::Theorem(theorem), documentation: None };
        coq::export(&[declaration], coq::Options::default()).unwrap()
    };
    let files: Vec<_> = theorems.filter(|theorem| theorem.logic() == hae_kernel::Logic::Peano).map(export).collect();
    assert!(files.len() > 10);
    all_accepted(files);
}

#[test]
#[ignore = "needs coqc"]
fn the_whole_library_is_accepted() {
    let modules = sources("stdlib/std");
    let import = |file: &std::path::PathBuf| format!("import std.{};\n", file.file_stem().unwrap().to_string_lossy());
    let scratch = Scratch::new();
    scratch.write("all.hae", modules.iter().map(import).collect::<String>());
    let text = scratch.hae(&["export", "all.hae", "--to", "coq", "--imports"]).exits(0).stdout;
    let mut headings: Vec<&str> = text.split("\nTheorem ").filter_map(|rest| rest.split(' ').next()).collect();
    for name in modules.iter().flat_map(|file| theorems(file)) {
        let position = headings.iter().position(|heading| heading.split("'v").next() == Some(&name));
        headings.swap_remove(position.unwrap_or_else(|| panic!("`{name}` is missing")));
    }
    let uses = "Check length_append : forall l m : List, length (append l m) = length l + length m.
        Check (cons 1 nil, length_append'of_A bool).\n";
    let text = text + uses;
    accepted(&text);
}

#[test]
#[ignore = "needs coqc"]
fn certificates_of_the_cases_are_accepted() {
    all_accepted([certificates_of("tests/cases/accept"), certificates_of("tests/coq")].concat());
}

#[test]
#[ignore = "needs coqc"]
fn certificates_of_the_examples_are_accepted() {
    let of_file = |file: &std::path::PathBuf| {
        let all = theorems_in(&["HA", "HA+EM1"], file);
        let mut certificates = Vec::<String>::new();
        // A certificate holds the programs and the proofs of the lemmas that it rests on.
        for name in all.iter().rev() {
            if !certificates.iter().any(|later| later.contains(&format!(" {name}'realizes "))) {
                certificates.push(certificate(file, name));
            }
        }
        certificates
    };
    all_accepted(sources("examples").iter().flat_map(of_file));
}

#[test]
#[ignore = "needs coqc"]
fn the_least_element_lemma_and_the_convex_angle_theorem_are_certified() {
    accepted(&certificate("tests/cases/accept/least_element.hae", "least_element"));
    let scratch = Scratch::new();
    scratch.write("plane.hae", "import std.plane;");
    accepted(&certificate(scratch.path().join("plane.hae"), "convex_angle"));
}

#[test]
#[ignore = "needs coqc"]
fn the_keywords_of_later_versions_are_not_names() {
    let scratch = Scratch::new();
    let source = "data D = is | T(D);
        theorem of : forall is': D, of. (forall y. y < of) \\/ exists is. ~(is < of) := fun is, of => em(forall is. is < of);";
    scratch.write("a.hae", source);
    let file = scratch.path().join("a.hae");
    for text in [export(&file), certificate(&file, "of")] {
        accepted(&format!("Reserved Notation \"'is' x 'of'\" (at level 0).\n{text}"));
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_generic_theorem_holds_of_any_type() {
    let uses =
        "Check length_append : forall (A : Set) (l m : List A), length A (append A l m) = length A l + length A m.
        Check swapped : forall (A B : Set) (p : A * B), exists q : B * A, fst q = snd p /\\ snd q = fst p.
        Compute (ack 2 3, even 7, both true true, rotate Z bool (1%Z, true, 2)).\n";
    assert!(accepted(&(export("tests/coq/programs.hae") + uses)).contains("= (9, false, true, (true, 2, 1%Z))"));
}

#[test]
fn instances_have_names_of_their_own() {
    let text = export("tests/coq/programs.hae");
    for heading in ["Theorem length_append :", "Theorem length_append'of_Tuple2_Int_Bool :", "Inductive List'of_Int :"]
    {
        assert_eq!(text.matches(heading).count(), 1, "{heading}");
    }
}

#[test]
fn a_shared_arm_is_written_once() {
    let file = "tests/coq/shared_arms.hae";
    let texts = theorems(&root().join(file)).into_iter().map(|theorem| certificate(file, &theorem));
    for text in texts.chain([export(file)]) {
        assert!(text.split_once(END_OF_PRELUDE).unwrap().1.len() < 400_000);
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_long_calc_is_certified() {
    let steps: String = (2..=40).map(|at| format!("_ < x + {at} := by arith;")).collect();
    let calc = format!("(x + 40, calc {{ x < x + 1 := by arith; {steps} }})");
    let scratch = Scratch::new();
    let guessing = format!("cases em(forall y. y < x) {{ left(_) => {calc}, right(_) => {calc} }}");
    for proof in [calc, guessing] {
        scratch.write("a.hae", format!("theorem t : forall x. exists y. x < y := fun x => {proof};"));
        accepted(&certificate(scratch.path().join("a.hae"), "t"));
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_long_tuple_is_certified() {
    let (scratch, plain) = (Scratch::new(), crate::growth::witnesses(40));
    let guessing = plain.replace(");", ") };").replace("fun x => ", "fun x => { have _ := em(forall y. y < x); ");
    for source in [plain, guessing] {
        let text = certificate(scratch.write("a.hae", source).path().join("a.hae"), "t");
        assert!(text.contains("Definition the'type"));
        accepted(&text);
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_certified_program_runs_in_coq_and_its_corollary_is_plain() {
    let text = certificate("tests/cases/accept/divmod.hae", "divmod");
    let uses = "Compute let answer := divmod 100 7 tt in (fst answer, fst (snd answer)).
        Check divmod'witnesses : forall a b, 0 < b ->
          let q := fst (divmod a b tt) in let r := fst (snd (divmod a b tt)) in a = b * q + r /\\ r < b.\n";
    assert!(accepted(&format!("{text}{uses}")).contains("= (14, 2)"));
}

#[test]
#[ignore = "needs coqc"]
fn a_certified_program_learns_in_coq_as_it_does_in_a_run() {
    let file = "examples/minimum.hae";
    let run = hae(&["run", file, "no_descent", "7", "--param", "f=fun x => 100 - x", "--json"]).exits(0).json();
    let (witness, backtracks) = (run["witnesses"][0]["value"].as_str().unwrap(), run["backtracks"].as_u64().unwrap());
    let learn = |fuel: u64| format!("no_descent'learn (fun x => 100 - x) {fuel} 7");
    let found = format!("Some ({witness}, tt)");
    let uses = "Check no_descent'correct : forall f state, Hae.sound state ->
          Hae.Realizes state (no_descent'statement f state) (no_descent f).
        Check no_descent'witnesses : forall f fuel step answer,
          no_descent'learn f fuel step = Some answer -> f (fst answer) <= f (fst answer + step).\n";
    computes(
        &(certificate(file, "no_descent") + uses),
        &[(learn(backtracks - 1), "None"), (learn(backtracks), &found), (learn(u64::MAX), &found)],
    );
}

#[test]
#[ignore = "needs coqc"]
fn a_certified_program_tests_the_guesses_that_its_answer_rests_on() {
    computes(&certificate(LEARNING, "untested"), &[("untested'learn (fun x => 5 - x) 100 3", "Some (5, tt)")]);
    let uses = "Check minimum'witnesses : forall f fuel ask answer,
        minimum'learn f fuel ask = Some answer -> f (fst answer) <= f (ask (fst answer)).\n";
    computes(
        &(certificate(LEARNING, "minimum") + uses),
        &[("minimum'learn (fun x => 50 - x) 100 (fun x => 2 * x + 1)", "Some (63, tt)")],
    );
}

#[test]
#[ignore = "needs coqc"]
fn a_certified_program_is_total_through_the_translation() {
    let uses = "Check no_descent'witnesses : forall f step, let x := fst (no_descent f step) in f x <= f (x + step).\n";
    let text = total_certificate("examples/minimum.hae", "no_descent") + uses;
    computes(&text, &[("fst (no_descent (fun x => 100 - x) 7)", "105")]);
    let uses = "Check mixed'witnesses : forall f, let n := fst (mixed f) in f n = 0 -> f (n + 1) = 0.\n";
    computes(&(certificate(OPPOSITES, "mixed") + uses), &[("fst (mixed (fun n => n))", "1")]);
}

#[test]
#[ignore = "needs coqc"]
fn concrete_theorems_with_em_are_translated_and_certified() {
    let (mut names, mut certificates) = (Vec::new(), Vec::new());
    for file in ["stdlib/std", "examples"].into_iter().flat_map(sources) {
        for name in theorems_in(&["HA+EM1", "PA"], &file) {
            let translation = hae(&["translate", &file.to_string_lossy(), &name]);
            if translation.stderr.contains("since it is not concrete") {
                continue;
            }
            let report = check(&translation.exits(0).stdout).exits(0).json();
            let theorems = report["theorems"].as_array().unwrap();
            assert!(theorems.iter().all(|theorem| theorem["logic"] == "HA"), "{name}");
            assert_eq!(theorems.last().unwrap()["name"], *name);
            certificates.push(total_certificate(&file, &name));
            names.push(name);
        }
    }
    assert!(names.iter().any(|name| name == "dickson"), "{names:?}");
    all_accepted(certificates);
}

#[test]
#[ignore = "needs coqc"]
fn an_altered_program_is_refused() {
    let divmod = certificate("tests/cases/accept/divmod.hae", "divmod");
    refused(&altered(&divmod, "(q + 1)", "(q + 2)"));
    refused(&altered(&certificate("examples/minimum.hae", "no_descent"), "(x + step)", "(step + x + 1)"));

    let scratch = Scratch::new();
    let source = "param f(Nat): Nat;
        theorem pick : exists n. n = 1 \\/ n = 2 := cases em(forall y. f(y) = 0) {
          left(_) => (1, left(refl)), right(_) => (2, right(refl)) };
        theorem larger : forall a, b. exists m. a <= m /\\ b <= m :=
          fun a, b => cases (by arith : a <= b \\/ b <= a) { left(h) => (b, h, by arith), right(h) => (a, by arith, h) };";
    scratch.write("swap.hae", source);
    refused(&altered(
        &certificate(scratch.path().join("swap.hae"), "larger"),
        "Hae.case ",
        "(fun p f g => Hae.case p g f) ",
    ));
    refused(&altered(&certificate(scratch.path().join("swap.hae"), "pick"), "(@inl unit unit)", "(@inr unit unit)"));
}

#[test]
#[ignore = "needs coqc"]
fn an_altered_statement_or_arithmetic_certificate_is_refused() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "theorem t : forall a, b. a + 3 <= b -> a + 2 < b := by arith;");
    let text = export(scratch.path().join("a.hae"));
    let (prelude, own) = text.split_once(END_OF_PRELUDE).unwrap();
    let wrong = own.replace("a + 2", "a + 4").replace("NatConst 2", "NatConst 4");
    assert_ne!(wrong, own);
    coqc(&scratch, "wrong", &format!("{prelude}{END_OF_PRELUDE}{wrong}")).exits(1).says("Hae.refute_each");
}

#[test]
fn em1_is_a_hypothesis_of_just_the_theorems_that_use_it() {
    let text = export("tests/cases/accept/principles.hae");
    assert!(text.contains("Theorem markov (N'em : Hae.EM1 N) (f : N -> N) :"));
    assert!(text.contains("Theorem hidden_root (N'em : Hae.EM1 N) :"));
    assert!(text.contains("Theorem integer_root (Z'em : Hae.EM1 Z) :"));
    assert!(text.contains("Theorem search (f : N -> N) :"));
}

#[test]
fn the_excluded_middle_is_a_hypothesis_of_just_the_classical_theorems() {
    let text = export(OPPOSITES);
    assert!(text.contains("Theorem mixed (the'em : Hae.EM) (f : N -> N) :"));
    assert!(text.contains("Theorem first_level (N'em : Hae.EM1 N) (f : N -> N) :"));
    assert!(text.contains("Theorem cited (f : N -> N) :"));
}

#[test]
fn a_classical_theorem_is_certified_only_through_its_translation() {
    hae(&["certify", OPPOSITES, "stable"]).exits(2).says("not concrete");
    hae(&["certify", LEARNING, "minimum", "--monad", "cont"]).exits(2).says("its answer `exists x. Least(x)`");
    hae(&["certify", OPPOSITES, "mixed", "--monad", "ir"]).exits(1).says("beyond EM1");
}

#[test]
fn the_guide_copies_the_corollary_and_says_what_else_to_read() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (name, has_evidence) in [("untested", false), ("with_evidence", true)] {
        for text in [certificate(LEARNING, name), total_certificate(LEARNING, name)] {
            let (guide, rest) = guide_and_rest(&text);
            let corollary = rest.rsplit_once("\nCorollary ").unwrap().1.split_once("\nProof.").unwrap().0;
            assert!(words(guide).contains(&words(corollary)), "{guide}");
            assert_eq!(guide.contains("realizes a formula"), has_evidence, "{guide}");
        }
    }
}

#[test]
fn a_file_assumes_nothing_and_is_the_same_each_time() {
    let file = root().join("examples/minimum.hae");
    for write in [&(|| export(&file)) as &dyn Fn() -> String, &|| certificate(&file, "no_descent")] {
        let text = write();
        assert!(["Axiom", "Admitted", "admit"].iter().all(|word| !text.contains(word)));
        assert!(text.trim_end().lines().last().unwrap().starts_with("Print Assumptions "));
        assert_eq!(text, write());
    }
}

#[test]
fn one_theorem_is_exported_with_what_it_uses() {
    let text = hae(&["export", "tests/cases/accept/principles.hae", "hidden_root", "--to", "coq"]).exits(0).stdout;
    assert!(text.contains("Theorem markov") && !text.contains("Theorem drinker"));
}

#[test]
fn bad_calls_are_refused_and_write_nothing() {
    let scratch = Scratch::new();
    scratch.write("a.hae", "theorem t : true := trivial;").write("b.hae", "theorem t : false := trivial;");
    scratch.hae(&["certify", "a.hae", "u", "-o", "a.v"]).exits(2).says("no theorem `u`");
    scratch.hae(&["certify", "b.hae", "t", "-o", "a.v"]).exits(1);
    scratch.hae(&["certify", "a.hae", "t", "-o", "a.hae"]).exits(2).says("would replace");
    scratch.hae(&["export", "a.hae", "--to", "latex"]).exits(2).says("needs the name of a theorem");
    assert!(!scratch.path().join("a.v").exists());
}

#[test]
fn a_term_too_large_to_write_out_is_refused() {
    let doubled: String = (0..60).map(|at| format!("let x{} := x{at} * x{at};", at + 1)).collect();
    let scratch = Scratch::new();
    scratch.write("a.hae", format!("theorem t : forall x. exists y. y = y := fun x0 => {{ {doubled} (x60, refl) }};"));
    scratch.hae(&["export", "a.hae", "--to", "coq"]).exits(3).says("--max-coq-size");
    scratch.hae(&["certify", "a.hae", "t"]).exits(3).says("--max-coq-size");
}

#[test]
fn deep_nesting_is_written_out() {
    const DEPTH: usize = 10_000;
    let scratch = Scratch::new();
    let sum = format!("x{}", " * x".repeat(DEPTH));
    scratch.write(
        "a.hae",
        format!(
            "theorem t : forall x. {sum} = {sum} := fun x => {{ {} refl }};",
            "have h : true := trivial;".repeat(DEPTH)
        ),
    );
    assert!(scratch.hae(&["export", "a.hae", "--to", "coq"]).exits(0).stdout.matches("Hae.have").count() >= DEPTH);
    assert!(scratch.hae(&["certify", "a.hae", "t"]).exits(0).stdout.matches("Hae.rule_have").count() >= DEPTH);
}
