//! Reading files within the size limit, and replacing them atomically.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hae::disk;
use hae_elab::Source;
use hae_session::Failure;

use super::Limits;

/// The files that have been read, by their canonical paths.
static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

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
    let bytes = bytes.map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => too_large(path, limits),
        _ => Failure::call("cannot-read", format!("cannot read `{name}`: {error}")).in_file(&name),
    })?;
    Ok(hae_session::File { name, bytes })
}

/// Keeps [`write`] from replacing the file.
pub fn note_input(path: &Path) {
    if path.is_file() {
        INPUTS.lock().unwrap_or_else(PoisonError::into_inner).extend(fs::canonicalize(path));
    }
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

/// Refuses, before the work, outputs that could not be written after it, or would replace an input or each other.
pub fn expect_writable<'a>(work: &str, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let (inputs, mut written) = (INPUTS.lock().unwrap_or_else(PoisonError::into_inner), BTreeSet::new());
    for path in outputs.into_iter().filter(|path| !is_standard_stream(path)) {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
        let verb =
            if inputs.contains(&real) { Some("reads") } else { (!written.insert(real)).then_some("also writes") };
        if let Some(verb) = verb {
            let message = format!("the output would replace `{}`, which the {work} {verb}", name(path));
            return Err(Failure::usage(message).help("name another file"));
        }
        if path.is_dir() {
            return Err(unwritable(path, "it is a folder"));
        }
        if path.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir()) {
            return Err(unwritable(path, "its folder does not exist"));
        }
    }
    Ok(())
}

pub fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::call("cannot-write", format!("cannot write `{}`: {cause}", name(path))).in_file(name(path))
}

/// Writes a result. A source, an import or a table that the command has read is not replaced.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    expect_writable("command", [&path.to_owned()])?;
    rewrite(path, contents)
}

/// Gives the file the new contents, or leaves it as it was. It keeps its permissions, and a link stays a link.
pub fn rewrite(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    if is_standard_stream(path) {
        return super::output::print(&String::from_utf8_lossy(contents));
    }
    // The temporary file's name, which its errors mention, would only puzzle.
    replace(path, contents).map_err(|error| unwritable(path, error.to_string().split(" at path ").next().unwrap_or("")))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or a pipe, such as `/dev/null`, must be written to and not replaced.
        Some(metadata) if !metadata.is_file() => return fs::write(path, contents),
        Some(metadata) if metadata.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().prefix(".hae-").make_in(folder, |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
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
