//! Derivations as graphs that are rewritten in place.
//!
//! A kernel derivation numbers its variables by position, so moving a part of it means renumbering that part. Here each
//! binder has a name of its own, so a part means the same wherever it stands and can be shared. A reduction overwrites
//! its redex, and so reduces every use of it at once.

mod build;
mod conclusion;
mod load;
mod proof;
mod read_back;
mod substitution;
mod symbol;

pub(crate) use load::Library;
pub(crate) use proof::{Inference, Kind, Place, Premise, Progress, Proof};
pub(crate) use read_back::{Sharing, read_back};
pub(crate) use substitution::Value;
pub(crate) use symbol::{Identity, Symbol, assumed_at, is_assumed};
