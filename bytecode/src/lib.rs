//! Internal to `hae`: the register machine's instructions and memory layout, and the compiler to them. The interpreter
//! and the native code both follow what is laid down here, so either can go on where the other stops.

mod code;
mod compile;
mod flow;
mod instruction;
pub mod layout;

pub use code::{Code, Memoised, Request, RequestKind, Routine};
pub use compile::{CompileError, compile};
pub use flow::Access;
pub use instruction::{Address, Instruction, Register, Source, Span};
pub use layout::{Header, Return, Word};
