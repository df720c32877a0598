//! What has been declared in a REPL: the loaded file, and then the entries. Together they are one text, which always checks.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::mem::{replace, take};
use std::sync::Arc;

use hae_elab::{Diagnostic, Module, Options, Source};
use hae_syntax::{Arena, Parser, Span};

use crate::check::Checked;
use crate::{Checker, Failure, Host, Limits, Status};

pub struct Transcript<'h> {
    checker: Checker,
    host: &'h dyn Host,
    nesting: u32,
    file: Option<Arc<Source>>,
    entries: Vec<Declared>,
    /// Those of the entries.
    names: HashSet<String>,
    module: Arc<Module>,
    /// The warnings of what has been accepted, since a check of the whole text finds them all again.
    warned: HashSet<u64>,
}

/// What came of loading a file.
pub struct Loaded {
    pub theorems: usize,
    /// The entries that do not check after it, each with the reason.
    pub dropped: Vec<(String, String)>,
}

/// One declaration or import that was entered.
#[derive(Clone)]
struct Declared {
    /// With its comments, and a line end.
    text: String,
    name: Option<String>,
}

impl<'h> Transcript<'h> {
    pub fn new(limits: &Limits, host: &'h dyn Host) -> Self {
        let mut checker = Checker::new(Options { editor: true, cancel: Some(host.stop_flag()), ..limits.of_checker() });
        let module = checker.check(Source::new("<repl>", ""), host).module;
        Transcript {
            checker,
            host,
            nesting: limits.nesting,
            file: None,
            entries: Vec::new(),
            names: HashSet::new(),
            module,
            warned: HashSet::new(),
        }
    }

    pub fn file(&self) -> Option<&Source> {
        self.file.as_deref()
    }

    pub fn module(&self) -> &Arc<Module> {
        &self.module
    }

    pub fn entered(&self) -> String {
        self.entries.iter().map(|entry| entry.text.as_str()).collect()
    }

    /// Puts a file in place of the loaded one. If it has an error, nothing changes.
    pub fn load(&mut self, file: Source) -> Result<Loaded, Failure> {
        let (file, entries) = (Arc::new(file), self.entries.clone());
        let checked = self.check(Some(&file), &[])?;
        let module = self.accept(checked)?;
        let (theorems, mut dropped) = (module.theorems().count(), Vec::new());
        let before = (
            self.file.replace(file),
            take(&mut self.entries),
            take(&mut self.names),
            replace(&mut self.module, module),
        );
        for entry in entries {
            match self.add(entry.clone()) {
                Ok(_) => {}
                Err(failure) if failure.status == Status::Interrupted => {
                    (self.file, self.entries, self.names, self.module) = before;
                    return Err(failure);
                }
                Err(failure) => dropped.push((entry.text, failure.problems[0].message.clone())),
            }
        }
        Ok(Loaded { theorems, dropped })
    }

    /// Adds each declaration of `text`, up to the first that is refused, and says what it has done with each name.
    pub fn declare(&mut self, text: &str, say: impl Fn(&str) -> Result<(), Failure>) -> Result<(), Failure> {
        let (arena, mut parser, mut start) = (Arena::new(), Parser::new(text, self.nesting), 0);
        while let Some(parsed) = parser.next_declaration(&arena) {
            let end = if parsed.error.is_some() { text.len() } else { parsed.declaration.span.end as usize };
            let name = parsed.declaration.name().map(|name| name.text.to_owned());
            let verb = self.add(Declared { text: format!("{}\n", text[start..end].trim()), name: name.clone() })?;
            name.iter().try_for_each(|name| say(&format!("{verb} {name}")))?;
            start = end;
        }
        Ok(())
    }

    fn add(&mut self, entry: Declared) -> Result<&'static str, Failure> {
        let name = entry.name.as_ref().filter(|name| self.names.contains(*name));
        if let Some(index) = name.and_then(|_| self.entries.iter().position(|it| it.name == entry.name)) {
            return self.replace(index, entry).map(|()| "replaced");
        }
        let (source, mut news) = (Source::new("<entry>", &entry.text), Vec::new());
        let is_news = |warning: &Diagnostic| {
            let fingerprint = fingerprint(warning);
            news.push(fingerprint);
            !self.warned.contains(&fingerprint)
        };
        if let Some(verdict) = self.checker.extend(&mut self.module, source, self.host, is_news) {
            verdict.map(|()| self.warned.extend(news))?;
        } else {
            let (file, entries) = (self.file.clone(), [&self.entries[..], std::slice::from_ref(&entry)].concat());
            let checked = self.check(file.as_deref(), &entries)?;
            self.module = self.accept(checked)?;
        }
        self.names.extend(entry.name.clone());
        self.entries.push(entry);
        Ok("declared")
    }

    fn replace(&mut self, index: usize, entry: Declared) -> Result<(), Failure> {
        let (file, mut entries) = (self.file.clone(), self.entries.clone());
        entries.remove(index);
        entries.push(entry);
        let mut checked = self.check(file.as_deref(), &entries)?;
        // Later entries may use the name, and then the new declaration has to stand where the old one did.
        if index + 1 < entries.len() && !checked.diagnostics.is_empty() {
            entries[index..].rotate_right(1);
            checked = self.check(file.as_deref(), &entries)?;
        }
        self.module = self.accept(checked).map_err(|it| it.note("the earlier declaration of the name stays"))?;
        self.entries = entries;
        Ok(())
    }

    fn check(&mut self, file: Option<&Source>, entries: &[Declared]) -> Result<Checked, Failure> {
        let mut text = file.map(|file| file.text.clone()).unwrap_or_default();
        text.extend((!text.is_empty() && !entries.is_empty() && !text.ends_with('\n')).then_some('\n'));
        let mut spans = Vec::new();
        for entry in entries {
            spans.push(Span::new(text.len() as u32, (text.len() + entry.text.len()) as u32));
            text += &entry.text;
        }
        let source = match file {
            Some(file) => Source::new(&file.name, text).with_identity(&file.identity),
            None => Source::new("<repl>", text),
        };
        let mut checked = self.checker.check(source, self.host);
        if checked.module.was_cancelled() {
            return Err(self.host.interruption());
        }
        for diagnostic in checked.diagnostics.iter_mut().chain(&mut checked.warnings) {
            *diagnostic = in_entry(diagnostic.clone(), &checked.module, &spans);
        }
        Ok(checked)
    }

    /// Tells of the new warnings. Those of a refused text stay new, or the same text would pass when it came again.
    fn accept(&mut self, mut checked: Checked) -> Result<Arc<Module>, Failure> {
        checked.warnings.retain(|it| !self.warned.contains(&fingerprint(it)));
        let news: Vec<_> = checked.warnings.iter().map(fingerprint).collect();
        checked.accepted(self.host).inspect(|_| self.warned.extend(news))
    }
}

fn fingerprint(warning: &Diagnostic) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one((&warning.source.text, warning.span, warning.code))
}

/// Counts the lines of a diagnostic from the start of its entry, if it is in one.
fn in_entry(diagnostic: Diagnostic, module: &Module, entries: &[Span]) -> Diagnostic {
    let entry = entries.iter().rfind(|entry| entry.start <= diagnostic.span.start);
    let Some(entry) = entry.filter(|_| Arc::ptr_eq(&diagnostic.source, module.source())) else { return diagnostic };
    let moved = |span: Span| Span::new(span.start - entry.start, span.end.min(entry.end) - entry.start);
    let related = diagnostic.related.filter(|(span, _)| entry.touches(span.start));
    Diagnostic {
        source: Arc::new(Source::new("<entry>", &module.source().text[entry.range()])),
        span: moved(diagnostic.span),
        related: related.map(|(span, label)| (moved(span), label)),
        ..diagnostic
    }
}
