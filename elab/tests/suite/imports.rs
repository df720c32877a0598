//! Imports: shadowing, qualification, and what goes wrong.

use hae_elab::{Checker, Options, Source};
use hae_notation::Printer;

use crate::{Files, assert_accepted, check, check_with, faults, theorem_names};

const ONE: (&str, &str) = ("one.hae", "param p: Nat; def k := 1; data D = c; def with_p := p;");
const TWO: (&str, &str) = ("two.hae", "import \"one.hae\"; def k := 2; def only := one::k;");

#[test]
fn own_names_shadow_files_which_shadow_the_library() {
    let library = hae_elab::library().iter().find(|module| module.qualifier() == "logic").unwrap();
    let name = library.theorems().next().unwrap().0.name();
    let file = format!("def {name} := 1;");
    let text = format!(
        "import std.logic; import \"file.hae\"; theorem before : {name} = 1 := refl;
         def {name} := 2; theorem after : {name} = 2 /\\ file::{name} = 1 := compute;"
    );
    assert_accepted(&check_with(&text, &[("file.hae", &file)]));
}

#[test]
fn each_fault_of_an_import_is_reported_once() {
    let cycle = [("a.hae", "import \"b.hae\";"), ("b.hae", "import \"a.hae\";")];
    let broken = ("broken.hae", "theorem t : false := ?;");
    let files = [ONE, TWO, cycle[0], cycle[1], broken, ("again.hae", "import \"broken.hae\";")];
    for (text, code, marked) in [
        ("import \"one.hae\"; import \"two.hae\"; def a := k;", "ambiguous-name", "k"),
        ("import \"two.hae\"; def a: D := c;", "unknown-name", "D"),
        ("import \"one.hae\"; def a := p;", "unknown-name", "p"),
        ("import \"one.hae\"; def a := with_p;", "missing-parameter", "with_p"),
        ("import \"one.hae\"; param p: Int; def a := with_p;", "missing-parameter", "with_p"),
        ("import \"one.hae\"; def a := two::k;", "unknown-name", "two::k"),
        ("def a := k; import \"one.hae\";", "unknown-name", "k"),
        ("import \"none.hae\"; def a := from_there;", "import-not-found", "\"none.hae\""),
        ("import std.logik;", "import-not-found", "std.logik"),
        ("import \"a.hae\";", "import-cycle", "\"a.hae\""),
        ("import \"broken.hae\"; import \"again.hae\"; theorem u : false := t;", "hole", "?"),
    ] {
        let module = check_with(text, &files);
        assert_eq!(faults(&module), [(code, marked.to_owned())], "{text}");
        assert!(theorem_names(&module).is_empty());
    }
}

#[test]
fn printed_statements_parse_back_despite_shadowing() {
    let module = check_with(
        "import \"one.hae\"; import \"two.hae\"; data D = c | d; def int(n) := 0; param q: Nat;
         theorem t : forall x: one::D, k. x = one::c /\\ c = c /\\ one::k + k < two::k /\\ std::int(only) = 1
           /\\ int(1) = with_p[p := q] -> true := fun x, k, h => trivial;",
        &[ONE, TWO],
    );
    let statement = module.lookup("t").unwrap().theorem().unwrap().statement();
    let printed = Printer::new(&module.names(), &[]).print(statement);
    assert_eq!(module.expression("<printed>", &printed, None).unwrap(), *statement, "{printed}");
}

#[test]
fn a_changed_import_is_never_stale() {
    let mut checker = Checker::new(Options::default());
    let mut check = |imported| {
        let source = Source::new("main.hae", "import \"k.hae\"; theorem t : k = 1 := refl;");
        checker.check(source, &Files(&[("k.hae", imported)]))
    };
    assert_accepted(&check("def k := 1;"));
    assert_eq!(faults(&check("def k := 2;")), [("mismatch", "refl".to_owned())]);
    assert_accepted(&check("def k := 1;"));
}

#[test]
fn a_shadowed_built_in_name_has_no_built_in_meaning() {
    assert_accepted(&check("def S(n) := 0; theorem t : S(4) = 0 /\\ std::S(4) = 5 := compute;"));
    assert_eq!(faults(&check("theorem t : true -> 1 = 1 := fun refl => refl;")), [("mismatch", "refl".to_owned())]);
}
