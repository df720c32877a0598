//! `hae check --watch`. It polls, which works on every file system and however an editor saves.

use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use hae::disk;
use hae_elab::{Loader, Source};

use super::{Arguments, Outcome};
use crate::shell::load::{Disk, Session};
use crate::shell::{Context, Failure, files, output};

const INTERVAL: Duration = Duration::from_millis(200);
/// Up to this size a file's contents are compared, since a file can change and keep its time stamp.
const SMALL_FILE: u64 = 1 << 20;
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub fn run(arguments: &Arguments, session: &mut Session, disk: &Disk, context: &Context) -> Result<(), Failure> {
    if context.json || arguments.paths.iter().any(|path| files::is_standard_stream(path)) {
        return Err(Failure::usage("`--watch` never ends, so it works with neither `--json` nor standard input"));
    }
    let mut paths = files::expand_folders(&arguments.paths)?;
    while !output::is_closed() {
        // Each fingerprint is taken before its file is read, so a change during the check is not missed.
        let seen = paths.iter().map(|path| (path.clone(), fingerprint(path))).collect();
        let watcher = Watcher { disk, seen: Mutex::new(seen) };
        let mut outcome = Outcome::of(&paths, session, &watcher, disk, context);
        if std::io::stdout().is_terminal() && output::is_interactive() {
            output::print(CLEAR_SCREEN)?;
        }
        if let Err(failure) = outcome.report(arguments, context) {
            failure.show();
        }
        output::tell("watching for changes; Ctrl-C stops");
        let seen = watcher.seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        while !output::is_closed() {
            std::thread::sleep(INTERVAL);
            // A folder may be empty or gone for a moment.
            let previous = files::expand_folders(&arguments.paths).map(|now| std::mem::replace(&mut paths, now));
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
    disk: &'a Disk,
    seen: Mutex<HashMap<PathBuf, Option<u64>>>,
}

impl Loader for Watcher<'_> {
    fn load(&self, importer: &Source, path: &str) -> Result<Source, String> {
        let file = disk::resolve(importer, path);
        self.seen
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(file)
            .or_insert_with_key(|file| fingerprint(file));
        self.disk.load(importer, path)
    }
}

fn fingerprint(path: &Path) -> Option<u64> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let mut hasher = DefaultHasher::new();
    (metadata.len(), metadata.modified().ok(), disk::read(path, SMALL_FILE).ok()).hash(&mut hasher);
    Some(hasher.finish())
}
