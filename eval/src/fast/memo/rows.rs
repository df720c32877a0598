//! Rows of words of one width, found by the words that they start with.

use std::hash::BuildHasher;

use hae_bytecode::Word;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::fast::heap::Heap;

pub struct Rows {
    key: usize,
    width: usize,
    /// In the order of their arrival. It owns them.
    pub words: Vec<Word>,
    /// Where each row starts.
    starts: HashTable<usize>,
    hasher: DefaultHashBuilder,
    /// The bytes of the nodes that came with the rows.
    pub weight: u64,
}

impl Rows {
    /// `key` of the `width` words are the key, and at least one is not.
    pub fn new(key: usize, width: usize) -> Self {
        Rows { key, width, words: Vec::new(), starts: HashTable::new(), hasher: Default::default(), weight: 0 }
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Without the nodes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.starts.allocation_size()
    }

    /// The rest of the key's row.
    pub fn get(&self, key: &[Word]) -> Option<&[Word]> {
        let start = self.starts.find(self.hasher.hash_one(key), |&start| self.words[start..][..self.key] == *key)?;
        Some(&self.words[start + self.key..start + self.width])
    }

    /// Copies a row in, over any with the same key.
    pub fn insert(&mut self, heap: &mut Heap, key: &[Word], rest: impl Iterator<Item = Word>) {
        let Rows { words, starts, hasher, .. } = self;
        let key_at = |&start: &usize| &words[start..][..key.len()];
        let entry = starts.entry(hasher.hash_one(key), |it| key_at(it) == key, |it| hasher.hash_one(key_at(it)));
        let start = *entry.or_insert(words.len()).get();
        words.resize(words.len().max(start + self.width), Word::EMPTY);
        for (place, word) in words[start..].iter_mut().zip(key.iter().copied().chain(rest)) {
            let copy = heap.share(word);
            heap.assign(place, copy);
        }
    }

    /// Takes all the rows out.
    pub fn take(&mut self) -> Rows {
        std::mem::replace(self, Rows::new(self.key, self.width))
    }

    /// Frees them, but first copies at most `count` keys, evenly spaced, to rows that hold one word more.
    pub fn distil(self, heap: &mut Heap, count: usize, keys: &mut Rows) {
        let stride = self.len().div_ceil(count).max(1);
        keys.weight += self.weight / stride as u64;
        for row in self.words.chunks(self.width).step_by(stride) {
            keys.insert(heap, &row[..self.key], std::iter::empty());
        }
        self.words.into_iter().for_each(|word| heap.release(word));
    }
}
