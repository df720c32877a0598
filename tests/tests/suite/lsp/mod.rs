//! `hae lsp`, over its standard streams: the protocol, and diagnostics.

mod capabilities;
pub mod client;
mod editors;
mod features;
mod files;
mod generic;

use std::io::Write;

use hae_tests::assert_includes;
use serde_json::{Value, json};

use self::client::{Editor, position};

/// No check of this ends while a test lasts, if steps are not limited.
const ENDLESS: &str = "theorem slow : forall x < 10^18. x < x + 1 := compute;";

#[test]
fn diagnostics_follow_edits_in_utf16() {
    let text = "/* 𝔸 */ theorem a : ∀ x. x ≤ x := fun x => oops;\r\n";
    let mut editor = Editor::on(text);
    let range = json!({ "start": position(text, "oops"), "end": position(text, ";") });
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "range": range, "code": "unknown-name", "severity": 1 }]));
    let start = json!({ "start": position(text, "/*"), "end": position(text, "/*") });
    let version = editor.change("a.hae", json!([{ "range": range, "text": "?" }, { "range": start, "text": "\n" }]));
    let news = editor.publication("a.hae");
    let hole = json!({ "code": "hole", "range": { "start": { "line": 1, "character": range["start"]["character"] } } });
    assert_includes(&news, &json!({ "version": version, "diagnostics": [hole] }));
    assert!(news["diagnostics"][0]["message"].as_str().unwrap().ends_with("x: Nat\ngoal: x <= x"));
    editor.change("a.hae", json!([{ "text": "theorem a : true := trivial;" }]));
    assert_eq!(editor.diagnostics("a.hae"), json!([]));
}

#[test]
fn warnings_are_published_as_warnings() {
    let text = "def one\u{fe0f} := 1;\ndef two := uno;";
    let mut editor = Editor::on(text);
    let warning = json!({ "code": "invisible-character", "severity": 2, "range": { "start": { "line": 0 } } });
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "code": "unknown-name", "severity": 1 }, warning]));
    editor.change("a.hae", json!([{ "text": text.replace("uno", "2") }]));
    assert_includes(&editor.diagnostics("a.hae"), &json!([warning]));
    editor.open("b.hae", "import \"a.hae\";");
    let inherited = editor.diagnostics("b.hae");
    assert_includes(&inherited, &json!([warning]));
    assert!(inherited[0]["message"].as_str().unwrap().starts_with("this import has 1 warning\n"), "{inherited}");
}

#[test]
fn imports_are_read_from_open_buffers() {
    let mut editor = Editor::start(&[]);
    editor.folder.write("my lemmas.hae", "def one := 2;");
    editor.open("a.hae", "import \"my lemmas.hae\";\ntheorem a : one = 1 := refl;");
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "range": { "start": { "line": 1 } } }]));
    editor.open("my lemmas.hae", "def one := 1;");
    assert_eq!(editor.diagnostics("a.hae"), json!([]));
    editor.change("my lemmas.hae", json!([{ "text": "def one := uno;" }]));
    let cause = json!({ "location": { "uri": editor.uri("my lemmas.hae") } });
    let inherited = json!([{ "range": { "start": { "line": 0 } }, "relatedInformation": [cause] }]);
    assert_includes(&editor.diagnostics("a.hae"), &inherited);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("my lemmas.hae") } }));
    assert_includes(&editor.diagnostics("a.hae"), &json!([{ "range": { "start": { "line": 1 } } }]));
}

#[test]
fn an_edit_does_not_wait_for_the_check_of_the_old_text() {
    let mut editor = Editor::start(&["--max-steps", "1e99"]);
    editor.open("a.hae", ENDLESS);
    // Time for the check to begin. The test holds without it, but would show less.
    std::thread::sleep(std::time::Duration::from_millis(200));
    let hover = editor.ask("textDocument/hover", editor.at(ENDLESS, "compute"));
    editor.notify("$/cancelRequest", json!({ "id": hover }));
    assert_eq!(editor.response(hover)["error"]["code"], -32800);
    let version = editor.change("a.hae", json!([{ "text": "theorem quick : true := trivial;" }]));
    assert_includes(&editor.publication("a.hae"), &json!({ "version": version, "diagnostics": [] }));
}

#[test]
fn the_server_leaves_in_the_middle_of_a_check() {
    let mut editor = Editor::start(&["--max-steps", "1e99"]);
    editor.open("a.hae", ENDLESS);
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let text = "theorem a : true := trivial;";
    let mut editor = Editor::on(text);
    editor.write("{ not JSON");
    editor.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    assert_eq!(editor.refused("textDocument/unheardOf", json!({}))["code"], -32601);
    assert_eq!(
        editor.refused("textDocument/hover", json!({ "textDocument": { "uri": "file:///closed" } }))["code"],
        -32602
    );
    let mut request = editor.at(text, "trivial");
    assert_eq!(editor.request("hae/goal", request.clone())["target"], "true");
    request["position"] = json!({ "line": 99, "character": 99 });
    assert_eq!(editor.request("hae/goal", request), Value::Null);
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn each_malformed_message_gets_a_reply() {
    let text = "theorem a : true := trivial;";
    let mut editor = Editor::on(text);
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    for (bytes, id, code) in [
        (framed("{ not JSON"), Value::Null, -32700),
        (framed(""), Value::Null, -32700),
        (framed(&"[".repeat(100_000)), Value::Null, -32700),
        ("Content-Length: 5\r\n\r\n{\"too\": \"short\"}".into(), Value::Null, -32700),
        ("Content-Length: many\r\n\r\n{}".into(), Value::Null, -32700),
        (framed("[]"), Value::Null, -32600),
        (framed(r#"{"id": "x"}"#), json!("x"), -32600),
        (framed(r#"{"id": -1, "method": 7}"#), json!(-1), -32600),
        (framed(r#"{"id": [], "method": "shutdown"}"#), Value::Null, -32600),
        (framed(r#"{"id": 9007199254740991, "method": "unheardOf"}"#), json!(9007199254740991_u64), -32601),
        (framed(r#"{"id": -2, "method": "initialize", "params": {}}"#), json!(-2), -32600),
    ] {
        editor.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
        let reply = editor.expect(|message| message.get("error").is_some());
        assert_includes(&reply, &json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code } }));
        assert_eq!(editor.request("hae/goal", editor.at(text, "trivial"))["target"], "true");
    }
}

#[test]
fn the_memory_limit_is_reported_and_the_server_goes_on() {
    let greedy = "def down(n) := match n { 0 => 0, S(m) => down(m) + 1 };\ntheorem t : down(10^12) = 0 := compute;";
    let mut editor = Editor::start(&["--max-memory", "24M", "--max-steps", "1e99"]);
    editor.open("other.hae", "def one := uno;");
    assert_includes(&editor.diagnostics("other.hae"), &json!([{ "code": "unknown-name" }]));
    editor.open("a.hae", greedy);
    for round in 0..2 {
        let message = editor.diagnostics("a.hae")[0]["message"].take();
        assert!(message.as_str().unwrap().contains("24 MiB; `--max-memory` raises it"), "{message}");
        assert_eq!(editor.refused("textDocument/hover", editor.at(greedy, "compute"))["message"], message);
        editor.change("other.hae", json!([{ "text": format!("def one := {round};") }]));
        assert_eq!(editor.diagnostics("other.hae"), json!([]));

        let range = json!({ "start": position(greedy, "10^12"), "end": position(greedy, "10^12|") });
        editor.change("a.hae", json!([{ "range": range, "text": "0" }]));
        assert_eq!(editor.diagnostics("a.hae"), json!([]));
        editor.change("a.hae", json!([{ "text": greedy }]));
    }
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_buffer_past_the_size_limit_is_refused() {
    let mut editor = Editor::start(&["--max-file-size", "10"]);
    editor.open("a.hae", "theorem a : true := trivial;");
    assert!(editor.diagnostics("a.hae")[0]["message"].as_str().unwrap().contains("--max-file-size"));
}
