//! Notices when an import changes on disk. Not every editor watches files, and none looks outside its folders.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

const PERIOD: Duration = Duration::from_secs(1);

/// When a file was written and how long it is, if it is there.
type Stamp = Option<(Option<SystemTime>, u64)>;

#[derive(Clone, Default)]
pub struct Watch(Arc<Mutex<HashMap<PathBuf, Stamp>>>);

impl Watch {
    /// To be called before the file is read. It is watched until it first changes.
    pub fn add(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(path.to_owned()).or_insert_with(|| stamp(path));
    }

    pub fn on_change(self, tell: fn()) {
        thread::spawn(move || {
            loop {
                thread::sleep(PERIOD);
                let mut stamps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
                if stamps.extract_if(|path, known| stamp(path) != *known).count() > 0 {
                    tell();
                }
            }
        });
    }
}

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}
