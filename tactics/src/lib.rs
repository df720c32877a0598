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
mod narrow;
mod polynomial;
mod problem;
mod prune;
mod ring;
mod sequent;
mod simp;
mod tauto;

pub use narrow::{Index, Likeness};
use problem::Sight;
pub use problem::{DEFAULT_BUDGET, Failure, Problem, Tactic};

/// Every tactic, by name.
pub const TACTICS: &[(&str, Tactic)] = &[
    ("ring", Tactic { search: ring::ring, sight: Sight::Nothing }),
    ("arith", Tactic { search: arith::arith, sight: Sight::Decidable }),
    ("nlarith", Tactic { search: arith::nlarith, sight: Sight::Decidable }),
    ("simp", Tactic { search: simp::simp, sight: Sight::Everything }),
    ("tauto", Tactic { search: tauto::tauto, sight: Sight::Everything }),
    ("auto", Tactic { search: auto::auto, sight: Sight::Everything }),
];
