//! The instructions of the register machine.
//!
//! A function's arguments arrive in its first registers, and its results leave in them. A callee's registers start just
//! above the last one that its caller still needs, so neither arguments nor results are copied between frames. A
//! register owns its value, and releases it when it is written again.

use std::ops::Range;

use hae_kernel::Operator;

pub type Register = u32;
/// An index into the instructions, or before linking a label.
pub type Address = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Copy(Register),
    /// The last use of a value, which saves counting a reference.
    Take(Register),
    Constant(u32),
    /// A field that is filled later.
    Hole,
}

/// A part of one of the code's tables.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub first: u32,
    pub count: u32,
}

/// `size` is how many registers may hold a reference by then. Those that the instruction has no use for are emptied.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Instruction {
    Small { to: Register, value: i32 },
    /// Sets a tag, and goes where the test that awaits it would.
    Decide { to: Register, value: i32, target: Address },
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

    /// Builds a node, in the place that an `Open` has left in `spare` if there is one.
    Construct { to: Register, tag: u32, fields: Span, spare: Option<Register> },
    /// The same, with an address for its tag.
    Closure { to: Register, target: Address, fields: Span, spare: Option<Register> },
    Field { to: Register, from: Register, index: u32 },
    /// Takes a node out of its register and hands out its fields. With `keeps`, leaves a spare place of its size in that
    /// register: its own, if nothing else refers to it.
    Open { from: Register, fields: Span, keeps: bool },
    /// Moves a value into the hole of the unfinished result in `chain`, and notes in the next register that this field of
    /// the value is the next hole. That register is empty while `chain` itself is the hole.
    Link { chain: Register, from: Register, hole: u32 },

    Jump { target: Address },
    UnlessLess { left: Register, right: Register, target: Address },
    UnlessLessOrEqual { left: Register, right: Register, target: Address },
    UnlessEqual { left: Register, right: Register, target: Address },
    /// It also tests for a variant that has no fields.
    UnlessEqualSmall { left: Register, right: i32, target: Address },
    UnlessNode { value: Register, target: Address },
    /// Skips as many of the `count` jumps that follow as the value's tag.
    Switch { value: Register, count: u32 },
    /// Adds one to the index, and jumps if it is still below the limit.
    Next { index: Register, limit: Register, target: Address },

    /// The callee's registers start after `kept` and the return. `dead` has a bit for each one below that to empty.
    Call { target: Address, arity: u32, results: u32, kept: u32, dead: u32, size: u32 },
    /// The closure is the last argument.
    Apply { arity: u32, results: u32, kept: u32, dead: u32, size: u32 },
    TailCall { target: Address, arity: u32, size: u32 },
    TailApply { arity: u32, size: u32 },
    Return { count: u32, size: u32 },

    /// Jumps if the table does not care for this call. Puts the results in place of the arguments if it has them. Otherwise
    /// notes the time just above the arguments, and skips an instruction.
    Recall { table: u32, target: Address },
    /// Hands the table its arguments, the time, and the results that lie above a return after those.
    Remember { table: u32 },
    /// Notes how far the walk has come.
    Progress { index: Register, count: Register },
    /// Hands over to the engine, with an index into the code's requests.
    Request { index: u32 },
    Unreachable,
    Halt,
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Closure { target, .. }
            | Self::Decide { target, .. }
            | Self::Jump { target }
            | Self::UnlessLess { target, .. }
            | Self::UnlessLessOrEqual { target, .. }
            | Self::UnlessEqual { target, .. }
            | Self::UnlessEqualSmall { target, .. }
            | Self::UnlessNode { target, .. }
            | Self::Next { target, .. }
            | Self::Call { target, .. }
            | Self::TailCall { target, .. }
            | Self::Recall { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Source {
    #[inline]
    pub fn register(self) -> Option<Register> {
        match self {
            Self::Copy(register) | Self::Take(register) => Some(register),
            Self::Constant(_) | Self::Hole => None,
        }
    }
}

impl Span {
    /// Puts the items at the end of the table, and gives their span.
    pub(crate) fn append<T>(table: &mut Vec<T>, items: Vec<T>) -> Span {
        let span = Span { first: table.len() as u32, count: items.len() as u32 };
        table.extend(items);
        span
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.first as usize..self.first as usize + self.count as usize
    }
}
