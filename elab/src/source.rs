//! Source texts, and how the checker asks for them.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use hae_syntax::{LineIndex, Position};

/// The text of one file.
#[derive(Clone)]
pub struct Source {
    /// What diagnostics call the file.
    pub name: String,
    /// Two sources with one identity are one file, by whatever path they were reached.
    pub identity: String,
    pub text: String,
    lines: OnceLock<LineIndex>,
}

impl Source {
    /// A source that is identified by its name.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let name = name.into();
        Self { identity: name.clone(), name, text: text.into(), lines: OnceLock::new() }
    }

    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: identity.into(), ..self }
    }

    pub(crate) fn text_mut(&mut self) -> &mut String {
        self.lines.take();
        &mut self.text
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: u32) -> Position {
        self.lines.get_or_init(|| LineIndex::new(&self.text)).position(&self.text, offset)
    }

    /// The file's name without its folder and extension.
    pub fn stem(&self) -> &str {
        stem(&self.name)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Source").field(&self.name).finish()
    }
}

pub(crate) fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path)
}

/// Finds imported files. The crate itself does no input or output.
pub trait Loader {
    /// The file that `import "path";` names in `importer`, or why it cannot be had.
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String>;
}

/// The loader for a text that has no files around it.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &Source, _: &str) -> Result<Source, String> {
        Err("this text has no folder to import from".to_owned())
    }
}

impl<Load: Fn(&Source, &str) -> Result<Source, String>> Loader for Load {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        self(importer, path)
    }
}
