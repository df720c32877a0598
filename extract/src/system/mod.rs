//! System T′: the simply typed λ-calculus with products, sums and recursors, over the sorts and terms of the logic.

mod build;
mod check;
mod interner;
mod print;
mod program;
mod reduce;
mod term;
mod types;
mod unfold;

pub use check::TypeError;
pub use program::Program;
pub use reduce::Counterexamples;
pub use term::{Arm, Binder, Constant, Node, Term, Variable};
pub use types::{Type, TypeNode};
