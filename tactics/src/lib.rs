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
mod finite;
mod first_order;
mod further;
mod induct;
mod leaf;
mod linear;
mod matching;
mod narrow;
mod nonlinear;
mod polynomial;
mod presburger;
mod problem;
mod prune;
mod relations;
mod ring;
mod sequent;
mod simp;
mod tactic;
mod tauto;
mod thorough;
mod write;

use budget::Budget;
pub use cases::decide;
pub use congruence::{Rewriting, implication};
pub use further::does_not_follow;
pub use induct::{Recursions, induct};
pub use leaf::model;
pub use narrow::{Index, Likeness};
pub use problem::{DEFAULT_BUDGET, Failure, Problem};
pub use relations::{by_rules, by_rules_alone};
use tactic::Sight;
pub use tactic::Tactic;
pub use thorough::{Lemma, auto_thoroughly, simp_thoroughly};

/// A tactic that can share its budget with other searches.
macro_rules! budgeted {
    ($search:path, $sight:path, $further:expr) => {
        Tactic {
            search: |problem| $search(problem, &Budget::of(problem)),
            within: Some($search),
            sight: $sight,
            last: $further,
        }
    };
}

/// Every tactic, by name.
pub const TACTICS: &[(&str, Tactic)] = &[
    ("ring", Tactic::plain(ring::ring, Sight::Nothing)),
    ("arith", budgeted!(arith::arith, Sight::Decidable, Some(further::arith))),
    ("nlarith", budgeted!(arith::nlarith, Sight::Decidable, Some(further::nlarith))),
    ("simp", budgeted!(simp::simp, Sight::Everything, Some(further::arith))),
    ("tauto", Tactic::plain(tauto::tauto, Sight::Everything)),
    ("auto", budgeted!(auto::auto, Sight::Everything, Some(further::nlarith))),
    ("induct", Tactic::plain(|it| induct(it, &induct::NoRecursions { unfolds_guarded: true }), Sight::Everything)),
];
