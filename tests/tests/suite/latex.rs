//! `hae export --to latex` and `hae normalize --latex`.

use std::process::Command;

use hae_tests::{Scratch, execute, root};

/// Semi-transitivity of the order on the reals, with the transitivity of the order predicate as a hypothesis.
const SEMI_TRANSITIVITY: &str = "param OP(Nat, Nat, Nat): Prop; param r: Nat; param s: Nat; param t: Nat;
    def max(k, l) := if k <= l then l else k;
    theorem semi_transitivity : (forall k, l. OP(t, r, k) -> OP(r, s, l) -> OP(t, s, max(k, l)))
        -> (exists l. OP(r, s, l)) -> (forall k. ~OP(t, s, k)) -> forall k. ~OP(t, r, k) :=
      fun trans, lt, le, k, tr => { have (l, rs) := lt; le(max(k, l), trans(k, l, tr, rs)) };";

const AWKWARD: &str = r"theorem ε_δ_数 : forall x_1, é', 数, Ж9: Int. x_1 % 2 ^ é' = 数 -> -Ж9 <= -Ж9 /\ x_1 % 2 ^ é' = 数 :=
    fun x_1, é', 数, Ж9, h_1 => (by arith, h_1);";

/// A conjunction of many hypotheses, and a `match` with more cases than `bussproofs` has premises.
fn large() -> String {
    let constructors: Vec<String> = (0..12).map(|index| format!("c{index}")).collect();
    let (statement, proof) = (vec!["x = x"; 60].join(r" /\ "), vec!["refl"; 60].join(", "));
    let data = constructors.join(" | ");
    format!(
        "data D = {data}; theorem t : forall x: D. ({statement}) /\\ true := fun x => (({proof}), match x as h {{ _ => trivial }});"
    )
}

fn exported(source: &str, theorem: &str, flags: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch
        .write("t.hae", source)
        .hae(&[&["export", "t.hae", theorem, "--to", "latex"], flags].concat())
        .exits(0)
        .stdout
}

fn case(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/cases/accept/{name}.hae"))).unwrap()
}

#[test]
fn each_style_draws_the_rules_and_the_assumptions() {
    let source = r"param A: Prop; param B: Prop; theorem t : A /\ B -> B := fun h => h.2;";
    let tree = |flags: &[&str]| {
        let text = exported(source, "t", flags);
        text[text.find("\\begin{haepart}").unwrap()..].lines().skip(1).take(3).collect::<Vec<_>>().join("\n")
    };
    let gentzen = r"\AxiomC{$[ {A} \land {B} ]^{{h}}$}
\RightLabel{\scriptsize ${\land}\mathrm{E}_2$}\UnaryInfC{${B}$}
\RightLabel{\scriptsize ${\to}\mathrm{I} {}^{{h}}$}\UnaryInfC{${A} \land {B} \to {B}$}";
    assert_eq!(tree(&[]), gentzen);
    assert!(tree(&["--style", "sequent"]).contains(r"\UnaryInfC{${h} : {A} \land {B} \vdash {B}$}"));
    assert!(tree(&["--realizers"]).contains(r"\UnaryInfC{$\mathbf{r}_{1} : {B}$}"));
    let definitions = exported(source, "t", &["--realizers"]).replace("\\allowbreak\n  ", " ");
    assert!(definitions.contains(r"\mathbf{r}_{1} \;\equiv\; \mathsf{raise}_{1} \; \mathsf{prr} \; \mathbf{r}_{2}"));
}

#[test]
fn a_large_tree_is_split_and_every_part_is_cited_once() {
    let text = exported(&large(), "t", &[]);
    let parts = text.matches("\\begin{haepart}").count() - 1;
    assert!(parts > 12, "{parts}");
    for number in 1..=parts {
        assert_eq!(text.matches(&format!("$\\Pi_{{{number}}}$")).count(), 2, "part {number}");
    }
}

#[test]
fn names_stay_text() {
    let text = exported(AWKWARD, "ε_δ_数", &[]);
    assert!(text.contains(r"\mathit{x\_1} \bmod \mathrm{2} \uparrow") && text.contains("[U{+}6570]"), "{text}");
}

fn program(theorem: &str, flags: &[&str]) -> String {
    let source = std::fs::read_to_string(root().join("tests/coq/programs.hae")).unwrap();
    exported(&source, theorem, flags).replace("\\allowbreak\n  ", " ")
}

#[test]
fn programs_are_drawn_in_the_users_forms() {
    for (theorem, expected) in [
        ("swapped", r"{q} {.} \mathrm{1} = {p} {.} \mathrm{2}"),
        ("doubled", r"\mathit{List} ( ( \mathbb{Z} , \mathbb{B} ) )"),
        ("length_map", r"\mathit{map} ( {f} , {l} )"),
        ("length_append", r"{l} \mathbin{+\mkern-8mu+} {m}"),
        ("stepped", r"[ {x} , {y} , {..} \mathit{rest} ]"),
        ("commutes", r"\mathit{both} ( \mathsf{true} , {q} )"),
        ("parity", r"\mathit{even} ( {n} + \mathrm{2} )"),
    ] {
        let text = program(theorem, &[]);
        assert!(text.contains(expected), "{expected} in {text}");
    }
}

const WILDCARD: &str = "data K = a | b | c | d(Nat) | e;
    theorem t : forall k: K. exists n. n = match k { a | b => 1, _ => 7 } := fun k => (_, refl);";

#[test]
fn a_shared_arm_is_drawn_once() {
    let text = exported(WILDCARD, "t", &[]).replace("\\allowbreak\n  ", " ");
    assert!(text.contains(r"\{ {a} \mid {b} \Rightarrow \mathrm{1} , \mathit{\_} \Rightarrow \mathrm{7} \}"), "{text}");
}

fn drawn_steps() -> String {
    let scratch = Scratch::new();
    scratch.write("t.hae", case("minimum"));
    scratch
        .hae(&["normalize", "t.hae", "no_descent", "1", "--param", "f=fun x => 1 - x", "--latex", "-"])
        .exits(0)
        .stdout
}

#[test]
fn each_step_of_a_normalisation_is_drawn() {
    let text = drawn_steps();
    assert!(text.contains("\\subsection*{Step 1: Lemma-red}") && text.contains("Counterexample: $\\mathrm{1}$"));
    let last = &text[text.rfind("\\subsection*").unwrap()..];
    assert!(
        last.contains(": Wit-red}") && last.contains(r"{\exists}\mathrm{I}") && !last.contains(r"\mathrm{EM}"),
        "{last}"
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn the_documents_compile_and_fit_the_page() {
    let mut documents = vec![drawn_steps(), exported(&large(), "t", &[]), exported(AWKWARD, "ε_δ_数", &[])];
    documents.extend([exported(WILDCARD, "t", &[]), program("doubled", &[]), program("commutes", &["--realizers"])]);
    for flags in [&[][..], &["--style", "sequent", "--realizers"]] {
        documents.push(exported(SEMI_TRANSITIVITY, "semi_transitivity", flags));
        documents.push(exported(&case("dickson"), "valley", flags));
        documents.push(exported(&case("sort"), "sort", flags));
    }
    for document in documents {
        let scratch = Scratch::new();
        scratch.write("t.tex", &document);
        let mut command = Command::new("pdflatex");
        command.args(["-interaction=nonstopmode", "-halt-on-error", "t.tex"]).current_dir(scratch.path());
        let log = execute(&mut command, b"").exits(0).stdout;
        assert!(!log.contains("Overfull"), "{log}");
    }
}
