//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe or a full disk.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use hae_session::Failure;
use serde_json::Value;

static PRINTED_JSON: AtomicBool = AtomicBool::new(false);
static WARNINGS: Mutex<Vec<Value>> = Mutex::new(Vec::new());
static CLOSED: AtomicBool = AtomicBool::new(false);

/// Writes a result to standard output, exactly as it is.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    let result = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    drop(output);
    checked(result)
}

/// Writes a result, and ends its last line.
pub fn print_line(text: &str) -> Result<(), Failure> {
    if text.is_empty() || text.ends_with('\n') { print(text) } else { print(&format!("{text}\n")) }
}

/// Keeps warnings for the object of `--json`.
pub fn note_warnings(warnings: impl Iterator<Item = Value>) {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
}

/// Writes the one object of `--json`, with the warnings so far. If there has been one already, this does nothing.
pub fn print_json(mut object: Value) -> Result<(), Failure> {
    let warnings = std::mem::take(&mut *WARNINGS.lock().unwrap_or_else(PoisonError::into_inner));
    if !warnings.is_empty() || object.get("errors").or(object.get("witnesses")).is_some() {
        object["warnings"] = warnings.into();
    }
    let mut text = object.to_string();
    text.push('\n');
    if claim_json() { print(&text) } else { Ok(()) }
}

/// Whether the caller is the first to want to print the object.
pub fn claim_json() -> bool {
    !PRINTED_JSON.swap(true, Ordering::Relaxed)
}

/// The outcome of a write to standard output. A reader that has seen enough, such as `head`, is no failure.
pub fn checked(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => CLOSED.store(true, Ordering::Relaxed),
        Err(error) => return Err(Failure::call("cannot-write", format!("cannot write to standard output: {error}"))),
        Ok(()) => {}
    }
    Ok(())
}

/// Whether nobody reads standard output any more, so that a command without an end of its own should stop.
pub fn is_closed() -> bool {
    CLOSED.load(Ordering::Relaxed)
}

/// Writes a remark to standard error, and ends its last line. There is nowhere to report that this failed.
pub fn tell(text: &str) {
    let line = if text.ends_with('\n') { text.to_owned() } else { format!("{text}\n") };
    _ = io::stderr().write_all(line.as_bytes());
}

/// Whether standard error is a terminal that can do more than print lines.
pub fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Whether standard error may use colour, after the conventions `NO_COLOR` and `CLICOLOR_FORCE`.
pub fn colored() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || is_interactive())
}
