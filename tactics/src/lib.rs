//! Internal to `hae`: the tactics, which search for derivations. None is trusted, and none uses EM1.

mod arith;
mod auto;
mod budget;
mod build;
mod clause;
mod compute;
mod finish;
mod linear;
mod matching;
mod polynomial;
mod problem;
mod prune;
mod ring;
mod sequent;
mod simp;
mod tauto;

use hae_kernel::Derivation;

pub use problem::{DEFAULT_BUDGET, Failure, Problem};

/// A tactic. Its derivation is to be *checked* against the goal.
pub type Tactic = fn(&Problem) -> Result<Derivation, Failure>;

/// Every tactic, by name.
pub const TACTICS: &[(&str, Tactic)] = &[
    ("ring", ring::ring),
    ("arith", arith::arith),
    ("nlarith", arith::nlarith),
    ("simp", simp::simp),
    ("tauto", tauto::tauto),
    ("auto", auto::auto),
];
