//! The page's files, as the host of a session.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use hae_elab::{Loader, Source};
use hae_session::{Failure, File, Host, Problem};

use crate::request::Contents;

#[derive(Default)]
pub struct Folder {
    pub files: RefCell<BTreeMap<String, Contents>>,
    pub wants_constructors: Cell<bool>,
    /// What the present request has been told.
    pub warnings: RefCell<Vec<Problem>>,
    pub remarks: RefCell<Vec<String>>,
}

impl Folder {
    pub fn has(&self, name: &str) -> bool {
        self.files.borrow().contains_key(name)
    }

    pub fn source(&self, name: &str) -> Result<Source, Failure> {
        let text = hae_syntax::decode(self.read(name)?.bytes);
        Ok(Source::new(name, text.map_err(|error| Failure::input("encoding", error.to_string()).in_file(name))?))
    }
}

impl Host for Folder {
    fn import(&self, importer: &Source, path: &str) -> Result<Source, Failure> {
        self.source(&beside(&importer.name, path))
    }

    fn read(&self, path: &str) -> Result<File, Failure> {
        let bytes = match self.files.borrow().get(path) {
            Some(Contents::Text(text)) => text.clone().into_bytes(),
            Some(Contents::Bytes(bytes)) => bytes.chars().map(|byte| byte as u8).collect(),
            None => return Err(Failure::call("cannot-read", format!("the playground has no file `{path}`"))),
        };
        Ok(File { name: path.to_owned(), bytes })
    }

    fn warn(&self, warnings: Vec<Problem>) -> Result<(), Failure> {
        self.warnings.borrow_mut().extend(warnings);
        Ok(())
    }

    fn wants_brackets(&self) -> bool {
        !self.wants_constructors.get()
    }

    fn remark(&self, line: &str) {
        self.remarks.borrow_mut().push(line.to_owned());
    }
}

impl Loader for Folder {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        self.import(importer, path).map_err(|failure| failure.reason())
    }
}

/// The name of the file to which `path` leads from the folder of `file`.
fn beside(file: &str, path: &str) -> String {
    let mut parts: Vec<_> = file.split('/').collect();
    parts.pop();
    for part in path.split('/') {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
