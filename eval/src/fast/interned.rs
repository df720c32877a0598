//! Hash-consing, on demand. Equal values that have been interned are the same word, so they are hashed and compared at
//! once, and interning costs only the nodes that are new.
//!
//! The table holds a reference to each of its nodes, so none is ever changed or freed behind its back.

use std::hash::BuildHasher;

use hae_bytecode::{Header, Word};
use hashbrown::{DefaultHashBuilder, HashTable};

use super::convert::Exported;
use super::heap::Heap;

const LEAST_BYTES_BETWEEN_SWEEPS: usize = 1 << 20;

#[derive(Default)]
pub struct Interned {
    /// Each with its hash.
    nodes: HashTable<(Word, u64)>,
    hasher: DefaultHashBuilder,
    /// The values that some of the nodes stand for.
    pub exported: Exported,
    /// Of the nodes, now and after the latest sweep.
    bytes: usize,
    swept_bytes: usize,
}

impl Interned {
    /// Replaces the word by the interned one that equals it, and gives the bytes of the nodes that it had to look at.
    /// If those come to more than `most`, it leaves the word equal to what it was.
    #[inline]
    pub fn intern(&mut self, heap: &mut Heap, word: &mut Word, most: usize) -> usize {
        if is_settled(heap, *word) { 0 } else { self.intern_tree(heap, word, most) }
    }

    /// From the leaves up. A copy gets interned fields too, so meeting it again costs just itself.
    fn intern_tree(&mut self, heap: &mut Heap, word: &mut Word, most: usize) -> usize {
        let (mut path, mut bytes) = (vec![(*word, 0)], heap.own_bytes(*word));
        while let Some((node, position)) = path.last_mut().filter(|_| bytes <= most) {
            match heap.fields(*node).get(*position) {
                Some(&field) if is_settled(heap, field) => *position += 1,
                Some(&field) => {
                    bytes += heap.own_bytes(field);
                    path.push((field, 0));
                }
                None => {
                    let (node, interned) = (*node, self.intern_node(heap, *node));
                    path.pop();
                    *path.last().map_or(&mut *word, |(parent, at)| &mut heap.cells[parent.place() + 1 + at]) = interned;
                    heap.release(node);
                }
            }
        }
        bytes
    }

    /// Its fields are interned. It gives a new reference.
    fn intern_node(&mut self, heap: &mut Heap, node: Word) -> Word {
        let hash = self.hasher.hash_one(content(heap, node));
        let is_equal =
            |&(other, its_hash): &(Word, u64)| its_hash == hash && content(heap, other) == content(heap, node);
        if let Some(&(found, _)) = self.nodes.find(hash, is_equal) {
            return heap.share(found);
        }
        heap.cells[node.place()].0 |= Header::INTERNED;
        self.bytes += heap.own_bytes(node);
        self.nodes.insert_unique(hash, (heap.share(node), hash), |&(_, hash)| hash);
        heap.share(node)
    }

    /// Each time that the table has doubled, frees the nodes that only it refers to.
    pub fn sweep(&mut self, heap: &mut Heap) {
        if self.bytes < 2 * self.swept_bytes + LEAST_BYTES_BETWEEN_SWEEPS {
            return;
        }
        self.exported.clear();
        let mut unused: Vec<Word> = self.words().filter(|&node| heap.header(node).is_unique()).collect();
        while let Some(node) = unused.pop() {
            let hash = self.hasher.hash_one(content(heap, node));
            _ = self.nodes.find_entry(hash, |&(other, _)| other == node).map(|entry| entry.remove());
            self.bytes -= heap.own_bytes(node);
            for position in 0..heap.fields(node).len() {
                let field = heap.fields(node)[position];
                if !field.is_small() {
                    heap.cells[node.place() + 1 + position] = Word::EMPTY;
                    heap.release(field);
                    unused.extend(heap.header(field).is_unique().then_some(field));
                }
            }
            heap.release(node);
        }
        self.swept_bytes = self.bytes;
    }

    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.nodes.iter().map(|&(node, _)| node)
    }

    /// Roughly, and without the nodes, which are counted with the heap.
    pub fn bytes(&self) -> usize {
        self.nodes.allocation_size() + self.exported.len() * 128
    }
}

/// Whether every interned value that equals it is this very word.
#[inline]
pub fn is_settled(heap: &Heap, word: Word) -> bool {
    word.is_small() || heap.header(word).is_interned()
}

fn content(heap: &Heap, node: Word) -> Result<(u32, &[Word]), &hae_kernel::Integer> {
    heap.large(node).map_or_else(|| Ok((heap.tag(node), heap.fields(node))), Err)
}

#[cfg(test)]
mod tests {
    use super::super::heap::tests::nest;
    use super::*;

    #[test]
    fn equal_trees_become_one_word_and_cost_their_size_once() {
        let (heap, mut interned) = (&mut Heap::new(0), Interned::default());
        let mut trees = [50_000, 50_000, 49_999].map(|depth| nest(heap, depth, 2));
        assert!(interned.intern(heap, &mut trees[0], 1000) > 1000 && interned.words().count() == 0);
        let mut copy = heap.share(trees[1]);
        for tree in &mut trees {
            assert!(interned.intern(heap, tree, usize::MAX) < 50 * 50_000);
        }
        assert!(trees[0] == trees[1] && heap.fields(trees[0]) == [trees[2]; 2]);
        assert_eq!(interned.intern(heap, &mut trees[0], 0), 0);
        assert_eq!(interned.intern(heap, &mut copy, 100), 24);

        [trees[0], trees[1], copy].into_iter().for_each(|tree| heap.release(tree));
        interned.sweep(heap);
        assert_eq!(interned.words().count(), 49_999);
        assert!(heap.is_consistent(interned.words().chain([trees[2]])));
    }
}
