//! Checking a file with its imports, and finding things in it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use hae::disk;
use hae_elab::{Checker, Diagnostic, Loader, Module, Options, Source};
use hae_kernel::Theorem;

use super::{Context, Failure, Limits, Problem, Status, files, output, progress};

/// The checker's options, as the flags set them.
pub fn options(context: &Context) -> Options {
    let defaults = Options::default();
    Options {
        max_nesting: context.limits.max_nesting,
        limits: context.limits.of_kernel(),
        tactic_budget: context.limits.tactic_budget.unwrap_or(defaults.tactic_budget),
        ..defaults
    }
}

/// The file, checked. An error anywhere in it or its imports is a failure.
pub fn module(path: &Path, context: &Context) -> Result<Arc<Module>, Failure> {
    if let Some(session) = context.session.as_ref().filter(|session| path == Path::new(&session.source().name)) {
        return Ok(session.clone());
    }
    let disk = Disk::new(&context.limits);
    let module = Session::new(options(context)).check(source(path, &context.limits)?, &disk);
    disk.refusal().or_else(|| failure_of(&module.diagnostics())).map_or(Ok(module), Err)
}

/// The theorem that `name` or `stem::name` means at the end of the file.
pub fn theorem(module: &Module, name: &str) -> Result<Theorem, Failure> {
    let unknown = |message| Failure::call("unknown-theorem", message).in_file(&module.source().name);
    let declaration = module.lookup(name).map_err(|diagnostic| {
        let failure = unknown(format!("`{}` has no theorem `{name}`", module.source().name));
        failure.help(diagnostic.help.clone().unwrap_or_else(|| some_theorems(module)))
    })?;
    declaration
        .theorem()
        .cloned()
        .ok_or_else(|| unknown(format!("`{name}` is not a theorem")).help(some_theorems(module)))
}

fn some_theorems(module: &Module) -> String {
    const MOST: usize = 12;
    let names: Vec<_> = module.theorems().take(MOST + 1).map(|(theorem, _)| format!("`{}`", theorem.name())).collect();
    match names.len() {
        0 => "the file has no theorem of its own".to_owned(),
        1..=MOST => format!("the file's theorems are {}", names.join(", ")),
        _ => "`hae check --list` shows the file's theorems".to_owned(),
    }
}

/// A file named on the command line.
pub fn source(path: &Path, limits: &Limits) -> Result<Source, Failure> {
    let text = files::read_text(path, limits)?;
    Ok(if files::is_standard_stream(path) { Source::new(files::name(path), text) } else { disk::source(path, text) })
}

/// A checker that shows its progress.
pub struct Session {
    checker: Checker,
    done: Arc<AtomicUsize>,
}

impl Session {
    pub fn new(options: Options) -> Self {
        let done = Arc::new(AtomicUsize::new(0));
        Self { checker: Checker::new(Options { progress: Some(Arc::clone(&done)), ..options }), done }
    }

    pub fn check(&mut self, source: Source, loader: &impl Loader) -> Arc<Module> {
        let name = source.name.clone();
        self.done.store(0, Ordering::Relaxed);
        let describe = || format!("checking {name}: {}", output::counted(self.done.load(Ordering::Relaxed), "theorem"));
        progress::show_while(describe, || self.checker.check(source, loader))
    }
}

/// Finds imports beside the file that asks for them.
pub struct Disk {
    limits: Limits,
    too_large: Mutex<Option<PathBuf>>,
}

impl Disk {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), too_large: Mutex::default() }
    }

    /// The failure, if an import was past the size limit. The checker only knows that it could not be had.
    pub fn refusal(&self) -> Option<Failure> {
        let path = self.too_large.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some(files::too_large(&path, &self.limits))
    }
}

impl Loader for Disk {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        let path = disk::resolve(importer, path);
        files::note_input(&path);
        disk::import(&path, self.limits.max_file_size.0).map_err(|error| {
            if error.kind() == io::ErrorKind::FileTooLarge {
                *self.too_large.lock().unwrap_or_else(PoisonError::into_inner) = Some(path);
            }
            error.to_string()
        })
    }
}

/// All the diagnostics as one failure, if there are any.
pub fn failure_of<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Option<Failure> {
    diagnostics.into_iter().map(Failure::from).reduce(Failure::and)
}

impl From<&Diagnostic> for Failure {
    fn from(diagnostic: &Diagnostic) -> Self {
        let Diagnostic { source, span, related, .. } = diagnostic;
        let mut problem = Problem::new(diagnostic.code, &diagnostic.message);
        (problem.notes, problem.help) = (diagnostic.notes.clone(), diagnostic.help.clone());
        let problem = problem.located(&source.name, &source.text, |at| source.position(at), *span, related.as_ref());
        Self::of(if diagnostic.is_limit { Status::Limit } else { Status::Input }, vec![problem])
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Self::from(&*diagnostic)
    }
}

impl From<hae_kernel::Limit> for Failure {
    fn from(limit: hae_kernel::Limit) -> Self {
        let (code, flag) = match limit {
            hae_kernel::Limit::Steps(_) => ("step-limit", "--max-steps"),
            hae_kernel::Limit::NumberBits(_) => ("number-limit", "--max-number-bits"),
        };
        Self::limit(code, format!("{limit}; `{flag}` raises the limit"))
    }
}
