//! What needs no compiler: the shape of the text, the files, and the refusals.

use hae_tests::{Outcome, Scratch, hae};

use super::toolchain::Target;

const TARGETS: [Target; 4] = [Target::Haskell, Target::Ocaml, Target::Scheme, Target::Rust];
const DIVMOD: [&str; 2] = ["tests/cases/accept/divmod.hae", "divmod"];

fn extract(call: &[&str], flags: &[&str]) -> Outcome {
    hae(&[&["extract"], call, flags].concat())
}

#[test]
fn the_learning_loop_comes_only_with_em() {
    for target in TARGETS {
        let flags = ["--to", &target.name()];
        let plain = extract(&DIVMOD, &flags).exits(0).stdout;
        assert!(plain.contains("forall a, b. 0 < b -> exists q, r. a = b * q + r /\\ r < b"), "{plain}");
        assert!(!plain.contains("learn"), "{plain}");
        let learning = extract(&["tests/cases/accept/minimum.hae", "no_descent"], &flags).exits(0).stdout;
        assert!(learning.contains("The learning loop") && learning.contains("minimum"), "{learning}");
    }
}

#[test]
fn calls_that_make_no_sense_are_refused() {
    extract(&DIVMOD, &["--main"]).exits(2).says("`--main` needs");
    extract(&DIVMOD, &["--to", "ocaml", "--raw"]).exits(2).says("`--raw`");
    extract(&DIVMOD, &["--to", "ocaml", "--search", "9"]).exits(2).says("need `--main`");
    extract(&DIVMOD, &["--to", "ocaml", "--max-depth", "1"]).exits(3).says("--max-depth");
    extract(&["tests/cases/accept/minimum.hae", "minimum"], &["--to", "rust", "--main"])
        .exits(2)
        .says("`f` needs a value");
}

#[test]
fn a_table_needs_a_default() {
    let scratch = Scratch::new();
    scratch.write("f.csv", "987654\n3\n");
    let table = format!("f=@{}", scratch.path().join("f.csv").display());
    let call = ["tests/cases/accept/minimum.hae", "no_descent", "--to", "scheme", "--main", "--param", &table];
    extract(&call, &[]).exits(2).says("--default f=VALUE");
    assert!(extract(&call, &["--default", "f=0"]).exits(0).stdout.contains("987654"));
}

#[test]
fn a_package_never_replaces_the_users_own_files() {
    let scratch = Scratch::new();
    let folder = scratch.path().join("My Package").display().to_string();
    let flags = ["--to", "rust", "-o", &folder];
    extract(&DIVMOD, &flags).exits(0);
    assert!(scratch.read("My Package/Cargo.toml").contains("name = \"my_package\""));

    scratch.write("My Package/Cargo.toml", "edited");
    extract(&DIVMOD, &flags).exits(0);
    assert_eq!(scratch.read("My Package/Cargo.toml"), "edited");

    scratch.write("My Package/src/lib.rs", "mine");
    extract(&DIVMOD, &flags).exits(2).says("was not extracted");
    assert_eq!(scratch.read("My Package/src/lib.rs"), "mine");
}

#[test]
fn a_table_is_data_however_long_it_is() {
    let scratch = Scratch::new();
    let source = "data List = nil | cons(Nat, List); param f(List): Nat;
        theorem t : forall l: List. exists r. r = f(l) := fun l => (f(l), refl);";
    let rows: String = (0..3000).map(|row| format!("\"cons({row}, nil)\",{}\n", row * 7)).collect();
    scratch.write("t.hae", source).write("f.csv", format!("list,value\n{rows}"));
    for target in TARGETS {
        let call = ["extract", "t.hae", "t", "--param", "f=@f.csv", "--default", "f=0", "--max-depth", "4"];
        let text = scratch.hae(&[&call[..], &["--to", &target.name()]].concat()).exits(0).stdout;
        assert!(text.len() < 3 * rows.len() && text.contains("20993"), "{} bytes", text.len());
    }
}

#[test]
fn a_helper_for_powers_or_tables_takes_no_name_from_the_author() {
    let haskell = extract(&["tests/cases/emitted/powers.hae", "power"], &["--to", "haskell"]).exits(0).stdout;
    assert!(haskell.contains("\npower :: "), "{haskell}");
}
