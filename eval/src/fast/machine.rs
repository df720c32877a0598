//! The state of the machine, and the loop in which the interpreter and native code take turns.

use hae_bytecode::layout::root;
use hae_bytecode::{Address, Code, Header, Word};
use hae_native::{Policy, Position, Tiers};

use super::guesses::Guesses;
use super::heap::{Heap, lengthen};
use super::interned::Interned;
use super::memo::Memo;
use super::stack::Stack;
use crate::{Control, Limit, Stop};

/// A step is a call or a turn of a loop. After at most this many, the machine looks at its limits.
const STEPS_BETWEEN_POLLS: i64 = 4096;
/// A larger heap is not audited.
const MOST_AUDITED_CELLS: usize = 1 << 17;

pub struct Machine {
    pub heap: Heap,
    pub stack: Stack,
    pub constants: Vec<Word>,
    pub interned: Interned,
    pub memo: Memo,
    pub guesses: Guesses,
    pub tiers: Tiers,
    /// The next instruction.
    pub counter: Address,
    /// The steps of the run at the next poll, and those left before it.
    pub due: i64,
    pub fuel: i64,
    reported: i64,
}

/// Why the machine hands over.
pub enum Pause {
    Halted,
    Request(usize),
    Unreachable,
}

impl Machine {
    pub fn new(code: &Code, policy: Policy) -> Self {
        let (mut heap, mut interned) = (Heap::new(code.memoised.len()), Interned::default());
        let mut constants: Vec<_> = code.constants.iter().map(|number| heap.number(number.clone())).collect();
        // Native code has their words in it, so those must not change later.
        constants.iter_mut().for_each(|constant| _ = interned.intern(&mut heap, constant, usize::MAX));
        if policy == Policy::AtOnce {
            // Or the interpreter would build the first node of each size.
            (1..Header::WIDE).for_each(|size| heap.stock(size));
        }
        let (memo, tiers) = (Memo::new(&code.memoised), Tiers::new(code, &constants, policy));
        let (stack, guesses) = Default::default();
        let (counter, due, fuel, reported) = (0, STEPS_BETWEEN_POLLS, STEPS_BETWEEN_POLLS, 0);
        Self { heap, stack, constants, interned, memo, guesses, tiers, counter, due, fuel, reported }
    }

    pub fn run(&mut self, code: &Code, control: &Control) -> Result<Pause, Stop> {
        let bits = usize::try_from(control.limits.max_bits).unwrap_or(usize::MAX);
        self.make_room(code);
        loop {
            if let Some(pause) = self.interpret(code, bits)? {
                return Ok(pause);
            } else if self.fuel <= 0 {
                self.poll(code, control)?;
            }
            self.make_room(code);
            self.run_natively();
        }
    }

    fn make_room(&mut self, code: &Code) {
        let needed = self.stack.base + code.headroom();
        if self.stack.words.len() < needed {
            lengthen(&mut self.stack.words, needed + needed.min(4096));
        }
    }

    fn run_natively(&mut self) {
        let Some(entry) = self.tiers.entry(self.counter) else { return };
        self.heap.clear_each(self.stack.registers(), entry.litter);
        let from = Position { counter: self.counter, base: self.stack.base, fuel: self.fuel };
        let reached = self.tiers.run(&mut self.heap.cells, &mut self.stack.words, from);
        (self.counter, self.stack.base, self.fuel) = (reached.counter, reached.base, reached.fuel);
    }

    /// Reports the steps taken, and stops at the limit on them or at an interrupt.
    pub fn report(&mut self, control: &Control) -> Result<(), Stop> {
        let steps = self.due - self.fuel;
        control.spend((steps - std::mem::replace(&mut self.reported, steps)) as u64)
    }

    /// Reports, tidies up, and stops at the limit on memory.
    pub fn poll(&mut self, code: &Code, control: &Control) -> Result<(), Stop> {
        self.report(control)?;
        // The tables take their samples after polls. At even intervals, those of a regular recursion might never repeat.
        self.fuel = STEPS_BETWEEN_POLLS - (scrambled(self.reported) % 1024) as i64;
        self.due = self.reported + self.fuel;
        control.show_walk([0, 1].map(|part| (self.heap.cells[root::WALK + part].0 >> 1).cast_unsigned()));
        self.heap.free_the_dying();
        self.interned.sweep(&mut self.heap);
        self.memo.wake(&mut self.heap);
        self.tiers.review(code, &self.constants, self.reported as u64);
        let tables = self.interned.bytes() + self.memo.bytes() + self.guesses.bytes();
        let held = self.heap.bytes() + self.stack.bytes() + tables;
        if held as u64 > control.limits.max_memory { Err(Stop::Limit(Limit::Memory)) } else { Ok(()) }
    }

    /// Checks the counts of references, if that is asked for. `others` are held outside the machine.
    pub fn audit(&mut self, control: &Control, others: impl Iterator<Item = Word>) -> Result<(), Stop> {
        if !(control.audits || cfg!(debug_assertions)) || self.heap.cells.len() > MOST_AUDITED_CELLS {
            return Ok(());
        }
        let Stack { words, trail, base } = &self.stack;
        let own = words.iter().chain(&trail.words).chain(&self.constants).copied();
        let roots = own.chain(self.interned.words()).chain(self.memo.words()).chain(others);
        let is_sound = *base == 0 && self.heap.is_consistent(roots);
        if is_sound { Ok(()) } else { Err(Stop::Bug("the machine has miscounted its references")) }
    }
}

/// The same on every platform, as the steps are.
fn scrambled(number: i64) -> u64 {
    (0..2).fold(number as u64, |bits, _| bits.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29))
}
