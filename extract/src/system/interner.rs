//! An append-only set whose members have stable numbers and addresses.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};

use elsa::FrozenVec;
use hashbrown::{DefaultHashBuilder, HashTable};

pub(crate) struct Interner<T> {
    members: FrozenVec<Box<T>>,
    numbers: RefCell<HashTable<(u64, u32)>>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { members: FrozenVec::new(), numbers: RefCell::default(), hasher: DefaultHashBuilder::default() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub fn intern(&self, member: T) -> u32 {
        let hash = self.hasher.hash_one(&member);
        let mut numbers = self.numbers.borrow_mut();
        if let Some(&(_, number)) = numbers.find(hash, |&(_, number)| *self.get(number) == member) {
            return number;
        }
        let number = self.len();
        self.members.push(Box::new(member));
        numbers.insert_unique(hash, (hash, number), |&(hash, _)| hash);
        number
    }

    pub fn get(&self, number: u32) -> &T {
        &self.members[number as usize]
    }

    pub fn len(&self) -> u32 {
        u32::try_from(self.members.len()).expect("memory runs out long before handles do")
    }
}
