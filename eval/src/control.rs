//! The limits of a run, and the counters through which another thread watches or interrupts it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::{FailedGuards, Limit, Stop};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Steps of the engine, over all rounds. The engines count differently.
    pub max_steps: Option<u64>,
    pub max_backtracks: Option<u64>,
    /// The size of one number.
    pub max_bits: u64,
    /// Bytes that the engine may hold.
    pub max_memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            max_steps: None,
            max_backtracks: None,
            max_bits: hae_kernel::Limits::default().number_bits as u64,
            max_memory: 4 << 30,
        }
    }
}

#[derive(Debug, Default)]
pub struct Control {
    pub limits: Limits,
    /// Setting it stops the run soon after.
    pub interrupt: Arc<AtomicBool>,
    pub steps: AtomicU64,
    pub backtracks: AtomicU64,
    /// The size of the knowledge state.
    pub facts: AtomicU64,
    /// The instance of an outermost bounded `forall` that the walk is at, and how many there are: 0 before the walk.
    pub walk: [AtomicU64; 2],
    /// Whether the fast engine took the job. It leaves some to the reference engine.
    pub is_fast: AtomicBool,
    /// Whether it had compiled anything to native code by the end.
    pub is_native: AtomicBool,
    /// Makes it check its counts of references at the end, as a build with assertions always does.
    pub audits: bool,
    pub failed_guards: FailedGuards,
}

impl Control {
    pub fn new(limits: Limits) -> Self {
        Control { limits, ..Control::default() }
    }

    /// While the answer is walked, how many instances of a bounded `forall` are done, and how many it has. A number
    /// that is too large counts as `u64::MAX`.
    pub fn walked(&self) -> Option<[u64; 2]> {
        Some(self.walk.each_ref().map(|number| number.load(Relaxed))).filter(|&[_, count]| count > 0)
    }

    pub(crate) fn show_walk(&self, place: [u64; 2]) {
        self.walk.iter().zip(place).for_each(|(shown, number)| shown.store(number, Relaxed));
    }

    /// Counts one more backtrack within a round, unless that is one too many.
    pub(crate) fn backtrack(&self) -> Result<(), Stop> {
        let count = self.backtracks.load(Relaxed);
        if self.limits.max_backtracks.is_some_and(|limit| count >= limit) {
            return Err(Stop::Limit(Limit::Backtracks));
        }
        self.backtracks.store(count + 1, Relaxed);
        Ok(())
    }

    /// Counts `steps` more, and says whether the run must stop. An engine calls this every few thousand steps, and at
    /// the end of a round.
    pub fn spend(&self, steps: u64) -> Result<(), Stop> {
        // Only the engine's thread writes it, and an atomic sum would be much of the cost of a short round.
        let spent = self.steps.load(Relaxed).saturating_add(steps);
        self.steps.store(spent, Relaxed);
        if self.interrupt.load(Relaxed) {
            Err(Stop::Interrupted)
        } else if self.limits.max_steps.is_some_and(|limit| spent > limit) {
            Err(Stop::Limit(Limit::Steps))
        } else {
            Ok(())
        }
    }
}
