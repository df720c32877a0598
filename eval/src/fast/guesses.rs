//! The guesses that stand in the present round, each with the means to go back to its first look-up.

use std::hash::BuildHasher;

use hae_bytecode::{Address, Word};
use hae_extract::Claim;
use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;

use super::stack::Snapshot;
use crate::Checkpoint;

/// A claim, with interned words in its holes.
pub type Instance = (Claim, SmallVec<[Word; 2]>);

pub struct Guess {
    /// The snapshot keeps its words alive.
    pub instance: Instance,
    /// The look-up's index among the requests, and the instruction after it.
    pub request: usize,
    pub resume: Address,
    pub stack: Snapshot,
    pub journal: Checkpoint,
}

/// So many of the latest guesses are searched in turn. Most that are refuted are among them.
const MOST_RECENT: usize = 4;

#[derive(Default)]
pub struct Guesses {
    /// In the order in which they were made, with their serial numbers.
    standing: Vec<(Guess, u32)>,
    /// The places of all but the recent ones.
    places: HashTable<usize>,
    hasher: DefaultHashBuilder,
    made: u32,
}

impl Guesses {
    #[inline]
    pub fn find(&self, instance: &Instance) -> Option<usize> {
        let matches = |&place: &usize| self.standing[place].0.instance == *instance;
        let earlier = || self.places.find(self.hasher.hash_one(instance), matches).copied();
        (self.places.len()..self.standing.len())
            .rfind(matches)
            .or_else(|| if self.places.is_empty() { None } else { earlier() })
    }

    #[inline]
    pub fn push(&mut self, guess: Guess) {
        self.made = self.made.wrapping_add(1);
        self.standing.push((guess, self.made));
        if self.standing.len() > self.places.len() + MOST_RECENT {
            let (place, hash) =
                (self.places.len(), |&place: &usize| self.hasher.hash_one(&self.standing[place].0.instance));
            self.places.insert_unique(hash(&place), place, hash);
        }
    }

    pub fn get(&self, place: usize) -> &Guess {
        &self.standing[place].0
    }

    /// Withdraws the guess at this place and all later ones.
    pub fn withdraw(&mut self, place: usize) {
        for later in place..self.places.len() {
            let hash = self.hasher.hash_one(&self.standing[later].0.instance);
            _ = self.places.find_entry(hash, |&found| found == later).map(|entry| entry.remove());
        }
        self.standing.truncate(place);
    }

    /// Names the latest guess, by the number that stand and its serial number, in a small word. A result that is found now
    /// is good for as long as that guess stands, since going back to an earlier one withdraws this one too.
    pub fn stamp(&self) -> Word {
        self.stamp_of(self.standing.len())
    }

    pub fn still_stands(&self, stamp: Word) -> bool {
        let count = (stamp.0 >> 33) as usize;
        count <= self.standing.len() && self.stamp_of(count) == stamp
    }

    fn stamp_of(&self, count: usize) -> Word {
        Word::of(self.standing[..count].last().map_or(0, |&(_, serial)| (count as i64) << 32 | i64::from(serial)))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.standing[..])
    }
}
