//! The cases in `tests/cases`. Each test tries all of its kind, and names every one that fails.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use hae_tests::{Outcome, assert_includes, command, execute, hae, root, sources};
use serde_json::{Value, json};

const FOLDERS: [&str; 4] =
    ["tests/cases", "tests/cases/definitions", "tests/cases/predicates", "tests/cases/classical"];
const KEYWORDS: [&str; 8] = ["classical", "import", "data", "inductive", "param", "def", "pred", "theorem"];

#[test]
fn accepted_files_list_all_their_theorems() {
    try_all(["tests/cases/accept", "tests/cases/classical/accept"].map(sources).concat(), |file| {
        let text = std::fs::read_to_string(file).unwrap();
        let names: Vec<_> = text.match_indices("theorem").filter_map(|(start, _)| theorem_at(&text, start)).collect();
        let theorems: Vec<_> = names.iter().map(|name| json!({ "name": name })).collect();
        assert_includes(&check(file).exits(0).json(), &json!({ "ok": true, "errors": [], "theorems": theorems }));
    });
}

/// The declaration after the `// rejected:` line has an error, and nothing else does.
#[test]
fn rejected_files_fail_at_the_marked_declaration() {
    try_all(FOLDERS.map(|folder| sources(&format!("{folder}/reject"))).concat(), |file| {
        let text = std::fs::read_to_string(file).unwrap();
        let lines: Vec<_> = text.lines().collect();
        let mark = lines.iter().position(|line| line.starts_with("// rejected:")).unwrap();
        let mut starts =
            (mark..lines.len()).filter(|&index| KEYWORDS.iter().any(|word| lines[index].starts_with(word)));
        let marked = starts.next().unwrap()..starts.next().unwrap_or(lines.len());

        let result = check(file).exits(1).json();
        assert_eq!(result["ok"], false);
        let errors = result["errors"].as_array().unwrap();
        assert!(!errors.is_empty());
        for error in errors {
            assert_eq!(Path::new(error["file"].as_str().unwrap()).file_name(), file.file_name(), "{error}");
            assert!(marked.contains(&(error["line"].as_u64().unwrap() as usize - 1)), "{error}");
            hae(&["explain", error["code"].as_str().unwrap()]).exits(0);
        }
        if let Some(name) = theorem_at(lines[marked.start], 0) {
            assert!(result["theorems"].as_array().unwrap().iter().all(|theorem| theorem["name"] != name));
        }
    });
}

#[test]
fn formatting_is_stable_and_keeps_a_file_right() {
    try_all(FOLDERS[1..].iter().flat_map(|folder| sources(&format!("{folder}/accept"))).collect(), |file| {
        let formatted = execute(&mut command(&["fmt", "-"]), &std::fs::read(file).unwrap()).exits(0).stdout;
        assert_eq!(execute(&mut command(&["fmt", "-"]), formatted.as_bytes()).exits(0).stdout, formatted);
        execute(&mut command(&["check", "-"]), formatted.as_bytes()).exits(0);
    });
}

#[test]
fn runs_give_the_recorded_results() {
    FOLDERS.into_iter().for_each(give_the_recorded_results);
}

fn give_the_recorded_results(folder: &str) {
    try_all(recorded_runs(folder), |case| {
        let outcome = run(folder, &words(case)).exits(case["exit"].as_i64().unwrap() as i32);
        if let Some(stdout) = case["stdout"].as_str() {
            assert_eq!(outcome.stdout.trim(), stdout);
        }
        if words(case).contains(&"--json") {
            assert_includes(&outcome.json(), &case["expect"]);
        }
    });
}

#[test]
fn normalization_finds_the_recorded_witnesses() {
    try_all(recorded_runs("tests/cases").into_iter().filter(|case| case["normalize"] == true).collect(), |case| {
        let mut words = words(case);
        words[0] = "normalize";
        words.retain(|&word| word != "--trace");
        assert_includes(&run("tests/cases", &words).exits(0).json()["witnesses"], &case["expect"]["witnesses"]);
    });
}

fn try_all<Case: Debug>(cases: Vec<Case>, test: impl Fn(&Case)) {
    assert!(!cases.is_empty());
    let failed: Vec<_> = cases.iter().filter(|case| catch_unwind(AssertUnwindSafe(|| test(case))).is_err()).collect();
    assert!(failed.is_empty(), "{} of {} cases failed: {failed:?}", failed.len(), cases.len());
}

/// The name of the theorem whose keyword is at `start`, if that is the start of a line.
fn theorem_at(text: &str, start: usize) -> Option<&str> {
    let before = text[..start].strip_suffix("classical ").unwrap_or(&text[..start]);
    let rest = text[start..].strip_prefix("theorem").filter(|_| before.is_empty() || before.ends_with('\n'))?;
    rest.trim_start().split(|c: char| c.is_whitespace() || c == ':' || c == '(').next()
}

fn check(file: &Path) -> Outcome {
    hae(&["check", file.to_str().unwrap(), "--json"])
}

fn recorded_runs(folder: &str) -> Vec<Value> {
    serde_json::from_slice(&std::fs::read(root().join(folder).join("runs.json")).unwrap()).unwrap()
}

fn words(case: &Value) -> Vec<&str> {
    case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

fn run(folder: &str, words: &[&str]) -> Outcome {
    execute(command(words).current_dir(root().join(folder)), b"")
}
