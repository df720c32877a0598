//! The machine's stack, on the heap, with snapshots that cost one frame each.
//!
//! A snapshot copies only the running frame. The frames below it cannot change until the machine returns into them, so
//! each is copied to a trail at that moment, if the latest snapshot still needs it. Going back undoes the trail.

use super::bytecode::Address;
use super::word::Word;

/// A caller, waiting for its callee.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub resume: Address,
    /// How far below the callee's registers its own start.
    pub kept: u32,
}

#[derive(Default)]
pub struct Stack {
    /// The registers of all frames. Those above the running frame's are empty.
    pub words: Vec<Word>,
    pub frames: Vec<Frame>,
    /// Where the running frame's registers start.
    pub base: usize,
    pub trail: Trail,
}

#[derive(Default)]
pub struct Trail {
    /// The frames below this depth are as the latest snapshot left them.
    pub untouched: usize,
    /// Each saved frame, with its depth. Its registers are in `words`, in the same order.
    frames: Vec<(usize, Frame)>,
    words: Vec<Word>,
}

pub struct Snapshot {
    base: usize,
    size: usize,
    depth: usize,
    untouched: usize,
    /// The lengths of the trail before it was taken.
    frames: usize,
    words: usize,
}

impl Trail {
    /// Saves the frame at `depth`, into which the machine is returning.
    #[cold]
    pub fn save(&mut self, depth: usize, frame: Frame, registers: &[Word]) {
        self.untouched = depth;
        self.frames.push((depth, frame));
        self.words.extend_from_slice(&registers[..frame.kept as usize]);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.frames[..])
    }
}

impl Stack {
    pub fn registers(&mut self) -> &mut [Word] {
        &mut self.words[self.base..]
    }

    /// The running frame uses `size` registers.
    pub fn snapshot(&mut self, size: usize) -> Snapshot {
        let (Self { base, trail, .. }, depth) = (&*self, self.frames.len());
        let (frames, words) = (trail.frames.len(), trail.words.len());
        let snapshot = Snapshot { base: *base, size, depth, untouched: trail.untouched, frames, words };
        self.trail.words.extend_from_slice(&self.words[self.base..][..size]);
        // Recorded like a frame, at a depth that no earlier snapshot wants, so that they can pass over its words.
        self.trail.frames.push((usize::MAX, Frame { resume: 0, kept: size as u32 }));
        self.trail.untouched = depth;
        snapshot
    }

    /// Goes back to a snapshot, and forgets it and all later ones. The running frame uses `size` registers.
    pub fn restore(&mut self, snapshot: &Snapshot, size: usize) {
        let top = snapshot.base + snapshot.size;
        self.words[top..(self.base + size).max(top)].fill(Word::EMPTY);
        self.frames.resize(snapshot.depth, Frame::default());
        self.base = snapshot.base;

        let mut saved = self.trail.words.drain(snapshot.words..);
        self.words[snapshot.base..top].iter_mut().zip(&mut saved).for_each(|(register, word)| *register = word);
        // The first frame saved at each depth is the snapshot's. Any other was made later.
        let (mut lowest, mut base) = (snapshot.depth, snapshot.base);
        for (depth, frame) in self.trail.frames.drain(snapshot.frames..).skip(1) {
            let words = saved.by_ref().take(frame.kept as usize);
            if depth < lowest {
                (lowest, base) = (depth, base - frame.kept as usize);
                self.frames[depth] = frame;
                words.zip(&mut self.words[base..]).for_each(|(word, register)| *register = word);
            } else {
                words.for_each(drop);
            }
        }
        self.trail.untouched = snapshot.untouched;
    }
}
