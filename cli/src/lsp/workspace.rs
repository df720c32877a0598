//! The files as the editor has them, and their last checks.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hae::disk;
use hae_elab::{Checker, Module, Source};
use lsp_server::ErrorCode;
use serde_json::Value;

use super::document::{Document, path_of, uri_of};
use super::{Answer, error, library, refusal, string};
use crate::shell::{Limits, files};

/// A clone is cheap, and what is done with it leaves the original as it was.
#[derive(Clone)]
pub struct Workspace {
    /// The open documents, by URI.
    pub documents: BTreeMap<String, Arc<Document>>,
    pub checker: Checker,
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    pub limits: Limits,
}

/// A document, and what came of checking it.
pub struct Checked {
    pub document: Arc<Document>,
    pub module: Arc<Module>,
}

impl Workspace {
    pub fn open(&self, uri: &str) -> Answer<Arc<Document>> {
        self.documents.get(uri).cloned().ok_or_else(|| error(ErrorCode::InvalidParams, format!("{uri} is not open")))
    }

    /// The document that a request is about.
    pub fn subject(&mut self, request: &Value) -> Answer<Checked> {
        self.check(self.open(string(&request["textDocument"], "uri")?)?)
    }

    pub fn check(&mut self, document: Arc<Document>) -> Answer<Checked> {
        if document.text().len() as u64 > self.limits.max_file_size.0.min(u32::MAX.into()) {
            let failure = files::too_large(Path::new(&document.source.name), &self.limits);
            return Err(refusal(&failure.problems[0].message));
        }
        let module = library::original(&document).unwrap_or_else(|| self.check_text(&document, document.text()));
        if module.was_cancelled() {
            return Err(error(ErrorCode::RequestCanceled, "the check was cancelled"));
        }
        Ok(Checked { document, module })
    }

    /// Checks a document as if it had this text. An import that is open is read from the editor.
    pub fn check_text(&mut self, document: &Document, text: &str) -> Arc<Module> {
        let load = |importer: &Source, path: &str| {
            let path = disk::resolve(importer, path);
            match open_as(&self.documents, &identity(&path)) {
                Some(open) => Ok(open.source_with(open.text())),
                None => disk::import(&path, self.limits.max_file_size.0).map_err(|error| error.to_string()),
            }
        };
        self.checker.check(document.source_with(text), &load)
    }

    /// A source that a check has read, as a document that the editor can open.
    pub fn document_of(&self, source: &Source) -> Answer<Arc<Document>> {
        if let Some(open) = open_as(&self.documents, &source.identity) {
            return Ok(open.clone());
        }
        let path = library::copy_of(source)?.unwrap_or_else(|| PathBuf::from(&source.identity));
        let source = Source::new(&source.name, &source.text).with_identity(&source.identity);
        Ok(Arc::new(Document::new(uri_of(&path), None, source)))
    }

    /// The open documents, and the other `.hae` files that are in the open folders, beside `subject` or imported by it.
    pub fn files_around(&self, subject: &Checked) -> Vec<Arc<Document>> {
        let mut paths = Vec::new();
        if let Some(Ok(siblings)) = path_of(&subject.document.uri).as_deref().and_then(Path::parent).map(fs::read_dir) {
            let siblings = siblings.flatten().map(|entry| entry.path());
            paths.extend(siblings.filter(|path| path.extension().is_some_and(|extension| extension == "hae")));
        }
        // A folder that cannot be read holds nothing that could be edited.
        self.roots.iter().for_each(|root| _ = files::collect_sources(root, &mut paths));
        let imported = subject.module.modules().into_iter().filter(|module| !module.is_in_library());
        paths.extend(imported.map(|module| PathBuf::from(&module.source().identity)));
        let identities: BTreeSet<_> = paths.iter().map(|path| identity(path)).collect();
        let closed = identities.iter().filter(|identity| open_as(&self.documents, identity).is_none());
        let sources = closed.filter_map(|identity| disk::import(Path::new(identity), self.limits.max_file_size.0).ok());
        let closed = sources.map(|source| Arc::new(Document::new(uri_of(Path::new(&source.identity)), None, source)));
        self.documents.values().cloned().chain(closed).collect()
    }
}

pub fn open_as<'a>(documents: &'a BTreeMap<String, Arc<Document>>, identity: &str) -> Option<&'a Arc<Document>> {
    documents.values().find(|document| document.source.identity == identity)
}

pub fn identity(path: &Path) -> String {
    disk::source(path, String::new()).identity
}
