//! Internal to `hae`: walks and rebuilds the kernel's derivations and expressions. Nothing here is trusted.

mod children;
mod replace;

pub use children::{Child, Children, children, children_mut, states_conclusion};
pub use replace::{abstracted, replace, replace_variables};
