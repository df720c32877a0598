//! Deterministic limits on computation, so that no input hangs the kernel or exhausts its stack.

use crate::{Error, Limit};

/// How much one declaration, or one evaluation, may compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The number of steps. A step stands for about ten nanoseconds, or ten bytes.
    pub steps: u64,
    /// The size of a computed number, in bits.
    pub number_bits: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 100_000_000, number_bits: 16_777_216 }
    }
}

/// What is left of some [`Limits`].
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    left: u64,
}

impl Budget {
    /// A budget of which nothing is spent.
    pub fn new(limits: Limits) -> Self {
        Budget { limits, left: limits.steps }
    }

    /// The limits that it began with.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How many steps have been taken.
    pub fn spent(&self) -> u64 {
        self.limits.steps - self.left
    }

    /// Takes `steps` from what is left.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Error> {
        match self.left.checked_sub(steps as u64) {
            Some(left) => self.left = left,
            None => return Err(Error::Limit(Limit::Steps(self.limits.steps))),
        }
        Ok(())
    }

    /// Refuses a number of so many bits, if it is too large.
    pub(crate) fn admit(&self, bits: usize) -> Result<(), Error> {
        if bits <= self.limits.number_bits { Ok(()) } else { Err(self.too_large()) }
    }

    pub(crate) fn too_large(&self) -> Error {
        Error::Limit(Limit::NumberBits(self.limits.number_bits))
    }
}

/// Runs one level of a recursion, moving to a new stack segment when the present one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    const RESERVE: usize = 262_144;
    const SEGMENT: usize = 8_388_608;
    stacker::maybe_grow(RESERVE, SEGMENT, level)
}
