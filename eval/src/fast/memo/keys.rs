//! Makes arguments into keys, by interning those that a table can afford to.
//!
//! Any other stands for itself. That finds no copy of it, but does find the same one again, as when a large table is passed
//! all through a recursion.

use hae_bytecode::Word;

use crate::fast::heap::Heap;
use crate::fast::interned::Interned;

/// So much of an argument is always looked at.
const SMALL_BYTES: i64 = 256;

pub struct Keys {
    /// The bytes that it may intern for the steps that the run has taken, as of `counted_steps`.
    allowance: i64,
    counted_steps: i64,
    /// For each argument, half of what the next long attempt should be allowed.
    too_few: Vec<i64>,
}

impl Keys {
    pub fn new(arity: usize) -> Self {
        Keys { allowance: 0, counted_steps: 0, too_few: vec![0; arity] }
    }

    pub fn earn(&mut self, steps: i64, steps_for_a_byte: i64) {
        let earned = (steps - self.counted_steps) / steps_for_a_byte;
        (self.allowance, self.counted_steps) =
            (self.allowance + earned, self.counted_steps + earned * steps_for_a_byte);
    }

    /// Gives the bytes that it looked at. It spends up to `offered` of them before its allowance.
    #[inline]
    pub fn intern(&mut self, key: &mut [Word], offered: i64, heap: &mut Heap, interned: &mut Interned) -> i64 {
        let mut total = 0;
        for (word, too_few) in key.iter_mut().zip(&mut self.too_few).filter(|(word, _)| !word.is_small()) {
            // Each attempt that fails is followed by one twice as long, so a large argument gets its turn.
            let spare = offered + self.allowance - total;
            let most = if spare >= 2 * *too_few { spare.max(SMALL_BYTES) } else { SMALL_BYTES };
            let bytes = interned.intern(heap, word, usize::try_from(most).unwrap_or(usize::MAX)) as i64;
            if most > SMALL_BYTES && bytes > SMALL_BYTES {
                *too_few = if bytes > most { most } else { bytes / 2 };
            }
            // A short look that fails is free, or the allowance might never grow enough for a long one.
            total += if bytes > most && most == SMALL_BYTES { 0 } else { bytes.min(most) };
        }
        self.allowance = (self.allowance - (total - offered).max(0)).max(0);
        total
    }
}
