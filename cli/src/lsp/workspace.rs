//! The files as the editor has them, and their last checks.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hae::disk;
use hae_elab::{Checker, Loader, Module, Source};
use hae_ide::project::Project;
use lsp_server::ErrorCode;

use super::document::{Document, path_of, uri_of};
use super::library;
use super::protocol::{Answer, error};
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

impl Workspace {
    pub fn open(&self, uri: &str) -> Answer<Arc<Document>> {
        self.documents.get(uri).cloned().ok_or_else(|| error(ErrorCode::InvalidParams, format!("{uri} is not open")))
    }

    pub fn open_as(&self, identity: &str) -> Option<&Arc<Document>> {
        self.documents.values().find(|document| document.source.identity == identity)
    }

    /// A source that a check has read, as a document that the editor can open. One file may be open under two names.
    pub fn document_of(&self, source: &Source) -> Answer<Arc<Document>> {
        let named = self.documents.values().find(|document| document.source.name == source.name);
        if let Some(open) = named.or_else(|| self.open_as(&source.identity)) {
            return Ok(open.clone());
        }
        let path = library::copy_of(source)?.unwrap_or_else(|| PathBuf::from(&source.identity));
        Ok(Arc::new(Document::new(uri_of(&path), None, source.clone())))
    }
}

impl Loader for Workspace {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        let path = disk::resolve(importer, path);
        match self.open_as(&identity(&path)) {
            Some(open) => Ok(open.source.clone()),
            None => disk::import(&path, self.limits.max_file_size.0).map_err(|error| error.to_string()),
        }
    }
}

impl Project for Workspace {
    fn check(&mut self, source: &Source) -> Result<Arc<Module>, String> {
        if source.text.len() as u64 > self.limits.max_file_size.0.min(u32::MAX.into()) {
            return Err(files::too_large(Path::new(&source.name), &self.limits).problems[0].message.clone());
        }
        let mut checker = self.checker.clone();
        let module = library::original(source).unwrap_or_else(|| checker.check(source.clone(), self));
        self.checker = checker;
        if module.was_cancelled() { Err("the check was cancelled".into()) } else { Ok(module) }
    }

    fn spare_checker(&self) -> Checker {
        self.checker.clone()
    }

    /// The open documents, and the other `.hae` files that are in the open folders, beside `module` or imported by it.
    fn files_around(&self, module: &Module) -> Vec<Source> {
        let (mut paths, home) = (Vec::new(), self.document_of(module.source()).ok().and_then(|it| path_of(&it.uri)));
        if let Some(Ok(siblings)) = home.as_deref().and_then(Path::parent).map(fs::read_dir) {
            let siblings = siblings.flatten().map(|entry| entry.path());
            paths.extend(siblings.filter(|path| path.extension().is_some_and(|extension| extension == "hae")));
        }
        // A folder that cannot be read holds nothing that could be edited.
        self.roots.iter().for_each(|root| _ = files::collect_sources(root, &mut paths));
        let imported = module.modules().into_iter().filter(|module| !module.is_in_library());
        paths.extend(imported.map(|module| PathBuf::from(&module.source().identity)));
        let identities: BTreeSet<_> = paths.iter().map(|path| identity(path)).collect();
        let closed = identities.iter().filter(|identity| self.open_as(identity).is_none());
        let closed = closed.filter_map(|identity| disk::import(Path::new(identity), self.limits.max_file_size.0).ok());
        self.documents.values().map(|document| document.source.clone()).chain(closed).collect()
    }
}

fn identity(path: &Path) -> String {
    disk::source(path, String::new()).identity
}
