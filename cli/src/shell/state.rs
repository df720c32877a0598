//! The file of `--state`, which several runs may share.

use std::cell::Cell;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use hae_session::run::{Knowledge, Run};
use hae_session::{Failure, Host, counted};

use super::lock::{Lock, PATIENCE};
use super::{Context, Limits, files, outputs};

pub struct StateFile<'a> {
    path: &'a Path,
    run: &'a Run<'a>,
    limits: &'a Limits,
    /// Of the contents that the run started from.
    fingerprint: Option<u64>,
}

impl<'a> StateFile<'a> {
    /// A file that does not exist yet has no facts.
    pub fn open(path: &'a Path, run: &'a Run, context: &'a Context) -> Result<(Self, Knowledge), Failure> {
        let (stop, limits, name) = (context.stop_flag(), &context.limits, files::name(path));
        let _lock = Lock::wait(path, || stop.load(Relaxed))
            .ok_or_else(|| if stop.load(Relaxed) { context.interruption() } else { busy(path) })?;
        let state = StateFile { path, run, limits, fingerprint: None };
        if path.try_exists().is_ok_and(|exists| !exists) {
            // Saving now shows a path that cannot be written before a long run, and not after it.
            state.write(path, &Knowledge::default())?;
        }
        let knowledge = match path.is_file() {
            true => run.recall(&name, files::open(path, limits)?)?,
            false => run.recall(&name, Cursor::new(files::read(path, limits)?.bytes))?,
        };
        Ok((StateFile { fingerprint: fingerprint(path), ..state }, knowledge))
    }

    /// Saves the facts, with any that other runs have saved meanwhile, and says what the file then holds.
    pub fn save(&self, knowledge: &Knowledge) -> Result<String, Failure> {
        let count = match Lock::attempt(self.path) {
            Some(_lock) if !self.has_changed() => self.replace(knowledge),
            lock => {
                // Waiting and merging take time, in which the process may be killed.
                let aside = self.set_aside(knowledge);
                let lock = lock.or_else(|| Lock::wait(self.path, || false)).ok_or_else(|| busy(self.path));
                match (lock.and_then(|_lock| self.merge(knowledge)), aside) {
                    (Ok(count), aside) => {
                        _ = aside.map(fs::remove_file);
                        Ok(count)
                    }
                    (Err(it), Ok(aside)) => Err(it.help(format!("the facts of this run are in `{}`", aside.display()))),
                    (Err(it), Err(unwritten)) => Err(it.and(unwritten)),
                }
            }
        };
        Ok(format!("{} holds {}", self.path.display(), counted(count?, "fact")))
    }

    fn has_changed(&self) -> bool {
        self.path.exists() && fingerprint(self.path) != self.fingerprint
    }

    fn replace(&self, knowledge: &Knowledge) -> Result<usize, Failure> {
        self.write(self.path, knowledge).map(|()| knowledge.facts().len())
    }

    fn merge(&self, knowledge: &Knowledge) -> Result<usize, Failure> {
        if !self.has_changed() {
            return self.replace(knowledge);
        }
        let theirs = File::open(self.path).map_err(|error| files::unreadable(self.path, &error, self.limits))?;
        let (name, merged) = (files::name(self.path), Cell::new(Ok(0)));
        let written = outputs::rewrite(self.path, |file| {
            let verdict = self.run.write_merged_state(knowledge, (&name, &theirs), file)?;
            let is_fit = verdict.is_ok();
            merged.set(verdict);
            if is_fit { Ok(()) } else { Err(io::ErrorKind::InvalidData.into()) }
        });
        let count =
            merged.into_inner().map_err(|it| it.note("the file changed during the run, and is left as it is"))?;
        written.map(|()| count)
    }

    /// Gives the facts a new file of their own: `FILE.1`, or the next that is free.
    fn set_aside(&self, knowledge: &Knowledge) -> Result<PathBuf, Failure> {
        let mut others = (1..).map(|number: u64| self.path.with_added_extension(number.to_string()));
        let is_taken =
            |other: &PathBuf| File::create_new(other).is_err_and(|it| it.kind() == io::ErrorKind::AlreadyExists);
        let other = others.find(|other| !is_taken(other)).unwrap_or_default();
        self.write(&other, knowledge).inspect_err(|_| _ = fs::remove_file(&other))?;
        Ok(other)
    }

    fn write(&self, path: &Path, knowledge: &Knowledge) -> Result<(), Failure> {
        outputs::rewrite(path, |file| self.run.write_state(knowledge, file))
    }
}

fn busy(path: &Path) -> Failure {
    outputs::unwritable(path, format!("another run has been using it for {} seconds", PATIENCE.as_secs()))
}

/// It is read in pieces, since memory may be short. A pipe is not read.
fn fingerprint(path: &Path) -> Option<u64> {
    let (mut file, mut hasher) = (File::open(Some(path).filter(|it| it.is_file())?).ok()?, DefaultHasher::new());
    let mut piece = Vec::new();
    while io::copy(&mut file.by_ref().take(1 << 16), &mut piece).ok()? > 0 {
        hasher.write(&piece);
        piece.clear();
    }
    Some(hasher.finish())
}
