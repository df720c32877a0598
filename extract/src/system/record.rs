//! Which step of a derivation gave which term.

use crate::Term;

/// The terms of all the steps of one derivation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The first is the last step. The premises of a step stand together, and a shared step's stand only once.
    entries: Vec<Option<Entry>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub term: Term,
    pub first_premise: u32,
}

/// One step of a decorated derivation.
#[derive(Clone, Copy)]
pub struct Decorated<'a> {
    record: &'a Record,
    entry: Entry,
}

impl Record {
    /// Makes room for so many entries, and gives the place of the first.
    pub(crate) fn reserve(&mut self, count: usize) -> u32 {
        let first = self.entries.len();
        self.entries.resize(first + count, None);
        first as u32
    }

    pub(crate) fn set(&mut self, place: u32, entry: Entry) {
        self.entries[place as usize] = Some(entry);
    }

    pub fn last_step(&self) -> Option<Decorated<'_>> {
        self.get(0)
    }

    fn get(&self, place: usize) -> Option<Decorated<'_>> {
        Some(Decorated { record: self, entry: (*self.entries.get(place)?)? })
    }
}

impl Decorated<'_> {
    /// The realizer of the step. Those of its premises are parts of it.
    pub fn term(self) -> Term {
        self.entry.term
    }

    /// The step that proves the premise at `position`. An `em` under a handler has no realizer of its own.
    pub fn premise(self, position: usize) -> Option<Self> {
        self.record.get(self.entry.first_premise as usize + position)
    }

    /// For an `em`, the consultation of the state, which it runs as another rule runs a premise.
    pub fn consultation(self) -> Option<Term> {
        self.premise(0).map(Decorated::term)
    }
}
