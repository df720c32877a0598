//! How values, the heap and the stack are laid out. All three are made of words.
//!
//! Types are gone by now. A variant or a closure is a tag with fields: a node, or just its tag if it has none. A node is
//! a header followed by its fields, and a number too large for a word is a node too. Every reference is counted.
//!
//! The stack holds the registers of each waiting caller, a [`Return`], and then those of its callee. Each word in it
//! owns what it refers to, and there is no reference above the running function's registers.

use crate::Address;

/// A number of 63 bits followed by a zero bit, or the offset of a node in the heap, in bytes, plus one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word(pub i64);

pub const WORD_BYTES: usize = size_of::<Word>();

impl Word {
    pub const EMPTY: Word = Word(0);

    #[inline(always)]
    pub fn small(number: i64) -> Option<Word> {
        number.checked_add(number).map(Word)
    }

    /// For a tag, a count or the like, which is known to fit.
    #[inline(always)]
    pub fn of(number: impl Into<i64>) -> Word {
        Word(number.into() << 1)
    }

    #[inline(always)]
    pub fn reference(place: usize) -> Word {
        Word((place as i64) << 3 | 1)
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(self.0 >> 1)
    }

    /// Where in the heap its node is.
    #[inline(always)]
    pub fn place(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// The same place, as a word that passes for a number and so owns nothing.
    #[inline(always)]
    pub fn disguised(self) -> Word {
        Word(self.0 - 1)
    }
}

/// From the lowest bits up: 4 for the number of fields, 1 that marks an interned node, 24 for the tag, and 35 for the
/// number of references besides the first. In a dying node, those last give the place of the next one instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub i64);

impl Header {
    /// As a size, it says that the true one is in the word before the header.
    pub const WIDE: usize = 15;
    pub const INTERNED: i64 = 1 << 4;
    pub const TAG_SHIFT: i64 = 5;
    /// A node with this tag has one field: the index of its number in a table beside the heap.
    pub const NUMBER: u32 = (1 << 24) - 1;
    pub const COUNT_SHIFT: i64 = 29;
    pub const ONE_REFERENCE: i64 = 1 << Self::COUNT_SHIFT;

    #[inline(always)]
    pub fn new(tag: u32, size: usize) -> Header {
        Header(i64::from(tag) << Self::TAG_SHIFT | size.min(Self::WIDE) as i64)
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.0 as usize & Self::WIDE
    }

    #[inline(always)]
    pub fn tag(self) -> u32 {
        (self.0 >> Self::TAG_SHIFT) as u32 & Self::NUMBER
    }

    #[inline(always)]
    pub fn is_interned(self) -> bool {
        self.0 & Self::INTERNED != 0
    }

    #[inline(always)]
    pub fn is_unique(self) -> bool {
        self.0 < Self::ONE_REFERENCE
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        (self.0 >> Self::COUNT_SHIFT) as usize
    }
}

/// The first words of the heap, which belong to no node.
pub mod root {
    use super::Header;

    /// The list of nodes that nothing refers to, whose fields are still to be released, as the count of a header.
    pub const DYING: usize = 0;
    /// The instance that the walk is at, and then how many there are.
    pub const WALK: usize = Header::WIDE;
    /// What native code hands over and gets: the last address at which a frame may start, the address of the running
    /// frame, and the steps left before the next poll.
    pub const STACK_LIMIT: usize = WALK + 2;
    pub const FRAME: usize = STACK_LIMIT + 1;
    pub const FUEL: usize = FRAME + 1;

    /// A reference to the first free node with this many fields, or else empty. Its header refers to the next.
    #[inline(always)]
    pub const fn free(size: usize) -> usize {
        size
    }

    /// Empty unless this table of results wants to see the next call of its function.
    #[inline(always)]
    pub const fn listening(table: usize) -> usize {
        FUEL + 1 + table
    }
}

/// Where a callee goes back to.
#[derive(Clone, Copy)]
pub struct Return {
    pub resume: Address,
    /// How many registers its caller has below it.
    pub kept: u32,
}

impl Return {
    /// Native code leaves a return that bears this mark to the interpreter.
    pub const INTERPRETED: i64 = 2;

    #[inline(always)]
    pub fn word(self) -> Word {
        Word(i64::from(self.kept) << 32 | i64::from(self.resume) << 2)
    }

    #[inline(always)]
    pub fn of(word: Word) -> Return {
        Return { resume: word.0 as u32 >> 2, kept: (word.0 >> 32) as u32 }
    }
}
