//! Internal to `hae`: Herbrand disjunctions. Nothing here is trusted.
//!
//! A derivation is run on symbols, in continuation-passing style. The run writes a second derivation as it goes: each test
//! that it cannot decide is a proof by cases there, and the continuation is called in both. So `em` needs no rule. It
//! answers with a guess, and where a test refutes that, it calls its own continuation again.

mod derivations;
mod error;
mod machine;
mod shape;
mod terms;
mod tree;

pub use error::Error;
pub use machine::{Disjunction, Instance, Options, disjunction};
