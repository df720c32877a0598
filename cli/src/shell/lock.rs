//! Taking turns at a file that is replaced whole, and so cannot be locked itself.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::place::{self, Identity};
use super::{files, output};

/// A wait is announced after this long, and given up after this.
const SILENCE: Duration = Duration::from_millis(500);
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Holds `.NAME.lock` beside the file, and removes it at the end. It holds nothing where there can be no lock.
pub struct Lock(Option<(PathBuf, File)>);

impl Lock {
    /// `None` if another process has it.
    pub fn attempt(path: &Path) -> Option<Self> {
        let Some(beside) = beside(path) else { return Some(Lock(None)) };
        loop {
            // Another user's lock may be open only to reading, which is enough.
            let opened = OpenOptions::new().append(true).create(true).open(&beside).or_else(|_| File::open(&beside));
            let Ok(file) = opened else { return Some(Lock(None)) };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return None,
                // Its last holder removed it after it was opened here.
                Ok(()) if Identity::of_open(&file).is_some_and(|it| it != Identity::of(&beside)) => {}
                _ => return Some(Lock(Some((beside, file)))),
            }
        }
    }

    /// `None` if another process keeps it for too long, or the caller `gives_up`.
    pub fn wait(path: &Path, gives_up: impl Fn() -> bool) -> Option<Self> {
        let (start, mut is_told) = (Instant::now(), false);
        while start.elapsed() < PATIENCE && !gives_up() {
            if let Some(lock) = Self::attempt(path) {
                return Some(lock);
            }
            if start.elapsed() > SILENCE && !std::mem::replace(&mut is_told, true) {
                output::tell(&format!("waiting for another run that is using `{}`", files::name(path)));
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        None
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Elsewhere, whoever has it open could not tell that it was removed.
        self.0.iter().filter(|_| cfg!(unix)).for_each(|(path, _)| _ = fs::remove_file(path));
    }
}

fn beside(path: &Path) -> Option<PathBuf> {
    let real = place::resolve(path).ok().filter(|real| real.is_file() || !real.exists())?;
    Some(real.with_file_name(OsString::from_iter([".".as_ref(), real.file_name()?, ".lock".as_ref()])))
}
