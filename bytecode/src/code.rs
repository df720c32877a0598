//! A compiled program.

use std::ops::Range;

use hae_extract::{Claim, Signal};
use hae_kernel::{Integer, Parameter, Sort};
use hae_optimise::Guard;

use crate::{Address, Instruction, Register, Source};

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// In the order of their addresses.
    pub routines: Vec<Routine>,
    pub constants: Vec<Integer>,
    /// The fields of the nodes that instructions build.
    pub sources: Vec<Source>,
    /// Where the fields go of the nodes that instructions open. One that is not wanted goes nowhere.
    pub destinations: Vec<Option<Register>>,
    pub requests: Vec<Request>,
    pub memoised: Vec<Memoised>,
    /// No routine uses more registers.
    pub widest_frame: usize,
}

/// The code of a function or of a closure.
pub struct Routine {
    pub addresses: Range<Address>,
    /// A closure counts itself as its last.
    pub parameters: u32,
    pub registers: u32,
    pub is_closure: bool,
}

/// A function that has a table of results.
#[derive(Clone, Copy)]
pub struct Memoised {
    pub arity: usize,
    pub results: usize,
    /// Whether its results can rest on a guess.
    pub may_guess: bool,
}

/// Something that involves the world outside the machine.
pub struct Request {
    pub kind: RequestKind,
    /// They stay in their registers.
    pub operands: Vec<(Source, Sort)>,
    pub to: Option<Register>,
    /// How many registers may hold a reference by then.
    pub size: u32,
}

pub enum RequestKind {
    Host(Parameter),
    Consult(Claim),
    Raise(Claim),
    Signal(Signal),
    Abort(Signal),
    Guessed,
    Guard(Guard),
}

impl Memoised {
    pub fn registers(self) -> (Register, Register) {
        (self.arity as Register, self.results as Register)
    }
}

impl Code {
    /// The stack has room above its base for the running frame and a callee's, so only a call need check it.
    #[inline]
    pub fn headroom(&self) -> usize {
        2 * self.widest_frame + 1
    }
}
