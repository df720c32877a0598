//! What the editor has said: what it can do, its folders and its documents.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::Value;

use super::client::Client;
use super::document::Document;
use super::paths::path_of;
use super::protocol::*;
use super::wire::Message;

pub const OPENED: &str = "textDocument/didOpen";
pub const CHANGED: &str = "textDocument/didChange";
pub const CLOSED: &str = "textDocument/didClose";
pub const SAVED: &str = "textDocument/didSave";
pub const CHANGED_ON_DISK: &str = "workspace/didChangeWatchedFiles";

#[derive(Clone, Default)]
pub struct Mirror {
    pub client: Client,
    /// The open documents, by URI.
    pub documents: BTreeMap<String, Arc<Document>>,
}

impl Mirror {
    /// Takes in a notification, and gives the document that it edits, as it last was.
    pub fn heed(&mut self, method: &str, params: &Value) -> Answer<Option<Arc<Document>>> {
        let document = match method {
            OPENED => {
                let Item { uri, version, text } = read::<Opened>(params)?.text_document;
                Arc::new(Document::opened(&uri, version, text))
            }
            CHANGED => {
                let Changed { text_document: Identifier { uri, version }, content_changes } = read(params)?;
                content_changes.iter().fold(self.open(&uri)?, |it, change| Arc::new(it.changed(change, version)))
            }
            CLOSED => return Ok(self.documents.remove(&read::<InDocument>(params)?.text_document.uri)),
            _ => return self.heed_surroundings(method, params).map(|()| None),
        };
        self.documents.insert(document.uri.clone(), document.clone());
        Ok(Some(document))
    }

    fn heed_surroundings(&mut self, method: &str, params: &Value) -> Answer<()> {
        match method {
            "initialize" => self.client = Client(Arc::new(read(params)?)),
            "workspace/didChangeWorkspaceFolders" => {
                let FolderChange { added, removed } = read::<FoldersChanged>(params)?.event;
                let mut folders: Vec<_> = self.folders().map(|uri| Identifier { uri, version: None }).collect();
                folders.retain(|folder| removed.iter().all(|gone| path_of(&gone.uri) != path_of(&folder.uri)));
                let said = Arc::make_mut(&mut self.client.0);
                (said.root_uri, said.workspace_folders) = (None, Some([folders, added].concat()));
            }
            // A link on the way to a document may have come or gone.
            SAVED | CHANGED_ON_DISK => {
                for it in self.documents.values_mut() {
                    *it = Arc::new(Document::opened(&it.uri, it.version, it.text().to_owned()));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The notifications that make a new mirror like this one.
    pub fn replay(&self) -> impl Iterator<Item = Message> {
        let opened = self.documents.values().map(|it| {
            let text_document = Item { uri: it.uri.clone(), version: it.version, text: it.text().to_owned() };
            Message::notification(OPENED, Opened { text_document })
        });
        [Message::notification("initialize", &*self.client.0)].into_iter().chain(opened)
    }

    pub fn open(&self, uri: &str) -> Answer<Arc<Document>> {
        self.documents.get(uri).cloned().ok_or_else(|| error(Code::InvalidParams, format!("{uri} is not open")))
    }

    pub fn open_as(&self, identity: &str) -> Option<&Arc<Document>> {
        self.documents.values().find(|document| document.source.identity == identity)
    }

    pub fn roots(&self) -> Vec<PathBuf> {
        self.folders().filter_map(|uri| path_of(&uri)).collect()
    }

    fn folders(&self) -> impl Iterator<Item = String> {
        let Initialize { workspace_folders, root_uri, .. } = &*self.client.0;
        workspace_folders.iter().flatten().map(|folder| &folder.uri).chain(root_uri).cloned()
    }
}
