//! What the language server advertises, and its additions to the protocol.

use hae_tests::{Scratch, command, execute};
use serde_json::{Value, json};

use super::calls::fields;
use super::record::verify;
use crate::lsp::client::Editor;

/// A probe is `initialize`, or a method and its parameters, in which `@FILE` is the address of an open file.
#[test]
fn the_server_keeps_its_capabilities_and_commands() {
    verify("server.txt", |scratch, probe| match probe.split_once(' ') {
        None => offered("", &capabilities()),
        Some((method, parameters)) => fields("result", &request(scratch, method, parameters)),
    });
}

fn capabilities() -> Value {
    let messages = [
        json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "jsonrpc": "2.0", "method": "initialized", "params": {} }),
        json!({ "jsonrpc": "2.0", "id": 2, "method": "shutdown" }),
        json!({ "jsonrpc": "2.0", "method": "exit" }),
    ];
    let input = messages.map(|message| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len()));
    let output = execute(&mut command(&["lsp", "--stdio"]), input.concat().as_bytes()).exits(0).stdout;
    let mut bodies = serde_json::Deserializer::from_str(output.split_once("\r\n\r\n").unwrap().1).into_iter::<Value>();
    bodies.next().unwrap().unwrap()["result"]["capabilities"].take()
}

/// To the protocol, `true` and an object of options both offer a feature, and `false` is the same as nothing.
fn offered(path: &str, capability: &Value) -> Vec<String> {
    let feature = (!path.is_empty()).then(|| format!("{path} is offered")).into_iter();
    match capability {
        Value::Null | Value::Bool(false) => Vec::new(),
        Value::Bool(true) => feature.collect(),
        Value::Object(options) => feature
            .chain(options.iter().flat_map(|(name, option)| offered(&format!("{path}.{name}"), option)))
            .collect(),
        Value::Array(items) => items.iter().map(|item| format!("{path} has {item}")).collect(),
        value => vec![format!("{path} = {value}")],
    }
}

fn request(scratch: &Scratch, method: &str, parameters: &str) -> Value {
    let name = parameters.split_once('@').unwrap().1.split('"').next().unwrap();
    let (mut editor, text) = (Editor::start(&[]), scratch.read(name));
    editor.folder.write(name, &text);
    editor.open(name, &text);
    let parameters = parameters.replace(&format!("@{name}"), &editor.uri(name));
    editor.request(method, serde_json::from_str(&parameters).unwrap())
}
