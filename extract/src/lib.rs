//! System T′, and the extraction of realizers from derivations.
//!
//! A [`Program`] holds typed, hash-consed terms. [`Program::extract`] decorates a theorem's derivation with a realizer
//! in the program's [`Monad`], and [`driver`] wraps that in a term which does a whole run.

mod claim;
mod decoration;
pub mod driver;
mod error;
mod system;

pub use error::ExtractError;
pub use system::{
    Arm, Binder, Claim, ClaimData, Constant, Decorated, Event, Instance, InstanceData, Merge, Monad, Node, OpenFormula,
    Place, Program, Signal, Term, Type, TypeError, TypeNode, Variable,
};
