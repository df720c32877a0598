//! Reads a file declaration by declaration, and the files that it imports.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use hae_kernel::deep;
use hae_stdlib::MODULES;
use hae_syntax::tree::{self, DeclarationKind, Keyword};
use hae_syntax::{Arena, Parsed, Parser, Span};
use hashbrown::{HashMap, HashSet};

use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};
use crate::elaborator::Elaborator;
use crate::entry::{Entry, Outcome};
use crate::module::{Import, OnDemand};
use crate::reuse::{Earlier, reusable};
use crate::scope::Scope;
use crate::source::stem;
use crate::{Extension, Loader, Module, NoFiles, Options, Source};

const ON_DEMAND: OnDemand = OnDemand { outcome: outcome_from_text, library };

/// Checks files, and remembers them, so that one whose text and imports have not changed is not checked again.
///
/// A clone shares what has been checked so far.
#[derive(Clone)]
pub struct Checker {
    options: Options,
    /// The last check of each file, by identity.
    modules: HashMap<String, Arc<Module>>,
    /// The files that have been loaded, with all that they import, in this batch.
    loaded: HashSet<String>,
}

impl Checker {
    pub fn new(options: Options) -> Self {
        Checker { options, modules: HashMap::new(), loaded: HashSet::new() }
    }

    /// Checks `source` and what it imports. Every import is loaded anew, so none can be stale.
    pub fn check(&mut self, source: Source, loader: &dyn Loader) -> Arc<Module> {
        self.start_batch();
        self.check_next(source, loader)
    }

    /// Takes the files to have changed since they were last loaded.
    pub fn start_batch(&mut self) {
        self.loaded.clear();
    }

    /// Checks one file of a batch, in which the imports of a file are loaded once.
    pub fn check_next(&mut self, source: Source, loader: &dyn Loader) -> Arc<Module> {
        if let Some(known) = self.loaded_module(&source) {
            if is_unchanged(known, &source) {
                return known.clone();
            }
            // Its importers hold a module that is about to be replaced.
            self.start_batch();
        }
        let mut reader = Reader::new(self, loader);
        let module = reader.module(source);
        if !reader.lacked_derivation || self.options.keep_derivations {
            return module;
        }
        // Only now is it known that a translation needs some earlier proofs. Few files do, so the others save the memory.
        self.options.keep_derivations = true;
        self.modules.clear();
        self.check(Source::clone(module.source()), loader)
    }

    /// Adds one declaration to `module`, the last check of its file, if `judge` accepts what comes of it.
    ///
    /// `None` if it takes a check of the whole text instead: `addition` is an import, or `module` has other holders.
    pub fn extend<E>(
        &mut self,
        module: &mut Arc<Module>,
        addition: &Arc<Source>,
        judge: impl FnOnce(Extension) -> Result<(), E>,
    ) -> Option<Result<(), E>> {
        let identity = module.source().identity.clone();
        self.modules.remove(&identity);
        let verdict = Arc::get_mut(module).and_then(|module| module.extend(addition, judge));
        self.modules.insert(identity, module.clone());
        verdict
    }

    fn loaded_module(&self, source: &Source) -> Option<&Arc<Module>> {
        self.modules.get(self.loaded.get(&source.identity)?)
    }

    /// The options of later checks. What has been checked under the earlier ones still stands.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    pub fn last_check(&self, identity: &str) -> Option<&Arc<Module>> {
        self.modules.get(identity)
    }

    /// Lets go of the last check of a file.
    pub fn forget(&mut self, identity: &str) {
        self.modules.remove(identity);
        self.start_batch();
    }
}

/// Every module of the library.
pub fn library() -> &'static [Arc<Module>] {
    static ALL: OnceLock<Vec<Arc<Module>>> = OnceLock::new();
    ALL.get_or_init(|| MODULES.iter().filter_map(|module| library_module(module.name)).collect())
}

/// The module `std.name`. It is indexed when it is first imported, and a theorem is checked when it is first used.
fn library_module(name: &str) -> Option<Arc<Module>> {
    static READ: [OnceLock<Arc<Module>>; MODULES.len()] = [const { OnceLock::new() }; MODULES.len()];
    let (embedded, slot) = MODULES.iter().zip(&READ).find(|(module, _)| module.name == name)?;
    let read = || {
        let source = Source::new(format!("std/{name}.hae"), embedded.text).with_identity(format!("<std.{name}>"));
        let mut module = Module::new(Arc::new(source), Options::default(), true, ON_DEMAND);
        Reader::new(&mut Checker::new(Options::default()), &NoFiles).read(&mut module, None);
        Arc::new(module)
    };
    Some(slot.get_or_init(read).clone())
}

/// One call of [`Checker::check`].
struct Reader<'a> {
    checker: &'a mut Checker,
    loader: &'a dyn Loader,
    /// The files met so far, by identity. One that is still being read has no module yet.
    met: HashMap<String, Option<Arc<Module>>>,
    /// The files being read, outermost first.
    importers: Vec<Arc<Source>>,
    lacked_derivation: bool,
}

impl<'a> Reader<'a> {
    fn new(checker: &'a mut Checker, loader: &'a dyn Loader) -> Self {
        Reader { checker, loader, met: HashMap::new(), importers: Vec::new(), lacked_derivation: false }
    }

    fn module(&mut self, source: Source) -> Arc<Module> {
        let source = Arc::new(source);
        self.met.insert(source.identity.clone(), None);
        self.importers.push(source.clone());
        let module = match self.checker.modules.remove(&source.identity) {
            Some(earlier) if self.is_current(&earlier, &source) => earlier,
            earlier => {
                let mut module = Module::new(source.clone(), self.checker.options.clone(), false, ON_DEMAND);
                self.read(&mut module, earlier.as_deref().map(Earlier::new));
                Arc::new(module)
            }
        };
        self.importers.pop();
        self.lacked_derivation |= module.lacked_derivation.load(Ordering::Relaxed);
        let is_loaded = |import: &Import| match &import.module {
            Some(module) => module.in_library || self.checker.loaded.contains(&module.source().identity),
            None => import.path.is_none(),
        };
        if !module.cancelled && module.imports.iter().all(is_loaded) {
            self.checker.loaded.insert(source.identity.clone());
        }
        self.met.insert(source.identity.clone(), Some(module.clone()));
        self.checker.modules.insert(source.identity.clone(), module.clone());
        module
    }

    fn is_current(&mut self, earlier: &Module, source: &Source) -> bool {
        let is_same = |Import { path, module, .. }: &Import| match (path, module) {
            (Some(path), Some(old)) => self.file(source, path, Span::default()).is_ok_and(|new| Arc::ptr_eq(&new, old)),
            (path, _) => path.is_none(),
        };
        is_unchanged(earlier, source) && earlier.imports.iter().all(is_same)
    }

    /// Indexes each declaration, and elaborates it at once while its tree is at hand.
    ///
    /// A theorem waits if it is the library's, or if the file has begun to call for work that is worth another thread.
    fn read(&mut self, module: &mut Module, mut earlier: Option<Earlier>) {
        let (source, nesting) = (module.source().clone(), module.options.max_nesting);
        let (mut arena, mut parser, mut offset) = (Arena::new(), Some(Parser::new(&source.text, nesting)), 0);
        let mut first_waiting = None;
        loop {
            arena.reset();
            let index = module.entries.len();
            if let Some(entry) = earlier.as_mut().and_then(|earlier| earlier.unchanged_theorem(&source.text, offset)) {
                (parser, offset) = (None, entry.span.end);
                module.add(entry, None);
                if first_waiting.is_none() && module.entries[index].outcome.get().is_none() {
                    match reusable(module, index) {
                        Some(outcome) => module.entries[index].outcome = outcome.into(),
                        None => first_waiting = Some(index),
                    }
                }
                continue;
            }
            let parser = parser.get_or_insert_with(|| Parser::at(&source.text, offset, nesting));
            if module.in_library
                && let Some(outline) = parser.skip_theorem(&arena)
            {
                module.add(Entry::outlined(outline), None);
                continue;
            }
            let Some(Parsed { declaration, error }) = parser.next_declaration(&arena) else { break };
            let (mut entry, text) = (Entry::of(&declaration), &source.text[declaration.span.range()]);
            offset = declaration.span.end;
            if entry.keyword == Some(Keyword::Import) {
                let failure = self.import(module, &declaration);
                entry.outcome = Outcome::settled(entry.span, failure).into();
            }
            if let (Some(earlier), Some((name, _))) = (&mut earlier, entry.names.first()) {
                entry.earlier = earlier.outcome(name, text);
            }
            let is_theorem = entry.keyword == Some(Keyword::Theorem);
            module.add(entry, error.map(Failure::from));
            if is_theorem && (first_waiting.is_some() || module.options.jobs > 1 && is_laborious(text)) {
                first_waiting.get_or_insert(index);
            } else {
                let outcome = || reusable(module, index).unwrap_or_else(|| elaborate(module, index, &declaration));
                module.entries[index].outcome.get_or_init(outcome);
            }
        }
        if let Some(first) = first_waiting {
            elaborate_in_parallel(module, first);
        }
        module.entries.iter_mut().for_each(|entry| entry.earlier = None);
        module.cancelled = module.options.is_cancelled();
    }

    /// Adds an import to the module, even if it fails: names that it might have offered are then not reported.
    fn import(&mut self, module: &mut Module, declaration: &tree::Declaration) -> Option<Failure> {
        let (path, found) = match declaration.kind {
            DeclarationKind::ImportModule { segments } => (None, from_library(segments, declaration.span)),
            // The library's files may name each other as files, so that they also check where they are written.
            DeclarationKind::ImportFile { path, span } if module.in_library => {
                (None, library_module(stem(path)).ok_or_else(|| not_found(path, span, "the library has no such file")))
            }
            DeclarationKind::ImportFile { path, span } => {
                (Some(path.to_owned()), self.file(module.source(), path, span))
            }
            _ => (None, Err(Failure::Silent)),
        };
        module.add_import(path, found.as_ref().ok().cloned());
        found.err()
    }

    fn file(&mut self, importer: &Source, path: &str, span: Span) -> Fallible<Arc<Module>> {
        let source = self.loader.load(importer, path).map_err(|reason| not_found(path, span, &reason))?;
        match self.met.get(&source.identity) {
            None if let Some(known) = self.checker.loaded_module(&source) => Ok(known.clone()),
            None => Ok(deep(|| self.module(source))),
            Some(Some(module)) => Ok(module.clone()),
            Some(None) => {
                let cycle = self.importers.iter().skip_while(|importer| importer.identity != source.identity);
                let names: Vec<&str> = cycle.map(|importer| importer.name.as_str()).chain([&*source.name]).collect();
                Err(mistake("import-cycle", span, format!("the imports form a cycle: {}", names.join(" imports "))))
            }
        }
    }
}

fn is_unchanged(earlier: &Module, source: &Source) -> bool {
    !earlier.cancelled && earlier.source().name == source.name && earlier.source().text == source.text
}

fn elaborate(module: &Module, position: usize, declaration: &tree::Declaration) -> Arc<Outcome> {
    if module.options.is_cancelled() {
        return Outcome::settled(declaration.span, None);
    }
    let outcome = Elaborator::new(Scope { module, position }, &module.source().text).declaration(declaration);
    if let (Some(progress), Some(Keyword::Theorem)) = (&module.options.progress, module.entries[position].keyword) {
        progress.fetch_add(1, Ordering::Relaxed);
    }
    Arc::new(outcome)
}

/// What comes of an entry whose tree is not at hand.
fn outcome_from_text(module: &Module, index: usize) -> Arc<Outcome> {
    let anew = || module.with_tree(index, |declaration| elaborate(module, index, declaration));
    reusable(module, index).or_else(anew).unwrap_or_else(|| Outcome::settled(module.entries[index].span, None))
}

/// Threads take the entries in order, and one that needs an earlier theorem waits for it.
fn elaborate_in_parallel(module: &Module, first: usize) {
    let next = AtomicUsize::new(first);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|index| *index < module.entries.len()).for_each(|index| _ = module.outcome(index));
    };
    const THEOREMS_PER_THREAD: usize = 4;
    let threads = module.options.jobs.min((module.entries.len() - first).div_ceil(THEOREMS_PER_THREAD));
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}

/// Whether a theorem seems to search or compute. An explicit proof costs less than handing it to another thread.
fn is_laborious(text: &str) -> bool {
    text.contains("by ") || text.contains("compute")
}

fn from_library(segments: &[tree::Name], span: Span) -> Fallible<Arc<Module>> {
    let words: Vec<&str> = segments.iter().map(|segment| segment.text).collect();
    if let ["std", name] = words[..]
        && let Some(module) = library_module(name)
    {
        return Ok(module);
    }
    let (path, span) =
        (words.join("."), segments.first().zip(segments.last()).map_or(span, |(a, z)| a.span.to(z.span)));
    let known: Vec<String> = MODULES.iter().map(|module| format!("std.{}", module.name)).collect();
    let all = || format!("it has {}; a file is imported as `import \"name.hae\";`", listed(&known));
    let help = did_you_mean(&path, known.iter().map(String::as_str)).unwrap_or_else(all);
    Err(mistake("import-not-found", span, format!("the library has no module `{path}`")).help(help))
}

fn not_found(path: &str, span: Span, reason: &str) -> Failure {
    mistake("import-not-found", span, format!("cannot import {path:?}: {reason}"))
}
