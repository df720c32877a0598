//! Checking a file with its imports.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hae_elab::{Diagnostic, Extension, Module, Options, Source};
use hae_ide::actions::{has_goal, suggestion};
use hae_kernel::Logic;
use hae_notation::{Bracketed, Printer};
use hae_syntax::Span;
use serde_json::{Value, json};

use crate::{Failure, Host, Problem, Status, counted};

/// It remembers what it has checked, and lets its host show how it is getting on.
pub struct Checker {
    checker: hae_elab::Checker,
    done: Arc<AtomicUsize>,
}

pub struct Checked {
    pub module: Arc<Module>,
    /// Those of the file and its imports.
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// An import was past a limit. The diagnostics only know that it could not be had.
    refusal: Option<Failure>,
}

impl Checker {
    pub fn new(options: Options) -> Self {
        let done = Arc::new(AtomicUsize::new(0));
        Self { checker: hae_elab::Checker::new(Options { progress: Some(Arc::clone(&done)), ..options }), done }
    }

    pub fn check(&mut self, source: Source, host: &dyn Host) -> Checked {
        self.start_batch();
        self.check_next(source, host)
    }

    /// Takes the files to have changed since they were last loaded.
    pub fn start_batch(&mut self) {
        self.checker.start_batch();
    }

    /// Checks one file of a batch, in which the imports of a file are loaded once.
    pub fn check_next(&mut self, source: Source, host: &dyn Host) -> Checked {
        let (name, refusal) = (source.name.clone(), Cell::new(None));
        let load = |importer: &Source, path: &str| {
            host.import(importer, path).map_err(|failure| {
                let reason = failure.reason();
                if failure.status == Status::Limit {
                    refusal.set(Some(failure));
                }
                reason
            })
        };
        self.done.store(0, Relaxed);
        let progress = || format!("checking {name}: {}", counted(self.done.load(Relaxed), "theorem"));
        let module = host.watch(progress, || self.checker.check_next(source, &load));
        Checked { diagnostics: module.diagnostics(), warnings: module.warnings(), module, refusal: refusal.take() }
    }

    /// Gives each `?` of the file the proof that closes it, if one is found. The options must be those of an editor.
    pub fn suggest(&self, checked: &mut Checked, host: &dyn Host) {
        let load = |importer: &Source, path: &str| host.import(importer, path).map_err(|failure| failure.reason());
        let Checked { module, diagnostics, .. } = checked;
        for hole in diagnostics.iter_mut().filter(|it| it.code == "hole" && Arc::ptr_eq(&it.source, module.source())) {
            let progress = || format!("looking for a proof at line {}", hole.source.position(hole.span.start).line);
            hole.suggestion = host.watch(progress, || suggestion(&self.checker, &load, module, hole.span));
            hole.help = match &hole.suggestion {
                Some(proof) => Some(format!("`{proof}` proves it")),
                None if hole.counterexample.is_some() || !has_goal(module, hole.span) => hole.help.take(),
                None => Some("no hypothesis or tactic closes it by itself".to_owned()),
            };
        }
    }

    /// Adds one declaration to the last check of a file, unless it is refused. `None` if that takes a whole check.
    pub(crate) fn extend(
        &mut self,
        module: &mut Arc<Module>,
        addition: Source,
        host: &dyn Host,
        mut is_news: impl FnMut(&Diagnostic) -> bool,
    ) -> Option<Result<(), Failure>> {
        let verdict = |Extension { diagnostics, mut warnings }| {
            if host.stop_flag().load(Relaxed) {
                return Err(host.interruption());
            }
            warnings.retain(&mut is_news);
            judge(&diagnostics, &warnings, host)
        };
        host.watch(|| "checking".to_owned(), || self.checker.extend(module, &Arc::new(addition), verdict))
    }
}

/// Tells the host of the warnings, and fails if there is an error or the host refuses them.
fn judge(diagnostics: &[Diagnostic], warnings: &[Diagnostic], host: &dyn Host) -> Result<(), Failure> {
    let denied = host.warn(warnings.iter().map(Problem::from).collect());
    diagnostics.iter().map(|it| Problem::from(it).into()).reduce(Failure::and).map_or(denied, Err)
}

impl Checked {
    /// The module, unless there is an error anywhere in it or its imports. The host is told of the warnings either way.
    pub fn accepted(self, host: &dyn Host) -> Result<Arc<Module>, Failure> {
        let verdict = judge(&self.diagnostics, &self.warnings, host);
        self.refusal.map_or(verdict, Err).map(|()| self.module)
    }
}

/// What came of checking several files.
#[derive(Default)]
pub struct Verdicts {
    /// Each file, with the number of errors and of warnings in it and its imports.
    modules: Vec<(Arc<Module>, [usize; 2])>,
    reported: HashSet<(String, Span, String)>,
    pub failure: Option<Failure>,
}

impl Verdicts {
    /// Adds a file, or the failure to read one.
    pub fn add(&mut self, checked: Result<Checked, Failure>, host: &dyn Host) {
        let accepted = checked.and_then(|mut checked| {
            self.modules.push((checked.module.clone(), [checked.diagnostics.len(), checked.warnings.len()]));
            // An error in a file that several others import is reported once.
            for list in [&mut checked.diagnostics, &mut checked.warnings] {
                list.retain(|it| self.reported.insert((it.source.identity.clone(), it.span, it.message.clone())));
            }
            checked.accepted(host)
        });
        self.failure = self.failure.take().into_iter().chain(accepted.err()).reduce(Failure::and);
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.modules.iter().map(|(module, _)| &**module.source())
    }

    pub fn theorems(&self) -> Value {
        let mut theorems = Vec::new();
        for (module, _) in &self.modules {
            let names = Bracketed(module.names(), false);
            let printer = Printer::new(&names, &[]);
            theorems.extend(module.theorems().map(|(declaration, theorem)| {
                json!({
                    "name": declaration.name(),
                    "statement": printer.print(theorem.statement()),
                    "uses_em": theorem.uses_excluded_middle(),
                    "logic": theorem.logic().name(),
                    "file": module.source().name,
                })
            }));
        }
        Value::Array(theorems)
    }

    /// A line for each file, and with `list` for each theorem.
    pub fn summary(&self, list: bool, host: &dyn Host) -> String {
        let mut text = String::new();
        for (module, counts) in &self.modules {
            let classical = module.theorems().filter(|(_, theorem)| theorem.uses_excluded_middle()).count();
            _ = write!(text, "{}: ", module.source().name);
            for (count, noun) in counts.iter().zip(["error", "warning"]).filter(|(count, _)| **count > 0) {
                _ = write!(text, "{}; ", counted(*count, noun));
            }
            _ = write!(text, "{} proved", counted(module.theorems().count(), "theorem"));
            _ = if classical > 0 { writeln!(text, ", {classical} with em") } else { writeln!(text) };
            if list {
                let names = Bracketed(module.names(), host.wants_brackets());
                let printer = Printer::new(&names, &[]);
                for (declaration, theorem) in module.theorems() {
                    let remark = match theorem.logic() {
                        Logic::Heyting => "",
                        Logic::FirstLevel => "  // uses em",
                        _ => "  // classical",
                    };
                    _ = writeln!(text, "  {} : {}{remark}", declaration.name(), printer.print(theorem.statement()));
                }
            }
        }
        text
    }
}
