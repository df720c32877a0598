//! The guesses that stand in the present round, each with the means to go back to its first look-up.

use std::hash::BuildHasher;

use hae_extract::Claim;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::bytecode::Address;
use super::memo::Stamp;
use super::stack::Snapshot;
use crate::{Checkpoint, Value};

pub struct Guess {
    pub claim: Claim,
    pub holes: Box<[Value]>,
    /// The look-up itself.
    pub resume: Address,
    pub stack: Snapshot,
    pub journal: Checkpoint,
}

#[derive(Default)]
pub struct Guesses {
    /// In the order in which they were made, with their hashes and serial numbers.
    standing: Vec<(Guess, u64, u32)>,
    places: HashTable<usize>,
    hasher: DefaultHashBuilder,
    made: u32,
}

impl Guesses {
    pub fn find(&self, claim: Claim, holes: &[Value]) -> Option<usize> {
        let matches = |&place: &usize| self.standing[place].0.claim == claim && *self.standing[place].0.holes == *holes;
        self.places.find(self.hasher.hash_one((claim, holes)), matches).copied()
    }

    pub fn push(&mut self, guess: Guess) {
        let hash = self.hasher.hash_one((guess.claim, &*guess.holes));
        self.places.insert_unique(hash, self.standing.len(), |&place| self.standing[place].1);
        self.made = self.made.wrapping_add(1);
        self.standing.push((guess, hash, self.made));
    }

    /// Withdraws the guess at this place and all later ones, and gives the former.
    pub fn withdraw(&mut self, place: usize) -> Option<Guess> {
        for (later, (_, hash, _)) in self.standing.iter().enumerate().skip(place) {
            if let Ok(entry) = self.places.find_entry(*hash, |&found| found == later) {
                entry.remove();
            }
        }
        self.standing.drain(place..).next().map(|(guess, ..)| guess)
    }

    pub fn stamp(&self) -> Stamp {
        self.standing.last().map(|&(_, _, serial)| (self.standing.len() as u32 - 1, serial))
    }

    pub fn still_stands(&self, stamp: Stamp) -> bool {
        stamp.is_none_or(|(place, serial)| self.standing.get(place as usize).is_some_and(|guess| guess.2 == serial))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.standing[..])
    }
}
