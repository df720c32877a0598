//! What a tactic is.

use hae_kernel::Derivation;

use crate::budget::Budget;
use crate::{Failure, Problem};

pub struct Tactic {
    /// Its derivation is to be *checked* against the goal.
    pub search: fn(&Problem) -> Result<Derivation, Failure>,
    /// The same search under a given budget, if it gains from [taking cases](Tactic::by_cases).
    pub(crate) within: Option<Search>,
    pub(crate) sight: Sight,
    /// What it tries [when all else has failed](Tactic::further).
    pub(crate) last: Option<Search>,
}

impl Tactic {
    /// A tactic that has one search, and nothing to fall back on.
    pub(crate) const fn plain(search: fn(&Problem) -> Result<Derivation, Failure>, sight: Sight) -> Self {
        Tactic { search, within: None, sight, last: None }
    }
}

pub(crate) type Search = fn(&Problem, &Budget) -> Result<Derivation, Failure>;

/// Which hypotheses a tactic looks at.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sight {
    Nothing,
    /// The decidable conjuncts.
    Decidable,
    Everything,
}
