//! The standard library: it checks, it is documented, and every theorem is tried on an example.

mod growth;
mod index;
mod model;

use std::collections::HashMap;
use std::fs;
use std::sync::Arc;

use hae_elab::{Checker, Declaration, Module, NoFiles, Options, Source, library};
use hae_extract::driver::Signature;
use hae_kernel::{Expression, Formula, Head, Sort, Theorem, unfold_predicates};
use hae_notation::Printer;
use hae_package::{Generic, StandIns, instance};
use hae_syntax::tree::Keyword;
use hae_tests::{hae, root};
use model::{budget, has_content, holds, open, satisfy, shows_content};

/// Imports the whole library, and uses the theorems whose content a run cannot reach by itself.
const USES: &str = "tests/fixtures/library/uses.hae";

type Values = &'static [(&'static str, &'static str)];

/// The values of the parameters. Each takes the first of its name that has its signature.
const VALUES: Values = &[
    ("A", "1 < 2"),
    ("B", "2 < 3"),
    ("C", "3 < 4"),
    ("P", "fun x => 3 <= x"),
    ("P", "fun x => 3 <= abs(x)"),
    ("Q", "fun x => 2 <= x"),
    ("R", "fun x, y => x <= y + 4"),
    ("f", "fun x => 6 - x"),
    ("f", "fun x => 2 - int(x)"),
    ("f", "fun x => abs(x)"),
    ("f", "fun x => if x < 4 then none else some(5)"),
    ("f", "fun x, y => 2 * x + y"),
    ("f", "fun x, y => 2 * x + abs(y)"),
    ("f", "fun x, y => abs(x) + 2 * y"),
    ("g", "fun x => if x < 4 then none else some(1)"),
    ("g", "fun x => x + 7"),
    ("g", "fun x => int(x) - 7"),
    ("h", "fun x => 9 - x"),
    ("h", "fun n, x => 6 - x + n"),
    ("p", "fun x => x < 2"),
    ("q", "fun x => x != 1"),
    ("key", "fun x => x % 2"),
    ("key", "fun x => abs(x) % 2"),
    ("size", "fun x => 9 - x"),
    ("size", "fun x => abs(x)"),
    ("colour", "fun x, y => (x + y) % 2"),
    ("word", "fun n => [n < 2, ..replicate(2 - n, false)]"),
    ("numerator", "fun n => int(n) - 1"),
    ("denominator", "fun n => int(n) + 1"),
    ("step", "fun n, r, x => r + 1"),
    ("lo", "fun i, k => height(i) * 2 ^ k"),
    ("hi", "fun i, k => height(i) * 2 ^ k + 1"),
    ("a_lo", "fun k => rational_lo(-7, 3, k)"),
    ("a_hi", "fun k => rational_lo(-7, 3, k) + 1"),
    ("b_lo", "fun k => root_lo(2, k)"),
    ("b_hi", "fun k => root_lo(2, k) + 1"),
    ("xlo", "fun p, k => width(p) * 2 ^ k"),
    ("xhi", "fun p, k => width(p) * 2 ^ k + 1"),
    ("ylo", "fun p, k => height(p) * 2 ^ k"),
    ("yhi", "fun p, k => height(p) * 2 ^ k + 1"),
];

/// Where those values or the samples do not meet a theorem's hypotheses: its name, first arguments, and other values.
const EXAMPLES: &[(&str, &str, Values)] = &[
    ("or_resolve", "", &[("A", "false")]),
    ("not_of_imp", "", &[("A", "false"), ("B", "false")]),
    ("not_and_of_or_not", "", &[("B", "false")]),
    ("or_not_of_not_and", "", &[("B", "false")]),
    ("forall_mono", "", &[("P", "fun x => x < x + 1"), ("Q", "fun x => x <= x")]),
    ("forall_swap", "", &[("R", "fun x, y => x <= x + y")]),
    ("exists_boundary", "", &[("P", "fun x => x < 3")]),
    ("ordinary_induction", "", &[("P", "fun x => x < 2 ^ x")]),
    ("complete_induction", "", &[("P", "fun x => x < 2 ^ x")]),
    ("two_step_induction", "", &[("P", "fun x => x < 2 ^ x")]),
    ("peano_induction", "", &[("P", "fun x => x < 2 ^ x")]),
    ("infinite_descent", "", &[("P", "fun x => x * x = 2")]),
    ("map_congr", "", &[("f", "fun x => if x < 2 then 1 else 2"), ("g", "fun x => if x < 3 then 1 else 2")]),
    ("exists_crossing", "", &[("f", "fun x => x * x")]),
    ("exists_crossing_between", "30 9 2", &[("f", "fun x => (x - 2) * (x - 2) + 40 * (x % 2) * (2 - x)")]),
    ("eventually_constant", "", &[("f", "fun x => 3 - int(5 - x)")]),
    ("exists_first_shoot", "2 [(0,0)]", &[]),
    ("first_shoot_unique", "2 0 2 0 [(0,0)]", &[]),
    ("leftmost_unique", "[(2,0),(0,0)] [(2,0),(0,0)]", &[]),
    ("follows_of_leftmost", "2 0 4 [(0,0)] [(2,0),(0,0)]", &[]),
    ("exists_monochromatic", "2 3", &[]),
    ("sum_encloses", "0 -10 int(5)", &[]),
    ("sum_encloses_fractions", "2 -7 int(3) int(99) int(70)", &[]),
    ("product_encloses", "2 -7 int(3) int(99) int(70)", &[]),
    ("le_of_encloses", "2 -7 int(3) int(99) int(70)", &[]),
    ("mul_encloses_fractions", "-2 -3 int(1) int(2) int(4) int(13) int(5) int(3)", &[]),
    ("encloses_point", "2 4 -38", &[]),
    ("det_lo_le", "0 1 2 0 int(1) -2 -4 int(3)", &[]),
    ("three_points", "1 5 3 4", &[]),
    ("int_div_mod_unique_abs", "int(5) -2", &[]),
    ("gcd_pos_of_either", "0 6", &[]),
    ("le_gcd_of_either", "3 0 6", &[]),
    ("lcm_dvd", "4 6 36", &[]),
    ("lcm_le", "4 6 24", &[]),
    ("exists_least_prime_factor", "35", &[]),
    ("factorisation_unique", "cons(2,cons(3,cons(2,nil))) cons(3,cons(2,cons(2,nil)))", &[]),
    ("term_eq_of_fractions", "plus(given(0),given(0)) times(whole(2),given(0))", &[]),
    ("term_encloses_mul", "given(0) given(1) 1 int(3) int(1) int(1) int(1)", &[]),
    ("term_encloses_points", "given(0) minus(given(1)) 1 8 int(769) -256", &[]),
    ("term_neg_congr", "given(0) whole(3)", &[]),
    ("term_add_congr", "given(0) whole(3) minus(given(1)) whole(-1)", &[]),
    ("term_mul_congr", "given(0) whole(3) minus(given(1)) whole(-1)", &[]),
    (
        "term_mul_rational",
        "0 -7 3",
        &[("lo", "fun i, k => rational_lo(-7, 3, k)"), ("hi", "fun i, k => rational_lo(-7, 3, k) + 1")],
    ),
    ("term_square_root", "0 2", &[("lo", "fun i, k => root_lo(2, k)"), ("hi", "fun i, k => root_lo(2, k) + 1")]),
];

/// Ex falso is the one theorem whose hypothesis is meant to be false.
const VACUOUS: [&str; 1] = ["false_elim"];

fn uses() -> Arc<Module> {
    let source = Source::new(USES, fs::read_to_string(root().join(USES)).unwrap());
    let module = Checker::new(Options::default()).check(source, &NoFiles);
    assert_eq!(
        module.diagnostics().iter().map(|it| (it.source.position(it.span.start).line, &it.message)).collect::<Vec<_>>(),
        []
    );
    module
}

/// What an import of the module brings into scope.
fn offered(module: &Module) -> impl Iterator<Item = Declaration<'_>> {
    module.declarations().filter(|it| it.keyword() != Keyword::Param)
}

#[test]
fn every_module_checks_and_is_documented() {
    let (mut owners, mut theorems) = (HashMap::new(), 0);
    for module in library() {
        assert_eq!(module.warnings().first().map(|it| &it.message), None, "{}", module.qualifier());
        for declaration in offered(module) {
            let name = declaration.name().to_string();
            assert!(declaration.meaning().is_some(), "{name} is rejected");
            assert!(declaration.documentation().is_some(), "{name} has no doc comment");
            assert_eq!(owners.insert(name.clone(), module.qualifier()), None, "two modules offer {name}");
            theorems += usize::from(declaration.theorem().is_some());
        }
    }
    assert!(theorems > 500);
}

#[test]
fn every_theorem_holds_on_an_example_and_its_program_runs() {
    let uses = uses();
    let mut failures = Vec::new();
    for (declaration, theorem) in library().iter().flat_map(|module| module.theorems()) {
        let name = declaration.name().to_string();
        let outcome = match uses.lookup(&format!("use_{name}")) {
            _ if VACUOUS.contains(&name.as_str()) => continue,
            Ok(user) => {
                let text = &uses.source().text[user.span().start as usize..user.span().end as usize];
                assert!(
                    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name),
                    "use_{name} does not use it"
                );
                try_out(&uses, user.theorem().unwrap())
            }
            Err(_) => instances(theorem).iter().try_for_each(|it| try_out(&uses, it)),
        };
        failures.extend(outcome.err().map(|reason| format!("{name}: {reason}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// A generic theorem at `Nat`, and again with `Int` for every other sort, so that its sorts differ.
fn instances(theorem: &Theorem) -> Vec<Theorem> {
    if !theorem.is_generic() {
        return vec![theorem.clone()];
    }
    let at = |sorts: &[Sort]| {
        let sorts: Vec<_> = sorts.iter().cycle().take(theorem.sort_variables().len()).cloned().collect();
        instance(theorem, &sorts).unwrap()
    };
    vec![at(&[Sort::Nat]), at(&[Sort::Int, Sort::Nat])]
}

/// Meets the hypotheses, confirms the conclusion, and if it has content runs the program and confirms its answer.
fn try_out(scope: &Module, theorem: &Theorem) -> Result<(), String> {
    let name = theorem.name().as_str();
    let (_, arguments, special) = EXAMPLES.iter().find(|example| example.0 == name).unwrap_or(&("", "", &[]));
    let mut call = ["run", USES, name, "--json", "--search", "60"].map(String::from).to_vec();
    let sorts = theorem.sort_variables().iter().zip(theorem.sort_arguments());
    call.extend(sorts.map(|(variable, sort)| format!("--param={variable}={sort}")));
    let mut values = Vec::new();
    for parameter in theorem.parameters() {
        let mut known = special.iter().chain(VALUES).filter(|(name, _)| *name == parameter.name().as_str());
        let found = known.find_map(|(name, text)| {
            Some((format!("--param={name}={text}"), scope.value(name, text, parameter).ok()?))
        });
        let (flag, value) = found.ok_or(format!("no value for {}", parameter.name()))?;
        call.push(flag);
        values.push(value);
    }
    let statement = theorem.statement().instantiate_parameters(theorem.parameters(), &values, &mut budget()).unwrap();
    if StandIns::default().mentions_relation(&statement) {
        // Nothing evaluates a relation. The kernel has checked the use, which has met the hypotheses if it has none itself.
        let is_closed = Signature::of(&statement, &mut budget()).unwrap().leads.is_empty() && name.starts_with("use_");
        return if is_closed && hae(&call).status == 0 {
            Ok(())
        } else {
            Err("it needs a closed use that runs".into())
        };
    }
    let statement = unfold_predicates(&statement, &mut budget()).unwrap();
    let given: Vec<_> =
        arguments.split_whitespace().map(|text| scope.expression("argument", text, None).unwrap()).collect();
    let (arguments, answer) = satisfy(&statement, &given).ok_or("the hypotheses are not met")?;
    if !has_content(&answer) {
        return if holds(&answer) { Ok(()) } else { Err("the conclusion is false".into()) };
    }
    if !shows_content(&answer) {
        return Err("its content is under a `forall` or `->`".into());
    }
    call.extend(arguments.iter().map(|argument| Printer::default().print(argument)));
    let outcome = hae(&call);
    if outcome.status != 0 {
        return Err(outcome.json()["errors"][0]["message"].to_string());
    }
    let output = outcome.json();
    let texts = |field: &str| {
        output[field].as_array().unwrap().iter().map(|it| it.get("value").unwrap_or(it).as_str().unwrap())
    };
    let claim = chosen(scope, &answer, &mut texts("witnesses"), &mut texts("choices"));
    if output["status"] == "provisional" || holds(&claim) {
        Ok(())
    } else {
        Err(format!("the answer is false: {output}"))
    }
}

/// What an answer claims, given the witnesses and the choices of a run.
fn chosen<'a>(
    scope: &Module,
    answer: &Formula,
    witnesses: &mut impl Iterator<Item = &'a str>,
    choices: &mut impl Iterator<Item = &'a str>,
) -> Formula {
    match (answer.head(), answer.parts()) {
        (Head::Exists(binder), _) => {
            let witness = scope.expression("witness", witnesses.next().unwrap(), Some(&binder.sort)).unwrap();
            chosen(scope, &open(answer, &witness), witnesses, choices)
        }
        (Head::Or, [left, right]) => {
            let side = if choices.next().unwrap() == "left" { left } else { right };
            chosen(scope, side, witnesses, choices)
        }
        (Head::And, [a, b]) => {
            Expression::and(chosen(scope, a, witnesses, choices), chosen(scope, b, witnesses, choices))
        }
        _ => answer.clone(),
    }
}
