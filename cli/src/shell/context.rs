//! One call of a command, which is the host of its session.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use hae::disk;
use hae_elab::{Module, Source};
use hae_session::{Checker, Describe, Failure, File, Host, Problem, Session, counted};
use serde_json::{Value, json};

use super::{Limits, complaint, files, interrupt, output, outputs, progress};

#[derive(Clone)]
pub struct Context {
    pub json: bool,
    pub deny_warnings: bool,
    pub limits: Limits,
    /// In the REPL, what has been declared. It stands in for the file of its name.
    pub declared: Option<Arc<Module>>,
    /// Whether results get lists in brackets.
    wants_brackets: bool,
    started: Instant,
}

impl Context {
    pub fn new(json: bool, deny_warnings: bool, limits: Limits, declared: Option<Arc<Module>>) -> Self {
        let wants_brackets = !json && (declared.is_some() || io::stdout().is_terminal());
        Context { json, deny_warnings, limits, declared, wants_brackets, started: Instant::now() }
    }

    /// The same for a command whose results a person reads, even through a pipe.
    pub fn for_a_person(self) -> Self {
        Context { wants_brackets: true, ..self }
    }

    /// The file, checked. An error anywhere in it or its imports is a failure.
    pub fn open(&self, path: &Path) -> Result<Session<'_>, Failure> {
        self.open_with(path, self.limits.of_session())
    }

    /// The same, where `--max-steps` is meant for what follows the check.
    pub fn open_to_run(&self, path: &Path) -> Result<Session<'_>, Failure> {
        let session = self.open_with(path, self.limits.of_session().for_running())?;
        super::memory::prefer_small_pages();
        Ok(session)
    }

    fn open_with(&self, path: &Path, limits: hae_session::Limits) -> Result<Session<'_>, Failure> {
        let module = match &self.declared {
            Some(declared) if path == Path::new(&declared.source().name) => declared.clone(),
            _ => Checker::new(limits.of_checker()).check(files::source(path, &self.limits)?, self).accepted(self)?,
        };
        Ok(Session { module, limits, host: self })
    }

    /// Prints the command's result: one object under `--json`, or else the text, with a final line end.
    pub fn finish(&self, object: impl FnOnce() -> Value, text: impl FnOnce() -> String) -> Result<(), Failure> {
        if self.json { output::print_json(object()) } else { output::print_line(&text()) }
    }

    pub fn describe(&self, result: &(impl Describe + ?Sized)) -> Result<(), Failure> {
        self.finish(|| result.json(), || result.text())
    }

    /// The same, where files that were to come with the result may be `unwritten`. That does not cost the result.
    pub fn describe_despite(&self, result: &impl Describe, unwritten: Vec<Failure>) -> Result<(), Failure> {
        match unwritten.into_iter().reduce(Failure::and) {
            None => self.describe(result),
            Some(failure) if self.json => {
                Err(failure.with_fields(result.json().as_object().cloned().unwrap_or_default()))
            }
            Some(failure) => Err(self.describe(result).err().into_iter().fold(failure, Failure::and)),
        }
    }

    /// Writes a text to the file named, or else to standard output.
    pub fn deliver(&self, text: &str, output: Option<&Path>) -> Result<(), Failure> {
        let Some(path) = output.filter(|path| !files::is_standard_stream(path)) else {
            return self.finish(|| json!({ "text": text }), || text.to_owned());
        };
        outputs::write(path, text)?;
        self.finish(|| json!({ "file": files::name(path) }), String::new)
    }
}

impl Host for Context {
    fn import(&self, importer: &Source, path: &str) -> Result<Source, Failure> {
        let path = disk::resolve(importer, path);
        files::note_input(&path);
        disk::import(&path, self.limits.max_file_size.0).map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge => files::too_large(&path, &self.limits),
            _ => Failure::call("cannot-read", error.to_string()),
        })
    }

    fn read(&self, path: &str) -> Result<File, Failure> {
        files::read(Path::new(path), &self.limits)
    }

    fn warn(&self, warnings: Vec<Problem>) -> Result<(), Failure> {
        complaint::show_all("warning", &warnings);
        if self.json {
            output::note_warnings(warnings.iter().map(Problem::json));
        }
        if !self.deny_warnings || warnings.is_empty() {
            return Ok(());
        }
        Err(Failure::input(
            "denied-warning",
            format!("`--deny-warnings` refuses {}", counted(warnings.len(), "warning")),
        ))
    }

    fn remark(&self, line: &str) {
        if io::stderr().is_terminal() {
            output::tell(&complaint::printable(line));
        }
    }

    fn wants_brackets(&self) -> bool {
        self.wants_brackets
    }

    fn clock(&self) -> Duration {
        self.started.elapsed()
    }

    fn stop_flag(&self) -> Arc<AtomicBool> {
        interrupt::catch()
    }

    fn interruption(&self) -> Failure {
        let stopped = interrupt::lower();
        super::memory::take_failure().filter(|_| interrupt::ending().is_none()).unwrap_or(stopped)
    }

    fn attend(&self, describe: &(dyn Fn() -> String + Sync), work: &mut dyn FnMut()) {
        progress::show_while(describe, work);
    }
}
