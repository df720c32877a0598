//! How the commands tell of warnings.

use hae_tests::{Scratch, assert_includes, command, execute, words};
use serde_json::json;

const DOUBTFUL: &str = "theorem t : forall x. let x := x + 1 in x = x + 1 := fun x => refl;\n";

#[test]
fn a_warning_is_shown_and_listed_and_stops_only_those_who_deny_it() {
    let scratch = Scratch::new();
    scratch.write("a.hae", DOUBTFUL);
    for line in ["check a.hae", "run a.hae t 1", "info a.hae t", "eval a.hae 1", "export a.hae --to coq"] {
        assert!(!scratch.hae(&words(line)).exits(0).says("warning[").stdout.contains("warning["));
        let listed = json!([{ "file": "a.hae", "line": 1 }]);
        assert_includes(&scratch.hae(&words(&format!("{line} --json"))).exits(0).json()["warnings"], &listed);
        let denied = scratch.hae(&words(&format!("{line} --json --deny-warnings"))).exits(1).json();
        assert_includes(&denied, &json!({ "ok": false, "errors": [{ "code": "denied-warning" }], "warnings": listed }));
    }
    assert_eq!(scratch.hae(&["check", "a.hae"]).stdout, "a.hae: 1 warning; 1 theorem proved\n");
    scratch.write("clean.hae", "def one := 1;");
    assert_eq!(
        scratch.hae(&["check", "clean.hae", "--json", "--deny-warnings"]).exits(0).json()["warnings"],
        json!([])
    );
}

#[test]
fn a_warning_is_told_once() {
    let scratch = Scratch::new();
    scratch.write("a.hae", DOUBTFUL).write("b.hae", "import \"a.hae\";").write("c.hae", "import \"a.hae\";");
    assert_eq!(scratch.hae(&["check", "."]).exits(0).stderr.matches("warning[").count(), 1);
    let entries = format!("{DOUBTFUL}def one := 1;\ndef two := 2;\none + two\n");
    assert_eq!(execute(&mut command(&["repl"]), entries.as_bytes()).exits(0).stderr.matches("warning[").count(), 1);
}

#[test]
fn what_the_repl_refuses_for_a_warning_it_refuses_again() {
    let scratch = Scratch::new();
    scratch.write("a.hae", DOUBTFUL);
    let earlier = "theorem t : true := trivial;\ndef one := 1;\n";
    for (before, entry) in [("", DOUBTFUL), (earlier, DOUBTFUL), ("", ":load a.hae\n"), ("", "import \"a.hae\";\n")] {
        let script = format!("{before}{entry}{entry}:list\n");
        let mut repl = command(&["repl", "--deny-warnings"]);
        let outcome = execute(repl.current_dir(scratch.path()), script.as_bytes()).exits(1);
        let counts = ["warning[let-ended]", "error[denied-warning]"].map(|it| outcome.stderr.matches(it).count());
        assert_eq!(counts, [2, 2], "{script}");
        assert_eq!(outcome.stdout.replace("declared t\ndeclared one\n", ""), before);
    }
}

#[test]
fn a_term_that_is_given_to_a_command_is_warned_of_too() {
    let (scratch, term) = (Scratch::new(), "if forall x < 1. let x := x + 1 in x = x + 1 then 1 else 2");
    let text = "param c: Nat; theorem t : forall a. exists x. x = c + a := fun a => (c + a, refl);";
    scratch.write("a.hae", text);
    let (value, plain) = (format!("c={term}"), "c=1");
    for (call, origin) in [
        (vec!["eval", "a.hae", term], "<term>"),
        (vec!["run", "a.hae", "t", term, "--param", plain], "<argument 1>"),
        (vec!["run", "a.hae", "t", "0", "--param", &value], "<--param c>"),
        (vec!["run", "a.hae", "t", "0", "--param", plain, "--ask", term], "<ask>"),
    ] {
        let object = scratch.hae(&[&call[..], &["--json"]].concat()).exits(0).json();
        assert_includes(&object["warnings"], &json!([{ "file": origin, "code": "let-ended" }]));
    }
    let module = hae::check(text).unwrap();
    let answer = module.theorem("t").unwrap().call().argument(0).parameter("c", term).run().unwrap();
    assert_eq!(Vec::from_iter(answer.warnings.iter().map(|it| it.code)), ["let-ended"]);
}
