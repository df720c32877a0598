//! The messages that the server reads and writes, with the fields that it uses.
//!
//! A crate of all the protocol's types costs too much to build. In a release build `ls-types` 0.0.6 takes 11 CPU
//! seconds, and reading and writing these messages with it gives this crate 329,000 more lines of LLVM IR to optimise.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Declares JSON objects. The fields after a `;` are optional, and are left out if absent: some editors trip on `null`.
macro_rules! objects {
    ($traits:tt $($name:ident { $($field:ident: $type:ty),* $(; $($optional:ident: $inner:ty),*)? })*) => {$(
        #[derive $traits]
        #[serde(rename_all = "camelCase")]
        pub struct $name {
            $(pub $field: $type,)*
            $($(#[serde(default, skip_serializing_if = "Option::is_none")] pub $optional: Option<$inner>,)*)?
        }
    )*};
}

objects! { (Deserialize, Serialize, Clone, Debug, Default, PartialEq)
    Position { line: usize, character: usize }
    Range { start: Position, end: Position }
    Identifier { uri: String; version: i64 }
    InDocument { text_document: Identifier }
    InRange { range: Range }
    Call { uri: String, theorem: String; arguments: String, expects: String }
    Envelope { ; jsonrpc: String, id: Value, method: String, params: Value, result: Value, error: Fault }
    Fault { code: i32, message: String }
    Initialize {
        ; root_uri: String, workspace_folders: Vec<Identifier>, capabilities: Value, initialization_options: Value
    }
    Item { uri: String, text: String; version: i64 }
    Opened { text_document: Item }
}

objects! { (Deserialize)
    Change { text: String; range: Range }
    Changed { text_document: Identifier, content_changes: Vec<Change> }
    FoldersChanged { event: FolderChange }
    FolderChange { added: Vec<Identifier>, removed: Vec<Identifier> }
    Cancel { id: Value }
    AtPosition { position: Position }
    InContext { ; context: Context }
    Context { ; include_declaration: bool, trigger_character: String, only: Vec<String> }
    Rename { new_name: String }
    Execute { command: String, arguments: (Value,) }
}

objects! { (Serialize)
    Initialized { capabilities: Value, server_info: ServerInfo }
    ServerInfo { name: &'static str, version: &'static str }
    Capabilities {
        position_encoding: &'static str, text_document_sync: Synchronization, rename_provider: Value,
        completion_provider: CompletionOptions, code_lens_provider: LensOptions,
        execute_command_provider: CommandOptions, workspace: WorkspaceOptions
    }
    Synchronization { open_close: bool, change: u8, save: bool }
    RenameOptions { prepare_provider: bool }
    CompletionOptions { trigger_characters: [char; 3] }
    LensOptions { resolve_provider: bool }
    CommandOptions { commands: [&'static str; 2] }
    WorkspaceOptions { workspace_folders: FolderOptions }
    FolderOptions { supported: bool, change_notifications: bool }
    Registrations { registrations: [Registration; 1] }
    Registration { id: &'static str, method: &'static str, register_options: WatchOptions }
    WatchOptions { watchers: [Watcher; 1] }
    Watcher { glob_pattern: &'static str }

    Location { uri: String, range: Range }
    TextEdit { range: Range, new_text: String }
    WorkspaceEdit { ; changes: BTreeMap<String, Vec<TextEdit>>, document_changes: Vec<DocumentEdit> }
    DocumentEdit { text_document: Versioned, edits: Vec<TextEdit> }
    Versioned { uri: String, version: Option<i64> }
    ApplyEdit { edit: Value }
    Publication { uri: String, diagnostics: Value; version: i64 }
    Diagnostic {
        range: Range, severity: u8, source: &'static str, message: String;
        code: &'static str, related_information: [Related; 1]
    }
    Related { location: Location, message: String }
    Goal { range: Range, context: Vec<String>, target: String }
    Hover { contents: Markup; range: Range }
    Markup { kind: &'static str, value: String }
    InlayHint { position: Position, label: String, tooltip: String, padding_left: bool }
    CompletionList { is_incomplete: bool, items: Vec<CompletionItem> }
    CompletionItem {
        label: String, kind: u8, sort_text: String, text_edit: TextEdit; detail: String, documentation: Value
    }
    FlatSymbol { name: String, kind: u8, location: Location; container_name: String }
    Symbol { name: String, kind: u8, detail: String, range: Range, selection_range: Range, children: Vec<Symbol> }
    Action { title: String; kind: &'static str, is_preferred: bool, edit: WorkspaceEdit, command: Command }
    Lens { range: Range, command: Command }
    Command { title: String, command: &'static str, arguments: [Value; 1] }
    Ran { ok: bool, output: String }
    ShowMessage { r#type: u8, message: String }
}

/// The requests about a document. Diagnostics are what the server asks of its worker after an edit.
#[derive(Deserialize)]
#[rustfmt::skip]
pub enum Method {
    #[serde(rename = "hae/diagnostics")] Diagnostics,
    #[serde(rename = "hae/goal")] Goal,
    #[serde(rename = "textDocument/hover")] Hover,
    #[serde(rename = "textDocument/inlayHint")] Hints,
    #[serde(rename = "textDocument/definition")] Definition,
    #[serde(rename = "textDocument/references")] References,
    #[serde(rename = "textDocument/documentHighlight")] Highlights,
    #[serde(rename = "textDocument/prepareRename")] PrepareRename,
    #[serde(rename = "textDocument/rename")] Rename,
    #[serde(rename = "textDocument/completion")] Completion,
    #[serde(rename = "textDocument/documentSymbol")] Symbols,
    #[serde(rename = "textDocument/formatting")] Formatting,
    #[serde(rename = "textDocument/codeAction")] Actions,
    #[serde(rename = "textDocument/codeLens")] Lenses,
}

pub const DIAGNOSE: &str = "hae/diagnostics";
pub const CANCEL: &str = "$/cancelRequest";

pub const RUN: &str = "hae.run";
/// Makes an edit, for an editor that takes only commands as code actions.
pub const EDIT: &str = "hae.edit";

/// The levels of a diagnostic or a message.
pub const ERROR: u8 = 1;
pub const WARNING: u8 = 2;
pub const INFORMATION: u8 = 3;

/// The result of `initialize`.
pub fn initialized(prepares_renaming: bool) -> Value {
    const INCREMENTAL: u8 = 2;
    let mut capabilities = written(Capabilities {
        position_encoding: "utf-16",
        text_document_sync: Synchronization { open_close: true, change: INCREMENTAL, save: true },
        rename_provider: if prepares_renaming {
            written(RenameOptions { prepare_provider: true })
        } else {
            true.into()
        },
        completion_provider: CompletionOptions { trigger_characters: ['\\', '.', ':'] },
        code_lens_provider: LensOptions { resolve_provider: false },
        execute_command_provider: CommandOptions { commands: [RUN, EDIT] },
        workspace: WorkspaceOptions {
            workspace_folders: FolderOptions { supported: true, change_notifications: true },
        },
    });
    let plain = "hover inlayHint definition references documentHighlight documentSymbol documentFormatting codeAction";
    plain.split(' ').for_each(|feature| capabilities[format!("{feature}Provider")] = true.into());
    written(Initialized { capabilities, server_info: ServerInfo { name: "hae", version: env!("CARGO_PKG_VERSION") } })
}

pub type Answer<T = Value> = Result<T, Fault>;

pub enum Code {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    Internal = -32603,
    NotInitialized = -32002,
    Cancelled = -32800,
    Failed = -32803,
}

pub fn read<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|fault| error(Code::InvalidParams, fault.to_string()))
}

pub fn written(message: impl Serialize) -> Value {
    serde_json::to_value(message).expect("every key of a message is a string")
}

pub fn error(code: Code, message: impl Into<String>) -> Fault {
    Fault { code: code as i32, message: message.into() }
}

/// The request makes sense, but cannot be granted.
pub fn refusal(message: impl Into<String>) -> Fault {
    error(Code::Failed, message)
}
