//! The global allocator: mimalloc, with a limit. Running out of memory ends in a message and status 3, not an abort.

#![allow(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

use hae_session::{Failure, Status};
use mimalloc::MiMalloc;

use super::limits::Size;
use super::{interrupt, output};

/// A thread reports to the shared count only when its own has moved by this much, so that most calls touch no atomic.
const BATCH: usize = 256 << 10;
const SMALL_HEAP: isize = 16 << 20;
const CODE: &str = "memory-limit";

static IN_USE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static LIMIT: AtomicIsize = AtomicIsize::new(isize::MAX);
static PAST_LIMIT: AtomicBool = AtomicBool::new(false);
static HAS_SMALL_PAGES: AtomicBool = AtomicBool::new(false);
static JSON: AtomicBool = AtomicBool::new(false);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
    static EXITING: Cell<bool> = const { Cell::new(false) };
}

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

// SAFETY: each method passes its arguments unchanged to mimalloc and returns its answer, and none unwinds.
// The casts are exact, since a layout's size is at most `isize::MAX`.
unsafe impl GlobalAlloc for Limited {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size as isize - layout.size() as isize);
        granted(unsafe { MiMalloc.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn count(change: isize) {
    let unreported = UNREPORTED.get().wrapping_add(change);
    UNREPORTED.set(unreported);
    if unreported.unsigned_abs() > BATCH {
        report();
    }
}

#[cold]
fn report() {
    let change = UNREPORTED.replace(0);
    let in_use = IN_USE.fetch_add(change, Relaxed).saturating_add(change);
    PEAK.fetch_max(in_use, Relaxed);
    if in_use > SMALL_HEAP && HAS_SMALL_PAGES.swap(false, Relaxed) {
        forbid_huge_pages(false);
    }
    let limit = LIMIT.load(Relaxed);
    if change > 0 && in_use > limit {
        PAST_LIMIT.store(true, Relaxed);
        // A command that polls the flag gets half as much again, in which to stop. One that has something to save gets
        // enough for every table to double once more.
        let grace = if interrupt::is_saving() { limit.saturating_mul(2).saturating_add(16 << 20) } else { limit / 2 };
        if !interrupt::request_stop() || in_use - limit > grace {
            exit(Shortage::Limit);
        }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exit(Shortage::System);
    }
    block
}

#[derive(Clone, Copy)]
enum Shortage {
    Limit,
    System,
}

impl fmt::Display for Shortage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = Size(LIMIT.load(Relaxed) as u64);
        match self {
            Self::Limit => {
                write!(formatter, "this needs more memory than the limit of {limit}; `--max-memory` raises it")
            }
            Self::System if LIMIT.load(Relaxed) == isize::MAX => {
                write!(
                    formatter,
                    "the system refuses the memory to start, whatever `--max-memory` says; `ulimit -v` may raise its limit"
                )
            }
            Self::System => write!(
                formatter,
                "the system refuses more memory, below the `--max-memory` limit of {limit}; `ulimit -v` may raise its own"
            ),
        }
    }
}

/// Reports the shortage and ends the process, without allocating.
#[cold]
fn exit(shortage: Shortage) {
    if EXITING.replace(true) {
        return;
    }
    // The lock is never released, so of several threads that run short only one reports.
    let mut errors = io::stderr().lock();
    _ = writeln!(errors, "error[{CODE}]: {shortage}");
    if JSON.load(Relaxed) && output::claim_json() {
        let place = r#""file":null,"line":null,"column":null"#;
        _ = writeln!(
            io::stdout(),
            r#"{{"ok":false,"errors":[{{{place},"code":"{CODE}","message":"{shortage}"}}],"warnings":[]}}"#
        );
    }
    std::process::exit(Status::Limit as i32);
}

/// Gets ready to report a shortage.
pub fn prepare(json: bool) {
    JSON.store(json, Relaxed);
    // Standard output allocates its buffer on first use.
    _ = io::stdout();
    // Stacks do not come from the allocator. When the system refuses one, `stacker` and `thread::spawn` panic.
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let refusals = ["failed to allocate stack", "mprotect/mmap failed", "failed to spawn thread"];
        if panic.payload_as_str().is_some_and(|message| refusals.iter().any(|refusal| message.contains(refusal))) {
            exit(Shortage::System);
        }
        usual_hook(panic);
    }));
}

/// A table that grows leaves a huge page behind at each size, which would double the memory of a small run. So those wait
/// until the heap is large.
pub fn prefer_small_pages() {
    if IN_USE.load(Relaxed) <= SMALL_HEAP && !forbid_huge_pages(true) {
        HAS_SMALL_PAGES.store(true, Relaxed);
    }
}

/// Says whether they were forbidden before, as they may have been by whoever started the process.
#[cfg(target_os = "linux")]
fn forbid_huge_pages(forbids: bool) -> bool {
    // SAFETY: it takes no pointer, and concerns only how the system backs this process's memory.
    let control = |option, value: libc::c_ulong| unsafe { libc::prctl(option, value, 0usize, 0usize, 0usize) };
    let before = control(libc::PR_GET_THP_DISABLE, 0) != 0;
    if before != forbids {
        control(libc::PR_SET_THP_DISABLE, forbids.into());
    }
    before
}

#[cfg(not(target_os = "linux"))]
fn forbid_huge_pages(_: bool) -> bool {
    true
}

pub fn set_limit(bytes: u64) {
    LIMIT.store(bytes.try_into().unwrap_or(isize::MAX), Relaxed);
}

/// The most bytes that were allocated at one time, to within a batch for each thread.
pub fn peak() -> usize {
    PEAK.load(Relaxed).max(IN_USE.load(Relaxed) + UNREPORTED.get()).unsigned_abs()
}

/// The failure to report if the limit was passed since the last call.
pub(super) fn take_failure() -> Option<Failure> {
    PAST_LIMIT.swap(false, Relaxed).then(|| Failure::limit(CODE, Shortage::Limit.to_string()))
}
