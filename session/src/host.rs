//! All that a session needs of the world around it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use hae_elab::Source;

use crate::{Failure, Problem, Status};

pub struct File {
    /// What messages call it.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// By default a host has no files and no clock, shows nothing, and never interrupts.
pub trait Host {
    /// The file that `import "path";` names in `importer`.
    fn import(&self, _importer: &Source, _path: &str) -> Result<Source, Failure> {
        Err(Failure::call("cannot-read", "this text has no folder to import from"))
    }

    /// The file of a table.
    fn read(&self, path: &str) -> Result<File, Failure> {
        Err(Failure::call("cannot-read", format!("there is no file `{path}` here")))
    }

    /// Tells the user of things that may not mean what they seem to. If the host refuses, the work stops there.
    fn warn(&self, _warnings: Vec<Problem>) -> Result<(), Failure> {
        Ok(())
    }

    /// Tells someone who is watching how an input was understood. A script has no use for it.
    fn remark(&self, _line: &str) {}

    /// Whether results are for a person, who gets lists in brackets. A program gets their constructors.
    fn wants_brackets(&self) -> bool {
        false
    }

    /// The time since the request began.
    fn clock(&self) -> Duration {
        Duration::ZERO
    }

    /// A flag that the host raises to stop the work in good order. Whoever asks for it must poll it.
    fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::default()
    }

    /// Why the flag was raised. This lowers it again.
    fn interruption(&self) -> Failure {
        Failure::new(Status::Interrupted, "interrupted", "stopped")
    }

    /// Calls `work` once. Meanwhile it may show `progress`.
    fn attend(&self, _progress: &(dyn Fn() -> String + Sync), work: &mut dyn FnMut()) {
        work();
    }
}

impl dyn Host + '_ {
    /// The result of work that may take long.
    pub fn watch<T>(&self, progress: impl Fn() -> String + Sync, work: impl FnOnce() -> T) -> T {
        let (mut work, mut result) = (Some(work), None);
        self.attend(&progress, &mut || result = work.take().map(|work| work()));
        result.expect("the host calls the work once")
    }
}
