//! What the server tells the editor unasked.

use std::collections::HashMap;

use serde_json::Value;

use super::mirror::Mirror;
use super::protocol::{Answer, Diagnostic, ERROR, Fault, Publication, written};
use super::wire::Message;

#[derive(Default)]
pub struct Outbox {
    /// The last publication for each URI.
    published: HashMap<String, Value>,
    /// The number of the latest request.
    serial: u64,
}

impl Outbox {
    pub fn forget(&mut self, uri: &str) {
        self.published.remove(uri);
    }

    /// Sends the diagnostics of a document, or why it has none, unless the editor has them already.
    pub fn publish(&mut self, uri: String, diagnostics: Answer, mirror: &Mirror) {
        let diagnostics = diagnostics.unwrap_or_else(|Fault { message, .. }| {
            let (range, code, related_information) = Default::default();
            written([Diagnostic { range, severity: ERROR, source: "hae", message, code, related_information }])
        });
        let version = mirror.documents.get(&uri).and_then(|document| document.version);
        let news = written(Publication { uri: uri.clone(), diagnostics, version });
        let before = self.published.insert(uri, news.clone());
        if before.as_ref() == Some(&news) {
            return;
        }
        let is_same_text = before.is_some_and(|before| before["version"] == news["version"]);
        Message::notification("textDocument/publishDiagnostics", news).send();
        // An editor asks again after an edit, but cannot know that an import has changed.
        for feature in ["codeLens", "inlayHint"] {
            if is_same_text && mirror.client.supports(&format!("/workspace/{feature}/refreshSupport")) {
                self.ask(&format!("workspace/{feature}/refresh"), ());
            }
        }
    }

    /// Sends the editor a request, whose answer changes nothing.
    pub fn ask(&mut self, method: &str, params: impl serde::Serialize) {
        self.serial += 1;
        let id = format!("hae-{}", self.serial).into();
        Message::Request { id, method: method.to_owned(), params: written(params) }.send();
    }
}
