//! The machine's stack, on the heap, with snapshots that cost one frame each.
//!
//! A snapshot copies only the running frame. The frames below it cannot change until the machine returns into them, so
//! each is copied to a trail at that moment, if the latest snapshot still needs it. Going back undoes the trail.

use std::ops::Range;

use hae_bytecode::{Return, Word};

use super::heap::Heap;

#[derive(Default)]
pub struct Stack {
    pub words: Vec<Word>,
    /// Where the running frame's registers start.
    pub base: usize,
    pub trail: Trail,
}

#[derive(Default)]
pub struct Trail {
    /// The words below this are as the latest snapshot left them.
    pub untouched: usize,
    /// Where each saved frame was. Its words are in `words`, in the same order.
    frames: Vec<Range<usize>>,
    pub words: Vec<Word>,
}

/// The trail as it was before the snapshot's frame was saved.
pub struct Snapshot {
    untouched: usize,
    frames: usize,
    words: usize,
}

impl Trail {
    /// Saves a frame that is about to run. Native code does not look at the trail, so it must not return from that frame.
    pub fn save(&mut self, heap: &mut Heap, stack: &mut [Word], frame: Range<usize>) {
        self.untouched = frame.start;
        if let Some(below) = frame.start.checked_sub(1) {
            stack[below].0 |= Return::INTERPRETED;
        }
        self.words.extend(stack[frame.clone()].iter().map(|&word| heap.share(word)));
        self.frames.push(frame);
    }
}

impl Stack {
    pub fn registers(&mut self) -> &mut [Word] {
        &mut self.words[self.base..]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.trail.words[..]) + size_of_val(&self.trail.frames[..])
    }

    /// The running frame uses `size` registers.
    pub fn snapshot(&mut self, heap: &mut Heap, size: usize) -> Snapshot {
        let Trail { untouched, frames, words } = &self.trail;
        let snapshot = Snapshot { untouched: *untouched, frames: frames.len(), words: words.len() };
        self.trail.save(heap, &mut self.words, self.base..self.base + size);
        snapshot
    }

    /// Goes back to a snapshot, and forgets it and all later ones. The running frame uses `size` registers.
    pub fn restore(&mut self, heap: &mut Heap, snapshot: &Snapshot, size: usize) {
        let own = self.trail.frames[snapshot.frames].clone();
        for word in &mut self.words[own.end..(self.base + size).max(own.end)] {
            heap.assign(word, Word::EMPTY);
        }
        // The first frame saved at each place is the snapshot's. Any other was made later.
        let (mut saved, mut lowest) = (self.trail.words.drain(snapshot.words..), usize::MAX);
        for frame in self.trail.frames.drain(snapshot.frames..) {
            let words = saved.by_ref().take(frame.len());
            if frame.start < lowest {
                lowest = frame.start;
                words.zip(&mut self.words[frame]).for_each(|(word, register)| heap.assign(register, word));
            } else {
                words.for_each(|word| heap.release(word));
            }
        }
        (self.base, self.trail.untouched) = (own.start, snapshot.untouched);
    }
}
