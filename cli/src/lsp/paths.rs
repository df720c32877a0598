//! Files by URI, by path, and by what they are once links are followed.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// The file that a URI names, if this system can reach it.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    spelling_of(uri, cfg!(windows)).map(PathBuf::from)
}

pub fn uri_of(path: &Path) -> String {
    uri_of_spelling(&path.to_string_lossy(), cfg!(windows))
}

fn spelling_of(uri: &str, on_windows: bool) -> Option<String> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let rest = percent_decode_str(rest).decode_utf8().ok()?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_once('/')?,
        None => ("", rest.strip_prefix('/')?),
    };
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    if !on_windows {
        return is_local.then(|| format!("/{path}"));
    }
    // A share is written `file://host/share`, or with its host in the path, as `file:////host/share`.
    let spelling = match path.as_bytes() {
        [_, b':', ..] if is_local => path.to_owned(),
        [b'/', ..] if is_local => format!("//{}", path.trim_start_matches('/')),
        _ if host.is_empty() => format!("/{path}"),
        _ => format!("//{host}/{path}"),
    };
    Some(spelling.replace('/', r"\"))
}

fn uri_of_spelling(path: &str, on_windows: bool) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let uri =
        |start: &str, path: &str| format!("{start}{}", utf8_percent_encode(path.trim_start_matches('/'), RESERVED));
    if !on_windows {
        return uri("file:///", path);
    }
    let path = path.replace('\\', "/");
    match (path.strip_prefix("//?/UNC/"), path.strip_prefix("//?/")) {
        (Some(share), _) => uri("file://", share),
        (None, Some(local)) => uri("file:///", local),
        (None, None) => uri(if path.starts_with("//") { "file://" } else { "file:///" }, &path),
    }
}

/// The path with its links followed. A file that is not there yet has the identity that saving will give it.
pub fn identity(path: &Path) -> String {
    let real = path.ancestors().find_map(|start| {
        let rest = path.strip_prefix(start).ok()?;
        Some(fs::canonicalize(start).ok()?.components().chain(rest.components()).collect::<PathBuf>())
    });
    real.as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

/// The `.hae` files in a folder, and the folders in it that are not hidden. One that cannot be read holds nothing.
pub fn contents(folder: &Path) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let (mut folders, mut files): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_dir());
    files.retain(|file| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hae")));
    folders.retain(|it| it.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
    (files, folders)
}

/// The `.hae` files below these folders. A link to a folder is followed once.
pub fn sources_below(mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let (mut sources, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some(folder) = folders.pop() {
        if seen.insert(identity(&folder)) {
            let (files, inner) = contents(&folder);
            sources.extend(files);
            folders.extend(inner);
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_and_uris_correspond() {
        let share = ("file://host/share/my%20a.hae", r"\\host\share\my a.hae");
        let drive = ("file:///C%3A/proofs/a.hae", r"C:\proofs\a.hae");
        for (uri, path) in [share, drive, ("file://localhost.example/c%24/a.hae", r"\\localhost.example\c$\a.hae")] {
            assert_eq!(spelling_of(uri, true).as_deref(), Some(path));
            assert_eq!(uri_of_spelling(path, true), uri);
        }
        for uri in ["file:////host/share/my%20a.hae", "file://///host/share/my a.hae"] {
            assert_eq!(spelling_of(uri, true).as_deref(), Some(share.1));
        }
        for uri in ["file:///C:/proofs/a.hae", "file://localhost/C:/proofs/a.hae", "FILE:/C:/proofs/a.hae"] {
            assert_eq!(spelling_of(uri, true).as_deref(), Some(drive.1));
        }
        assert_eq!(uri_of_spelling(r"\\?\UNC\host\share\my a.hae", true), share.0);
        assert_eq!(uri_of_spelling(r"\\?\C:\proofs\a.hae", true), drive.0);
    }

    #[test]
    fn elsewhere_only_local_files_have_paths() {
        for uri in ["file:///a%5Cb/%C3%A9.hae", "file://localhost/a%5Cb/é.hae", r"file:/a\b/é.hae"] {
            assert_eq!(spelling_of(uri, false).as_deref(), Some(r"/a\b/é.hae"));
        }
        assert_eq!(uri_of_spelling(r"/a\b/é.hae", false), "file:///a%5Cb/%C3%A9.hae");
        assert!(["file://host/share/a.hae", "untitled:1"].iter().all(|uri| spelling_of(uri, false).is_none()));
    }
}
