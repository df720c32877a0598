//! An editor, as far as the tests need one.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use hae_tests::{Scratch, command};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub folder: Scratch,
    pub server: Child,
    messages: Receiver<Value>,
    unread: VecDeque<Value>,
    /// The last number given to a request or to a version.
    serial: i64,
    /// The server's capabilities.
    pub offers: Value,
}

impl Editor {
    pub fn start(flags: &[&str]) -> Editor {
        Editor::with(
            flags,
            json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }),
        )
    }

    pub fn with(flags: &[&str], capabilities: Value) -> Editor {
        let folder = Scratch::new();
        let mut command = command(&["lsp"]);
        command.args(flags).env("XDG_CACHE_HOME", folder.path().join(".cache"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            while let Some(Ok(header)) = output.by_ref().lines().next() {
                let length: usize = header.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
            }
        });
        let mut editor = Editor { folder, server, messages, unread: VecDeque::new(), serial: 0, offers: Value::Null };
        let result = editor.request("initialize", json!({ "rootUri": editor.uri(""), "capabilities": capabilities }));
        assert_eq!(result["capabilities"]["positionEncoding"], "utf-16");
        editor.offers = result["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    /// An editor with `text` open as `a.hae`.
    pub fn on(text: &str) -> Editor {
        let mut editor = Editor::start(&[]);
        editor.open("a.hae", text);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().canonicalize().unwrap().display()).replace(' ', "%20")
    }

    pub fn write(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Sends a request, and gives its number.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.serial += 1;
        self.write(&json!({ "jsonrpc": "2.0", "id": self.serial, "method": method, "params": params }).to_string());
        self.serial
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.expect(|message| message["id"] == id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method} failed: {response}")).clone()
    }

    /// The error with which a request is answered.
    #[track_caller]
    pub fn refused(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{method} was granted: {response}")).clone()
    }

    /// The first unread message that is wanted.
    pub fn expect(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            match self.messages.recv_timeout(PATIENCE).expect("the server answers") {
                message if is_wanted(&message) => return message,
                message => self.unread.push_back(message),
            }
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.serial += 1;
        let document = json!({ "uri": self.uri(name), "languageId": "hae", "version": self.serial, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Makes the changes, and gives the new version.
    pub fn change(&mut self, name: &str, changes: Value) -> i64 {
        self.serial += 1;
        let document = json!({ "uri": self.uri(name), "version": self.serial });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.serial
    }

    /// The next `publishDiagnostics` for a file.
    pub fn publication(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.expect(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri)["params"]
            .take()
    }

    pub fn diagnostics(&mut self, name: &str) -> Value {
        self.publication(name)["diagnostics"].take()
    }

    /// The parameters of a request about the place of `needle` in `text`, which is open as `a.hae`.
    pub fn at(&self, text: &str, needle: &str) -> Value {
        let place = position(text, needle);
        json!({ "textDocument": { "uri": self.uri("a.hae") }, "position": place, "range": { "start": place, "end": place } })
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

/// Where `needle` first occurs, or where the `|` in it would stand.
pub fn position(text: &str, needle: &str) -> Value {
    let start = text.find(&needle.replace('|', "")).unwrap_or_else(|| panic!("no {needle:?} in the text"));
    let before = &text[..start + needle.find('|').unwrap_or(0)];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

/// A text field of each item of a list.
pub fn items<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// The text after a list of edits.
pub fn edited(text: &str, edits: &Value) -> String {
    let mut lines: Vec<Vec<u16>> = text.split('\n').map(|line| format!("{line}\n").encode_utf16().collect()).collect();
    lines.last_mut().unwrap().pop();
    let offset = |place: &Value| {
        let number = |field: &str| place[field].as_u64().unwrap() as usize;
        lines[..number("line")].iter().map(Vec::len).sum::<usize>() + number("character")
    };
    let (mut units, mut edits) = (lines.concat(), edits.as_array().unwrap().clone());
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    for edit in edits.iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
