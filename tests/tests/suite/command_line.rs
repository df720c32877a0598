//! The conventions that all commands share, and the commands that read files without running them.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use hae_tests::{Scratch, assert_includes, check, command, execute, hae, root};
use serde_json::json;

const GOOD: &str = "theorem good : 1 = 1 := refl;\n";
const BAD: &str = "theorem bad : 1 = 2 := refl;\n";

#[test]
fn a_faulty_call_still_gives_one_json_object() {
    for call in [&["--json"][..], &["chekc", "--json"], &["check", "--json"], &["check", "--json", "--jobs", "0", "-"]]
    {
        assert_includes(&hae(call).exits(2).json(), &json!({ "ok": false, "errors": [{ "code": "usage" }] }));
    }
    hae(&["chekc"]).exits(2).says("'check'");
}

#[test]
fn version_help_completions_and_explanations_are_results() {
    assert_eq!(hae(&["--version"]).exits(0).stdout, format!("hae {}\n", env!("CARGO_PKG_VERSION")));
    assert!(hae(&["check", "--help"]).exits(0).stdout.contains("--watch"));
    assert!(hae(&["completions", "bash"]).exits(0).stdout.contains("--max-nesting"));
    assert!(hae(&["explain", "nesting-limit"]).exits(0).stdout.contains("--max-nesting"));
    hae(&["explain", "sintax"]).exits(2).says("did you mean `syntax`?");
}

#[test]
fn every_error_code_in_the_sources_is_explained_once() {
    let listing = hae(&["explain", "--json"]).exits(0).json();
    let explained: Vec<_> =
        listing["codes"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap()).collect();
    assert!(explained.is_sorted_by(|a, b| a < b), "{explained:?}");
    let (mut pending, mut used) = (vec![root().join("elab/src"), root().join("cli/src")], 0);
    while let Some(path) = pending.pop() {
        if let Ok(entries) = path.read_dir() {
            pending.extend(entries.map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        for maker in ["mistake(", "Failure::input(", "Failure::call(", "Failure::limit(", "Problem::new("] {
            for literal in text.split(maker).skip(1).filter_map(|rest| rest.trim_start().strip_prefix('"')) {
                let code = literal.split('"').next().unwrap();
                assert!(explained.contains(&code), "`{code}` of {} is not in codes.md", path.display());
                used += 1;
            }
        }
    }
    assert!(used > 50);
}

#[test]
fn a_negative_term_is_not_a_flag() {
    let folder = Scratch::new();
    folder.write("a.hae", "def ten: Int := 10;");
    folder.hae(&["eval", "a.hae", "-x"]).exits(2);
    let large = ("-(2^64)", "-18446744073709551616");
    for (term, value) in [("-7", "-7"), ("-7 / 2", "-4"), large, ("-int(3)", "-3"), ("-ten", "-10")] {
        assert_eq!(folder.hae(&["eval", "a.hae", term, "--json"]).exits(0).json(), json!({ "value": value }));
    }
}

#[test]
fn eval_says_why_a_term_has_no_value() {
    let eval = |term| hae(&["eval", "examples/minimum.hae", term]);
    eval("f(0)").exits(1).says("parameter");
    eval("forall n. n = n").exits(1).says("not decidable");
    eval("1 +").exits(1).says("error[syntax]");
    eval("2 ^ 2 ^ 40").exits(3).says("--max-number-bits");
    hae(&["eval", "examples/minimum.hae", "forall i < 10^18. i % 2 < 2", "--max-steps", "1e5"])
        .exits(3)
        .says("--max-steps");
}

#[test]
fn folders_are_checked_in_order_and_a_shared_error_is_reported_once() {
    let folder = Scratch::new();
    folder.write("p/b.hae", format!("import \"lib/bad.hae\";\n{GOOD}")).write("p/lib/bad.hae", BAD);
    folder.write("p/a.hae", GOOD).write("p/.hidden/c.hae", "?").write("p/notes.txt", "?");
    let expected = json!({
        "theorems": [{ "file": "p/a.hae" }, { "file": "p/b.hae" }],
        "errors": [{ "file": "p/lib/bad.hae", "line": 1 }],
    });
    assert_includes(&folder.hae(&["check", "p", "p/a.hae", "--json"]).exits(1).json(), &expected);
    folder.hae(&["check", "p", "missing.hae"]).exits(2).says("bad.hae:1:").says("missing.hae");
}

#[test]
fn check_lists_statements_and_statistics_on_request() {
    let outcome =
        execute(&mut command(&["check", "-", "--list", "--stats"]), GOOD.as_bytes()).exits(0).says("30 bytes");
    assert_eq!(outcome.stdout, "<stdin>: 1 theorem proved\n  good : 1 = 1\n");
}

#[test]
fn files_are_read_as_people_save_them() {
    let plain = "def carré(z: Int): Int := -z;\ntheorem t : carré(2) = -2 := refl;\ntheorem u : 1 = 2 := refl;\n";
    let expected = check(plain).exits(1).json();
    assert_includes(&expected, &json!({ "theorems": [{ "name": "t" }], "errors": [{ "line": 3 }] }));
    let pasted = plain.replacen('é', "e\u{301}", 1).replace('-', "−").replace(' ', "\u{a0}").replace('\n', "\r\n");
    let wide = format!("\u{feff}{pasted}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [plain.replace('\n', "\r").into_bytes(), pasted.into_bytes(), wide] {
        assert_eq!(execute(&mut command(&["check", "-", "--json"]), &bytes).exits(1).json(), expected);
    }
    execute(&mut command(&["check", "-"]), b"\ndef carr\xe9 := 1;").exits(1).says("<stdin>:2:9").says("UTF-8");
}

#[test]
fn diagnostics_stay_short_and_cannot_drive_the_terminal() {
    let padding = "1 + ".repeat(50_000);
    let outcome = check(&format!("def a := {padding} /* \x1b[2J */ ) {padding} 1;")).exits(1).says(":1:200022");
    assert!(outcome.stderr.len() < 2000 && !outcome.stderr.contains('\x1b'), "{}", outcome.stderr);
    let flood = check(&"def := ;\n".repeat(300)).exits(1).says("200 more errors");
    assert_eq!(flood.json()["errors"].as_array().unwrap().len(), 300);
}

#[test]
fn no_color_wins_over_forced_colour() {
    let errors =
        |no_color| execute(command(&["check", "-"]).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color), b"?");
    assert!(errors("").stderr.contains('\x1b'));
    assert!(!errors("1").stderr.contains('\x1b'));
}

#[test]
fn each_limit_gives_status_three_and_names_its_flag() {
    let folder = Scratch::new();
    folder.write("large.hae", GOOD.repeat(9)).write("importer.hae", "import \"large.hae\";");
    folder.write("deep.hae", format!("def a := {}1;", "1 + ".repeat(200_000)));
    folder.write("slow.hae", "theorem t : forall i < 9999. i < 2 ^ 100 := compute;");
    for (file, flag, value) in [
        ("large.hae", "--max-file-size", "100"),
        ("importer.hae", "--max-file-size", "100"),
        ("deep.hae", "--max-nesting", "1e3"),
        ("deep.hae", "--max-memory", "2M"),
        ("slow.hae", "--max-steps", "1000"),
        ("slow.hae", "--max-number-bits", "80"),
    ] {
        let result = folder.hae(&["check", file, flag, value, "--json"]).exits(3).says(flag).json();
        assert_eq!(result["ok"], false);
        hae(&["explain", result["errors"][0]["code"].as_str().unwrap()]).exits(0);
    }
    folder.hae(&["check", "slow.hae"]).exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_refusal_by_the_system_is_a_limit_too() {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -v 300000; exec \"$0\" check /dev/zero --max-file-size 3G --json"]);
    let outcome = execute(shell.arg(hae_tests::binary()), b"").exits(3);
    assert_includes(&outcome.json(), &json!({ "errors": [{ "code": "memory-limit" }] }));
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_reported() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = command(&["explain"]).stdout(writer).output().unwrap();
    assert_eq!((closed.status.code(), closed.stderr.len()), (Some(0), 0));

    let full = || std::fs::File::create("/dev/full").unwrap();
    let refused = command(&["explain"]).stdout(full()).output().unwrap();
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("cannot write to standard output"));
    assert_eq!(command(&["check", "missing.hae"]).stderr(full()).status().unwrap().code(), Some(2));
}

#[test]
fn watch_notices_an_import_that_changes_and_keeps_its_time_stamp() {
    let folder = Scratch::new();
    folder.write("main.hae", "import \"value.hae\"; theorem t : n = 1 := refl;").write("value.hae", "def n := 2;");
    let mut watch = command(&["check", "--watch", "main.hae"]);
    let mut child = watch.current_dir(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (sender, lines) = std::sync::mpsc::channel();
    let output = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let next = || lines.recv_timeout(std::time::Duration::from_secs(60)).unwrap_or_default();

    let before = next();
    let (old, new) = (folder.path().join("value.hae"), folder.write("new", "def n := 1;").path().join("new"));
    std::fs::File::options()
        .write(true)
        .open(&new)
        .unwrap()
        .set_modified(old.metadata().unwrap().modified().unwrap())
        .unwrap();
    std::fs::rename(new, old).unwrap();
    let after = next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!([before, after], ["main.hae: 1 error; 0 theorems proved", "main.hae: 1 theorem proved"]);
}

#[test]
fn fmt_rewrites_what_parses_and_leaves_the_rest() {
    let folder = Scratch::new();
    folder.write("a.hae", "def a:=2*3;").write("b.hae", "def b:=(;");
    folder.hae(&["fmt", "--check", "a.hae"]).exits(1).says("a.hae:1:6");
    assert_eq!(folder.read("a.hae"), "def a:=2*3;");
    folder.hae(&["fmt", "."]).exits(1).says("b.hae:1:9");
    assert_eq!([folder.read("a.hae"), folder.read("b.hae")], ["def a := 2 * 3;\n", "def b:=(;"]);
    folder.hae(&["fmt", "--check", "a.hae"]).exits(0);
    assert_eq!(execute(&mut command(&["fmt", "--unicode", "-"]), b"def a:=2*3;").exits(0).stdout, "def a := 2 · 3;\n");
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Scratch::new();
    let (file, link) = (folder.write("a.hae", "def a:=1;").path().join("a.hae"), folder.path().join("link.hae"));
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    folder.hae(&["fmt", "link.hae"]).exits(0);
    assert_eq!(folder.read("a.hae"), "def a := 1;\n");
    assert_eq!((link.is_symlink(), file.metadata().unwrap().permissions().mode() & 0o777), (true, 0o640));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn the_examples_and_the_library_are_formatted() {
    hae(&["fmt", "--check", "examples", "stdlib"]).exits(0);
}

#[test]
fn a_value_too_long_to_print_is_refused_at_once() {
    let folder = Scratch::new();
    folder.write(
        "a.hae",
        "data Tree = leaf | node(Tree, Tree);
        def full(n): Tree := match n { 0 => leaf, S(m) => let half := full(m) in node(half, half) };
        theorem t : forall n. exists t: Tree. true := fun n => (full(n), trivial);",
    );
    for call in ["eval a.hae full(60)", "run a.hae t 60", "run a.hae t 60 --engine reference", "normalize a.hae t 60"] {
        folder.hae(&hae_tests::words(call)).exits(3).says("too long to print; `--max-memory`");
    }
}

#[test]
fn a_drawing_has_a_size_limit() {
    let words = ["export", "examples/minimum.hae", "minimum", "--to", "latex", "--max-latex-size", "100"];
    hae(&words).exits(3).says("`--max-latex-size` raises");
}
