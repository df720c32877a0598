//! The remembered results of one recursive function.
//!
//! A recurrence such as Fibonacci's looks back only a little way, and keeping all its results would take quadratic
//! memory. So old results are dropped, a generation at a time, until one of them is asked for; from then on all are kept.

use std::hash::BuildHasher;
use std::mem::take;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

use super::word::Word;

const GENERATION_BYTES: usize = 16 << 20;

/// The latest guess of the round when a result was found, by its place and its serial number. The result is good for as
/// long as that guess stands, since going back to an earlier guess withdraws this one too.
pub type Stamp = Option<(u32, u32)>;

#[derive(Default)]
pub struct Table {
    young: HashTable<Entry>,
    old: HashTable<Entry>,
    young_bytes: usize,
    /// The hashes of the arguments whose results were dropped.
    dropped: HashSet<u64>,
    keeps_all: bool,
    hasher: DefaultHashBuilder,
}

struct Entry {
    hash: u64,
    /// The arguments, then the results.
    words: Box<[Word]>,
    stamp: Stamp,
}

impl Table {
    pub fn recall(&mut self, arguments: &[Word]) -> Option<(&[Word], Stamp)> {
        let hash = self.hasher.hash_one(arguments);
        let matches = |entry: &Entry| entry.hash == hash && entry.words.starts_with(arguments);
        let found = self.young.find(hash, matches).or_else(|| self.old.find(hash, matches));
        if found.is_none() && self.dropped.contains(&hash) {
            self.keeps_all = true;
            self.dropped = HashSet::new();
        }
        found.map(|entry| (&entry.words[arguments.len()..], entry.stamp))
    }

    /// `words` are `arity` arguments and then the results.
    pub fn remember(&mut self, words: &[Word], arity: usize, stamp: Stamp) {
        if self.young_bytes > GENERATION_BYTES && !self.keeps_all {
            self.dropped.extend(self.old.iter().map(|entry| entry.hash));
            self.old = take(&mut self.young);
            self.young_bytes = 0;
        }
        self.young_bytes += size_of::<Entry>() + words.iter().map(Word::own_bytes).sum::<usize>();
        let hash = self.hasher.hash_one(&words[..arity]);
        let matches = |entry: &Entry| entry.hash == hash && entry.words[..arity] == words[..arity];
        self.young.entry(hash, matches, |entry| entry.hash).insert(Entry { hash, words: words.into(), stamp });
    }

    /// Roughly, and without the nodes and large numbers, which are counted with the heap.
    pub fn bytes(&self) -> usize {
        (self.young.len() + self.old.len()) * 3 * size_of::<Entry>() + self.dropped.capacity() * size_of::<u64>()
    }
}

#[cfg(test)]
mod tests {
    use hae_kernel::Integer;

    use super::*;

    #[test]
    fn old_results_are_dropped_until_one_is_missed() {
        let (mut table, megabyte) = (Table::default(), Word::number(Integer::ONE << (8 << 20)));
        let fill = |table: &mut Table, keys: std::ops::Range<i64>| {
            keys.for_each(|key| table.remember(&[Word::Small(key), megabyte.clone()], 1, None));
        };
        fill(&mut table, 0..100);
        assert!(table.recall(&[Word::Small(90)]).is_some());
        assert!(table.recall(&[Word::Small(0)]).is_none());
        fill(&mut table, 100..200);
        assert!(table.recall(&[Word::Small(90)]).is_some());
    }
}
