//! System T′, and the extraction of realizers from derivations.
//!
//! A [`Program`] holds typed, hash-consed terms. [`Program::extract`] decorates a theorem's derivation with a realizer
//! in the program's [`Monad`], and [`driver`] wraps that in a term which does a whole run.

mod canonical;
mod claim;
mod decoration;
pub mod driver;
mod error;
mod event;
mod instance;
mod monad;
mod system;

pub use claim::{Claim, ClaimData};
pub use decoration::Decorated;
pub use error::ExtractError;
pub use event::{Event, OpenFormula, Place, Signal};
pub use instance::{Instance, InstanceData};
pub use monad::{Merge, Monad};
pub use system::{Arm, Binder, Constant, Counterexamples, Node, Program, Term, Type, TypeError, TypeNode, Variable};
