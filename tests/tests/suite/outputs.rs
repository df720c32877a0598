//! No work is lost: not what a run has learned, not its answer, and not a file that was there before.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use hae_tests::{Outcome, Scratch, assert_includes, binary, command, execute, root, words};
use serde_json::{Value, json};

const SHORT: &str = "run minimum.hae no_descent 1 --param 'f=fun x => 3 - x'";
const ENDLESS: &str = "run minimum.hae no_descent 1 --param 'f=fun x => 10^12 - x' --state state.json";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("minimum.hae", fs::read(root().join("tests/cases/accept/minimum.hae")).unwrap());
    scratch
}

fn hae(scratch: &Scratch, line: &str) -> Outcome {
    scratch.hae(&words(line))
}

/// A line of the shell, in which `$0` is `hae`.
fn shell(scratch: &Scratch, line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", line]).arg(binary()).current_dir(scratch.path());
    shell
}

fn facts(scratch: &Scratch, name: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(&scratch.read(name)).unwrap()["facts"].as_array().unwrap().clone()
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "never saw {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A run that has begun to learn, and will never finish.
struct Endless(Child);

impl Endless {
    fn start(scratch: &Scratch, prefix: &str) -> Self {
        Self::start_with(scratch, prefix, "")
    }

    fn start_with(scratch: &Scratch, prefix: &str, flags: &str) -> Self {
        hae_tests::let_children_hear_signals();
        let mut run = shell(scratch, &format!("{prefix} exec \"$0\" {ENDLESS} {flags}"));
        let run = Endless(run.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        wait_until("the state file", || scratch.path().join("state.json").exists());
        run.let_it_work();
        run
    }

    /// Waits until its memory has grown by some megabytes, which only learning makes it do.
    fn let_it_work(&self) {
        let kilobytes = || {
            let listed = execute(Command::new("ps").args(["-o", "rss=", "-p", &self.0.id().to_string()]), b"");
            listed.stdout.trim().parse::<u64>().unwrap()
        };
        let before = kilobytes();
        wait_until("any learning", || kilobytes() > before + 4096);
    }

    fn signal(&self, name: &str) {
        execute(Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]), b"").exits(0);
    }

    fn stop(self, signal: &str) -> Option<i32> {
        self.signal(signal);
        self.end()
    }

    fn end(mut self) -> Option<i32> {
        self.0.wait().unwrap().code()
    }
}

impl Drop for Endless {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn the_state_is_saved_when_the_process_is_asked_to_end() {
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        let scratch = scratch();
        assert_eq!(Endless::start(&scratch, "").stop(signal), Some(status));
        assert_eq!(facts(&scratch, "state.json")[0]["counterexample"], "1");
    }
}

#[test]
fn a_hangup_that_was_to_be_ignored_is() {
    let scratch = scratch();
    let run = Endless::start(&scratch, "trap '' HUP;");
    run.signal("HUP");
    run.let_it_work();
    assert_eq!(run.stop("TERM"), Some(143));
}

#[test]
fn the_state_is_saved_at_the_memory_limit() {
    for limit in ["6M", "9M", "13M"] {
        let scratch = scratch();
        let stopped = hae(&scratch, &format!("{ENDLESS} --max-memory {limit} --json")).exits(3).json();
        assert_eq!(stopped["errors"][0]["code"], "memory-limit");
        assert!(stopped["backtracks"].as_u64().unwrap() > 1000);
        assert_eq!(json!(facts(&scratch, "state.json").len()), stopped["backtracks"]);
    }
}

#[test]
fn two_runs_on_one_state_keep_each_others_facts() {
    let scratch = scratch();
    let slow = Endless::start(&scratch, "");
    // A guess about a point that the other run will never reach.
    let far = "run minimum.hae minimum --param 'f=fun x => 10^12 - x' --ask 10^11 --ask 10^12 --state state.json";
    hae(&scratch, far).exits(0);
    assert_eq!(slow.stop("TERM"), Some(143));
    let facts = facts(&scratch, "state.json");
    assert_eq!(facts[0]["counterexample"], "1");
    assert_eq!(facts.last().unwrap()["counterexample"], "1000000000000");
}

#[test]
fn a_state_from_the_memory_limit_is_read_in_twice_that_and_named_in_less() {
    let scratch = scratch();
    let learned = hae(&scratch, &format!("{ENDLESS} --max-memory 12M --json")).exits(3).json()["backtracks"].take();
    let resumed = hae(&scratch, &format!("{ENDLESS} --max-memory 24M --max-backtracks 1 --json")).exits(3).json();
    assert_eq!(resumed["errors"][0]["code"], "backtrack-limit");
    assert!(facts(&scratch, "state.json").len() as u64 > learned.as_u64().unwrap());
    let refused = hae(&scratch, &format!("{ENDLESS} --max-memory 3M --json")).exits(3).says("of `state.json`").json();
    assert_includes(&refused, &json!({ "errors": [{ "code": "memory-limit", "file": "state.json" }] }));
}

/// Holds the lock of `state.json`, as another run would.
fn lock(scratch: &Scratch) -> File {
    let mut options = File::options();
    let file = options.append(true).create(true).open(scratch.path().join(".state.json.lock")).unwrap();
    file.lock().map(|()| file).unwrap()
}

fn names(scratch: &Scratch) -> Vec<String> {
    let entries = fs::read_dir(scratch.path()).unwrap();
    let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_run_at_the_memory_limit_joins_a_state_that_it_could_not_hold() {
    let scratch = scratch();
    let run = Endless::start_with(&scratch, "", "--max-memory 24M");
    let held = lock(&scratch);
    // The other facts are about points that this run will never reach.
    let fact = |n: u64| json!({ "claim": "forall y. #1 <= f(y)", "values": [n.to_string()], "counterexample": "1000000000000" });
    let theirs = Vec::from_iter((1..=300_000).map(fact));
    scratch.write("state.json", json!({ "facts": theirs, "format": "hae-state", "version": 1 }).to_string());
    let aside = scratch.path().join("state.json.1");
    wait_until("its own facts", || fs::metadata(&aside).is_ok_and(|it| it.len() > 0));
    let ours = facts(&scratch, "state.json.1");
    drop(held);
    assert_eq!(run.end(), Some(3));
    assert!(ours.len() > 1000 && facts(&scratch, "state.json") == [ours, theirs].concat());
    assert_eq!(names(&scratch), ["minimum.hae", "state.json"]);
}

#[test]
fn a_run_waits_only_for_its_own_state_and_says_so() {
    let (scratch, line) = (scratch(), format!("{SHORT} --state state.json"));
    let folder = File::open(scratch.path()).unwrap();
    folder.lock().unwrap();
    assert_eq!(hae(&scratch, &line).exits(0).stderr, "");

    let (held, mut run) = (lock(&scratch), command(&words(&line)));
    let mut run = run.current_dir(scratch.path()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(run.stderr.take().unwrap()).lines().next();
    drop(held);
    assert!(run.wait().unwrap().success());
    assert_eq!(said.unwrap().unwrap(), "waiting for another run that is using `state.json`");
    assert_eq!(names(&scratch), ["minimum.hae", "state.json"]);
}

#[test]
fn facts_that_cannot_share_a_state_are_set_aside() {
    let scratch = scratch();
    let slow = Endless::start(&scratch, "");
    let untrue = json!({ "claim": "forall y. #1 <= f(y)", "values": ["0"], "counterexample": "0" });
    let theirs = json!({ "format": "hae-state", "version": 1, "facts": [untrue] }).to_string();
    scratch.write("state.json", &theirs);
    slow.stop("TERM");
    assert_eq!(scratch.read("state.json"), theirs);
    assert!(facts(&scratch, "state.json.1").len() > 1000);
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_cannot_be_written_does_not_cost_the_answer() {
    let normalize = SHORT.replace("run", "normalize");
    for line in [format!("{SHORT} --report"), format!("{SHORT} --certificate"), format!("{normalize} --emit")] {
        let told = hae(&scratch(), &format!("{line} /dev/full")).exits(2).says("cannot write `/dev/full`");
        assert!(told.stdout.starts_with("x = 3\n"), "{told:?}");
        let object = hae(&scratch(), &format!("{line} /dev/full --json")).exits(2).json();
        assert_includes(&object, &json!({ "ok": false, "witnesses": [{ "value": "3" }] }));
    }
}

#[test]
fn a_source_that_hae_did_not_write_is_not_replaced() {
    let (scratch, normalize) = (scratch(), SHORT.replace("run", "normalize"));
    for (line, name) in [
        (format!("{SHORT} --certificate"), "mine.hae"),
        (format!("{SHORT} --certificate"), "mine.txt"),
        (format!("{SHORT} --report"), "mine.hae"),
        (format!("{normalize} --emit"), "mine.hae"),
        ("export minimum.hae --to coq -o".to_owned(), "mine.HAE"),
        ("extract minimum.hae minimum -o".to_owned(), "mine.hae"),
    ] {
        hae(scratch.write(name, "def mine := 1;\n"), &format!("{line} {name}")).exits(2).says("hae did not write");
        assert_eq!(scratch.read(name), "def mine := 1;\n");
    }
    scratch.write("mine.hae", "");
    for line in [format!("{SHORT} --certificate"), format!("{normalize} --emit"), format!("{SHORT} --certificate")] {
        hae(&scratch, &format!("{line} mine.hae")).exits(0);
        hae(&scratch, "check mine.hae").exits(0);
    }
}

#[test]
fn a_program_in_a_file_named_like_a_source_is_replaced() {
    let scratch = scratch();
    for call in ["minimum", "no_descent --raw", "no_descent"] {
        hae(&scratch, &format!("extract minimum.hae {call} -o o.hae")).exits(0);
        assert!(scratch.read("o.hae").ends_with(&hae(&scratch, &format!("extract minimum.hae {call}")).stdout));
    }
}

#[test]
fn two_spellings_of_a_path_are_one_output() {
    let scratch = scratch();
    let at = |name| scratch.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    symlink("new", at("dangling")).unwrap();
    symlink(".", at("here")).unwrap();
    for other in ["./new", "sub/../new", "dangling", "here/new", at("new").to_str().unwrap()] {
        hae(&scratch, &format!("{SHORT} --state new --report {other}")).exits(2).says("also writes");
        hae(&scratch, &format!("{} --emit new --latex {other}", SHORT.replace("run", "normalize"))).exits(2);
    }
    assert!(!at("new").exists());
    fs::hard_link(at("minimum.hae"), at("twin")).unwrap();
    hae(&scratch, "export minimum.hae --to coq -o twin").exits(2).says("which the export reads");
    symlink("cycle", at("cycle")).unwrap();
    hae(&scratch, &format!("{SHORT} --report cycle")).exits(2).says("cycle");
}

#[test]
fn a_log_that_is_appended_to_is_kept() {
    let scratch = scratch();
    for redirection in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "log >> log"] {
        scratch.write("log", "earlier\n");
        execute(&mut shell(&scratch, &format!("\"$0\" export minimum.hae --to coq -o {redirection}")), b"").exits(0);
        let log = scratch.read("log");
        assert!(log.starts_with("earlier\n") && log.contains("Theorem no_descent"), "{redirection}: {log:.200}");
    }
}

#[test]
fn an_output_and_the_messages_after_it_do_not_overwrite_each_other() {
    let scratch = scratch();
    for redirection in ["/dev/stderr 2> log", "/dev/fd/3 2> log 3>&2", "log 2> log"] {
        execute(&mut shell(&scratch, &format!("\"$0\" {SHORT} --stats --report {redirection}")), b"").exits(0);
        let log = scratch.read("log");
        let (page, after) = log.split_once("</html>").unwrap();
        assert!(page.starts_with("<!DOCTYPE html>") && after.contains("steps"), "{redirection}: {log:.200}");
    }
}

#[test]
fn links_owners_and_permissions_are_kept() {
    let scratch = scratch();
    let at = |name| scratch.path().join(name);
    symlink("state.json", at("link.json")).unwrap();
    hae(&scratch, &format!("{SHORT} --state link.json")).exits(0);
    assert!(at("link.json").is_symlink());
    assert_eq!(facts(&scratch, "state.json").len(), 3);

    scratch.write("a.hae", "def   a  :=  1;      ").write("c.hae", "def   c:=1;");
    fs::hard_link(at("a.hae"), at("b.txt")).unwrap();
    fs::set_permissions(at("c.hae"), fs::Permissions::from_mode(0o640)).unwrap();
    // Only the superuser can give a file away; anyone else keeps their own.
    _ = chown(at("c.hae"), Some(1234), Some(4321));
    let owner = || fs::metadata(at("c.hae")).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = owner();
    execute(command(&["fmt", "a.hae", "c.hae"]).current_dir(scratch.path()), b"").exits(0);
    assert_eq!((scratch.read("b.txt").as_str(), scratch.read("c.hae").as_str()), ("def a := 1;\n", "def c := 1;\n"));
    assert_eq!(owner(), before);
}
