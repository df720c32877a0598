//! What each release offered still works. "Compatibility" in `docs/architecture.md` describes `tests/releases`.

mod calls;
mod emitted;
mod flags;
mod record;
mod server;
mod steps;

use std::fs;
use std::path::{Path, PathBuf};

use hae_tests::{Scratch, root};

/// The folder of each release that has `part`. There must be one.
fn releases(part: &str) -> Vec<PathBuf> {
    let folders = fs::read_dir(root().join("tests/releases")).unwrap().map(|entry| entry.unwrap().path());
    let releases: Vec<_> = folders.filter(|folder| folder.join(part).exists()).collect();
    assert!(!releases.is_empty(), "no release has {part}");
    releases
}

/// A copy of the release's files, which a command may write among.
fn files(release: &Path) -> Scratch {
    let scratch = Scratch::new();
    for entry in fs::read_dir(release.join("files")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), scratch.path().join(entry.file_name())).unwrap();
    }
    scratch
}
