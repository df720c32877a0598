//! Finding files, and reading them within the size limit.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hae::disk;
use hae_elab::Source;
use hae_session::Failure;

use super::limits::Limits;
use super::place::Identity;

/// The files that have been read.
static INPUTS: Mutex<BTreeSet<Identity>> = Mutex::new(BTreeSet::new());

/// `-` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn read(path: &Path, limits: &Limits) -> Result<hae_session::File, Failure> {
    let (name, limit) = (name(path), limits.max_file_size.0);
    let bytes = if is_standard_stream(path) {
        disk::read_stream(io::stdin(), Vec::new(), limit)
    } else {
        note_input(path);
        disk::read(path, limit)
    };
    Ok(hae_session::File { name, bytes: bytes.map_err(|error| unreadable(path, &error, limits))? })
}

/// A regular file, to be read in pieces.
pub fn open(path: &Path, limits: &Limits) -> Result<fs::File, Failure> {
    note_input(path);
    let opened = fs::File::open(path).and_then(|file| match file.metadata()?.len() {
        length if length > limits.max_file_size.0 => Err(io::ErrorKind::FileTooLarge.into()),
        _ => Ok(file),
    });
    opened.map_err(|error| unreadable(path, &error, limits))
}

pub fn unreadable(path: &Path, error: &io::Error, limits: &Limits) -> Failure {
    match error.kind() {
        io::ErrorKind::FileTooLarge => too_large(path, limits),
        _ => Failure::call("cannot-read", format!("cannot read `{}`: {error}", name(path))).in_file(name(path)),
    }
}

/// Keeps an output from replacing the file.
pub fn note_input(path: &Path) {
    if path.is_file() {
        INPUTS.lock().unwrap_or_else(PoisonError::into_inner).insert(Identity::of(path));
    }
}

pub fn is_input(file: &Identity) -> bool {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).contains(file)
}

pub fn too_large(path: &Path, limits: &Limits) -> Failure {
    let (name, limit) = (name(path), limits.max_file_size);
    let message = format!("`{name}` is larger than the limit of {limit}; `--max-file-size` raises it");
    Failure::limit("file-size-limit", message).in_file(name)
}

/// Reads a source in any encoding that `hae_syntax::decode` knows.
pub fn source(path: &Path, limits: &Limits) -> Result<Source, Failure> {
    let text = hae_syntax::decode(read(path, limits)?.bytes)
        .map_err(|error| Failure::input("encoding", error.message).in_file(name(path)).at(error.line, error.column))?;
    Ok(if is_standard_stream(path) { Source::new(name(path), text) } else { disk::source(path, text) })
}

/// The paths, with each folder replaced by the `.hae` files below it, in order of name. No file comes twice.
pub fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if is_standard_stream(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        collect_sources(path, &mut files)?;
        if files.len() == before {
            return Err(Failure::usage(format!("the folder `{}` has no `.hae` file", name(path))));
        }
    }
    if files.len() > 1 {
        let mut seen = std::collections::HashSet::new();
        files.retain(|file| seen.insert(fs::canonicalize(file).unwrap_or_else(|_| file.clone())));
    }
    Ok(files)
}

/// Passes over hidden entries, and over links to folders, which could form a cycle.
pub fn collect_sources(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let unreadable = |error| Failure::call("cannot-read", format!("cannot read `{}`: {error}", name(folder)));
    let mut entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>).map_err(unreadable)?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().map_err(unreadable)?.is_dir() {
            collect_sources(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hae")) && path.is_file() {
            files.push(path);
        }
    }
    Ok(())
}

/// The folder of `hae` under the one that an XDG `variable` names, or else under `usual` in the home folder.
pub fn user_folder(variable: &str, usual: &str) -> Option<PathBuf> {
    let named = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(named.or_else(|| Some(std::env::home_dir()?.join(usual)))?.join("hae"))
}
