//! Internal to `hae`: the tactics, which search for derivations. None is trusted, and only in a classical theorem
//! does any use the excluded middle.

mod arith;
mod auto;
mod budget;
mod build;
mod cases;
mod clause;
mod compute;
mod congruence;
mod finish;
mod induct;
mod leaf;
mod linear;
mod matching;
mod narrow;
mod polynomial;
mod problem;
mod prune;
mod relations;
mod ring;
mod sequent;
mod simp;
mod tactic;
mod tauto;

use budget::Budget;
pub use cases::decide;
pub use congruence::{Rewriting, implication};
pub use induct::{Recursions, induct};
pub use leaf::model;
pub use narrow::{Index, Likeness};
pub use problem::{DEFAULT_BUDGET, Failure, Problem};
pub use relations::{by_rules, by_rules_alone};
use tactic::Sight;
pub use tactic::Tactic;

/// A tactic that can share its budget with other searches.
macro_rules! budgeted {
    ($search:path, $sight:path) => {
        Tactic { search: |problem| $search(problem, &Budget::of(problem)), within: Some($search), sight: $sight }
    };
}

/// Every tactic, by name.
pub const TACTICS: &[(&str, Tactic)] = &[
    ("ring", Tactic { search: ring::ring, within: None, sight: Sight::Nothing }),
    ("arith", budgeted!(arith::arith, Sight::Decidable)),
    ("nlarith", budgeted!(arith::nlarith, Sight::Decidable)),
    ("simp", budgeted!(simp::simp, Sight::Everything)),
    ("tauto", Tactic { search: tauto::tauto, within: None, sight: Sight::Everything }),
    ("auto", budgeted!(auto::auto, Sight::Everything)),
    ("induct", Tactic { search: |it| induct(it, &induct::NoRecursions), within: None, sight: Sight::Everything }),
];
