//! Helpers for the tests of the whole product, which call the `hae` binary as a user does.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde_json::Value;

/// A run that takes longer than this has hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a folder of the repository")
}

/// The binary under test: `$HAE_BINARY`, or else the one of the tests' own profile, brought up to date once.
pub fn binary() -> &'static Path {
    static BINARY: LazyLock<PathBuf> = LazyLock::new(|| std::env::var_os("HAE_BINARY").map_or_else(build, Into::into));
    &BINARY
}

fn build() -> PathBuf {
    let test = std::env::current_exe().expect("the test has a path");
    let folder = test.ancestors().nth(2).expect("a test is in `PROFILE/deps`");
    let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("dev".as_ref());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root()).args(["build", "--quiet", "--package", "hae", "--profile"]).arg(profile);
    // Build scripts that watch these variables would otherwise run again, and everything after them be rebuilt.
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_set_by_cargo(&name.to_string_lossy())) {
        cargo.env_remove(name);
    }
    let built = cargo.output().expect("cargo starts");
    assert!(built.status.success(), "cannot build hae:\n{}", String::from_utf8_lossy(&built.stderr));
    folder.join("hae").with_extension(std::env::consts::EXE_EXTENSION)
}

fn is_set_by_cargo(variable: &str) -> bool {
    variable.starts_with("CARGO_PKG_") || variable.starts_with("CARGO_MANIFEST_")
}

/// A call of `hae` in the root of the repository, to be adjusted and given to [`execute`].
pub fn command(arguments: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(binary());
    command.args(arguments).current_dir(root()).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs `hae` in the root of the repository.
pub fn hae(arguments: &[impl AsRef<OsStr>]) -> Outcome {
    execute(&mut command(arguments), b"")
}

/// Runs any command to its end, with `input` as its standard input.
pub fn execute(command: &mut Command, input: &[u8]) -> Outcome {
    execute_within(PATIENCE, command, input)
}

/// The same, for a command that has real work to do.
pub fn execute_within(patience: Duration, command: &mut Command, input: &[u8]) -> Outcome {
    // Unlike pipes, files never fill up, so no thread has to drain them.
    let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().expect("a temporary file"));
    stdin.write_all(input).and_then(|()| stdin.rewind()).expect("the input is stored");
    let share = |file: &File| Stdio::from(file.try_clone().expect("a second handle"));
    let call = format!("{command:?}");
    let spawned = command.stdin(stdin).stdout(share(&stdout)).stderr(share(&stderr)).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("cannot start {call}: {error}"));
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait().expect("the child can be waited for") {
            break status;
        }
        if start.elapsed() > patience {
            _ = child.kill();
            _ = child.wait();
            panic!("{call} did not end within {patience:?}");
        }
        std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(50)));
    };
    let (stdout, stderr) = (contents(stdout), contents(stderr));
    let status = status.code().unwrap_or_else(|| panic!("{call} died: {status}\n{stderr}"));
    Outcome { call, status, stdout, stderr }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("the output is read back");
    String::from_utf8_lossy(&bytes).into_owned()
}

#[derive(Debug)]
pub struct Outcome {
    pub call: String,
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{:.2000}\n{:.4000}\n{:.4000}", self.call, self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{:.2000} does not say {text:?}:\n{:.4000}", self.call, self.stderr);
        self
    }

    /// Standard output, which must be exactly one JSON object.
    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.stdout) {
            Ok(object @ Value::Object(_)) => object,
            _ => panic!("{:.2000} did not print one JSON object:\n{:.4000}", self.call, self.stdout),
        }
    }
}

/// A folder that is removed at the end of the test.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, and any folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("the folder is made");
        fs::write(path, contents).expect("the file is written");
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).expect("the file is there")
    }

    /// Runs `hae` in this folder.
    pub fn hae(&self, arguments: &[impl AsRef<OsStr>]) -> Outcome {
        execute(command(arguments).current_dir(self.path()), b"")
    }
}

/// Runs `hae check --json` on a source text.
pub fn check(source: &str) -> Outcome {
    execute(&mut command(&["check", "-", "--json"]), source.as_bytes())
}

/// Makes a `hae run --json` on each engine, by giving `run` the flags to add. Gives the outcome on which they agree.
#[track_caller]
pub fn on_both_engines(run: impl Fn(&[&str]) -> Outcome) -> Outcome {
    let [fast, reference] = ["fast", "reference"].map(|engine| run(&["--engine", engine, "--stats"]));
    let [(answer, stats), (expected, reference_stats)] = [&fast, &reference].map(|outcome| {
        let mut answer = outcome.json();
        let stats = answer.as_object_mut().and_then(|fields| fields.shift_remove("stats"));
        (answer, stats)
    });
    assert_eq!((fast.status, &answer), (reference.status, &expected), "{:.2000}", fast.call);
    // A run that the fast engine leaves to the reference engine takes exactly that one's steps.
    if fast.status == 0 && !fast.call.contains(r#""--merge" "all""#) {
        let [steps, reference_steps] = [stats, reference_stats].map(|stats| stats.expect("statistics")["steps"].take());
        assert_ne!(steps, reference_steps, "the fast engine did not run {:.2000}", fast.call);
    }
    Outcome { stdout: answer.to_string(), ..fast }
}

/// The `.hae` files of a folder of the repository, in order of name. There must be some.
pub fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(folder)).expect("the folder is there");
    let mut files: Vec<_> = entries.map(|entry| entry.expect("the folder is readable").path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "hae"));
    files.sort();
    assert!(!files.is_empty(), "{folder} has no `.hae` file");
    files
}

/// Asserts that `actual` has all that `expected` has. Objects may have more fields; lists must have the same length.
#[track_caller]
pub fn assert_includes(actual: &Value, expected: &Value) {
    assert!(includes(actual, expected), "expected at least\n{expected}\nbut found\n{actual}");
}

pub fn includes(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => {
            expected.iter().all(|(name, expected)| actual.get(name).is_some_and(|actual| includes(actual, expected)))
        }
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len() && actual.iter().zip(expected).all(|(a, e)| includes(a, e))
        }
        _ => actual == expected,
    }
}

/// Splits a command line at its spaces, except inside single quotes.
pub fn words(line: &str) -> Vec<String> {
    let mut quoted = false;
    let pieces = line.split(|character| {
        quoted ^= character == '\'';
        character == ' ' && !quoted
    });
    pieces.filter(|piece| !piece.is_empty()).map(|piece| piece.replace('\'', "")).collect()
}

/// Under `nohup` or in the background, a child would inherit that these signals are ignored. A handler is not inherited.
#[cfg(unix)]
pub fn let_children_hear_signals() {
    for signal in [signal_hook::consts::SIGHUP, signal_hook::consts::SIGINT] {
        signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
    }
}
