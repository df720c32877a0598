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

use super::client::Client;
use super::document::Document;
use super::protocol::*;
use super::workspace::Workspace;

pub fn answer(workspace: &mut Workspace, method: Method, params: &Value) -> Answer {
    let document = &*workspace.mirror.open(&read::<InDocument>(params)?.text_document.uri)?;
    let offset = || read(params).map(|AtPosition { position }| document.offset(&position));
    let span = || read(params).map(|InRange { range }| document.span(&range));
    let client = &workspace.mirror.client.clone();
    let mut checked = || workspace.check(&document.source).map_err(refusal);
    Ok(match method {
        Method::Diagnostics => written(marks(checked()?, document, workspace)),
        Method::Goal => written(checked()?.goal_at(offset()?).map(|goal| Goal {
            range: document.range(goal.span),
            context: goal.context,
            target: goal.target,
        })),
        Method::Hover => written(hover(checked()?, offset()?, document, client)),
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
        Method::Completion => written(complete(checked()?, offset()?, read(params)?, document, client)),
        Method::Symbols => symbols(checked()?, document, client),
        Method::Formatting => match outline::format(document.text(), workspace.limits.max_nesting) {
            Ok(change) => list(change, |(place, text)| document.edit(place, &text)),
            // The diagnostics say why already, and an editor may ask at every save.
            Err(FormatError::Syntax(_)) => Value::Null,
            Err(FormatError::Unfaithful) => Err(refusal("hae has a bug: formatting would change the meaning"))?,
        },
        Method::Actions => actions(checked()?, span()?, read(params)?, document, workspace),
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
    let shows_places = workspace.mirror.client.tolerates("/textDocument/publishDiagnostics", "relatedInformation");
    list(diagnostics::marks(&module), |diagnostics::Mark { span, code, is_warning, mut message, related }| {
        let related_information = related.and_then(|(source, span, label)| {
            // The message of an import already has its place in the other file.
            if !shows_places && source.identity == module.source().identity {
                message += &format!("\nline {}: {label}", document.position(span.start).line + 1);
            }
            let file = workspace.document_of(shows_places.then_some(&source)?).ok()?;
            Some([Related { location: file.location(span), message: label }])
        });
        let (range, severity) = (document.range(span), if is_warning { WARNING } else { ERROR });
        Diagnostic { range, severity, source: "hae", message, code: Some(code), related_information }
    })
}

fn hover(module: Arc<Module>, offset: u32, document: &Document, client: &Client) -> Option<Hover> {
    let (name, sections) = goal::hover(&module, offset);
    let is_markdown = client.prefers_markdown("/textDocument/hover/contentFormat").unwrap_or(true);
    let (kind, rule) = if is_markdown { ("markdown", "\n\n---\n\n") } else { ("plaintext", "\n\n") };
    let shown = |(code, prose): goal::Section| {
        [vec![if is_markdown { fenced(&code) } else { code }], prose].concat().join("\n\n")
    };
    let value = sections.into_iter().map(shown).reduce(|above, below| above + rule + &below)?;
    Some(Hover { contents: Markup { kind, value }, range: name.map(|span| document.range(span)) })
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
    let new = hae_syntax::reveal_names(&how.new_name);
    let files = rename::rename(workspace, &module, offset, &new).map_err(refusal)?;
    let changes = files.into_iter().map(|(source, places)| {
        let file = workspace.document_of(&source)?;
        Ok(changes(&file, places.into_iter().map(|place| file.edit(place, &new)).collect()))
    });
    Ok(edit(changes.collect::<Answer<_>>()?, &workspace.mirror.client))
}

fn changes(file: &Document, edits: Vec<TextEdit>) -> DocumentEdit {
    DocumentEdit { text_document: Versioned { uri: file.uri.clone(), version: file.version }, edits }
}

/// An editor that takes versions will not apply the edit to a text that has changed meanwhile.
fn edit(files: Vec<DocumentEdit>, client: &Client) -> WorkspaceEdit {
    if client.supports("/workspace/workspaceEdit/documentChanges") {
        return WorkspaceEdit { changes: None, document_changes: Some(files) };
    }
    let changes = files.into_iter().map(|file| (file.text_document.uri, file.edits));
    WorkspaceEdit { changes: Some(changes.collect()), document_changes: None }
}

fn complete(module: Arc<Module>, offset: u32, how: InContext, document: &Document, client: &Client) -> CompletionList {
    const MOST: usize = 500;
    // A `:` calls for names only as the end of a `::`.
    let is_colon = how.context.and_then(|context| context.trigger_character).is_some_and(|it| it == ":");
    if is_colon && !document.text()[..offset as usize].ends_with("::") {
        return CompletionList { is_incomplete: false, items: Vec::new() };
    }
    let goal = module.goal_at(offset);
    let (word, found) = completion::complete(&module, offset, goal.as_ref());
    let is_markdown = client.prefers_markdown("/textDocument/completion/completionItem/documentationFormat");
    let formatted =
        |value| if is_markdown == Some(true) { written(Markup { kind: "markdown", value }) } else { value.into() };
    let items = found.iter().take(MOST).enumerate().map(|(rank, candidate)| {
        let (kind, documentation) = match candidate {
            Candidate::Declared(it) => (icons(*it).0, it.documentation().map(formatted)),
            Candidate::Local(_) => (6, None),       // Variable
            Candidate::Module(_) => (9, None),      // Module
            Candidate::Word(_) => (14, None),       // Keyword
            Candidate::Symbol { .. } => (24, None), // Operator
        };
        let kind = client.kind("/textDocument/completion/completionItemKind/valueSet", kind, 1); // Text
        let (label, detail) = (candidate.label().into(), candidate.detail(goal.as_ref()));
        let (sort_text, text_edit) = (format!("{rank:03}"), document.edit(word, candidate.text()));
        CompletionItem { label, kind, sort_text, text_edit, detail, documentation }
    });
    // An editor that sifted the symbols by itself might take `\le` for the start of `\leftrightarrow`.
    let is_symbol = document.text()[word.range()].starts_with('\\');
    CompletionList { is_incomplete: is_symbol || found.len() > MOST, items: items.collect() }
}

fn symbols(module: Arc<Module>, document: &Document, client: &Client) -> Value {
    let symbol = |declaration: Declaration, children| {
        let (detail, span) = outline::summary(declaration);
        let (range, selection_range) = (document.range(span), document.range(declaration.name_span()));
        const CONSTRUCTOR: u8 = 9;
        let kind = client.kind("/textDocument/documentSymbol/symbolKind/valueSet", icons(declaration).1, CONSTRUCTOR);
        Symbol { name: declaration.name().into(), kind, detail, range, selection_range, children }
    };
    let outline = outline::outline(&module).into_iter();
    let trees = outline.map(|(it, parts)| symbol(it, parts.into_iter().map(|it| symbol(it, Vec::new())).collect()));
    if client.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        return list(trees, |tree| tree);
    }
    let flat = |Symbol { name, kind, range, .. }: &Symbol, container_name| {
        let location = Location { uri: document.uri.clone(), range: range.clone() };
        written(FlatSymbol { name: name.clone(), kind: *kind, location, container_name })
    };
    let flattened = |tree: Symbol| {
        let children = tree.children.iter().map(|child| flat(child, Some(tree.name.clone())));
        [flat(&tree, None)].into_iter().chain(children).collect::<Vec<_>>()
    };
    trees.flat_map(flattened).collect()
}

/// The protocol's `CompletionItemKind` and `SymbolKind`.
fn icons(declaration: Declaration) -> (u8, u8) {
    match declaration.keyword() {
        _ if declaration.constructor().is_some() => (4, 22), // Constructor, EnumMember
        Keyword::Data | Keyword::Sort => (13, 10),           // Enum
        Keyword::Param => (3, 13),                           // Function, Variable
        Keyword::Def => (3, 12),                             // Function
        Keyword::Pred | Keyword::Inductive => (3, 17),       // Function, Boolean
        Keyword::Theorem | Keyword::Import => (2, 6),        // Method
    }
}

/// The fillings of a `?`, and the runs of a theorem for an editor that shows no lenses.
fn actions(module: Arc<Module>, selection: Span, how: InContext, document: &Document, workspace: &Workspace) -> Value {
    let (client, only) = (&workspace.mirror.client, how.context.and_then(|context| context.only));
    let is_wanted = |kind: &str| only.as_ref().is_none_or(|only| only.iter().any(|it| it.is_empty() || it == kind));
    let takes_literals = client.tolerates("/textDocument/codeAction", "codeActionLiteralSupport");
    let editing = |kind, actions::Offer { title, place, text, closes }| {
        let edit = edit(vec![changes(document, vec![document.edit(place, &text)])], client);
        if takes_literals {
            return Some(written(Action { title, kind, is_preferred: Some(closes), edit: Some(edit), command: None }));
        }
        let command = Command { title, command: EDIT, arguments: [written(edit)] };
        client.supports("/workspace/applyEdit").then(|| written(command))
    };
    let running = |command: Command| match takes_literals {
        true => written(Action {
            title: command.title.clone(),
            kind: None,
            is_preferred: None,
            edit: None,
            command: Some(command),
        }),
        false => written(command),
    };
    let mut offers = Vec::new();
    if is_wanted("quickfix") {
        let fillings = actions::fillings(workspace, &module, selection).into_iter();
        offers.extend(fillings.filter_map(|filling| editing(Some("quickfix"), filling)));
    }
    let named = module.theorems().find(|(theorem, _)| actions::meets(theorem.name_span(), selection));
    if let Some(theorem) = named.filter(|_| is_wanted("")) {
        offers.extend(lens::lenses_of(theorem).iter().map(|lens| running(command(lens, document))));
        offers.extend(actions::run_line(theorem).and_then(|line| editing(None, line)));
    }
    offers.into()
}

fn command(lens: &lens::Lens, document: &Document) -> Command {
    let (arguments, expects) = (lens.arguments.clone().ok(), lens.arguments.clone().err());
    let call = Call { uri: document.uri.clone(), theorem: lens.theorem.name().into(), arguments, expects };
    Command { title: lens.title.clone(), command: RUN, arguments: [written(call)] }
}
