//! Renaming. It is tried out first, and refused if any name would come to mean something else.

use std::collections::HashMap;
use std::sync::Arc;

use hae_elab::{Declaration, Module, Reference, Source};
use hae_syntax::{Lexer, Span, is_name, normalize_name};

use crate::navigation::{concerned, mentions, name_of, occurrences};
use crate::project::{Places, Project, edited};
use crate::run_lines::{self, Mention};

/// A file, with every name in it, and the places that are to change.
struct Revision {
    file: Arc<Module>,
    references: Vec<Reference>,
    places: Vec<Span>,
}

/// The name at `offset`, or why it cannot be renamed.
pub fn renameable(module: &Module, offset: u32) -> Result<Reference, String> {
    let reference = module.reference_at(offset).filter(|it| name_of(it) != "_");
    let reference = reference.ok_or("there is no declared name here")?;
    if module.is_in_library() || module.referent(&reference).is_some_and(|it| it.module().is_in_library()) {
        return Err(format!("`{}` belongs to the library", name_of(&reference)));
    }
    Ok(reference)
}

/// Where to write `new`, so as to rename the name at `offset`.
pub fn rename(project: &mut dyn Project, module: &Arc<Module>, offset: u32, new: &str) -> Result<Vec<Places>, String> {
    let wanted = renameable(module, offset)?;
    if !is_name(new) {
        return Err(format!("`{new}` is not a name"));
    }
    let (old, binder) = (name_of(&wanted), module.referent(&wanted).is_none().then_some(wanted.target));
    let mut revisions = Vec::new();
    for file in concerned(project, module, &wanted, &[&old, &normalize_name(new)])? {
        let references = file.references();
        expect_legible(&file, &references, &old, binder)?;
        let mut places = occurrences(&references, &wanted);
        if let Some(declaration) = module.referent(&wanted) {
            places.extend(in_run_lines(&file, declaration, new)?);
            places.sort_by_key(|place| place.start);
        }
        revisions.push(Revision { places, file, references });
    }
    rehearse(project, &revisions, new)?;
    Ok(revisions
        .into_iter()
        .filter(|it| !it.places.is_empty())
        .map(|it| (it.file.source().clone(), it.places))
        .collect())
}

/// The places of a declared name in `run:` lines. A binder of that name there changes along with its uses.
fn in_run_lines(file: &Module, wanted: Declaration, new: &str) -> Result<Vec<Span>, String> {
    let (source, new_name) = (file.source(), normalize_name(new));
    let is_wanted = |it: Declaration| {
        it.name_span() == wanted.name_span() && it.module().source().identity == wanted.module().source().identity
    };
    let means_it = |it: &&Mention| it.name == wanted.name() && file.find(&it.path).is_some_and(is_wanted);
    let (arguments, mut places) = (run_lines::arguments(&source.text), Vec::new());
    for argument in &arguments {
        let is_used = argument.iter().filter(means_it).any(|it| !it.is_assigned);
        if is_used && new_name != wanted.name() && argument.iter().any(|it| it.path == new_name) {
            return Err(format!("`{new}` may be captured in a `run:` line of {}", source.name));
        }
        places.extend(argument.iter().filter(means_it).map(|it| it.span));
    }
    // A prime may close a quote.
    let counts = |arguments: &[Vec<Mention>]| arguments.iter().map(Vec::len).collect::<Vec<_>>();
    if counts(&run_lines::arguments(&edited(source, &places, new).text)) != counts(&arguments) {
        return Err(format!("`{new}` would change how a `run:` line of {} is split", source.name));
    }
    Ok(places)
}

/// An error can hide a use of the name, which would then be left behind. A local name has uses only around its `binder`.
fn expect_legible(module: &Module, references: &[Reference], name: &str, binder: Option<Span>) -> Result<(), String> {
    let source = module.source();
    let faulty = module.declarations().filter(|it| binder.is_none_or(|binder| it.span().touches(binder.start)));
    for declaration in faulty.filter(|it| it.meaning().is_none()).map(|it| it.span()) {
        let tokens = Lexer::at(&source.text, declaration.start).take_while(|it| it.span.end <= declaration.end);
        let mut uses = tokens.map(|token| token.span).filter(|span| mentions(&source.text[span.range()], &[name]));
        if let Some(span) = uses.find(|span| references.binary_search_by_key(&span.start, |it| it.span.start).is_err())
        {
            let place = format!("{}:{}", source.name, source.position(span.start).line);
            return Err(format!("an error hides what `{name}` means at {place}; mend that first"));
        }
    }
    Ok(())
}

/// Checks the renamed files, with a checker that is then thrown away.
fn rehearse(project: &dyn Project, revisions: &[Revision], new: &str) -> Result<(), String> {
    let by_identity: HashMap<_, _> = revisions.iter().map(|it| (&it.file.source().identity, it)).collect();
    let load = |importer: &Source, path: &str| {
        let source = project.load(importer, path)?;
        Ok(by_identity.get(&source.identity).map(|it| edited(it.file.source(), &it.places, new)).unwrap_or(source))
    };
    let mut checker = project.spare_checker();
    for Revision { file, references, places } in revisions {
        let (renamed, name) = (checker.check(edited(file.source(), places, new), &load), &file.source().name);
        if renamed.own_diagnostics().count() > file.own_diagnostics().count() {
            return Err(format!("`{new}` would clash with another name, and leave an error in {name}"));
        }
        if grouping(references) != grouping(&renamed.references()) {
            return Err(format!("`{new}` would capture another name in {name}, or be captured"));
        }
    }
    Ok(())
}

/// For each reference, the first one that leads to the same declaration. A faithful renaming leaves this as it is.
fn grouping(references: &[Reference]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let numbered = references.iter().enumerate();
    numbered.map(|(index, it)| *firsts.entry((&it.source.identity, it.target)).or_insert(index)).collect()
}
