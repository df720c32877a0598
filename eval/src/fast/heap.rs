//! The machine's heap: one vector of words, with a free list for each size of node.
//!
//! A list gives back first what it got last, so a new node mostly takes the place of one that has just died.

use dashu_int::ops::BitTest;
use hae_bytecode::layout::{WORD_BYTES, root};
use hae_bytecode::{Header, Word};
use hae_kernel::Integer;
use hashbrown::{HashMap, HashSet};

/// A free list is filled with at most so many nodes at a time, and fewer while the heap is small.
const MOST_STOCK: usize = 1024;

pub struct Heap {
    pub cells: Vec<Word>,
    /// The large numbers, and the places among them that are not in use.
    numbers: Vec<Integer>,
    vacant: Vec<usize>,
    digit_bytes: usize,
    /// The free nodes that are too wide for a list, by size.
    wide: HashMap<usize, Vec<Word>>,
    root_size: usize,
}

impl Heap {
    /// With this many tables of results, all listening.
    pub fn new(tables: usize) -> Self {
        let mut cells = vec![Word::EMPTY; root::listening(0)];
        cells.resize(root::listening(tables), Word::of(1));
        let (numbers, vacant, wide) = Default::default();
        Heap { root_size: cells.len(), cells, numbers, vacant, digit_bytes: 0, wide }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.numbers[..]) + self.digit_bytes
    }

    /// What a node takes, without what its fields refer to.
    pub fn own_bytes(&self, node: Word) -> usize {
        (1 + self.size(node)) * WORD_BYTES + self.large(node).map_or(0, |it| size_of::<Integer>() + it.bit_len() / 8)
    }

    #[inline(always)]
    pub fn header(&self, node: Word) -> Header {
        Header(self.cells[node.place()].0)
    }

    #[inline(always)]
    pub fn tag(&self, word: Word) -> u32 {
        word.as_small().map_or_else(|| self.header(word).tag(), |tag| tag as u32)
    }

    #[inline(always)]
    fn size(&self, node: Word) -> usize {
        match self.header(node).size() {
            Header::WIDE => self.cells[node.place() - 1].0 as usize,
            size => size,
        }
    }

    /// The one field of a large number is small.
    #[inline(always)]
    pub fn fields(&self, word: Word) -> &[Word] {
        if word.is_small() { &[] } else { &self.cells[word.place() + 1..][..self.size(word)] }
    }

    /// One more reference to it.
    #[inline(always)]
    pub fn share(&mut self, word: Word) -> Word {
        if !word.is_small() {
            self.cells[word.place()].0 += Header::ONE_REFERENCE;
        }
        word
    }

    #[inline(always)]
    pub fn release(&mut self, word: Word) {
        if !word.is_small() && self.let_go(word) {
            self.free_the_dying();
        }
    }

    /// Writes an owned word over another.
    #[inline(always)]
    pub fn assign(&mut self, place: &mut Word, word: Word) {
        self.release(std::mem::replace(place, word));
    }

    /// Empties the registers that have a bit in the set.
    #[inline(always)]
    pub fn clear_each(&mut self, registers: &mut [Word], mut set: u64) {
        while set != 0 {
            self.assign(&mut registers[set.trailing_zeros() as usize], Word::EMPTY);
            set &= set - 1;
        }
    }

    /// Says whether that was the last reference, in which case the node joins the dying.
    #[inline(always)]
    fn let_go(&mut self, node: Word) -> bool {
        let is_last = self.header(node).is_unique();
        if is_last {
            self.cells[node.place()].0 |= self.cells[root::DYING].0;
            self.cells[root::DYING] = Word((node.place() as i64) << Header::COUNT_SHIFT);
        } else {
            self.cells[node.place()].0 -= Header::ONE_REFERENCE;
        }
        is_last
    }

    /// Frees trees of any depth in a loop, and gives the number of nodes.
    #[inline(never)]
    pub fn free_the_dying(&mut self) -> usize {
        let mut count = 0;
        while let place @ 1.. = Header(self.cells[root::DYING].0).count() {
            let node = Word::reference(place);
            let (header, size) = (self.header(node), self.size(node));
            self.cells[root::DYING] = Word(header.0 & -Header::ONE_REFERENCE);
            if header.tag() == Header::NUMBER {
                let index = self.index_of_number(node);
                self.digit_bytes -= digit_bytes(&std::mem::take(&mut self.numbers[index]));
                self.vacant.push(index);
            }
            for position in place + 1..=place + size {
                let field = self.cells[position];
                _ = !field.is_small() && self.let_go(field);
            }
            self.recycle(node, size);
            count += 1;
        }
        count
    }

    /// Frees a node whose fields are no longer its own.
    #[inline(always)]
    pub fn recycle(&mut self, node: Word, size: usize) {
        if size < Header::WIDE {
            self.cells[node.place()] = std::mem::replace(&mut self.cells[root::free(size)], node);
        } else {
            self.wide.entry(size).or_default().push(node);
        }
    }

    /// The place for a node with at least one field. Its header and its fields are still to be written.
    #[inline(always)]
    pub fn allocate(&mut self, size: usize) -> Word {
        if size >= Header::WIDE {
            return self.allocate_wide(size);
        } else if self.cells[root::free(size)] == Word::EMPTY {
            self.stock(size);
        }
        let node = self.cells[root::free(size)];
        self.cells[root::free(size)] = self.cells[node.place()];
        node
    }

    /// Fills a free list well, so that native code need not come back soon.
    #[cold]
    pub fn stock(&mut self, size: usize) {
        let count = (self.cells.len() / 64).clamp(4, MOST_STOCK);
        if self.free_the_dying() < count / 2 || self.cells[root::free(size)] == Word::EMPTY {
            let start = self.cells.len();
            lengthen(&mut self.cells, start + count * (1 + size));
            (0..count).rev().for_each(|index| self.recycle(Word::reference(start + index * (1 + size)), size));
        }
    }

    #[cold]
    fn allocate_wide(&mut self, size: usize) -> Word {
        self.free_the_dying();
        self.wide.get_mut(&size).and_then(Vec::pop).unwrap_or_else(|| {
            self.cells.push(Word(size as i64));
            let node = Word::reference(self.cells.len());
            lengthen(&mut self.cells, node.place() + 1 + size);
            node
        })
    }

    /// It takes the fields.
    #[inline(always)]
    pub fn node(&mut self, tag: u32, fields: &[Word]) -> Word {
        if fields.is_empty() {
            return Word::of(tag);
        }
        let node = self.allocate(fields.len());
        self.cells[node.place()] = Word(Header::new(tag, fields.len()).0);
        self.cells[node.place() + 1..][..fields.len()].copy_from_slice(fields);
        node
    }

    pub fn number(&mut self, number: Integer) -> Word {
        i64::try_from(&number).ok().and_then(Word::small).unwrap_or_else(|| self.keep(number))
    }

    #[inline(always)]
    pub fn two_words(&mut self, number: i128) -> Word {
        i64::try_from(number).ok().and_then(Word::small).unwrap_or_else(|| self.keep(number.into()))
    }

    #[inline(always)]
    fn keep(&mut self, number: Integer) -> Word {
        self.digit_bytes += digit_bytes(&number);
        let index = self.vacant.pop().unwrap_or(self.numbers.len());
        match self.numbers.get_mut(index) {
            Some(place) => *place = number,
            None => self.numbers.push(number),
        }
        self.node(Header::NUMBER, &[Word::of(index as i64)])
    }

    fn index_of_number(&self, node: Word) -> usize {
        (self.cells[node.place() + 1].0 >> 1) as usize
    }

    /// The number, if the word is one that is not small.
    #[inline]
    pub fn large(&self, word: Word) -> Option<&Integer> {
        let is_large = !word.is_small() && self.header(word).tag() == Header::NUMBER;
        is_large.then(|| &self.numbers[self.index_of_number(word)])
    }

    /// Lends a number as a big integer, without copying its digits.
    #[inline]
    pub fn with_integer<T>(&self, word: Word, then: impl FnOnce(&Integer) -> T) -> T {
        match self.large(word) {
            Some(large) => then(large),
            None => then(&Integer::from(word.0 >> 1)),
        }
    }

    /// Structural, on closures too: two with the same code and the same captured values are the same function.
    pub fn are_equal(&self, left: Word, right: Word) -> bool {
        // Shared parts are compared once, or a tree with much sharing would take exponential time.
        let (mut waiting, mut compared) = (smallvec::SmallVec::<[_; 8]>::from_slice(&[(left, right)]), HashSet::new());
        while let Some((left, right)) = waiting.pop() {
            if left == right {
                continue;
            } else if left.is_small() || right.is_small() {
                return false;
            }
            let (one, other) = (self.header(left), self.header(right));
            if one.tag() != other.tag() || one.is_interned() && other.is_interned() {
                return false;
            } else if one.tag() == Header::NUMBER {
                if self.large(left) != self.large(right) {
                    return false;
                }
            } else if one.is_unique() && other.is_unique() || compared.insert((left, right)) {
                waiting.extend(self.fields(left).iter().copied().zip(self.fields(right).iter().copied()).rev());
            }
        }
        true
    }

    /// Whether each node counts just the references that it has from the roots and from other nodes, and every other
    /// place is free, once.
    pub fn is_consistent(&mut self, roots: impl Iterator<Item = Word>) -> bool {
        self.free_the_dying();
        let (mut waiting, mut counts) = (Vec::from_iter(roots), HashMap::<Word, usize>::new());
        let cells_of = |size: usize| 1 + size + usize::from(size >= Header::WIDE);
        let mut accounted = self.root_size;
        while let Some(word) = waiting.pop() {
            if !word.is_small() && *counts.entry(word).and_modify(|count| *count += 1).or_default() == 0 {
                accounted += cells_of(self.size(word));
                waiting.extend(self.fields(word));
            }
        }
        for size in 1..Header::WIDE {
            let mut node = self.cells[root::free(size)];
            while node != Word::EMPTY && accounted <= self.cells.len() {
                (accounted, node) = (accounted + cells_of(size), self.cells[node.place()]);
            }
        }
        accounted += self.wide.iter().map(|(&size, nodes)| cells_of(size) * nodes.len()).sum::<usize>();
        accounted == self.cells.len() && counts.iter().all(|(&node, &count)| self.header(node).count() == count)
    }
}

/// Moving a vector touches fresh pages, and room that is not used costs none. So it grows fourfold, except where that
/// much room would weigh on the limit on memory.
pub fn lengthen(words: &mut Vec<Word>, length: usize) {
    if length > words.capacity() && length < 1 << 21 {
        words.reserve(4 * length - words.len());
    }
    words.resize(length, Word::EMPTY);
}

fn digit_bytes(number: &Integer) -> usize {
    size_of_val(number.as_sign_words().1)
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn nest(heap: &mut Heap, depth: usize, width: usize) -> Word {
        (0..depth).fold(Word::EMPTY, |inner, _| {
            (1..width).for_each(|_| _ = heap.share(inner));
            heap.node(1, &vec![inner; width])
        })
    }

    #[test]
    fn deep_shared_and_wide_trees_are_compared_and_freed() {
        let heap = &mut Heap::new(0);
        for (depth, width) in [(100_000, 1), (20_000, 2), (1000, 14), (1000, 15), (100, 100)] {
            let trees = [depth, depth, depth - 1].map(|depth| nest(heap, depth, width));
            assert!(heap.are_equal(trees[0], trees[1]) && !heap.are_equal(trees[0], trees[2]));
            assert!(heap.is_consistent(trees.into_iter()));
            trees.into_iter().for_each(|tree| heap.release(tree));
            assert!(heap.is_consistent(std::iter::empty()));
        }
    }

    #[test]
    fn trees_that_are_shared_at_alternate_levels_are_compared_quickly() {
        let heap = &mut Heap::new(0);
        let [one, other] = [true, false].map(|shares_above| {
            (0..200).fold(Word::EMPTY, |inner, _| {
                let first = heap.node(1, &[inner]);
                let shared = heap.share(if shares_above { first } else { inner });
                let second = if shares_above { shared } else { heap.node(1, &[shared]) };
                heap.node(2, &[first, second])
            })
        });
        assert!(heap.are_equal(one, other));
    }

    #[test]
    fn the_audit_finds_a_leak_and_a_missing_count() {
        let heap = &mut Heap::new(0);
        let tree = nest(heap, 3, 2);
        assert!(heap.is_consistent([tree].into_iter()));
        assert!(!heap.is_consistent(std::iter::empty()) && !heap.is_consistent([tree, tree].into_iter()));
    }

    #[test]
    fn freed_places_are_used_again() {
        let heap = &mut Heap::new(0);
        let mut sizes = (0..3).map(|_| {
            let words = [nest(heap, 1000, 2), nest(heap, 10, 20), heap.number(Integer::ONE << 999)];
            words.into_iter().for_each(|word| heap.release(word));
            heap.bytes()
        });
        assert_eq!(sizes.next(), sizes.last());
    }
}
