//! `hae repl`, on a pipe.

use hae_tests::{Outcome, Scratch, command, execute, root};

fn repl_in(scratch: &Scratch, script: &str) -> Outcome {
    execute(command(&["repl"]).current_dir(scratch.path()), script.as_bytes())
}

fn repl(script: &str) -> Outcome {
    repl_in(&Scratch::new(), script)
}

#[test]
fn declarations_and_terms_span_lines() {
    let script = "/// Twice.\ndef double(n) :=\n\n  n + n;\ndouble(\n21)\n1 +\n2;\n/* a\ndef comment */ -int(3)\n\
                  def sign(n) := match n {\n 0 => 0, _ => 1 }\nforall x < 3. sign(x) < 2\n:info double";
    let expected = "declared double\n42\n3\n-3\ndeclared sign\ntrue\n/// Twice.\ndef double(n) :=\n\n  n + n;\n";
    assert_eq!(repl(script).exits(0).stdout, expected);
}

#[test]
fn the_name_of_a_theorem_describes_it() {
    for name in ["add_comm", "nat::add_comm"] {
        assert!(repl(&format!("import std.nat;\n{name}")).exits(0).stdout.contains("theorem add_comm : forall a, b."));
    }
    repl("import std.nat;\nadd_com").exits(1).says("did you mean `add_comm`");
}

#[test]
fn a_whole_file_can_be_pasted() {
    let file = std::fs::read_to_string(root().join("examples/minimum.hae")).unwrap();
    let outcome = repl(&format!("{file}:run no_descent 7 --param 'f=fun x => 100 - x'\n")).exits(0);
    assert!(outcome.stdout.contains("x = 105"), "{}", outcome.stdout);
}

#[test]
fn an_error_loses_nothing_else() {
    let script = "def one := 1;\ndef two :=\n  uno;\ndef three := (1 +\ndef four := 4;\n:what\n:run\none + four\n:list";
    let outcome = repl(script).exits(1).says("<entry>:2:3").says("text ends here").says("unknown command `:what`");
    assert_eq!(outcome.stdout, "declared one\ndeclared four\n5\ndef one := 1;\ndef four := 4;\n");
    repl("def open := (").exits(1).says("text ends here");
}

#[test]
fn a_name_is_declared_again_unless_that_breaks_a_proof() {
    let script = "def a := 1;\ndef b := a + 1;\ndef a := 5;\nb\ntheorem six : b = 6 := refl;\ndef a := 0;\nb\n";
    let outcome = repl(script).exits(1).says("the earlier declaration of the name stays");
    assert_eq!(outcome.stdout, "declared a\ndeclared b\nreplaced a\n6\ndeclared six\n6\n");
}

#[test]
fn commands_see_the_loaded_file_and_the_entries() {
    let scratch = Scratch::new();
    scratch.write("sub/b.hae", "def step := 2;").write("sub/a.hae", "import \"b.hae\"; param f(Nat): Nat; // end");
    scratch.write("bad.hae", "def bad := nothing;");
    let script = ":load sub/a.hae\ntheorem far : forall n. exists m. m = f(n) + step := fun n => (f(n) + step, refl);\n\
                  :load bad.hae\n:reload\n:run far (1 + 2) --param 'f=fun x => 10 * x'\n:extract far --raw\n:info far\n\
                  :search _ + step\n:help\n:save sub/saved.hae\n:save bad.hae\n:q\n1 + 776\n";
    let outcome = repl_in(&scratch, script).exits(1).says("bad.hae:1:12").says("`bad.hae` exists");
    for part in ["m = 32", "identity monad", "Π⁰₂", "// sub/a.hae", ":search PATTERN"] {
        assert!(outcome.stdout.contains(part), "no {part:?} in {}", outcome.stdout);
    }
    assert!(!outcome.stdout.contains("777"));
    assert_eq!(scratch.hae(&["check", "sub/saved.hae", "--json"]).exits(0).json()["theorems"][0]["name"], "far");
}

#[test]
fn the_limits_of_the_session_hold_for_its_commands() {
    let script = b"forall x < 10^9. x < x + 1\n1 + 1\n";
    let outcome = execute(&mut command(&["repl", "--max-steps", "1000"]), script).exits(3).says("--max-steps");
    assert_eq!(outcome.stdout, "2\n");
}

#[test]
fn a_refused_entry_leaves_no_trace() {
    let script = "data A = a | b;\ndata B = c | a;\ndef f := g;\ndata C = c | B;\ndef f: C := B;\nf\na\n:info f\n:list";
    let outcome = repl(script).exits(1).says("`a` is already declared").says("<entry>:1:10");
    let entered = "data A = a | b;\ndata C = c | B;\ndef f: C := B;\n";
    assert_eq!(outcome.stdout, format!("declared A\ndeclared C\ndeclared f\nB\na\ndef f: C := B;\n{entered}"));
}
