//! Source files on disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hae_elab::Source;

/// The size of the largest file that is read unless the caller says otherwise.
pub const DEFAULT_MAX_FILE_SIZE: u64 = 256 << 20;

/// The bytes of a file. If there are more than `limit`, the error is of the kind `FileTooLarge`.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    // A pipe or a device claims no length, so the reading itself is bounded too.
    read_stream(file, Vec::with_capacity(length as usize + 1), limit)
}

pub fn read_stream(stream: impl Read, mut bytes: Vec<u8>, limit: u64) -> io::Result<Vec<u8>> {
    stream.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 <= limit { Ok(bytes) } else { Err(io::ErrorKind::FileTooLarge.into()) }
}

/// The text of the file at `path`, as a source that is the same one by whatever path it is reached.
pub fn source(path: &Path, text: String) -> Source {
    let identity = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    Source::new(path.to_string_lossy(), text).with_identity(identity.to_string_lossy())
}

/// Where `import "path";` in `importer` leads.
pub fn resolve(importer: &Source, path: &str) -> PathBuf {
    let named = Path::new(&importer.name);
    // The imports of a link are beside the file itself, so that one file has one meaning.
    let file = if named.is_symlink() { Path::new(&importer.identity) } else { named };
    file.parent().unwrap_or(Path::new("")).join(path).components().collect()
}

pub fn import(path: &Path, limit: u64) -> io::Result<Source> {
    // Opening a pipe or a terminal could wait for ever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let text = hae_syntax::decode(read(path, limit)?).map_err(io::Error::other)?;
    Ok(source(path, text))
}
