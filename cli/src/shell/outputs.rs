//! Writing files, so that nothing is lost: not an input, not another output, not the old contents if writing fails.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use hae_session::Failure;

use super::files::{self, name};
use super::place::{self, Identity};

/// How the `.hae` files that `hae` writes begin. Any other may have been written by a person.
const HEADINGS: &[&str] = &[
    "// The Herbrand disjunction of `",
    hae_session::translate::HEADING,
    "// One instance of `",
    "// The derivation of `",
    "// The property `",
    PROGRAM_HEADING,
];
pub const PROGRAM_HEADING: &str = "// The program of `";

/// Reads the name of an output. Any that leads to standard output becomes `-`, so a redirection keeps its meaning.
pub fn parser() -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    use clap::builder::TypedValueParser;
    clap::builder::PathBufValueParser::new()
        .map(|path| if place::is_standard_output(&path) { "-".into() } else { path })
}

/// Refuses, before the `work`, outputs that could not be written after it, or would replace something.
pub fn expect_writable<'a>(work: &str, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let mut written = Vec::new();
    for path in outputs.into_iter().filter(|path| !files::is_standard_stream(path)) {
        if path.is_dir() {
            return Err(unwritable(path, "it is a folder"));
        }
        if path.exists() && !path.is_file() {
            continue;
        }
        let real = place::resolve(path).map_err(|error| unwritable(path, error))?;
        let identity = Identity::of(&real);
        if files::is_input(&identity) || written.contains(&identity) {
            let verb = if written.contains(&identity) { "also writes" } else { "reads" };
            let message = format!("the output would replace `{}`, which the {work} {verb}", name(path));
            return Err(Failure::usage(message).help("name another file"));
        }
        if is_named_like_source(path) {
            expect_generated(path)?;
        }
        written.push(identity);
    }
    Ok(())
}

/// Whether it, or the file that it is a link to, ends in `.hae`.
pub fn is_named_like_source(path: &Path) -> bool {
    let ends_so = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("hae"));
    ends_so(path) || place::resolve(path).is_ok_and(|real| ends_so(&real))
}

/// Refuses to let a generated source replace a file, unless that is empty or was generated too.
pub fn expect_generated(path: &Path) -> Result<(), Failure> {
    if files::is_standard_stream(path) || !path.is_file() || place::is_descriptor(path) {
        return Ok(());
    }
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).map_err(|error| unwritable(path, error))?;
    if start.is_empty() || HEADINGS.iter().any(|heading| start.starts_with(heading.as_bytes())) {
        return Ok(());
    }
    let message = format!("the output would replace `{}`, which may be a source that hae did not write", name(path));
    Err(Failure::usage(message).help("name another file, or remove this one first"))
}

pub fn unwritable(path: &Path, cause: impl Display) -> Failure {
    // The temporary file's name, which its errors mention, would only puzzle.
    let cause = cause.to_string();
    let message = format!("cannot write `{}`: {}", name(path), cause.split(" at path ").next().unwrap_or_default());
    Failure::call("cannot-write", message).in_file(name(path))
}

/// Writes a result, unless that would replace something.
pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    if files::is_standard_stream(path) {
        return super::output::print(text);
    }
    expect_writable("command", [&path.to_owned()])?;
    rewrite(path, |file| file.write_all(text.as_bytes()))
}

/// Gives the file new contents, or leaves it as it was. It keeps its permissions, its owner and its links.
pub fn rewrite(path: &Path, contents: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let fill = |file: &File| {
        let mut buffer = BufWriter::new(file);
        contents(&mut buffer).and_then(|()| buffer.flush())
    };
    let written = match fs::metadata(path) {
        // A device, a pipe or a file that the shell has opened is written to, and not replaced.
        _ if let Some(file) = place::already_open(path) => fill(&file),
        Ok(old) if !old.is_file() => OpenOptions::new().append(true).open(path).and_then(|file| fill(&file)),
        Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        old => place::resolve(path).and_then(|real| replace(&real, old.ok(), fill)),
    };
    written.map_err(|error| unwritable(path, error))
}

/// Writes a new file beside the old one, and renames it. Where that would make it another file to someone, or the
/// folder allows no new one, the new file is instead copied over the old.
fn replace(path: &Path, old: Option<fs::Metadata>, fill: impl Fn(&File) -> io::Result<()>) -> io::Result<()> {
    let beside = tempfile::Builder::new()
        .prefix(".hae-")
        .make_in(place::folder(path), |path| OpenOptions::new().read(true).write(true).create_new(true).open(path));
    let (mut new, can_rename) = match (beside, &old) {
        (Ok(new), None) => (new, true),
        (Ok(new), Some(old)) => {
            let is_alike = place::adopt(new.as_file(), old);
            new.as_file().set_permissions(old.permissions())?;
            (new, is_alike)
        }
        (Err(error), Some(_)) if error.kind() == io::ErrorKind::PermissionDenied => {
            (tempfile::NamedTempFile::new()?, false)
        }
        (Err(error), _) => return Err(error),
    };
    fill(new.as_file())?;
    new.as_file().sync_all()?;
    if can_rename {
        return new.persist(path).map(drop).map_err(Into::into);
    }
    let mut file = OpenOptions::new().write(true).open(path)?;
    let copied = new.rewind().and_then(|()| io::copy(&mut new, &mut file));
    copied.and_then(|length| file.set_len(length)).and_then(|()| file.sync_all()).or_else(|error| {
        Err(io::Error::other(format!("{error}; the new contents are in `{}`", new.keep()?.1.display())))
    })
}
