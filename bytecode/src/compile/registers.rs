//! Linear-scan allocation of one function's registers.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use hae_optimise::Variable;
use hashbrown::HashMap;

use super::lifetimes::{Lifetimes, Time};
use crate::Register;

/// Of the arms around a place, only so many are known not to lead to those after them.
const MOST_ARMS: usize = 32;

/// A variable that may be a node, whose value is in its register.
#[derive(Clone)]
pub struct Watched {
    pub variable: Variable,
    pub register: Register,
    /// Once it has been matched, a place for each field, with its name if it has yet to be taken out.
    pub fields: Vec<Option<Variable>>,
}

/// A node that the instruction at `open` has opened, with no jump since.
pub struct Spare {
    pub register: Register,
    pub size: usize,
    pub open: usize,
}

#[derive(Default)]
pub struct Registers {
    pub now: Time,
    /// The registers of these are not handed out, even when their variables have died.
    pub watched: Vec<Watched>,
    pub spares: Vec<Spare>,
    lifetimes: Lifetimes,
    /// For each arm around the present place, the times after which and up to which its path does not come.
    skipped: Vec<(Time, Time)>,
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
    pub fn new(lifetimes: Lifetimes) -> Self {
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
        self.lifetimes.of[&variable].uses
    }

    /// Whether a path from here may use it again. A register is kept for longer: up to the last use in the text.
    pub fn is_live(&self, variable: Variable) -> bool {
        self.is_live_after(variable, self.now)
    }

    pub fn is_live_after(&self, variable: Variable, time: Time) -> bool {
        let lifetime = &self.lifetimes.of[&variable];
        let pass = |next, &(from, to)| if from < next && next <= to { lifetime.next_mention(to) } else { Some(next) };
        let arms = || self.skipped.iter().rev().take(MOST_ARMS);
        lifetime.next_mention(time).and_then(|next| arms().try_fold(next, pass)).is_some()
    }

    /// Of the one that starts now.
    pub fn end_of_choice(&self) -> Time {
        self.lifetimes.ends[&self.now]
    }

    pub fn enter_arm(&mut self) {
        self.now += 1;
        let sequel = self.lifetimes.sequels.get(&self.now);
        self.skipped.push(sequel.map_or((0, 0), |(end, choice)| (*end, self.lifetimes.ends[choice])));
    }

    pub fn leave_arm(&mut self) {
        self.skipped.pop();
    }

    pub fn wish(&mut self, variable: Variable, register: Register) {
        self.wishes.insert(variable, register);
    }

    /// Takes a free register, until [`Self::release`].
    pub fn reserve(&mut self, wanted: Option<Variable>) -> Register {
        let wish = wanted.and_then(|variable| self.wishes.get(&variable)).filter(|wish| !self.busy.contains(*wish));
        let register = wish.copied().filter(|&wish| !self.is_held(wish)).unwrap_or_else(|| self.unused(|_| false));
        self.occupy(register);
        register
    }

    /// The first register that is free and not excluded. It stays free.
    pub fn unused(&self, is_excluded: impl Fn(Register) -> bool) -> Register {
        self.free.iter().copied().find(|&it| !self.is_held(it) && !is_excluded(it)).unwrap_or(self.size)
    }

    fn is_held(&self, register: Register) -> bool {
        self.watched.iter().any(|it| it.register == register) || self.spares.iter().any(|it| it.register == register)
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
        self.expiries.push(Reverse((self.lifetimes.of[&variable].death(), register)));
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

    pub fn occupy(&mut self, register: Register) {
        self.widen(register + 1);
        self.free.remove(&register);
        self.busy.insert(register);
    }
}
