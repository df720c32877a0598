//! Renaming. It is tried out first, and refused if any name would come to mean something else.

use std::sync::Arc;

use hae_elab::{Module, Reference};
use hae_syntax::{Span, is_name, normalize_name};
use serde_json::{Map, Value, json};

use super::document::Document;
use super::navigation::{concerned, mentions, name_of, occurrences};
use super::workspace::{Checked, Workspace};
use super::{Answer, refusal, string};

/// A file, with every name in it, and the places that are to change.
struct Revision {
    file: Checked,
    references: Vec<Reference>,
    places: Vec<Span>,
}

pub fn prepare(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    Ok(subject.document.range(renameable(&subject, request)?.span))
}

pub fn rename(workspace: &mut Workspace, request: &Value) -> Answer {
    let (subject, new) = (workspace.subject(request)?, string(request, "newName")?);
    let wanted = renameable(&subject, request)?;
    if !is_name(new) {
        return Err(refusal(format!("`{new}` is not a name")));
    }
    let (old, is_local) = (name_of(&wanted), subject.module.referent(&wanted).is_none());
    let mut revisions = Vec::new();
    for file in concerned(workspace, subject, &wanted, &[&old, &normalize_name(new)])? {
        let references = file.module.references();
        let places = occurrences(&references, &wanted);
        expect_legible(&file.module, &references, &old, is_local.then_some(wanted.target))?;
        revisions.push(Revision { file, references, places });
    }
    rehearse(workspace.clone(), &revisions, new)?;
    let changes =
        revisions.iter().filter(|revision| !revision.places.is_empty()).map(|Revision { file, places, .. }| {
            (file.document.uri.clone(), places.iter().map(|&place| file.document.edit(place, new)).collect())
        });
    Ok(json!({ "changes": changes.collect::<Map<_, _>>() }))
}

fn renameable(Checked { document, module }: &Checked, request: &Value) -> Answer<Reference> {
    let reference = module.reference_at(document.offset(&request["position"])?).filter(|it| name_of(it) != "_");
    let reference = reference.ok_or_else(|| refusal("there is no declared name here"))?;
    if module.is_in_library() || module.referent(&reference).is_some_and(|it| it.module().is_in_library()) {
        return Err(refusal(format!("`{}` belongs to the library", name_of(&reference))));
    }
    Ok(reference)
}

/// An error can hide a use of the name, which would then be left behind. A local name has uses only around its `binder`.
fn expect_legible(module: &Module, references: &[Reference], name: &str, binder: Option<Span>) -> Answer<()> {
    let source = module.source();
    let faulty = module.declarations().filter(|it| binder.is_none_or(|binder| it.span().touches(binder.start)));
    for declaration in faulty.filter(|it| it.meaning().is_none()).map(|it| it.span()) {
        let tokens =
            hae_syntax::Lexer::at(&source.text, declaration.start).take_while(|it| it.span.end <= declaration.end);
        let mut uses = tokens.map(|token| token.span).filter(|span| mentions(&source.text[span.range()], &[name]));
        if let Some(span) = uses.find(|span| references.binary_search_by_key(&span.start, |it| it.span.start).is_err())
        {
            let place = format!("{}:{}", source.name, source.position(span.start).line);
            return Err(refusal(format!("an error hides what `{name}` means at {place}; mend that first")));
        }
    }
    Ok(())
}

/// Checks the renamed files, in a workspace that is then thrown away.
fn rehearse(mut workspace: Workspace, revisions: &[Revision], new: &str) -> Answer<()> {
    for Revision { file, places, .. } in revisions {
        let (document, mut text, mut copied) = (&file.document, String::new(), 0);
        for place in places {
            text.extend([&document.text()[copied..place.start as usize], new]);
            copied = place.end as usize;
        }
        let renamed =
            Document::new(document.uri.clone(), None, document.source_with(text + &document.text()[copied..]));
        workspace.documents.insert(document.uri.clone(), Arc::new(renamed));
    }
    for Revision { file, references, .. } in revisions {
        let renamed = workspace.check(workspace.open(&file.document.uri)?)?.module;
        let name = &file.document.source.name;
        if renamed.own_diagnostics().count() > file.module.own_diagnostics().count() {
            return Err(refusal(format!("`{new}` would clash with another name, and leave an error in {name}")));
        }
        if grouping(references) != grouping(&renamed.references()) {
            return Err(refusal(format!("`{new}` would capture another name in {name}, or be captured")));
        }
    }
    Ok(())
}

/// For each reference, the first one that leads to the same declaration. A faithful renaming leaves this as it is.
fn grouping(references: &[Reference]) -> Vec<usize> {
    let mut firsts = std::collections::HashMap::new();
    let numbered = references.iter().enumerate();
    numbered.map(|(index, it)| *firsts.entry((&it.source.identity, it.target)).or_insert(index)).collect()
}
