//! A checked file, and its declarations.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};

use hae_kernel::{Name, Parameter, Term, Theorem, deep};
use hae_package::{Generic, Substitution};
use hae_syntax::tree::{self, Keyword};
use hae_syntax::{Arena, Lexer, Parser, Span, normalize_name};
use hae_translate::Translator;
use hashbrown::hash_map::Entry as Slot;
use hashbrown::{HashMap, HashSet};

use crate::appearance::deceptions;
use crate::diagnostic::{Failure, Mistake, mistake};
use crate::entry::{Entry, Outcome};
use crate::{Diagnostic, Meaning, Options, Source};

/// A file, with what came of each of its declarations.
pub struct Module {
    source: Arc<Source>,
    qualifier: Name,
    pub(crate) options: Options,
    pub(crate) in_library: bool,
    pub(crate) entries: Vec<Entry>,
    /// For each declared name, its entry and its position among the entry's names.
    pub(crate) declared: HashMap<Name, (u32, u32)>,
    pub(crate) imports: Vec<Import>,
    later_imports: ImportIndex,
    /// Whether it or a file that it rests on has a diagnostic, and whether one has a warning.
    has_news: [OnceLock<bool>; 2],
    pub(crate) cancelled: bool,
    pub(crate) on_demand: OnDemand,
    /// What has been made of the classical theorems that its plain ones cite.
    pub(crate) translator: Mutex<Option<Box<Translator>>>,
    /// Whether that needed a derivation which had been let go.
    pub(crate) lacked_derivation: AtomicBool,
}

/// The work that is put off until something asks for it. The checker supplies it.
pub(crate) struct OnDemand {
    /// What comes of the entry with this index.
    pub outcome: fn(&Module, usize) -> Arc<Outcome>,
    pub library: fn() -> &'static [Arc<Module>],
}

pub(crate) struct Import {
    /// The entry of the `import`. Only later ones see its names.
    pub position: usize,
    /// The path, if it names a file.
    pub path: Option<String>,
    /// `None` if it could not be had.
    pub module: Option<Arc<Module>>,
}

/// The first imports, which are all that most files have, are asked for a name in turn.
const ASKED_IMPORTS: usize = 16;

/// Where the other imports stand among all, in order, with each module once.
#[derive(Default)]
struct ImportIndex {
    by_name: HashMap<Name, Vec<usize>>,
    by_qualifier: HashMap<Name, Vec<usize>>,
    addresses: HashSet<usize>,
}

#[derive(Clone, Copy)]
enum News {
    Diagnostics,
    Warnings,
}

impl Module {
    pub(crate) fn new(source: Arc<Source>, options: Options, in_library: bool, on_demand: OnDemand) -> Self {
        let qualifier = Name::new(normalize_name(source.stem()));
        let (entries, declared, imports, later_imports, has_news, cancelled) = Default::default();
        Module {
            source,
            qualifier,
            options,
            in_library,
            entries,
            declared,
            imports,
            later_imports,
            has_news,
            cancelled,
            on_demand,
            translator: Mutex::default(),
            lacked_derivation: AtomicBool::new(false),
        }
    }

    /// Appends an entry and declares its names. It is settled at once if it has a syntax error or repeats a name.
    pub(crate) fn add(&mut self, mut entry: Entry, mut failure: Option<Failure>) {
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

    pub(crate) fn remove_last_entry(&mut self) {
        let Some(entry) = self.entries.pop() else { return };
        for (name, _) in &entry.names {
            if self.declared.get(name).is_some_and(|&(index, _)| index as usize == self.entries.len()) {
                self.declared.remove(name);
            }
        }
    }

    /// Changes the text after the last entry, unless something else holds it.
    pub(crate) fn edit_text(&mut self, edit: impl FnOnce(&mut String)) -> Option<()> {
        edit(Arc::get_mut(&mut self.source)?.text_mut());
        self.has_news = Default::default();
        Some(())
    }

    pub(crate) fn add_import(&mut self, path: Option<String>, module: Option<Arc<Module>>) {
        let (index, number) = (&mut self.later_imports, self.imports.len());
        if let Some(module) = module.as_ref().filter(|_| number >= ASKED_IMPORTS)
            && index.addresses.insert(Arc::as_ptr(module).addr())
        {
            index.by_qualifier.entry(module.qualifier.clone()).or_default().push(number);
            module.declared.keys().for_each(|name| index.by_name.entry(name.clone()).or_default().push(number));
        }
        self.imports.push(Import { position: self.entries.len(), path, module });
    }

    /// In order, some imports among which are all the modules that have this qualifier and declare this name.
    #[inline]
    pub(crate) fn imports_for(&self, qualifier: Option<&str>, name: &str) -> impl Iterator<Item = &Import> + use<'_> {
        let ImportIndex { by_name, by_qualifier, .. } = &self.later_imports;
        let later = qualifier.map_or_else(|| by_name.get(name), |qualifier| by_qualifier.get(qualifier));
        self.imports.iter().take(ASKED_IMPORTS).chain(later.into_iter().flatten().map(|&number| &self.imports[number]))
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// What stands before `::` in a qualified name.
    pub fn qualifier(&self) -> &str {
        &self.qualifier
    }

    pub fn is_in_library(&self) -> bool {
        self.in_library
    }

    /// Whether [`Options::cancel`] cut the check short, so that declarations and diagnostics may be missing.
    pub fn was_cancelled(&self) -> bool {
        self.cancelled
    }

    /// The modules that it imports directly.
    pub fn imports(&self) -> impl Iterator<Item = &Arc<Module>> {
        self.imports.iter().filter_map(|import| import.module.as_ref())
    }

    /// The same, each with the place of its `import`.
    pub fn placed_imports(&self) -> impl Iterator<Item = (Span, &Arc<Module>)> {
        self.imports.iter().filter_map(|import| Some((self.entries[import.position].span, import.module.as_ref()?)))
    }

    /// Every module that it rests on, each once and after its own imports, and then itself.
    pub fn modules(&self) -> Vec<&Module> {
        self.modules_through(&|_| true)
    }

    /// The same, by way of the imports that are `wanted`.
    fn modules_through(&self, wanted: &dyn Fn(&Module) -> bool) -> Vec<&Module> {
        fn visit<'a>(module: &'a Module, enter: &mut dyn FnMut(&Module) -> bool, order: &mut Vec<&'a Module>) {
            for import in module.imports() {
                if enter(import) {
                    deep(|| visit(import, enter, order));
                }
            }
            order.push(module);
        }
        let (mut order, mut seen) = (Vec::new(), HashSet::new());
        visit(self, &mut |import| wanted(import) && seen.insert(std::ptr::from_ref(import)), &mut order);
        order
    }

    /// The declarations of this name, here and in the modules that it rests on. The nearest come first, and cost least.
    pub(crate) fn namesakes(&self, name: &str) -> impl Iterator<Item = Declaration<'_>> {
        let (mut pending, mut seen) = (VecDeque::from([self.imports()]), HashSet::new());
        let imported = std::iter::from_fn(move || {
            loop {
                let Some(import) = pending.front_mut()?.find(|import| seen.insert(Arc::as_ptr(import))) else {
                    pending.pop_front();
                    continue;
                };
                pending.push_back(import.imports());
                return Some(&**import);
            }
        });
        [self].into_iter().chain(imported).filter_map(move |module| module.own(name))
    }

    /// The diagnostics of the imported files and then of this one, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.modules_through(&|import| import.has(News::Diagnostics))
            .into_iter()
            .flat_map(Module::own_diagnostics)
            .collect()
    }

    /// The diagnostics of this file alone.
    pub fn own_diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        self.placed(|outcome| &outcome.mistakes)
    }

    /// The warnings of the imported files and then of this one, in the order of the text. None refuses anything.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.modules_through(&|import| import.has(News::Warnings)).into_iter().flat_map(Module::own_warnings).collect()
    }

    /// The warnings of this file alone.
    pub fn own_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let in_text = deceptions(&self.source.text).into_iter().filter_map(|it| it.into_mistake(Span::default()));
        let mut warnings: Vec<_> = in_text.map(|warning| warning.in_source(&self.source, |span| span)).collect();
        // A shadowed name is shadowed at every use, so the first stands for all.
        let mut shadowed = HashSet::new();
        let is_news = |it: &Diagnostic| it.code != "shadowed-built-in" || shadowed.insert(it.message.clone());
        warnings.extend(self.placed(|outcome| &outcome.warnings).filter(is_news));
        warnings.sort_by_key(|warning| warning.span.start);
        warnings.into_iter()
    }

    /// The library is left out, so that its theorems are checked only when they are used.
    fn has(&self, news: News) -> bool {
        let has_own = || match news {
            News::Diagnostics => self.own_diagnostics().next().is_some(),
            News::Warnings => self.own_warnings().next().is_some(),
        };
        let has_any = || deep(|| self.imports().any(|import| import.has(news))) || has_own();
        !self.in_library && *self.has_news[news as usize].get_or_init(has_any)
    }

    /// What each outcome has to say, at the place where its entry is in this text.
    fn placed(&self, said: fn(&Outcome) -> &[Mistake]) -> impl Iterator<Item = Diagnostic> {
        self.entries.iter().enumerate().flat_map(move |(index, entry)| {
            let outcome = self.outcome(index);
            let place = move |span| moved(span, outcome.origin, entry.span.start);
            said(outcome).iter().map(move |mistake| mistake.clone().in_source(&self.source, place))
        })
    }

    /// Its own declarations, in order, each `data` followed by its constructors.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.entries.iter().enumerate().flat_map(move |(index, entry)| {
            (0..entry.names.len()).map(move |part| Declaration { module: self, index, part })
        })
    }

    /// Its own theorems that the kernel accepted, in order. No rule is among them.
    pub fn theorems(&self) -> impl Iterator<Item = (Declaration<'_>, &Theorem)> {
        self.declarations().filter(|it| !it.is_rule()).filter_map(|it| Some((it, it.theorem()?)))
    }

    /// Where a theorem was declared, here or in a module that this one rests on.
    pub fn declaration_of(&self, theorem: &Theorem) -> Option<Declaration<'_>> {
        self.namesakes(theorem.name()).find(|declaration| {
            declaration.entry().outcome.get().is_some() && declaration.theorem() == Some(theorem.template())
        })
    }

    /// Each `let` of a theorem's proof: the mark of the step in which it holds, its name and its term.
    pub fn abbreviations(&self, theorem: &Theorem) -> Vec<(u32, Name, Term)> {
        let (mut substitution, all) =
            (Substitution::to(theorem), self.declaration_of(theorem).map(Declaration::outcome));
        let all = all.into_iter().flat_map(|outcome| &outcome.abbreviations);
        all.filter_map(|(mark, name, term)| Some((*mark, name.clone(), substitution.expression(term).ok()?))).collect()
    }

    /// The place of the step with this mark in a theorem's derivation: its first word, with any arguments.
    /// For a step with no mark, it is the theorem's name.
    pub fn place(&self, theorem: &Theorem, mark: u32) -> Option<(Arc<Source>, Span)> {
        let declaration = self.declaration_of(theorem)?;
        let (source, whole) = (declaration.module.source(), declaration.span());
        let inside = mark.checked_sub(1 + declaration.outcome().origin);
        let step = inside.and_then(|inside| {
            let start = whole.start.checked_add(inside)?;
            Some(Span::new(start, start + call_length(source.text.get(start as usize..whole.end as usize)?)))
        });
        Some((source.clone(), step.unwrap_or(declaration.name_span())))
    }

    /// Its own declaration of this name.
    #[inline]
    pub(crate) fn own(&self, name: &str) -> Option<Declaration<'_>> {
        let &(index, part) = self.declared.get(name)?;
        Some(Declaration { module: self, index: index as usize, part: part as usize })
    }

    /// What came of an entry, which is elaborated now if it has not been.
    #[inline]
    pub(crate) fn outcome(&self, index: usize) -> &Arc<Outcome> {
        self.entries[index].outcome.get_or_init(|| deep(|| (self.on_demand.outcome)(self, index)))
    }

    /// Parses an entry again.
    pub(crate) fn with_tree<T>(&self, index: usize, read: impl FnOnce(&tree::Declaration) -> T) -> Option<T> {
        let mut parser = Parser::at(&self.source.text, self.entries[index].span.start, self.options.max_nesting);
        parser.next_declaration(&Arena::new()).map(|parsed| read(&parsed.declaration))
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        deep(|| self.imports.clear());
    }
}

/// A declared name: that of a declaration, or of one of its constructors, functions or rules.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub(crate) module: &'a Module,
    pub(crate) index: usize,
    /// The position among the names of the entry.
    pub(crate) part: usize,
}

impl<'a> Declaration<'a> {
    pub fn name(self) -> &'a str {
        &self.entry().names[self.part].0
    }

    pub fn name_span(self) -> Span {
        self.entry().names[self.part].1
    }

    /// The word that starts the declaration. For a constructor that is `data`, and a rule is a theorem.
    pub fn keyword(self) -> Keyword {
        self.entry().keyword.filter(|_| !self.is_rule()).unwrap_or(Keyword::Theorem)
    }

    /// Whether it is a rule of an inductive relation.
    pub fn is_rule(self) -> bool {
        self.part > 0 && self.entry().keyword == Some(Keyword::Inductive)
    }

    /// Whether it is a `def` or a recursive `pred`, and so has a defining equation.
    pub fn is_function(self) -> bool {
        let is_recursive = || matches!(self.meaning(), Some(Meaning::Definition(it)) if !it.is_predicate());
        self.keyword() == Keyword::Def || self.keyword() == Keyword::Pred && is_recursive()
    }

    /// The whole declaration, without its documentation.
    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn documentation(self) -> Option<String> {
        self.entry().documentation.map(|span| hae_syntax::documentation(&self.module.source().text, span))
    }

    pub fn module(self) -> &'a Module {
        self.module
    }

    /// Which constructor of its `data` this is, if it is one.
    pub fn constructor(self) -> Option<usize> {
        self.part.checked_sub(1).filter(|_| self.keyword() == Keyword::Data)
    }

    /// What it declares, unless it was refused. A library theorem is checked on the first call.
    pub fn meaning(self) -> Option<&'a Meaning> {
        let outcome = self.outcome();
        let first = outcome.meaning.as_ref()?;
        Some(self.part.checked_sub(1).and_then(|member| outcome.members.get(member)).unwrap_or(first))
    }

    /// The parameters of a definition or a theorem.
    pub(crate) fn parameters(self) -> &'a [Parameter] {
        match (self.meaning(), &self.outcome().unfinished) {
            (Some(Meaning::Definition(definition)), _) => definition.parameters(),
            (Some(Meaning::Theorem(theorem)), _) => theorem.parameters(),
            (_, unfinished) => unfinished.as_ref().map_or(&[], |it| &it.parameters),
        }
    }

    pub fn theorem(self) -> Option<&'a Theorem> {
        if let Some(Meaning::Theorem(theorem)) = self.meaning() { Some(theorem) } else { None }
    }

    pub(crate) fn outcome(self) -> &'a Arc<Outcome> {
        self.module.outcome(self.index)
    }

    pub(crate) fn entry(self) -> &'a Entry {
        &self.module.entries[self.index]
    }

    /// `stem::name`.
    pub fn qualified_name(self) -> String {
        format!("{}::{}", self.module.qualifier(), self.name())
    }
}

impl std::fmt::Debug for Declaration<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.qualified_name())
    }
}

/// Where `span` is now, in a declaration that began at `from` and begins at `to`.
pub(crate) fn moved(span: Span, from: u32, to: u32) -> Span {
    let place = |offset: u32| offset.wrapping_sub(from).wrapping_add(to);
    Span::new(place(span.start), place(span.end))
}

/// The length of the first token of `text`, with the parentheses that it opens or that follow it.
fn call_length(text: &str) -> u32 {
    let (mut depth, mut end) = (0, 0);
    for (position, token) in Lexer::new(text).enumerate() {
        match &text[token.span.range()] {
            "(" if depth > 0 || position < 2 => depth += 1,
            ")" if depth > 0 => depth -= 1,
            _ if depth == 0 && position > 0 => break,
            _ => {}
        }
        end = token.span.end;
    }
    end
}
