//! Internal to `hae`: native code for the routines that turn out hot.
//!
//! It works on the interpreter's own heap and stack, and calls nothing. Whatever is rare or slow, from a large number to
//! a guess, it leaves to the interpreter: it writes its registers back, and returns the address of that instruction. So
//! limits, deep recursion and resuming need nothing of it, and both count the same steps.

mod entry;
#[cfg_attr(not(all(feature = "cranelift", any(target_arch = "x86_64", target_arch = "aarch64"))), path = "absent.rs")]
mod region;
mod tiers;

pub use entry::{Entry, Position};
pub use region::IS_AVAILABLE;
pub use tiers::{Policy, Tiers};
