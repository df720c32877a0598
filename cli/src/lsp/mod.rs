//! The language server.
//!
//! [`server`] takes the messages in order, and hands each check and each request to a [`worker`], with a [`workspace`]
//! of its own. The other modules are the features, which read the protocol's JSON directly.

mod actions;
mod completion;
mod diagnostics;
mod document;
mod goal;
mod lens;
mod library;
mod navigation;
mod outline;
mod rename;
mod server;
mod skeleton;
mod worker;
mod workspace;

use lsp_server::{ErrorCode, ResponseError};
use serde_json::{Value, json};

pub use self::server::serve;
use self::workspace::Workspace;

type Answer<T = Value> = Result<T, ResponseError>;
type Feature = fn(&mut Workspace, &Value) -> Answer;

/// What answers a request about a document.
fn feature(method: &str) -> Option<Feature> {
    Some(match method {
        "hae/goal" => goal::goal,
        "textDocument/hover" => goal::hover,
        "textDocument/inlayHint" => goal::hints,
        "textDocument/definition" => navigation::definition,
        "textDocument/references" => navigation::references,
        "textDocument/documentHighlight" => navigation::highlights,
        "textDocument/prepareRename" => rename::prepare,
        "textDocument/rename" => rename::rename,
        "textDocument/completion" => completion::complete,
        "textDocument/documentSymbol" => outline::symbols,
        "textDocument/formatting" => outline::format,
        "textDocument/codeAction" => actions::actions,
        "textDocument/codeLens" => lens::lenses,
        _ => return None,
    })
}

fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["\\", ".", ":"] },
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "codeActionProvider": true,
        "codeLensProvider": { "resolveProvider": false },
        "executeCommandProvider": { "commands": [lens::COMMAND] },
    })
}

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// The request makes sense, but cannot be granted.
fn refusal(message: impl Into<String>) -> ResponseError {
    error(ErrorCode::RequestFailed, message)
}

/// A field that a message must have.
fn string<'a>(object: &'a Value, field: &str) -> Answer<&'a str> {
    object[field].as_str().ok_or_else(|| error(ErrorCode::InvalidParams, format!("`{field}` must be a string")))
}

/// Markdown that shows `code` as it is, whatever backquotes it holds.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}hae\n{code}\n{fence}")
}
