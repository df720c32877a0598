//! What has been declared: the loaded file, and then the entries. Together they are one text, which always checks.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hae_elab::{Diagnostic, Module, Options, Source};
use hae_syntax::{Arena, Parser, Span};

use crate::shell::load::{self, Disk, failure_of};
use crate::shell::{Context, Failure, Limits, Status, files, interrupt, output};

pub struct Session {
    checker: load::Session,
    limits: Limits,
    file: Option<Arc<Source>>,
    entries: Vec<Declared>,
    module: Arc<Module>,
}

/// One declaration or import that was entered.
#[derive(Clone)]
struct Declared {
    /// With its comments, and a line end.
    text: String,
    name: Option<String>,
}

impl Session {
    pub fn new(context: &Context) -> Self {
        let options = Options { editor: true, cancel: Some(interrupt::catch()), ..load::options(context) };
        let mut checker = load::Session::new(options);
        let module = checker.check(Source::new("<repl>", ""), &hae_elab::NoFiles);
        Session { checker, limits: context.limits.clone(), file: None, entries: Vec::new(), module }
    }

    pub fn module(&self) -> &Arc<Module> {
        &self.module
    }

    pub fn entered(&self) -> String {
        self.entries.iter().map(|entry| entry.text.as_str()).collect()
    }

    /// Puts a file in place of the loaded one. If it has an error, nothing changes.
    pub fn load(&mut self, path: &Path) -> Result<(), Failure> {
        if files::is_standard_stream(path) {
            return Err(Failure::usage("the REPL reads its entries from standard input, so it cannot load `-`"));
        }
        let file = Some(Arc::new(load::source(path, &self.limits)?));
        let mut module = self.check(file.as_deref(), &[])?;
        let (theorems, mut kept) = (module.theorems().count(), Vec::new());
        for entry in self.entries.clone() {
            kept.push(entry);
            match self.check(file.as_deref(), &kept) {
                Ok(longer) => module = longer,
                Err(failure) if failure.status == Status::Interrupted => return Err(failure),
                Err(failure) => {
                    let (text, reason) =
                        (kept.pop().map(|it| it.text).unwrap_or_default(), &failure.problems[0].message);
                    output::tell(&format!("this entry no longer checks ({reason}), and is dropped:\n{text}"));
                }
            }
        }
        (self.file, self.entries, self.module) = (file, kept, module);
        output::print_line(&format!("loaded {}: {}", path.display(), output::counted(theorems, "theorem")))
    }

    pub fn reload(&mut self) -> Result<(), Failure> {
        let file =
            self.file.as_ref().ok_or_else(|| Failure::usage("no file is loaded").help("`:load FILE` loads one"))?;
        self.load(&PathBuf::from(&file.name))
    }

    /// Adds each declaration of `text`, up to the first that is refused.
    pub fn declare(&mut self, text: &str) -> Result<(), Failure> {
        let (arena, mut parser, mut start) = (Arena::new(), Parser::new(text, self.limits.max_nesting), 0);
        while let Some(parsed) = parser.next_declaration(&arena) {
            let end = if parsed.error.is_some() { text.len() } else { parsed.declaration.span.end as usize };
            let name = parsed.declaration.name().map(|name| name.text.to_owned());
            self.add(Declared { text: format!("{}\n", text[start..end].trim()), name })?;
            start = end;
        }
        Ok(())
    }

    fn add(&mut self, entry: Declared) -> Result<(), Failure> {
        let (file, mut entries) = (self.file.clone(), self.entries.clone());
        let earlier = entries.iter().position(|it| it.name.is_some() && it.name == entry.name);
        earlier.into_iter().for_each(|index| _ = entries.remove(index));
        entries.push(entry.clone());
        self.module = match (self.check(file.as_deref(), &entries), earlier) {
            // Later entries may use the name, and then the new declaration has to stand where the old one did.
            (Err(failure), Some(index)) if index + 1 < entries.len() && failure.status == Status::Input => {
                entries[index..].rotate_right(1);
                let checked = self.check(file.as_deref(), &entries);
                checked.map_err(|failure| failure.note("the earlier declaration of the name stays"))?
            }
            (checked, _) => checked?,
        };
        self.entries = entries;
        let verb = if earlier.is_some() { "replaced" } else { "declared" };
        entry.name.map_or(Ok(()), |name| output::print_line(&format!("{verb} {name}")))
    }

    fn check(&mut self, file: Option<&Source>, entries: &[Declared]) -> Result<Arc<Module>, Failure> {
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
        let disk = Disk::new(&self.limits);
        let module = self.checker.check(source, &disk);
        if module.was_cancelled() {
            return Err(interrupt::failure());
        }
        let diagnostics: Vec<_> = module.diagnostics().into_iter().map(|it| in_entry(it, &module, &spans)).collect();
        disk.refusal().or_else(|| failure_of(&diagnostics)).map_or(Ok(module), Err)
    }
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
