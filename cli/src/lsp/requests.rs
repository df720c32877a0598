//! The requests about a document. Each is put to `hae_ide` in offsets, and its answer put in the protocol's terms.

use std::sync::Arc;

use hae_elab::{Declaration, Module};
use hae_ide::completion::{self, Candidate};
use hae_ide::project::Project;
use hae_ide::rename::{self, renameable};
use hae_ide::{actions, diagnostics, goal, lens, navigation, outline};
use hae_syntax::tree::Keyword;
use hae_syntax::{FormatError, Span};
use serde_json::Value;

use super::document::Document;
use super::protocol::*;
use super::workspace::Workspace;

pub fn answer(workspace: &mut Workspace, method: Method, params: &Value) -> Answer {
    let document = &*workspace.open(&read::<InDocument>(params)?.text_document.uri)?;
    let offset = || read(params).map(|AtPosition { position }| document.offset(&position));
    let span = || read(params).map(|InRange { range }| document.span(&range));
    let mut checked = || workspace.check(&document.source).map_err(refusal);
    Ok(match method {
        Method::Diagnostics => written(marks(checked()?, document, workspace)),
        Method::Goal => written(checked()?.goal_at(offset()?).map(|goal| Goal {
            range: document.range(goal.span),
            context: goal.context,
            target: goal.target,
        })),
        Method::Hover => written(hover(checked()?, offset()?, document)),
        Method::Hints => list(goal::hints(&*checked()?, span()?), |goal::Hint { offset, label, tooltip }| InlayHint {
            position: document.position(offset),
            label,
            tooltip,
            padding_left: true,
        }),
        Method::Definition => navigation::definition(&*checked()?, offset()?)
            .map_or(Ok(Value::Null), |(source, place)| Ok(written(workspace.document_of(&source)?.location(place))))?,
        Method::References => written(references(checked()?, offset()?, read(params)?, workspace)?),
        Method::Highlights => navigation::highlights(&*checked()?, offset()?)
            .map_or(Value::Null, |places| list(places, |place| InRange { range: document.range(place) })),
        Method::PrepareRename => written(document.range(renameable(&*checked()?, offset()?).map_err(refusal)?.span)),
        Method::Rename => written(rename(checked()?, offset()?, read(params)?, workspace)?),
        Method::Completion => written(complete(checked()?, offset()?, read(params)?, document)),
        Method::Symbols => list(outline::outline(&*checked()?), |(it, parts)| symbol(it, parts, document)),
        Method::Formatting => match outline::format(document.text(), workspace.limits.max_nesting) {
            Ok(change) => list(change, |(place, text)| document.edit(place, &text)),
            // The diagnostics say why already, and an editor may ask at every save.
            Err(FormatError::Syntax(_)) => Value::Null,
            Err(FormatError::Unfaithful) => Err(refusal("hae has a bug: formatting would change the meaning"))?,
        },
        Method::Actions => written(actions(checked()?, span()?, document, workspace)),
        Method::Lenses => list(lens::lenses(&*checked()?), |it| Lens {
            range: document.range(it.theorem.name_span()),
            command: command(&it, document),
        }),
    })
}

fn list<Item, Object: serde::Serialize>(items: impl IntoIterator<Item = Item>, each: impl Fn(Item) -> Object) -> Value {
    items.into_iter().map(each).map(written).collect()
}

fn marks(module: Arc<Module>, document: &Document, workspace: &Workspace) -> Value {
    list(diagnostics::marks(&module), |diagnostics::Mark { span, code, is_warning, message, related }| {
        let related_information = related.and_then(|(source, span, message)| {
            Some([Related { location: workspace.document_of(&source).ok()?.location(span), message }])
        });
        let (range, severity) = (document.range(span), if is_warning { WARNING } else { ERROR });
        Diagnostic { range, severity, source: "hae", message, code: Some(code), related_information }
    })
}

fn hover(module: Arc<Module>, offset: u32, document: &Document) -> Option<Hover> {
    let (name, sections) = goal::hover(&module, offset);
    let shown = |(code, prose): goal::Section| [vec![fenced(&code)], prose].concat().join("\n\n");
    let value = sections.into_iter().map(shown).reduce(|above, below| format!("{above}\n\n---\n\n{below}"))?;
    Some(Hover { contents: Markup { kind: "markdown", value }, range: name.map(|span| document.range(span)) })
}

/// Markdown that shows `code` as it is, whatever backquotes it holds.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}hae\n{code}\n{fence}")
}

fn references(module: Arc<Module>, offset: u32, how: InContext, workspace: &mut Workspace) -> Answer {
    let Some(wanted) = module.reference_at(offset) else { return Ok(Value::Null) };
    let is_declaration_wanted = how.context.and_then(|context| context.include_declaration) != Some(false);
    let declaration = is_declaration_wanted.then(|| (wanted.source.clone(), vec![wanted.target]));
    let (uses, mut locations) = (navigation::uses(workspace, &module, &wanted).map_err(refusal)?, Vec::new());
    for (source, places) in declaration.into_iter().chain(uses) {
        let file = workspace.document_of(&source)?;
        locations.extend(places.into_iter().map(|place| file.location(place)));
    }
    Ok(written(locations))
}

fn rename(module: Arc<Module>, offset: u32, how: Rename, workspace: &mut Workspace) -> Answer<WorkspaceEdit> {
    let files = rename::rename(workspace, &module, offset, &how.new_name).map_err(refusal)?;
    let changes = files.into_iter().map(|(source, places)| {
        let file = workspace.document_of(&source)?;
        Ok((file.uri.clone(), places.into_iter().map(|place| file.edit(place, &how.new_name)).collect()))
    });
    Ok(WorkspaceEdit { changes: changes.collect::<Answer<_>>()? })
}

fn complete(module: Arc<Module>, offset: u32, how: InContext, document: &Document) -> CompletionList {
    const MOST: usize = 500;
    // A `:` calls for names only as the end of a `::`.
    let is_colon = how.context.and_then(|context| context.trigger_character).is_some_and(|it| it == ":");
    if is_colon && !document.text()[..offset as usize].ends_with("::") {
        return CompletionList { is_incomplete: false, items: Vec::new() };
    }
    let goal = module.goal_at(offset);
    let (word, found) = completion::complete(&module, offset, goal.as_ref());
    let items = found.iter().take(MOST).enumerate().map(|(rank, candidate)| {
        let (kind, documentation) = match candidate {
            Candidate::Declared(it) => (icons(*it).0, it.documentation()),
            Candidate::Local(_) => (6, None),       // Variable
            Candidate::Module(_) => (9, None),      // Module
            Candidate::Word(_) => (14, None),       // Keyword
            Candidate::Symbol { .. } => (24, None), // Operator
        };
        let (label, detail) = (candidate.label().into(), candidate.detail(goal.as_ref()));
        let (sort_text, text_edit) = (format!("{rank:03}"), document.edit(word, candidate.text()));
        CompletionItem { label, kind, sort_text, text_edit, detail, documentation }
    });
    CompletionList { is_incomplete: found.len() > MOST, items: items.collect() }
}

fn symbol(declaration: Declaration, constructors: Vec<Declaration>, document: &Document) -> Symbol {
    let (detail, span) = outline::summary(declaration);
    let (range, selection_range) = (document.range(span), document.range(declaration.name_span()));
    let children = constructors.into_iter().map(|constructor| symbol(constructor, Vec::new(), document)).collect();
    Symbol { name: declaration.name().into(), kind: icons(declaration).1, detail, range, selection_range, children }
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
fn icons(declaration: Declaration) -> (u8, u8) {
    match declaration.keyword() {
        _ if declaration.constructor().is_some() => (4, 22), // Constructor, EnumMember
        Keyword::Data => (13, 10),                           // Enum
        Keyword::Param => (3, 13),                           // Function, Variable
        Keyword::Def => (3, 12),                             // Function
        Keyword::Pred => (3, 17),                            // Function, Boolean
        Keyword::Theorem | Keyword::Import => (2, 6),        // Method
    }
}

/// The fillings of a `?`, and the runs of a theorem for an editor that shows no lenses.
fn actions(module: Arc<Module>, selection: Span, document: &Document, workspace: &Workspace) -> Vec<Action> {
    let fillings = actions::fillings(workspace, &module, selection).into_iter().map(|it| {
        let edit =
            Some(WorkspaceEdit { changes: [(document.uri.clone(), vec![document.edit(it.hole, &it.text)])].into() });
        Action { title: it.title, kind: Some("quickfix"), is_preferred: Some(it.closes), edit, command: None }
    });
    let named = module.theorems().find(|(theorem, _)| actions::meets(theorem.name_span(), selection));
    let runs = named.into_iter().flat_map(lens::lenses_of).map(|lens| command(&lens, document));
    let run =
        |it: Command| Action { title: it.title.clone(), kind: None, is_preferred: None, edit: None, command: Some(it) };
    fillings.chain(runs.map(run)).collect()
}

fn command(lens: &lens::Lens, document: &Document) -> Command {
    let (arguments, expects) = (lens.arguments.clone().ok(), lens.arguments.clone().err());
    let call = Call { uri: document.uri.clone(), theorem: lens.theorem.name().into(), arguments, expects };
    Command { title: lens.title.clone(), command: RUN, arguments: [call] }
}
