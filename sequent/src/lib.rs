//! Internal to `hae`: walks and rebuilds the kernel's derivations and expressions. Nothing here is trusted.
//!
//! A derivation holds few formulas, since most steps take theirs from the goal. [`Sequent`] works them out for a
//! client that needs them. One that needs only the shape of a derivation has [`children`].

pub mod build;
mod children;
pub mod constructors;
mod context;
mod formula;
mod hypotheses;
mod replace;
mod rules;
mod sequent;

pub use children::{Child, Children, children, children_mut, states_conclusion};
pub use context::Context;
pub use formula::{bound_sort, exposed, holds_below, is_atom, open, parameters_of, sides, variables_in};
pub use replace::{abstracted, motive, replace, replace_in_derivation, replace_variables};
pub use rules::Premise;
pub use sequent::Sequent;
