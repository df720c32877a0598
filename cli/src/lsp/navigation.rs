//! From a name to its declaration, and back to its uses.

use std::sync::Arc;

use hae_elab::{Module, Reference};
use hae_syntax::tree::DeclarationKind;
use hae_syntax::{Arena, Lexer, Parser, Span, TokenKind, normalize_name};
use serde_json::{Value, json};

use super::Answer;
use super::workspace::{Checked, Workspace, identity};

pub fn definition(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    let offset = subject.document.offset(&request["position"])?;
    if let Some(reference) = subject.module.reference_at(offset) {
        return Ok(workspace.document_of(&reference.source)?.location(reference.target));
    }
    match imports(&subject).into_iter().find(|(span, _)| span.touches(offset)) {
        Some((_, module)) => Ok(workspace.document_of(module.source())?.location(Span::default())),
        None => Ok(Value::Null),
    }
}

pub fn references(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    let Some(wanted) = subject.module.reference_at(subject.document.offset(&request["position"])?) else {
        return Ok(Value::Null);
    };
    let mut locations = Vec::new();
    if request["context"]["includeDeclaration"] != false {
        locations.push(workspace.document_of(&wanted.source)?.location(wanted.target));
    }
    for Checked { document, module } in concerned(workspace, subject, &wanted, &[&name_of(&wanted)])? {
        let is_home = module.source().identity == wanted.source.identity;
        let uses = occurrences(&module.references(), &wanted).into_iter().filter(|&it| !is_home || it != wanted.target);
        locations.extend(uses.map(|span| document.location(span)));
    }
    Ok(locations.into())
}

pub fn highlights(workspace: &mut Workspace, request: &Value) -> Answer {
    let Checked { document, module } = workspace.subject(request)?;
    let Some(wanted) = module.reference_at(document.offset(&request["position"])?) else { return Ok(Value::Null) };
    let spans = occurrences(&module.references(), &wanted);
    Ok(spans.into_iter().map(|span| json!({ "range": document.range(span) })).collect())
}

/// The name as it is compared.
pub fn name_of(reference: &Reference) -> String {
    normalize_name(&reference.source.text[reference.target.range()]).into_owned()
}

/// The places of the references that lead where `wanted` does.
pub fn occurrences(references: &[Reference], wanted: &Reference) -> Vec<Span> {
    let same =
        references.iter().filter(|it| it.target == wanted.target && it.source.identity == wanted.source.identity);
    same.map(|reference| reference.span).collect()
}

/// The files that have one of these names in them, and that are or import the file to which `wanted` leads.
pub fn concerned(
    workspace: &mut Workspace,
    subject: Checked,
    wanted: &Reference,
    names: &[&str],
) -> Answer<Vec<Checked>> {
    if subject.module.referent(wanted).is_none() {
        return Ok(vec![subject]);
    }
    let mut files = Vec::new();
    for document in workspace.files_around(&subject) {
        if mentions(document.text(), names) {
            let file = workspace.check(document)?;
            let sees = file.module.modules().iter().any(|module| module.source().identity == wanted.source.identity);
            files.extend(sees.then_some(file));
        }
    }
    Ok(files)
}

pub fn mentions(text: &str, names: &[&str]) -> bool {
    Lexer::new(text).any(|token| token.kind.is_name() && names.contains(&&*normalize_name(&text[token.span.range()])))
}

/// Each `import` that succeeded, with what it brought.
pub fn imports(Checked { document, module }: &Checked) -> Vec<(Span, Arc<Module>)> {
    let starts = Lexer::new(document.text()).filter(|token| token.kind == TokenKind::Import);
    let imported = starts.filter_map(|token| {
        let arena = Arena::new();
        let declaration = Parser::at(document.text(), token.span.start, 1).next_declaration(&arena)?.declaration;
        let is_it = |it: &&Arc<Module>| match declaration.kind {
            DeclarationKind::ImportModule { segments: [.., last] } => it.is_in_library() && it.qualifier() == last.text,
            DeclarationKind::ImportFile { path, .. } if module.is_in_library() => {
                it.source().name == format!("std/{path}")
            }
            DeclarationKind::ImportFile { path, .. } => {
                it.source().identity == identity(&hae::disk::resolve(module.source(), path))
            }
            _ => false,
        };
        Some((declaration.span, module.imports().find(is_it)?.clone()))
    });
    imported.collect()
}
