//! The errors and warnings of a file, and the goal at each `?`.

use std::sync::Arc;

use hae_elab::{Diagnostic, Module, Source};
use hae_syntax::Span;

/// Editors slow down under more than this many.
const MOST: usize = 1_000;

pub struct Mark {
    pub span: Span,
    pub code: &'static str,
    pub is_warning: bool,
    pub message: String,
    /// Another place, with a label.
    pub related: Option<(Arc<Source>, Span, String)>,
}

pub fn marks(module: &Module) -> Vec<Mark> {
    let imports = module.placed_imports().filter(|(_, import)| !import.is_in_library());
    let inherited = imports.filter_map(|(span, import)| inherited(span, import));
    let errors = module.own_diagnostics().map(|error| own(error.code == "hole", error));
    let all = inherited.chain(errors.chain(module.own_warnings().map(|warning| own(true, warning))).take(MOST));
    if module.is_in_library() { Vec::new() } else { all.collect() }
}

fn own(is_warning: bool, Diagnostic { code, source, span, message, notes, help, related, .. }: Diagnostic) -> Mark {
    let lines: Vec<_> = [message].into_iter().chain(notes).chain(help.map(|help| format!("help: {help}"))).collect();
    let related = related.map(|(span, label)| (source, span, label));
    Mark { span, code, is_warning, message: lines.join("\n"), related }
}

/// An import that has errors is marked, since what rests on those is refused with no message of its own. So is one that
/// has warnings, since its theorems may not say what they seem to.
fn inherited(span: Span, import: &Module) -> Option<Mark> {
    let errors = import.diagnostics();
    let (noun, all) = if errors.is_empty() { ("warning", import.warnings()) } else { ("error", errors) };
    let (first, count) = (all.first()?, all.len());
    let (name, line) = (&first.source.name, first.source.position(first.span.start).line);
    let ending = if count == 1 { "" } else { "s" };
    let message = format!("this import has {count} {noun}{ending}\n{name}:{line}: {}", first.message);
    let related = Some((first.source.clone(), first.span, first.message.clone()));
    Some(Mark { span, code: first.code, is_warning: noun == "warning" || first.code == "hole", message, related })
}
