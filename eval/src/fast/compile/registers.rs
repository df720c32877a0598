//! Linear-scan allocation of one function's registers.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use hae_optimise::Variable;
use hashbrown::HashMap;

use super::lifetimes::{Lifetime, Time};
use crate::fast::bytecode::Register;

#[derive(Default)]
pub struct Registers {
    pub now: Time,
    lifetimes: HashMap<Variable, Lifetime>,
    homes: HashMap<Variable, Register>,
    /// Where a variable is going, so that it may be put there at once.
    wishes: HashMap<Variable, Register>,
    busy: BTreeSet<Register>,
    /// Those below `size` that are not busy.
    free: BTreeSet<Register>,
    expiries: BinaryHeap<Reverse<(Time, Register)>>,
    size: u32,
}

impl Registers {
    pub fn new(lifetimes: HashMap<Variable, Lifetime>) -> Self {
        Self { lifetimes, ..Self::default() }
    }

    /// How many registers have been handed out so far.
    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn widen(&mut self, size: u32) {
        self.free.extend(self.size..size);
        self.size = self.size.max(size);
    }

    pub fn home(&self, variable: Variable) -> Register {
        self.homes[&variable]
    }

    pub fn uses(&self, variable: Variable) -> usize {
        self.lifetimes[&variable].uses
    }

    pub fn dies_now(&self, variable: Variable) -> bool {
        self.lifetimes[&variable].death <= self.now
    }

    pub fn wish(&mut self, variable: Variable, register: Register) {
        self.wishes.insert(variable, register);
    }

    /// Takes a free register, until [`Self::release`].
    pub fn reserve(&mut self, wanted: Option<Variable>) -> Register {
        let wish = wanted.and_then(|variable| self.wishes.get(&variable)).filter(|wish| !self.busy.contains(*wish));
        let register = wish.or(self.free.first()).copied().unwrap_or(self.size);
        self.occupy(register);
        register
    }

    pub fn release(&mut self, register: Register) {
        self.busy.remove(&register);
        self.free.insert(register);
    }

    /// A register for the present statement only.
    pub fn temporary(&mut self) -> Register {
        let register = self.reserve(None);
        self.expiries.push(Reverse((self.now, register)));
        register
    }

    pub fn allocate(&mut self, variable: Variable) -> Register {
        let register = self.reserve(Some(variable));
        self.assign(variable, register);
        register
    }

    pub fn assign(&mut self, variable: Variable, register: Register) {
        self.occupy(register);
        self.homes.insert(variable, register);
        self.expiries.push(Reverse((self.lifetimes[&variable].death, register)));
    }

    /// Frees the registers whose variables have no later use.
    pub fn expire(&mut self) {
        while let Some(&Reverse((death, register))) = self.expiries.peek()
            && death <= self.now
        {
            self.expiries.pop();
            self.release(register);
        }
    }

    /// Where a callee's registers can start, and a bit for each free register below that, among the first 32.
    pub fn kept_and_dead(&self) -> (u32, u32) {
        let kept = self.busy.last().map_or(0, |last| last + 1);
        (kept, self.free.range(..kept.min(u32::BITS)).map(|register| 1 << register).sum())
    }

    fn occupy(&mut self, register: Register) {
        self.widen(register + 1);
        self.free.remove(&register);
        self.busy.insert(register);
    }
}
