//! System T′: the simply typed λ-calculus with products, sums and recursors, over the sorts and terms of the logic.

mod build;
mod canonical;
mod check;
mod event;
mod interner;
mod monad;
mod print;
mod program;
mod record;
mod referents;
mod term;
mod types;
mod unfold;

pub(crate) use canonical::range_of;
pub use check::TypeError;
pub use event::{Event, OpenFormula, Place};
pub use program::{Merge, Monad, Program};
pub use record::Decorated;
pub(crate) use record::{Entry, Record};
pub use referents::{ClaimData, InstanceData};
pub(crate) use term::renumber;
pub use term::{Arm, Binder, Claim, Constant, Instance, Node, Signal, Term, Type, TypeNode, Variable};
