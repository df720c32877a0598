//! A checked file, and the questions that can be asked of it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use hae_kernel::{Expression, Name, Parameter, Sort, Theorem, deep};
use hae_notation::Names;
use hae_syntax::tree::{self, Keyword};
use hae_syntax::{Arena, Lexer, Parser, Span, normalize_name, parse_expression, parse_expressions};
use hashbrown::{HashMap, HashSet};

use crate::declaration::{Entry, Outcome};
use crate::diagnostic::{Failure, Fallible};
use crate::elaborator::{Elaborator, Node};
use crate::scope::Scope;
use crate::{Declaration, Diagnostic, Meaning, Options, Source};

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
    pub(crate) cancelled: bool,
}

pub(crate) struct Import {
    /// The entry of the `import`. Only later ones see its names.
    pub position: usize,
    /// The path, if it names a file.
    pub path: Option<String>,
    /// `None` if it could not be had.
    pub module: Option<Arc<Module>>,
}

impl Module {
    pub(crate) fn new(source: Arc<Source>, options: Options, in_library: bool) -> Self {
        let qualifier = Name::new(normalize_name(source.stem()));
        let (entries, declared, imports) = Default::default();
        Module { source, qualifier, options, in_library, entries, declared, imports, cancelled: false }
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

    /// Every module that it rests on, each once and after its own imports, and then itself.
    pub fn modules(&self) -> Vec<&Module> {
        fn visit<'a>(module: &'a Module, seen: &mut HashSet<*const Module>, order: &mut Vec<&'a Module>) {
            if seen.insert(module) {
                module.imports().for_each(|import| deep(|| visit(import, seen, order)));
                order.push(module);
            }
        }
        let mut order = Vec::new();
        visit(self, &mut HashSet::new(), &mut order);
        order
    }

    /// The diagnostics of the imported files and then of this one, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let reported = |module: &&Module| !module.in_library || std::ptr::eq(*module, self);
        self.modules().into_iter().filter(reported).flat_map(Module::own_diagnostics).collect()
    }

    /// The diagnostics of this file alone.
    pub fn own_diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        self.entries.iter().enumerate().flat_map(move |(index, entry)| {
            let outcome = self.outcome(index);
            let place = move |span| moved(span, outcome.origin, entry.span.start);
            outcome.mistakes.iter().map(move |mistake| mistake.clone().in_source(&self.source, place))
        })
    }

    /// Its own declarations, in order, each `data` followed by its constructors.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.entries.iter().enumerate().flat_map(move |(index, entry)| {
            (0..entry.names.len()).map(move |part| Declaration { module: self, index, part })
        })
    }

    /// Its own theorems that the kernel accepted, in order.
    pub fn theorems(&self) -> impl Iterator<Item = (Declaration<'_>, &Theorem)> {
        self.declarations().filter_map(|declaration| Some((declaration, declaration.theorem()?)))
    }

    /// What `name` or `stem::name` refers to at the end of the file.
    pub fn lookup(&self, name: &str) -> Result<Declaration<'_>, Box<Diagnostic>> {
        let normal = normalize_name(name);
        let (qualifier, last) = normal.rsplit_once("::").map_or((None, &*normal), |(stem, last)| (Some(stem), last));
        let span = Span::new(0, u32::try_from(name.len()).unwrap_or(u32::MAX));
        let found = self.scope().find(qualifier, last, span);
        let found = found.and_then(|found| found.ok_or_else(|| self.scope().unknown(qualifier, last, span, [])));
        found.map_err(|failure| Box::new(failure.into_diagnostic(Source::new("<name>", name))))
    }

    /// Its own declarations and the imported ones.
    pub fn visible(&self) -> Vec<Declaration<'_>> {
        self.scope().visible().collect()
    }

    /// The names under which what is printed parses back at the end of this file.
    pub fn names(&self) -> impl Names + '_ {
        self.scope()
    }

    /// Where a theorem was declared, here or in a module that this one rests on.
    pub fn declaration_of(&self, theorem: &Theorem) -> Option<Declaration<'_>> {
        let candidates = self.modules().into_iter().filter_map(|module| module.own(theorem.name()));
        candidates.into_iter().find(|declaration| {
            let outcome = declaration.entry().outcome.get();
            outcome.is_some_and(|it| matches!(&it.meaning, Some(Meaning::Theorem(own)) if own == theorem))
        })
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

    /// Reads a term or formula at the end of the file. `origin` is what diagnostics call the text.
    pub fn expression(&self, origin: &str, text: &str, sort: Option<&Sort>) -> Result<Expression, Box<Diagnostic>> {
        self.lone(origin, text, |elaborator, node| match sort {
            Some(sort) => elaborator.expression_of(node, sort),
            None => elaborator.expression(node),
        })
    }

    /// Reads a value for `parameter` at the end of the file.
    pub fn value(&self, origin: &str, text: &str, parameter: &Parameter) -> Result<Expression, Box<Diagnostic>> {
        self.lone(origin, text, |elaborator, node| elaborator.value(node, parameter))
    }

    /// Splits a list of terms at its outermost commas.
    pub fn expressions(&self, origin: &str, text: &str) -> Result<Vec<String>, Box<Diagnostic>> {
        if let Err(error) = parse_expressions(text, &Arena::new(), self.options.max_nesting) {
            return Err(Box::new(Failure::from(error).into_diagnostic(Source::new(origin, text))));
        }
        let (mut items, mut item, mut depth) = (Vec::new(), None::<Span>, 0);
        // A comma between a quantifier and its dot separates binders.
        for token in Lexer::new(text).filter(|token| !is_comment(&text[token.span.range()])) {
            match &text[token.span.range()] {
                "," if depth == 0 => {
                    items.extend(item.take());
                    continue;
                }
                "(" | "[" | "{" | "forall" | "exists" | "∀" | "∃" => depth += 1,
                ")" | "]" | "}" | "." => depth -= 1,
                _ => {}
            }
            item = Some(item.unwrap_or(token.span).to(token.span));
        }
        Ok(items.into_iter().chain(item).map(|span| text[span.range()].trim().to_owned()).collect())
    }

    fn lone(
        &self,
        origin: &str,
        text: &str,
        read: impl for<'a> FnOnce(&mut Elaborator<'a>, Node<'a>) -> Fallible<Expression>,
    ) -> Result<Expression, Box<Diagnostic>> {
        let arena = Arena::new();
        let node = parse_expression(text, &arena, self.options.max_nesting).map_err(Failure::from);
        let result = node.and_then(|node| read(&mut Elaborator::new(self.scope(), text), node));
        result.map_err(|failure| Box::new(failure.into_diagnostic(Source::new(origin, text))))
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { module: self, position: self.entries.len() }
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
        self.entries[index].outcome.get_or_init(|| {
            let elaborate = || self.with_tree(index, |declaration| self.elaborate(index, declaration));
            let silent = || Outcome::settled(self.entries[index].span, None);
            deep(|| self.reusable(index).or_else(elaborate).unwrap_or_else(silent))
        })
    }

    /// Parses an entry again.
    pub(crate) fn with_tree<T>(&self, index: usize, read: impl FnOnce(&tree::Declaration) -> T) -> Option<T> {
        let mut parser = Parser::at(&self.source.text, self.entries[index].span.start, self.options.max_nesting);
        parser.next_declaration(&Arena::new()).map(|parsed| read(&parsed.declaration))
    }

    pub(crate) fn elaborate(&self, index: usize, declaration: &tree::Declaration) -> Arc<Outcome> {
        if self.options.is_cancelled() {
            return Outcome::settled(declaration.span, None);
        }
        let scope = Scope { module: self, position: index };
        let outcome = Elaborator::new(scope, &self.source.text).declaration(declaration);
        if let (Some(progress), Some(Keyword::Theorem)) = (&self.options.progress, self.entries[index].keyword) {
            progress.fetch_add(1, Ordering::Relaxed);
        }
        Arc::new(outcome)
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        deep(|| self.imports.clear());
    }
}

/// Where `span` is now, in a declaration that began at `from` and begins at `to`.
pub(crate) fn moved(span: Span, from: u32, to: u32) -> Span {
    let place = |offset: u32| offset.wrapping_sub(from).wrapping_add(to);
    Span::new(place(span.start), place(span.end))
}

fn is_comment(token: &str) -> bool {
    token.starts_with("//") || token.starts_with("/*")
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
