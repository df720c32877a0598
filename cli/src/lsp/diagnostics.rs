//! The errors of a document, and the goal at each `?`.

use hae_elab::Diagnostic;
use hae_syntax::Span;
use serde_json::{Value, json};

use super::Answer;
use super::document::Document;
use super::navigation::imports;
use super::workspace::{Checked, Workspace};
use crate::shell::output::counted;

const ERROR: u8 = 1;
const WARNING: u8 = 2;

/// Editors slow down under more than this many.
const MOST: usize = 1_000;

pub fn diagnose(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    if subject.module.is_in_library() {
        return Ok(json!([]));
    }
    let own = subject.module.own_diagnostics().take(MOST).map(|diagnostic| own(&diagnostic, &subject.document));
    Ok(inherited(&subject, workspace)?.into_iter().chain(own).collect())
}

fn own(diagnostic: &Diagnostic, document: &Document) -> Value {
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let lines: Vec<_> = [&diagnostic.message].into_iter().chain(&diagnostic.notes).cloned().chain(help).collect();
    let mut object = object(document.range(diagnostic.span), diagnostic.code, &lines.join("\n"));
    if let Some((span, label)) = &diagnostic.related {
        object["relatedInformation"] = json!([{ "location": document.location(*span), "message": label }]);
    }
    object
}

/// One for each import that has errors, since what rests on those is refused with no message of its own.
fn inherited(subject: &Checked, workspace: &Workspace) -> Answer<Vec<Value>> {
    if subject.module.imports().all(|module| module.is_in_library() || module.diagnostics().is_empty()) {
        return Ok(Vec::new());
    }
    let mut inherited = Vec::new();
    for (span, module) in imports(subject).into_iter().filter(|(_, module)| !module.is_in_library()) {
        let errors = module.diagnostics();
        let Some(first) = errors.first() else { continue };
        let (name, line) = (&first.source.name, first.source.position(first.span.start).line);
        let message = format!("this import has {}\n{name}:{line}: {}", counted(errors.len(), "error"), first.message);
        let mut object = object(subject.document.range(span), first.code, &message);
        let location = workspace.document_of(&first.source)?.location(first.span);
        object["relatedInformation"] = json!([{ "location": location, "message": first.message }]);
        inherited.push(object);
    }
    Ok(inherited)
}

/// Says why a document could not be checked at all.
pub fn of_whole_file(message: &str) -> Value {
    let start = Document::opened("", None, String::new()).range(Span::default());
    json!([{ "range": start, "severity": ERROR, "source": "hae", "message": message }])
}

fn object(range: Value, code: &str, message: &str) -> Value {
    let severity = if code == "hole" { WARNING } else { ERROR };
    json!({ "range": range, "severity": severity, "code": code, "source": "hae", "message": message })
}
