//! Stopping in good order, for commands that have something to save.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use hae_session::{Failure, Status};

static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on Ctrl-C and the memory limit raise this flag instead of ending the process, and the caller must poll it.
/// A second Ctrl-C while the flag is up still ends the process at once.
pub fn catch() -> Arc<AtomicBool> {
    let flag = STOP.get_or_init(|| {
        // Without a handler, Ctrl-C keeps its usual effect.
        _ = ctrlc::set_handler(|| {
            if STOP.get().is_none_or(|flag| flag.swap(true, Ordering::Relaxed)) {
                std::process::exit(Status::Interrupted as i32);
            }
        });
        Arc::default()
    });
    Arc::clone(flag)
}

/// Raises the flag, and says whether any command is polling it.
pub(super) fn request_stop() -> bool {
    STOP.get().inspect(|flag| flag.store(true, Ordering::Relaxed)).is_some()
}

/// Lowers the flag again, so that a session can go on, and gives the failure for Ctrl-C.
pub(super) fn lower() -> Failure {
    if let Some(flag) = STOP.get() {
        flag.store(false, Ordering::Relaxed);
    }
    Failure::new(Status::Interrupted, "interrupted", "stopped by Ctrl-C")
}
