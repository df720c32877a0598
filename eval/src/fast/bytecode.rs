//! The instructions of the register machine.
//!
//! A function's arguments arrive in its first registers, and its results leave in them. A callee's registers start just
//! above the last one that its caller still needs, so neither arguments nor results are copied between frames.

use hae_extract::{Claim, Signal};
use hae_kernel::{Operator, Sort};
use hae_optimise::Guard;

use super::word::Word;
use crate::HostFunction;

pub type Register = u32;
/// An index into [`Code::instructions`], or before linking a label.
pub type Address = u32;

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub constants: Vec<Word>,
    /// The fields of the nodes that instructions build.
    pub sources: Vec<Source>,
    pub requests: Vec<Request>,
    /// For each table of remembered results, whether they can rest on a guess.
    pub tables: Vec<bool>,
    /// No function uses more registers.
    pub widest_frame: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Copy(Register),
    /// The last use of a value, which saves counting a reference.
    Take(Register),
    Constant(u32),
}

/// `size` is how many registers the function may have written by then.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Instruction {
    Small { to: Register, value: i32 },
    Constant { to: Register, index: u32 },
    Copy { to: Register, from: Register },
    Move { to: Register, from: Register },
    /// Two moves in turn, as when arguments are passed.
    Moves { to: Register, from: Register, then_to: Register, then_from: Register },

    Add { to: Register, left: Register, right: Register },
    AddSmall { to: Register, left: Register, right: i32 },
    Subtract { to: Register, left: Register, right: Register },
    Monus { to: Register, left: Register, right: Register },
    MonusSmall { to: Register, left: Register, right: i32 },
    Multiply { to: Register, left: Register, right: Register },
    Divide { quotient: Register, remainder: Register, left: Register, right: Register },
    /// The rarer operators, as the kernel computes them. A unary one ignores `right`.
    Operate { operator: Operator, to: Register, left: Register, right: Register },

    /// Builds a variant from `count` sources.
    Construct { to: Register, tag: u32, first: u32, count: u32 },
    Closure { to: Register, target: Address, first: u32, count: u32 },
    Field { to: Register, from: Register, index: u32 },
    /// The first two fields at once.
    Fields { first: Register, second: Register, from: Register },

    Jump { target: Address },
    UnlessLess { left: Register, right: Register, target: Address },
    UnlessLessOrEqual { left: Register, right: Register, target: Address },
    UnlessEqual { left: Register, right: Register, target: Address },
    UnlessEqualSmall { left: Register, right: i32, target: Address },
    UnlessTag { value: Register, tag: u32, target: Address },
    /// Skips as many instructions as the value's tag. They are jumps.
    Switch { value: Register },
    /// Adds one to the index, and jumps if it is still below the limit.
    Next { index: Register, limit: Register, target: Address },

    /// The callee's registers start at `kept`. `dead` has a bit for each one below that to empty.
    Call { target: Address, kept: u32, dead: u32 },
    /// The closure follows the arguments, and is replaced by what it captured.
    Apply { arity: u32, kept: u32, dead: u32 },
    TailCall { target: Address, arity: u32, size: u32 },
    TailApply { arity: u32, size: u32 },
    Return { count: u32, size: u32 },

    /// If the table has results for the arguments, puts them just above those, and jumps.
    Recall { table: u32, arity: u32, target: Address },
    /// Stores the `count` results that lie just above the arguments.
    Remember { table: u32, arity: u32, count: u32 },
    /// Notes how far the walk has come.
    Progress { index: Register, count: Register },
    /// Hands over to the engine, with an index into [`Code::requests`].
    Request { index: u32 },
    Unreachable,
    Halt,
}

/// Something that involves the world outside the machine.
pub struct Request {
    pub kind: RequestKind,
    pub operands: Vec<(Source, Sort)>,
    pub to: Register,
    pub size: u32,
}

pub enum RequestKind {
    Host(HostFunction),
    Consult(Claim),
    Raise(Claim),
    Signal(Signal),
    Abort(Signal),
    Guessed,
    Guard(Guard),
}

impl Code {
    /// The stack has room above its base for the running frame and a callee's, so only a call need check it.
    pub fn headroom(&self) -> usize {
        2 * self.widest_frame
    }
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Closure { target, .. }
            | Self::Jump { target }
            | Self::UnlessLess { target, .. }
            | Self::UnlessLessOrEqual { target, .. }
            | Self::UnlessEqual { target, .. }
            | Self::UnlessEqualSmall { target, .. }
            | Self::UnlessTag { target, .. }
            | Self::Next { target, .. }
            | Self::Call { target, .. }
            | Self::TailCall { target, .. }
            | Self::Recall { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Source {
    pub fn register(self) -> Option<Register> {
        match self {
            Self::Copy(register) | Self::Take(register) => Some(register),
            Self::Constant(_) => None,
        }
    }

    #[inline(always)]
    pub fn fetch(self, registers: &mut [Word], constants: &[Word]) -> Word {
        match self {
            Self::Copy(register) => registers[register as usize].clone(),
            Self::Take(register) => registers[register as usize].take(),
            Self::Constant(index) => constants[index as usize].clone(),
        }
    }
}
