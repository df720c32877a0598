//! Where a path leads, and whether two lead to one file.

use std::fs::{self, File, Metadata};
use std::io;
#[cfg(unix)]
use std::os::{fd::BorrowedFd, unix::fs::MetadataExt};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What is equal for all the names of one file, hard links included.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Identity {
    #[cfg_attr(not(unix), allow(dead_code))]
    Node(u64, u64),
    Path(PathBuf),
}

impl Identity {
    /// A file that does not exist goes by its path, which must be [resolved](resolve).
    pub fn of(path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = fs::metadata(path) {
            return Self::Node(metadata.dev(), metadata.ino());
        }
        Self::Path(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()))
    }

    /// `None` where files are known only by their paths.
    #[cfg_attr(not(unix), allow(unused_variables))]
    pub fn of_open(file: &File) -> Option<Self> {
        #[cfg(unix)]
        if let Ok(metadata) = file.metadata() {
            return Some(Self::Node(metadata.dev(), metadata.ino()));
        }
        None
    }
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path, and then what each link in turn points to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS)
}

/// The one spelling of where a file is, or would be once written.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let last = links(path).last().filter(|last| !last.is_symlink());
    let last = last.ok_or_else(|| io::Error::other("its links form a cycle"))?;
    let folder = fs::canonicalize(folder(&last)).ok().filter(|folder| folder.is_dir());
    let name = last.file_name().filter(|name| last.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes()));
    folder
        .zip(name)
        .map(|(folder, name)| folder.join(name))
        .ok_or_else(|| io::Error::other("its folder does not exist"))
}

/// The number of the open descriptor that the path stands for, as `/dev/stderr` and `/dev/fd/3` do.
fn descriptor(path: &Path) -> Option<i32> {
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let link = links(path).find(|link| fs::canonicalize(folder(link)).is_ok_and(|folder| folder == descriptors))?;
    link.file_name()?.to_str()?.parse().ok()
}

pub fn is_descriptor(path: &Path) -> bool {
    descriptor(path).is_some()
}

/// Whether it is `/dev/stdout` or the like, or the very file to which standard output is redirected.
pub fn is_standard_output(path: &Path) -> bool {
    descriptor(path) == Some(1) || is_redirected(1, path)
}

/// The open file that the path stands for: a descriptor, or the very file to which standard error is redirected.
/// It shares its position with that descriptor. If it were opened anew, each would write over the other.
pub fn already_open(path: &Path) -> Option<File> {
    duplicate(descriptor(path).filter(|_| path.exists()).or_else(|| is_redirected(2, path).then_some(2))?)
}

fn is_redirected(number: i32, path: &Path) -> bool {
    path.is_file() && duplicate(number).and_then(|file| Identity::of_open(&file)) == Some(Identity::of(path))
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface names a descriptor by its number")]
fn duplicate(number: i32) -> Option<File> {
    // SAFETY: the descriptor is a standard one, or `/dev/fd` has just listed it, and nothing closes it during this call.
    unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned().ok().map(File::from)
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> Option<File> {
    None
}

/// Gives a new file the owner of an old one, and says whether it can then take that one's place unnoticed.
#[cfg(unix)]
pub fn adopt(new: &File, old: &Metadata) -> bool {
    old.nlink() == 1 && std::os::unix::fs::fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

#[cfg(not(unix))]
pub fn adopt(_: &File, _: &Metadata) -> bool {
    true
}
