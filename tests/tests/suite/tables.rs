//! What each command says about the tables that it reads. How they are read is tested in `table/`.

use std::process::Command;

use hae_tests::{Scratch, assert_includes, binary, execute, words};
use serde_json::json;

const COMMANDS: [&str; 5] = ["run", "normalize", "play", "extract", "extract --to scheme"];

fn folder(table: impl AsRef<[u8]>) -> Scratch {
    let folder = Scratch::new();
    folder.write("a.hae", "param f(Nat): Nat;\ntheorem t : exists x. x = f(1) := (f(1), refl);").write("t.csv", table);
    folder
}

fn call(command: &str, flags: &str) -> String {
    format!("{command} a.hae t --param f=@t.csv:f --default f=0 {flags}")
}

#[test]
fn every_command_warns_of_a_doubtful_row_and_stops_if_warnings_are_denied() {
    let folder = folder("f,g\n10,1\n,\n30,3\n");
    for command in COMMANDS {
        let warned = folder.hae(&words(&call(command, ""))).exits(0).says("`f(1)`").says("at t.csv:3:1").says("help:");
        assert_eq!(warned.stderr.matches("warning[table-row]").count(), 1, "{warned:?}");
        assert_eq!(folder.hae(&words(&call(command, "--deny-warnings"))).exits(1).stdout, "");
    }
    let warning = json!({ "code": "table-row", "file": "t.csv", "line": 3, "column": 1 });
    let answer = json!({ "witnesses": [{ "value": "30" }], "warnings": [warning] });
    assert_includes(&folder.hae(&words(&call("run", "--json"))).exits(0).json(), &answer);
}

#[test]
fn the_warning_of_a_summary_names_the_flag_that_keeps_it() {
    let folder = folder("k,f\nNet,30\nTotal,30\n");
    let run = |flags| folder.hae(&words(&call("run", flags))).exits(0);
    assert!(run("").says("left out").says("`--keep-summaries`").stdout.contains("x = 0"));
    assert!(run("--keep-summaries --deny-warnings").stdout.contains("x = 30"));
}

#[test]
fn a_plain_table_leaves_standard_error_empty_for_a_script() {
    let outcome = folder("f,g\n10,1\n30,3\n").hae(&words(&call("run", "--json --deny-warnings"))).exits(0);
    assert_eq!((outcome.stderr.as_str(), &outcome.json()["warnings"]), ("", &json!([])));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs the `script` of util-linux")]
fn every_command_tells_a_terminal_how_the_table_was_read() {
    let folder = folder("g;f\n1,5;10\n2;30\n");
    let line = "t.csv gives `f`: separated by semicolons, decimal comma, header on line 1, column B (`f`) as a list from \
        f(0), 2 rows";
    for command in COMMANDS {
        let mut script = Command::new("script");
        script.args(["-qec", &format!("\"$HAE\" {}", call(command, "</dev/null >/dev/null")), "/dev/null"]);
        let shown = execute(script.env("HAE", binary()).env("SHELL", "sh").current_dir(folder.path()), b"").exits(0);
        assert_eq!(shown.stdout.matches(line).count(), 1, "{shown:?}");
    }
}

#[test]
fn a_refusal_has_its_cause_and_its_remedy_and_every_code_is_explained() {
    let run = |table: &[u8]| folder(table).hae(&words(&call("run", ""))).exits(1);
    run(b"\x1f\x8b\x08\0\0\0").says("error[table]: t.csv: the file is compressed with gzip").says("help: unpack it");
    run(b"f;g\n10 \x80;1\n").says("it has the currency sign `€`").says("help: remove the sign");
    for code in ["table", "table-layout", "table-row", "table-number"] {
        assert!(hae_tests::hae(&["explain", code]).exits(0).stdout.contains("table"));
    }
}
