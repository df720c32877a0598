//! Where the machine's registers are at a place in the native code, how paths meet, and how the interpreter takes over.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hae_bytecode::layout::root;
use hae_bytecode::{Address, Register, Source, Word};

use super::Translator;
use super::builder::bytes;
use crate::entry::Registers;
use crate::region::survey::each;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Constant(Word),
    /// Known to be no reference, so it needs neither a test nor counting.
    Small(Value),
    Unknown(Value),
}

#[derive(Clone)]
pub struct State {
    /// By register. Those beyond are empty.
    slots: Vec<Slot>,
    /// The address of the first register on the stack.
    pub frame: Value,
    pub fuel: Value,
    /// Hands over at this instruction, or at an earlier one if nothing has been stored since.
    pub exit: Option<Block>,
}

impl Slot {
    pub const EMPTY: Slot = Slot::Constant(Word::EMPTY);
}

impl State {
    pub fn new(frame: Value, fuel: Value) -> Self {
        State { slots: Vec::new(), frame, fuel, exit: None }
    }

    /// From the parameters of a block: the frame, the fuel, and the first registers.
    pub fn of(parameters: &[Value]) -> Self {
        let slots = parameters[2..].iter().copied().map(Slot::Unknown).collect();
        State { slots, ..State::new(parameters[0], parameters[1]) }
    }

    pub fn get(&self, register: Register) -> Slot {
        self.slots.get(register as usize).copied().unwrap_or(Slot::EMPTY)
    }

    pub fn replace(&mut self, register: Register, slot: Slot) -> Slot {
        self.slots.resize(self.slots.len().max(register as usize + 1), Slot::EMPTY);
        std::mem::replace(&mut self.slots[register as usize], slot)
    }

    /// Notes that a value is no reference, in every register that has it.
    pub fn learn(&mut self, value: Value, known: Slot) {
        self.slots.iter_mut().filter(|slot| **slot == Slot::Unknown(value)).for_each(|slot| *slot = known);
    }
}

impl Translator<'_> {
    pub fn value(&mut self, register: Register) -> Value {
        self.value_of(self.state.get(register))
    }

    pub fn value_of(&mut self, slot: Slot) -> Value {
        match slot {
            Slot::Constant(word) => self.constant(word),
            Slot::Small(value) | Slot::Unknown(value) => value,
        }
    }

    /// What it gives is owned.
    pub fn fetch(&mut self, source: Source) -> Slot {
        let slot = match source {
            Source::Take(register) => return self.state.replace(register, Slot::EMPTY),
            Source::Copy(register) => self.state.get(register),
            Source::Constant(index) => match self.constants[index as usize] {
                word if word.is_small() => Slot::Constant(word),
                word => Slot::Unknown(self.constant(word)),
            },
            Source::Hole => Slot::EMPTY,
        };
        if let Slot::Unknown(word) = slot {
            self.share(word);
        }
        slot
    }

    pub fn set(&mut self, register: Register, slot: Slot) {
        if let Slot::Unknown(old) = self.state.replace(register, slot) {
            self.release(old);
        }
    }

    pub fn release_all_but(&mut self, live: Registers) {
        let dead = (0..self.state.slots.len() as Register).filter(|register| live >> register & 1 == 0);
        dead.for_each(|register| self.set(register, Slot::EMPTY));
    }

    /// Moves these registers to the stack.
    pub fn spill(&mut self, registers: Registers) {
        for register in each(registers) {
            let slot = self.state.replace(register, Slot::EMPTY);
            let value = self.value_of(slot);
            self.store(self.state.frame, bytes(register), value);
        }
    }

    /// Moves them back.
    pub fn reload(&mut self, registers: Registers) {
        for register in each(registers) {
            let (value, empty) = (self.load(self.state.frame, bytes(register)), self.constant(Word::EMPTY));
            self.store(self.state.frame, bytes(register), empty);
            self.state.replace(register, Slot::Unknown(value));
        }
    }

    pub fn continue_in(&mut self, block: Block, state: State) {
        self.enter(block);
        self.state = state;
    }

    /// Leaves the block at hand unfinished, to go on with a later instruction.
    pub fn arrive(&mut self, address: Address) {
        let block = self.cursor.current_block().expect("a block is being written");
        self.arrivals.entry(address).or_default().push((block, self.state.clone()));
    }

    pub fn branch_unless(&mut self, holds: Value, target: Address) {
        let (yes, no) = (self.block(), self.block());
        self.cursor.ins().brif(holds, yes, &[], no, &[]);
        self.arrivals.entry(target).or_default().push((no, self.state.clone()));
        self.enter(yes);
    }

    /// Jumps to a block that takes the frame, the fuel and these registers.
    pub fn pass_to(&mut self, block: Block, registers: &[Register]) {
        let mut values = vec![self.state.frame, self.state.fuel];
        values.extend(registers.iter().map(|&register| self.value(register)));
        self.jump(block, &values);
    }

    /// Joins the paths that lead to an instruction, and says whether there are any. Those of a loop's later turns are
    /// still to come, so nothing is known at its start.
    pub fn gather(&mut self, address: Address, starts_loop: bool) -> bool {
        let (live, mut paths) = (self.survey.live(address), Vec::new());
        self.address = address;
        for (block, state) in self.arrivals.remove(&address).unwrap_or_default() {
            self.continue_in(block, state);
            self.release_all_but(live);
            paths.extend(self.cursor.current_block().map(|block| (block, self.state.clone())));
        }
        if paths.len() <= 1 && !starts_loop {
            return !paths.is_empty();
        }

        let slots = |register: Register| paths.iter().map(move |(_, state)| state.get(register));
        let differs = |&register: &Register| starts_loop || slots(register).any(|it| it != self.state.get(register));
        let (passed, mut joined): (Vec<_>, _) = (each(live).filter(differs).collect(), self.state.clone());
        let join = self.block_of(2 + passed.len());
        let parameters = self.enter(join);
        (joined.frame, joined.fuel, joined.exit) = (parameters[0], parameters[1], None);
        for (&register, &value) in passed.iter().zip(&parameters[2..]) {
            let is_small = !starts_loop && slots(register).all(|slot| !matches!(slot, Slot::Unknown(_)));
            joined.replace(register, if is_small { Slot::Small(value) } else { Slot::Unknown(value) });
        }
        for (block, state) in paths {
            self.continue_in(block, state);
            self.pass_to(join, &passed);
        }
        self.loops.extend(starts_loop.then_some((address, join)));
        self.continue_in(join, joined);
        true
    }

    /// The block that hands over to the interpreter. The instruction at hand must have changed nothing yet.
    fn exit(&mut self) -> Block {
        let (here, state) = (self.cursor.current_block().expect("a block is being written"), self.state.clone());
        let exit = state.exit.unwrap_or_else(|| {
            let exit = self.cold_block();
            self.enter(exit);
            let counter = self.cursor.ins().iconst(I32, i64::from(self.address));
            self.hand_over(self.survey.live(self.address), counter);
            exit
        });
        self.continue_in(here, State { exit: Some(exit), ..state });
        exit
    }

    pub fn hand_over(&mut self, registers: Registers, counter: Value) {
        self.spill(registers);
        self.store_root(root::FRAME, self.state.frame);
        self.store_root(root::FUEL, self.state.fuel);
        self.cursor.ins().return_(&[counter]);
    }

    pub fn leave(&mut self) {
        let exit = self.exit();
        self.jump(exit, &[]);
    }

    pub fn leave_if(&mut self, holds: Value) {
        let (exit, next) = (self.exit(), self.block());
        self.cursor.ins().brif(holds, exit, &[], next, &[]);
        self.enter(next);
    }

    pub fn leave_unless(&mut self, holds: Value) {
        let (exit, next) = (self.exit(), self.block());
        self.cursor.ins().brif(holds, next, &[], exit, &[]);
        self.enter(next);
    }
}
