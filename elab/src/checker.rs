//! Reads a file declaration by declaration, and the files that it imports.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use hae_kernel::{Limits, Name, deep};
use hae_syntax::tree::{self, DeclarationKind, Keyword};
use hae_syntax::{Arena, DEFAULT_MAX_NESTING, Outline, Parsed, Parser, Span};
use hashbrown::HashMap;
use hashbrown::hash_map::Entry as Slot;
use smallvec::smallvec;

use crate::declaration::{Entry, Outcome};
use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};
use crate::library::library_module;
use crate::module::Import;
use crate::reuse::Earlier;
use crate::source::stem;
use crate::{Loader, Module, NoFiles, Source};

/// How files are checked.
#[derive(Clone, Debug)]
pub struct Options {
    /// How many threads may check theorems. The result does not depend on it.
    pub jobs: usize,
    pub max_nesting: u32,
    /// The limits on computation, for each declaration.
    pub limits: Limits,
    /// How many steps each call of a tactic may search.
    pub tactic_budget: u64,
    /// Whether theorems keep their derivations. Without them they can be cited, but not run.
    pub keep_derivations: bool,
    /// Whether to record what each declaration depends on, so that a later check redoes only what an edit affects.
    pub editor: bool,
    /// Once this is set, the remaining declarations are skipped.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Counts the theorems checked.
    pub progress: Option<Arc<AtomicUsize>>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            jobs: 1,
            max_nesting: DEFAULT_MAX_NESTING,
            limits: Limits::default(),
            tactic_budget: hae_tactics::DEFAULT_BUDGET,
            keep_derivations: true,
            editor: false,
            cancel: None,
            progress: None,
        }
    }
}

impl Options {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed))
    }
}

/// Checks files, and remembers them, so that one whose text and imports have not changed is not checked again.
///
/// A clone shares what has been checked so far.
#[derive(Clone)]
pub struct Checker {
    options: Options,
    /// The last check of each file, by identity.
    modules: HashMap<String, Arc<Module>>,
}

impl Checker {
    pub fn new(options: Options) -> Self {
        Checker { options, modules: HashMap::new() }
    }

    /// Checks `source` and what it imports. Every import is loaded anew, so none can be stale.
    pub fn check(&mut self, source: Source, loader: &dyn Loader) -> Arc<Module> {
        Reader { checker: self, loader, met: HashMap::new(), importers: Vec::new() }.module(source)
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
    }
}

pub(crate) fn read_library_module(source: Source) -> Module {
    let checker = &mut Checker::new(Options::default());
    let mut module = Module::new(Arc::new(source), Options::default(), true);
    Reader { checker, loader: &NoFiles, met: HashMap::new(), importers: Vec::new() }.read(&mut module, None);
    module
}

/// One call of [`Checker::check`].
struct Reader<'a> {
    checker: &'a mut Checker,
    loader: &'a dyn Loader,
    /// The files met so far, by identity. One that is still being read has no module yet.
    met: HashMap<String, Option<Arc<Module>>>,
    /// The files being read, outermost first.
    importers: Vec<Arc<Source>>,
}

impl Reader<'_> {
    fn module(&mut self, source: Source) -> Arc<Module> {
        let source = Arc::new(source);
        self.met.insert(source.identity.clone(), None);
        self.importers.push(source.clone());
        let module = match self.checker.modules.remove(&source.identity) {
            Some(earlier) if self.is_current(&earlier, &source) => earlier,
            earlier => {
                let mut module = Module::new(source.clone(), self.checker.options.clone(), false);
                self.read(&mut module, earlier.as_deref().map(Earlier::new));
                Arc::new(module)
            }
        };
        self.importers.pop();
        self.met.insert(source.identity.clone(), Some(module.clone()));
        self.checker.modules.insert(source.identity.clone(), module.clone());
        module
    }

    fn is_current(&mut self, earlier: &Module, source: &Source) -> bool {
        let is_same = |Import { path, module, .. }: &Import| match (path, module) {
            (Some(path), Some(old)) => self.file(source, path, Span::default()).is_ok_and(|new| Arc::ptr_eq(&new, old)),
            (path, _) => path.is_none(),
        };
        let old = earlier.source();
        !earlier.cancelled && old.name == source.name && old.text == source.text && earlier.imports.iter().all(is_same)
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
                    match module.reusable(index) {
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
                module.add(outlined(outline), None);
                continue;
            }
            let Some(Parsed { declaration, error }) = parser.next_declaration(&arena) else { break };
            let (mut entry, text) = (entry_of(&declaration), &source.text[declaration.span.range()]);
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
                let elaborate = || module.reusable(index).unwrap_or_else(|| module.elaborate(index, &declaration));
                module.entries[index].outcome.get_or_init(elaborate);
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
        module.imports.push(Import { position: module.entries.len(), path, module: found.as_ref().ok().cloned() });
        found.err()
    }

    fn file(&mut self, importer: &Source, path: &str, span: Span) -> Fallible<Arc<Module>> {
        let source = self.loader.load(importer, path).map_err(|reason| not_found(path, span, &reason))?;
        match self.met.get(&source.identity) {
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

impl Module {
    /// Appends an entry and declares its names. It is settled at once if it has a syntax error or repeats a name.
    fn add(&mut self, mut entry: Entry, mut failure: Option<Failure>) {
        let index = self.entries.len();
        for (part, (name, span)) in entry.names.iter().enumerate().filter(|(_, (name, _))| name != "_") {
            match self.declared.entry(name.clone()) {
                Slot::Vacant(slot) => drop(slot.insert((index as u32, part as u32))),
                Slot::Occupied(slot) => {
                    let &(other, part) = slot.get();
                    let (_, first) = self.entries.get(other as usize).unwrap_or(&entry).names[part as usize];
                    let repeated = mistake("duplicate-name", *span, format!("`{name}` is already declared"));
                    failure.get_or_insert(repeated.related(first, "first declared here"));
                }
            }
        }
        if failure.is_some() {
            entry.outcome = Outcome::settled(entry.span, failure).into();
        }
        self.entries.push(entry);
    }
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
    let known: Vec<String> = hae_stdlib::MODULES.iter().map(|module| format!("std.{}", module.name)).collect();
    let all = || format!("it has {}; a file is imported as `import \"name.hae\";`", listed(&known));
    let help = did_you_mean(&path, known.iter().map(String::as_str)).unwrap_or_else(all);
    Err(mistake("import-not-found", span, format!("the library has no module `{path}`")).help(help))
}

fn not_found(path: &str, span: Span, reason: &str) -> Failure {
    mistake("import-not-found", span, format!("cannot import {path:?}: {reason}"))
}

fn entry_of(declaration: &tree::Declaration) -> Entry {
    let owned = |name: tree::Name| (Name::new(name.text), name.span);
    let mut names: smallvec::SmallVec<_> = declaration.name().map(owned).into_iter().collect();
    let keyword = match declaration.kind {
        DeclarationKind::ImportModule { .. } | DeclarationKind::ImportFile { .. } => Some(Keyword::Import),
        DeclarationKind::Data { constructors, .. } => {
            names.extend(constructors.iter().map(|constructor| owned(constructor.name)));
            Some(Keyword::Data)
        }
        DeclarationKind::Parameter { .. } => Some(Keyword::Param),
        DeclarationKind::Definition { .. } => Some(Keyword::Def),
        DeclarationKind::Predicate { .. } => Some(Keyword::Pred),
        DeclarationKind::Theorem { .. } => Some(Keyword::Theorem),
        DeclarationKind::Broken { keyword, names: all } => {
            names.extend(all.iter().skip(1).copied().map(owned));
            keyword
        }
    };
    let (span, documentation) = (declaration.span, declaration.documentation);
    Entry { keyword, names, span, documentation, outcome: OnceLock::new(), earlier: None }
}

fn outlined(Outline { name, span, documentation }: Outline) -> Entry {
    let names = smallvec![(Name::new(name.text), name.span)];
    Entry { keyword: Some(Keyword::Theorem), names, span, documentation, outcome: OnceLock::new(), earlier: None }
}
