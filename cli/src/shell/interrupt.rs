//! Stopping in good order, for commands that have something to save.

use std::ffi::c_int;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock, Once, OnceLock};

use hae_session::{Failure, Status};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The signals that ask the process to end.
const ENDINGS: &[(c_int, Status, &str)] = &[
    (SIGTERM, Status::Terminated, "stopped by SIGTERM"),
    #[cfg(unix)]
    (signal_hook::consts::SIGHUP, Status::HungUp, "stopped by SIGHUP, as when the terminal is closed"),
];

static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();
/// One of the endings, once it has come.
static ENDING: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static NOTHING_TO_SAVE: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on Ctrl-C and the memory limit raise this flag instead of ending the process, and the caller must poll it.
/// A second Ctrl-C while the flag is up still ends the process at once.
pub fn catch() -> Arc<AtomicBool> {
    let stop = STOP.get_or_init(|| {
        let stop = Arc::<AtomicBool>::default();
        // Without a handler, a signal keeps its usual effect.
        _ = flag::register_conditional_shutdown(SIGINT, Status::Interrupted as c_int, stop.clone());
        _ = flag::register(SIGINT, stop.clone());
        stop
    });
    stop.clone()
}

/// While this lives, the signals that would end the process raise the flag too, however often they come.
pub struct Saving(());

impl Saving {
    pub fn begin() -> Self {
        static REGISTERED: Once = Once::new();
        let nothing_to_save = NOTHING_TO_SAVE.get_or_init(Arc::default);
        nothing_to_save.store(false, Relaxed);
        REGISTERED.call_once(|| {
            for &(signal, ..) in ENDINGS.iter().filter(|(signal, ..)| !is_ignored(*signal)) {
                _ = flag::register_conditional_default(signal, nothing_to_save.clone());
                _ = flag::register_usize(signal, ENDING.clone(), signal as usize);
                _ = flag::register(signal, catch());
            }
        });
        Saving(())
    }
}

impl Drop for Saving {
    fn drop(&mut self) {
        NOTHING_TO_SAVE.get().inspect(|flag| flag.store(true, Relaxed));
    }
}

pub(super) fn is_saving() -> bool {
    NOTHING_TO_SAVE.get().is_some_and(|flag| !flag.load(Relaxed))
}

/// Whether the process was started so as not to hear the signal, as `nohup` does.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface asks for a signal's action")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeroes are a valid `sigaction`, and with no new action the call only writes the present one there.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

/// Raises the flag, and says whether any command is polling it.
pub(super) fn request_stop() -> bool {
    STOP.get().inspect(|flag| flag.store(true, Relaxed)).is_some()
}

/// The failure for the signal that has asked the process to end, if one has.
pub fn ending() -> Option<Failure> {
    let &(_, status, message) = ENDINGS.iter().find(|(signal, ..)| *signal as usize == ENDING.load(Relaxed))?;
    Some(Failure::new(status, "interrupted", message))
}

/// Lowers the flag again, so that a session can go on, and gives the failure for the signal that raised it.
pub(super) fn lower() -> Failure {
    STOP.get().inspect(|flag| flag.store(false, Relaxed));
    ending().unwrap_or_else(|| Failure::new(Status::Interrupted, "interrupted", "stopped by Ctrl-C"))
}
