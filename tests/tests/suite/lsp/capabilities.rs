//! The server sends an editor what that says it can take.

use hae_tests::assert_includes;
use serde_json::{Value, json};

use super::client::{Editor, edited, items, position};

const TEXT: &str =
    "data Bit = off | on;\n/// Just `one`.\ndef one := 1;\ntheorem t : forall n. n < n + one := fun n => ?;";

fn editor(capabilities: Value) -> Editor {
    let mut editor = Editor::with(&[], capabilities);
    editor.open("a.hae", TEXT);
    editor
}

fn answer(capabilities: Value, method: &str, needle: &str) -> Value {
    let mut editor = editor(json!({ "textDocument": { method: capabilities } }));
    editor.request(&format!("textDocument/{method}"), editor.at(TEXT, needle))
}

#[test]
fn text_comes_in_the_preferred_format() {
    let hover = |formats| answer(json!({ "contentFormat": formats }), "hover", "+ |one")["contents"].take();
    let plain = json!({ "kind": "plaintext", "value": "def one := 1;\n\nJust `one`." });
    assert_eq!([hover(json!(["plaintext"])), hover(json!(["plaintext", "markdown"]))], [plain.clone(), plain]);
    let marked = json!({ "kind": "markdown", "value": "```hae\ndef one := 1;\n```\n\nJust `one`." });
    assert_eq!(hover(json!(["markdown", "plaintext"])), marked);

    let documentation = |formats| {
        let list = answer(json!({ "completionItem": { "documentationFormat": formats } }), "completion", "+ one|");
        list["items"][0]["documentation"].clone()
    };
    assert_eq!(documentation(json!(["markdown"])), json!({ "kind": "markdown", "value": "Just `one`." }));
    assert_eq!([documentation(json!(["plaintext"])), documentation(Value::Null)], ["Just `one`."; 2]);
}

#[test]
fn the_outline_is_flat_unless_the_editor_takes_a_tree() {
    for capabilities in [Value::Null, json!({ "hierarchicalDocumentSymbolSupport": false })] {
        let symbols = answer(capabilities, "documentSymbol", "data");
        assert_eq!(items(&symbols, "name"), ["Bit", "off", "on", "one", "t"]);
        let location = json!({ "range": { "start": position(TEXT, "off") } });
        assert_includes(&symbols[1], &json!({ "containerName": "Bit", "kind": 9, "location": location }));
    }
    let capabilities = json!({ "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [22] } });
    assert_includes(&answer(capabilities, "documentSymbol", "data")[0]["children"], &json!([{ "kind": 22 }, {}]));
}

#[test]
fn edits_name_their_version() {
    let mut editor = editor(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    let version = editor.change("a.hae", json!([{ "text": TEXT }]));
    let mut request = editor.at(TEXT, "Bit");
    request["newName"] = "Switch".into();
    let changes = editor.request("textDocument/rename", request)["documentChanges"].take();
    assert_includes(&changes, &json!([{ "textDocument": { "uri": editor.uri("a.hae"), "version": version } }]));
    assert_eq!(edited(TEXT, &changes[0]["edits"]), TEXT.replace("Bit", "Switch"));
}

#[test]
fn actions_are_commands_where_they_must_be() {
    let mut editor = editor(json!({ "textDocument": { "codeAction": {} }, "workspace": { "applyEdit": true } }));
    let actions = editor.request("textDocument/codeAction", editor.at(TEXT, "?"));
    assert_eq!(items(&actions, "command"), ["hae.edit"]);
    editor.request("workspace/executeCommand", actions[0].clone());
    let edit = editor.expect(|it| it["method"] == "workspace/applyEdit")["params"]["edit"].take();
    assert_eq!(edited(TEXT, &edit["changes"][editor.uri("a.hae")]), TEXT.replace('?', "by arith"));
}

#[test]
fn only_the_wanted_kinds_of_action_are_offered() {
    let mut editor = editor(json!({}));
    let mut request = editor.at(TEXT, "?");
    for (kind, count) in [("quickfix", 1), ("source.fixAll", 0)] {
        request["context"] = json!({ "diagnostics": [], "only": [kind] });
        assert_eq!(items(&editor.request("textDocument/codeAction", request.clone()), "title").len(), count);
    }
}

#[test]
fn a_related_place_is_told_in_words_where_it_cannot_be_shown() {
    let mut editor =
        Editor::with(&[], json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": false } } }));
    editor.open("a.hae", "\ndef one := 1;\ndef one := 2;");
    let diagnostic = editor.diagnostics("a.hae")[0].take();
    assert_eq!(diagnostic["message"], "`one` is already declared\nline 2: first declared here");
    assert_eq!(diagnostic.get("relatedInformation"), None);
}

#[test]
fn renaming_is_prepared_only_for_an_editor_that_asks() {
    let offer = |rename| editor(json!({ "textDocument": { "rename": rename } })).offers["renameProvider"].take();
    assert_eq!(offer(json!({ "prepareSupport": true })), json!({ "prepareProvider": true }));
    assert_eq!(offer(json!({})), true);
}

#[test]
fn lenses_and_hints_are_refreshed_when_an_import_changes() {
    let refreshes = json!({ "refreshSupport": true });
    let mut editor = Editor::with(&[], json!({ "workspace": { "codeLens": refreshes, "inlayHint": refreshes } }));
    editor.open("a.hae", "import \"b.hae\"; theorem t : one = 1 := refl;");
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "code": "import-not-found" }]));
    editor.open("b.hae", "def one := 1;");
    for method in ["workspace/codeLens/refresh", "workspace/inlayHint/refresh"] {
        assert!(editor.expect(|it| it["method"] == method)["id"].is_string());
    }
}
