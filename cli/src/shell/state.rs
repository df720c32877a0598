//! The file of `--state`, which several runs may share.

use std::fs::{File, TryLockError};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hae_session::run::{Knowledge, Run};
use hae_session::{Failure, counted};

use super::{Limits, files, outputs, place};

/// Another run holds the lock only while it saves. Whoever holds it for longer is not waited for.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct StateFile<'a> {
    path: &'a Path,
    run: &'a Run<'a>,
    limits: &'a Limits,
    /// Of the contents that the run started from.
    fingerprint: Option<u64>,
}

impl<'a> StateFile<'a> {
    /// A file that does not exist yet has no facts.
    pub fn open(path: &'a Path, run: &'a Run, limits: &'a Limits) -> Result<(Self, Knowledge), Failure> {
        let lock = lock(path);
        let state = StateFile { path, run, limits, fingerprint: None };
        if path.try_exists().is_ok_and(|exists| !exists) {
            // Saving now shows a path that cannot be written before a long run, and not after it.
            state.write(path, &Knowledge::default())?;
        }
        let (file, fingerprint) = (files::read(path, limits)?, fingerprint(path));
        drop(lock);
        Ok((StateFile { fingerprint, ..state }, run.recall(&file)?))
    }

    /// Saves the facts, with any that other runs have saved meanwhile, and says what the file then holds.
    pub fn save(&self, mut knowledge: Knowledge) -> Result<String, Failure> {
        let _lock = lock(self.path);
        if self.path.exists() && fingerprint(self.path) != self.fingerprint {
            match files::read(self.path, self.limits).and_then(|file| self.run.recall(&file)) {
                Ok(theirs) => theirs.facts().iter().for_each(|fact| _ = knowledge.learn(fact.clone())),
                Err(unfit) => return Err(self.set_aside(&knowledge, unfit)),
            }
        }
        self.write(self.path, &knowledge)?;
        Ok(format!("{} holds {}", self.path.display(), counted(knowledge.facts().len(), "fact")))
    }

    /// What is in the file by now cannot join this run's facts, so those get a file of their own.
    fn set_aside(&self, knowledge: &Knowledge, unfit: Failure) -> Failure {
        let mut others = (1..).map(|number: u64| self.path.with_added_extension(number.to_string()));
        let other: PathBuf = others.find(|other| other.symlink_metadata().is_err()).unwrap_or_default();
        let unfit = unfit.note("the file changed during the run, and is left as it is");
        match self.write(&other, knowledge) {
            Ok(()) => unfit.help(format!("the facts of this run are in `{}`", other.display())),
            Err(unwritten) => unfit.and(unwritten),
        }
    }

    fn write(&self, path: &Path, knowledge: &Knowledge) -> Result<(), Failure> {
        outputs::rewrite(path, |file| self.run.write_state(knowledge, file))
    }
}

/// Locks the file's folder, since the file itself is replaced. Where folders cannot be locked, runs go on without.
fn lock(path: &Path) -> Option<File> {
    let (folder, start) = (File::open(place::folder(&place::resolve(path).ok()?)).ok()?, Instant::now());
    while matches!(folder.try_lock(), Err(TryLockError::WouldBlock)) && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(10));
    }
    Some(folder)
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
