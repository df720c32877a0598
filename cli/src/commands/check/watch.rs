//! `hae check --watch`. It polls, which works on every file system and however an editor saves.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::Duration;

use hae::disk;
use hae_elab::Source;
use hae_session::{Host, Problem};

use crate::shell::{Context, Failure, complaint, files, output};

const INTERVAL: Duration = Duration::from_millis(200);
/// Up to this size a file's contents are compared, since a file can change and keep its time stamp.
const SMALL_FILE: u64 = 1 << 20;
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub fn run(
    watched: &[PathBuf],
    mut check: impl FnMut(&[PathBuf], &dyn Host) -> Result<(), Failure>,
    context: &Context,
) -> Result<(), Failure> {
    if context.json || watched.iter().any(|path| files::is_standard_stream(path)) {
        return Err(Failure::usage("`--watch` never ends, so it works with neither `--json` nor standard input"));
    }
    let mut paths = files::expand_folders(watched)?;
    while !output::is_closed() {
        // Each fingerprint is taken before its file is read, so a change during the check is not missed.
        let seen = paths.iter().map(|path| (path.clone(), fingerprint(path))).collect();
        let watcher = Watcher { context, seen: RefCell::new(seen) };
        if std::io::stdout().is_terminal() && output::is_interactive() {
            output::print(CLEAR_SCREEN)?;
        }
        if let Err(failure) = check(&paths, &watcher) {
            complaint::show(&failure);
        }
        output::tell("watching for changes; Ctrl-C stops");
        let seen = watcher.seen.into_inner();
        while !output::is_closed() {
            std::thread::sleep(INTERVAL);
            // A folder may be empty or gone for a moment.
            let previous = files::expand_folders(watched).map(|now| std::mem::replace(&mut paths, now));
            if previous.is_ok_and(|previous| previous != paths)
                || seen.iter().any(|(path, old)| fingerprint(path) != *old)
            {
                break;
            }
        }
    }
    Ok(())
}

/// Notes each file that is imported, whether it exists or not.
struct Watcher<'a> {
    context: &'a Context,
    seen: RefCell<HashMap<PathBuf, Option<u64>>>,
}

impl Host for Watcher<'_> {
    fn import(&self, importer: &Source, path: &str) -> Result<Source, Failure> {
        self.seen.borrow_mut().entry(disk::resolve(importer, path)).or_insert_with_key(|file| fingerprint(file));
        self.context.import(importer, path)
    }

    fn warn(&self, warnings: Vec<Problem>) -> Result<(), Failure> {
        self.context.warn(warnings)
    }

    fn attend(&self, progress: &(dyn Fn() -> String + Sync), work: &mut dyn FnMut()) {
        self.context.attend(progress, work);
    }
}

fn fingerprint(path: &Path) -> Option<u64> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let mut hasher = DefaultHasher::new();
    (metadata.len(), metadata.modified().ok(), disk::read(path, SMALL_FILE).ok()).hash(&mut hasher);
    Some(hasher.finish())
}
