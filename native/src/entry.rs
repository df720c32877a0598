//! Where the interpreter and native code hand over to each other.

use hae_bytecode::Address;

/// A set of registers, with a bit for each.
pub type Registers = u64;

/// An instruction at which native code can take over: one that a call, a return or a turn of a loop leads to.
#[derive(Clone, Copy)]
pub struct Entry {
    pub address: Address,
    /// The registers that are dead there but may hold a reference. Native code expects that they do not.
    pub litter: Registers,
}

#[derive(Clone, Copy)]
pub struct Position {
    /// The next instruction.
    pub counter: Address,
    /// Where the running frame's registers start.
    pub base: usize,
    /// How many steps are left before the next poll.
    pub fuel: i64,
}
