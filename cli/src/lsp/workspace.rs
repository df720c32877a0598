//! The files as the editor has them, and their last checks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hae::disk;
use hae_elab::{Checker, Loader, Module, Options, Source};
use hae_ide::project::Project;

use super::document::Document;
use super::library;
use super::mirror::Mirror;
use super::paths::{self, identity, path_of, uri_of};
use super::protocol::Answer;
use super::watch::Watch;
use crate::shell::{Limits, files};

/// A clone is cheap, and what is checked with it leaves the original as it was.
#[derive(Clone)]
pub struct Workspace {
    pub mirror: Mirror,
    pub checker: Checker,
    pub limits: Limits,
    pub watch: Watch,
}

impl Workspace {
    pub fn new(options: Options, limits: &Limits) -> Workspace {
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let checker = Checker::new(Options { jobs, ..options });
        Workspace { mirror: Mirror::default(), checker, limits: limits.clone(), watch: Watch::default() }
    }

    /// A source that a check has read, as a document that the editor can open. One file may be open under two names.
    pub fn document_of(&self, source: &Source) -> Answer<Arc<Document>> {
        let named = self.mirror.documents.values().find(|document| document.source.name == source.name);
        if let Some(open) = named.or_else(|| self.mirror.open_as(&source.identity)) {
            return Ok(open.clone());
        }
        let path = library::copy_of(source)?.unwrap_or_else(|| PathBuf::from(&source.identity));
        Ok(Arc::new(Document::new(uri_of(&path), None, source.clone())))
    }
}

impl Loader for Workspace {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        let path = disk::resolve(importer, path);
        if let Some(open) = self.mirror.open_as(&identity(&path)) {
            return Ok(open.source.clone());
        }
        self.watch.add(&path);
        disk::import(&path, self.limits.max_file_size.0).map_err(|error| error.to_string())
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
        let home = self.document_of(module.source()).ok().and_then(|it| path_of(&it.uri));
        let mut paths = paths::sources_below(self.mirror.roots());
        paths.extend(home.as_deref().and_then(Path::parent).into_iter().flat_map(|folder| paths::contents(folder).0));
        let imported = module.modules().into_iter().filter(|module| !module.is_in_library());
        paths.extend(imported.map(|module| PathBuf::from(&module.source().identity)));
        let identities: BTreeSet<_> = paths.iter().map(|path| identity(path)).collect();
        let closed = identities.iter().filter(|identity| self.mirror.open_as(identity).is_none());
        let closed = closed.filter_map(|identity| disk::import(Path::new(identity), self.limits.max_file_size.0).ok());
        self.mirror.documents.values().map(|document| document.source.clone()).chain(closed).collect()
    }
}
