//! Proofs that must check, and what can be asked of them.

use hae_elab::{Checker, NoFiles, Options, Source, library};
use hae_kernel::{Expression, Rule, Sort};
use hae_notation::Printer;

use crate::{assert_accepted, check, check_with, faults, theorem_names};

const SHORTHANDS: &str = include_str!("proofs/shorthands.hae");

#[test]
fn shorthands_build_derivations_that_the_kernel_accepts() {
    assert_accepted(&check(SHORTHANDS));
}

#[test]
fn terms_and_parameters_are_inferred() {
    let schemas = [("schemas.hae", include_str!("proofs/schemas.hae"))];
    assert_accepted(&check_with(include_str!("proofs/inference.hae"), &schemas));
}

#[test]
fn a_declaration_depends_on_what_its_statement_body_or_proof_mentions() {
    let module = check(
        "param a: Nat; param b: Nat; param c: Nat; def twice := b + b;
         theorem in_proof : exists n. n = n := (twice, refl);
         theorem through_citation : a = a /\\ exists n. n = n := (refl, in_proof);
         theorem instantiated : exists n. n = n := in_proof[b := 1];",
    );
    let parameters = |name| -> Vec<&str> {
        let theorem = module.lookup(name).unwrap().theorem().unwrap();
        theorem.parameters().iter().map(|parameter| parameter.name().as_str()).collect()
    };
    assert_eq!(parameters("in_proof"), ["b"]);
    assert_eq!(parameters("through_citation"), ["a", "b"]);
    assert!(parameters("instantiated").is_empty());
}

#[test]
fn listed_facts_and_rewriting_equations_are_bound_first() {
    let module = check(
        "theorem same : forall n. n = n := fun n => refl;
         theorem listed : 0 < 1 := by arith [same(1), same(2)];
         theorem rewritten : 3 = 3 := { rewrite same(3); refl };",
    );
    let last_rule = |name| module.lookup(name).unwrap().theorem().unwrap().derivation().unwrap().rule();
    assert!(matches!(last_rule("listed"), Rule::Have(_, _, rest) if matches!(rest.rule(), Rule::Have(..))));
    assert!(matches!(last_rule("rewritten"), Rule::Have(..)));
}

#[test]
fn a_mark_leads_to_its_step() {
    let text = "param f(Nat): Nat;\n/// Omniscience.\n\
                theorem lpo : (forall n. f(n) = 0) \\/ exists n. f(n) != 0 := em(forall n. f(n) = 0);";
    let module = check_with("import \"lpo.hae\";", &[("lpo.hae", text)]);
    let declaration = module.lookup("lpo::lpo").unwrap();
    assert_eq!(declaration.documentation().unwrap(), "Omniscience.");
    let theorem = declaration.theorem().unwrap();
    let place = |mark| module.place(theorem, mark).map(|(source, span)| source.text[span.range()].to_owned());
    assert_eq!(place(theorem.derivation().unwrap().mark()).unwrap(), "em(forall n. f(n) = 0)");
    assert_eq!(place(0).unwrap(), "lpo");
}

#[test]
fn lone_texts_are_read_in_the_scope_of_the_file() {
    let module = check("param f(Nat): Int; def double(n) := n + n;");
    assert_eq!(module.expression("<term>", "7", Some(&Sort::Int)).unwrap(), Expression::numeral(7, Sort::Int));
    assert_eq!(*module.expression("<term>", "double(2) < 5", None).unwrap().sort(), Sort::Prop);
    let error = module.expression("<term>", "-7", Some(&Sort::Nat)).unwrap_err();
    assert_eq!((error.code, error.source.name.as_str()), ("wrong-sort", "<term>"));
    assert_eq!(module.expressions("<ask>", "(1), double(2) ,3,").unwrap(), ["1", "double(2)", "3"]);
    let Some(hae_elab::Meaning::Parameter(f)) = module.lookup("f").unwrap().meaning() else {
        panic!("not a parameter")
    };
    let value = module.value("<value>", "fun x => 1 - int(x)", f).unwrap();
    assert_eq!(Printer::default().print(&value), "fun x => 1 - int(x)");
    assert_eq!(module.value("<value>", "double", f).unwrap_err().code, "wrong-sort");
}

#[test]
fn threads_change_nothing() {
    let text = format!("{SHORTHANDS} theorem bad : 1 < 0 := by arith; theorem rests : 1 < 0 := bad; def late := x;");
    let [one, many] = [1, 4].map(|jobs| {
        Checker::new(Options { jobs, ..Options::default() }).check(Source::new("main.hae", &text), &NoFiles)
    });
    assert_eq!(faults(&one).len(), 2);
    assert_eq!((theorem_names(&one), faults(&one)), (theorem_names(&many), faults(&many)));
}

#[test]
fn no_two_library_modules_offer_one_name() {
    let offered = library().iter().flat_map(|module| module.declarations());
    let mut names: Vec<&str> =
        offered.filter(|it| it.keyword() != hae_syntax::tree::Keyword::Param).map(|it| it.name()).collect();
    names.sort_unstable();
    let repeated: Vec<&str> = names.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    assert!(!names.is_empty() && repeated.is_empty(), "{repeated:?}");
}

#[test]
fn the_outline_of_a_library_module_is_what_the_parser_finds() {
    for module in library() {
        let (arena, mut parser) = (hae_syntax::Arena::new(), hae_syntax::Parser::new(&module.source().text, 1_000));
        let parsed = std::iter::from_fn(|| parser.next_declaration(&arena)).map(|it| it.declaration);
        let parsed: Vec<_> = parsed.filter(|it| it.name().is_some()).map(|it| it.span).collect();
        let mut outlined: Vec<_> = module.declarations().map(|it| it.span()).collect();
        outlined.dedup();
        assert_eq!(outlined, parsed, "{}", module.qualifier());
    }
}
