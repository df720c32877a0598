//! A name that the library gains breaks no file that has the name already. Each test tries every name of the library.

use hae_elab::library;
use hae_tests::Scratch;

use super::offered;

/// Each module, with the names that it offers.
fn modules() -> Vec<(String, Vec<String>)> {
    let names = |module| offered(module).map(|it| it.name().to_string()).collect();
    library().iter().map(|module| (module.qualifier().to_string(), names(module))).collect()
}

fn imports() -> String {
    modules().iter().map(|(module, _)| format!("import std.{module};\n")).collect()
}

/// The template once for each name, which takes the place of `@`.
fn for_each(names: &[String], template: &str) -> String {
    names.iter().map(|name| template.replace('@', name) + "\n").collect()
}

fn all_names() -> Vec<String> {
    modules().into_iter().flat_map(|(_, names)| names).collect()
}

#[test]
fn a_file_may_declare_or_bind_any_name_of_the_library() {
    for template in [
        "def @ := 7; theorem uses_@ : @ = 7 := refl;",
        "pred @(n) := n = 7; theorem uses_@ : @(7) := refl;",
        "param @(Nat): Nat; theorem uses_@ : @(7) = @(7) := refl;",
        "theorem @ : 7 = 7 := refl; theorem uses_@ : 7 = 7 := @;",
        "data @ = only_@; theorem uses_@ : exists x: @. true := (only_@, trivial);",
        "data Only_@ = @; def uses_@(x: Only_@) := match x { @ => 7 };",
        "def uses_@(n) := match n { 0 => let @ := 7 in @, S(@) => @ };",
        "theorem uses_@ : (forall @. @ = 7) -> 0 = 7 := fun @ => @(0);",
    ] {
        let source = imports() + &for_each(&all_names(), template);
        Scratch::new().write("a.hae", source).hae(&["check", "a.hae"]).exits(0);
    }
}

#[test]
fn an_imported_file_comes_before_the_library_in_either_order() {
    let (scratch, names, own) = (Scratch::new(), all_names(), "import \"own.hae\";\n");
    scratch.write("own.hae", for_each(&names, "theorem @ : exists n. n = 7 := (7, refl);"));
    for imports in [imports() + own, own.to_owned() + &imports()] {
        scratch.write("a.hae", imports + &for_each(&names, "theorem uses_@ : exists n. n = 7 := @;"));
        scratch.hae(&["check", "a.hae"]).exits(0);
        assert_eq!(scratch.hae(&["run", "a.hae", "lcm_dvd", "--json"]).exits(0).json()["witnesses"][0]["value"], "7");
    }
}

#[test]
fn an_imported_file_comes_before_the_module_of_its_own_stem() {
    for (module, names) in modules() {
        let imports = format!("import \"{module}.hae\"; import std.{module};\n");
        let scratch = Scratch::new();
        scratch.write(&format!("{module}.hae"), for_each(&names, "def @ := 7;"));
        scratch.write("a.hae", imports + &for_each(&names, &format!("theorem uses_@ : {module}::@ = 7 := refl;")));
        scratch.hae(&["check", "a.hae"]).exits(0);
    }
}
