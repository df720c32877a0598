//! The machine's values: an unboxed small integer, or a counted reference.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use dashu_int::ops::BitTest;
use hae_kernel::Integer;
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// Types are gone by now. A variant or a closure is a tag with fields, and is `Small(tag)` if it has none.
#[derive(Clone)]
pub enum Word {
    Small(i64),
    /// A number that does not fit in `Small`.
    Big(Rc<Big>),
    Node(Rc<Node>),
}

pub struct Big(Integer);

pub struct Node {
    /// The variant, or the address of a closure's code.
    pub tag: u32,
    /// Zero until it is asked for.
    hash: Cell<u32>,
    pub fields: Fields,
}

pub type Fields = SmallVec<[Word; 2]>;

/// The size of a node with its two counts. Fields beyond the second are not counted.
const NODE_BYTES: usize = size_of::<Node>() + 2 * size_of::<usize>();

thread_local! {
    static HEAP_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// Roughly what the nodes and large numbers of this thread take.
pub fn heap_bytes() -> usize {
    HEAP_BYTES.get()
}

impl Word {
    pub const EMPTY: Word = Word::Small(0);

    pub fn number(number: Integer) -> Word {
        i64::try_from(&number).map_or_else(
            |_| {
                let big = Big(number);
                HEAP_BYTES.set(HEAP_BYTES.get() + big.bytes());
                Word::Big(Rc::new(big))
            },
            Word::Small,
        )
    }

    #[inline]
    pub fn node(tag: u32, fields: Fields) -> Word {
        if fields.is_empty() {
            return Word::Small(tag.into());
        }
        HEAP_BYTES.set(HEAP_BYTES.get() + NODE_BYTES);
        Word::Node(Rc::new(Node { tag, hash: Cell::new(0), fields }))
    }

    #[inline(always)]
    pub fn tag(&self) -> u32 {
        match self {
            Word::Small(tag) => *tag as u32,
            Word::Node(node) => node.tag,
            Word::Big(_) => u32::MAX,
        }
    }

    #[inline(always)]
    pub fn fields(&self) -> &[Word] {
        if let Word::Node(node) = self { &node.fields } else { &[] }
    }

    /// Lends a number as a big integer, without copying its digits.
    pub fn with_integer<T>(&self, then: impl FnOnce(&Integer) -> T) -> T {
        match self {
            Word::Big(big) => then(&big.0),
            Word::Small(small) => then(&Integer::from(*small)),
            Word::Node(_) => then(&Integer::ZERO),
        }
    }

    /// Leaves the register empty.
    #[inline(always)]
    pub fn take(&mut self) -> Word {
        std::mem::replace(self, Word::EMPTY)
    }

    /// Assignment, with no call to drop the old value in the usual case that it is small.
    #[inline(always)]
    pub fn set(&mut self, new: Word) {
        match std::mem::replace(self, new) {
            Word::Small(_) => {}
            Word::Big(big) => drop(big),
            Word::Node(node) => drop(node),
        }
    }

    /// What it holds, not counting what its fields point to.
    pub fn own_bytes(&self) -> usize {
        size_of::<Word>()
            + match self {
                Word::Small(_) => 0,
                Word::Big(big) => big.bytes(),
                Word::Node(_) => NODE_BYTES,
            }
    }
}

/// Dead nodes of two fields, kept for the next that are built. A function that takes a list apart and builds another
/// then neither frees nor allocates.
#[derive(Default)]
pub struct Spares(Vec<Rc<Node>>);

impl Spares {
    const MOST: usize = 1 << 16;

    /// Empties a register.
    #[inline(always)]
    pub fn clear(&mut self, register: &mut Word) {
        if !matches!(register, Word::Small(_))
            && let Word::Node(mut node) = register.take()
            && let Some(unique) = Rc::get_mut(&mut node)
            && let [first, second] = &mut unique.fields[..]
            && self.0.len() < Self::MOST
        {
            first.set(Word::EMPTY);
            second.set(Word::EMPTY);
            self.0.push(node);
        }
    }

    #[inline(always)]
    pub fn pair(&mut self, tag: u32, first: Word, second: Word) -> Word {
        if let Some(mut node) = self.0.pop()
            && let Some(spare) = Rc::get_mut(&mut node)
            && let [left, right] = &mut spare.fields[..]
        {
            left.set(first);
            right.set(second);
            (spare.tag, spare.hash) = (tag, Cell::new(0));
            return Word::Node(node);
        }
        Word::node(tag, Fields::from_buf([first, second]))
    }
}

impl Big {
    fn bytes(&self) -> usize {
        self.0.bit_len() / 8 + NODE_BYTES
    }
}

impl Node {
    fn cached_hash(&self) -> u32 {
        let mut waiting = if self.hash.get() == 0 { vec![self] } else { Vec::new() };
        while let Some(&node) = waiting.last() {
            let before = waiting.len();
            waiting.extend(node.fields.iter().filter_map(|field| match field {
                Word::Node(child) if child.hash.get() == 0 => Some(&**child),
                _ => None,
            }));
            if waiting.len() == before {
                let hash = FxBuildHasher.hash_one((node.tag, &node.fields[..]));
                node.hash.set(((hash ^ hash >> 32) as u32).max(1));
                waiting.pop();
            }
        }
        self.hash.get()
    }
}

/// Structural, on closures too: two with the same code and the same captured values are the same function.
impl PartialEq for Word {
    fn eq(&self, other: &Word) -> bool {
        let mut waiting = SmallVec::<[_; 8]>::from_slice(&[(self, other)]);
        // Shared parts are compared once, or a tree with much sharing would take exponential time.
        let mut compared = HashSet::new();
        while let Some(pair) = waiting.pop() {
            match pair {
                (Word::Small(left), Word::Small(right)) if left == right => {}
                (Word::Big(left), Word::Big(right)) if left.0 == right.0 => {}
                (Word::Node(left), Word::Node(right)) if left.tag == right.tag => {
                    let is_shared = Rc::strong_count(left) > 1 && Rc::strong_count(right) > 1;
                    if !Rc::ptr_eq(left, right)
                        && (!is_shared || compared.insert((Rc::as_ptr(left), Rc::as_ptr(right))))
                    {
                        waiting.extend(left.fields.iter().zip(&right.fields).rev());
                    }
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Word {}

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Word::Small(small) => small.hash(state),
            Word::Big(big) => big.0.hash(state),
            Word::Node(node) => node.cached_hash().hash(state),
        }
    }
}

impl Drop for Big {
    fn drop(&mut self) {
        HEAP_BYTES.set(HEAP_BYTES.get() - self.bytes());
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        HEAP_BYTES.set(HEAP_BYTES.get() - NODE_BYTES);
        if self
            .fields
            .iter()
            .any(|field| matches!(field, Word::Node(child) if Rc::strong_count(child) <= self.fields.len()))
        {
            self.drop_descendants();
        }
    }
}

impl Node {
    /// Frees a tree of any depth in a loop. Each node is emptied before it is dropped.
    fn drop_descendants(&mut self) {
        let mut orphans = SmallVec::<[Rc<Node>; 4]>::new();
        let empty = |node: &mut Node, orphans: &mut SmallVec<_>| {
            for field in &mut node.fields {
                if let Word::Node(child) = field.take()
                    && Rc::strong_count(&child) == 1
                {
                    orphans.push(child);
                }
            }
        };
        empty(self, &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            if let Some(node) = Rc::get_mut(&mut orphan) {
                empty(node, &mut orphans);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nest(depth: usize, width: usize) -> Word {
        (0..depth).fold(Word::EMPTY, |inner, _| Word::node(1, vec![inner; width].into()))
    }

    #[test]
    fn deep_and_shared_trees_are_compared_hashed_and_freed() {
        let hasher = FxBuildHasher;
        for width in 1..4 {
            let (one, other) = (nest(100_000, width), nest(100_000, width));
            assert!(one == other && one != nest(99_999, width));
            assert_eq!(hasher.hash_one(&one), hasher.hash_one(&other));
        }
        assert_eq!(heap_bytes(), 0);
    }

    #[test]
    fn regular_trees_have_distinct_hashes() {
        let pair = |left, right| Word::node(1, vec![left, right].into());
        for stride in [1, 1 << 16, 1 << 40] {
            let number = |index: i64| Word::Small(index % 20 * stride);
            let list = |index| pair(number(index), pair(number(index / 20), pair(number(index / 400), Word::EMPTY)));
            let hashes: HashSet<_> = (0..8000).map(|index| FxBuildHasher.hash_one(list(index))).collect();
            assert!(hashes.len() > 7990, "{} hashes at a stride of {stride}", hashes.len());
        }
    }
}
