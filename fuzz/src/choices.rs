//! The random choices that make a case, in a form that can be shrunk.
//!
//! A case is a seed and a row of switches. Each part of the case draws from a stream of its own, and hangs on one
//! switch. With that switch off, every choice in the part is the first and simplest, and the other parts draw as before.

use std::ops::RangeInclusive;

pub const SWITCHES: usize = 512;

#[derive(Clone, Debug)]
pub struct Genome {
    seed: u64,
    /// Empty while all are on.
    switches: Vec<bool>,
}

impl Genome {
    /// The case of this number in the run of this seed.
    pub fn new(run: u64, case: u64) -> Self {
        Self { seed: scramble(scramble(run) ^ case), switches: Vec::new() }
    }

    /// The same case, but with the parts that hang on this switch at their simplest.
    pub fn without(&self, switch: usize) -> Self {
        let mut simpler = self.clone();
        simpler.switches.resize(SWITCHES, true);
        simpler.switches[switch] = false;
        simpler
    }

    pub fn choices(&self) -> Choices<'_> {
        Choices { stream: Stream(Some(self.seed)), switches: &self.switches }
    }
}

pub struct Choices<'a> {
    stream: Stream,
    switches: &'a [bool],
}

/// The state of a SplitMix64 generator, or none in a part that is switched off.
pub struct Stream(Option<u64>);

impl Choices<'_> {
    /// Starts a part. Returns the stream to [resume](Self::resume) after it.
    pub fn branch(&mut self) -> Stream {
        let seed = self.next();
        let is_on = self.stream.0.is_some() && *self.switches.get(seed as usize % SWITCHES).unwrap_or(&true);
        std::mem::replace(&mut self.stream, Stream(is_on.then_some(seed)))
    }

    pub fn resume(&mut self, stream: Stream) {
        self.stream = stream;
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.next() % count.max(1) as u64) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<i32>) -> i32 {
        *range.start() + self.below(range.count()) as i32
    }

    /// True once in `count` times. The simplest choice is false.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).cloned()
    }

    pub fn among<T, const COUNT: usize>(&mut self, items: [T; COUNT]) -> T {
        items.into_iter().nth(self.below(COUNT)).expect("there is something to choose from")
    }

    fn next(&mut self) -> u64 {
        self.stream.0.as_mut().map_or(0, |state| {
            *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
            scramble(*state)
        })
    }
}

fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
