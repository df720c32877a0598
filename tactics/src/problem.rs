//! What a tactic is given, and how it fails.

use hae_kernel::{Binder, Formula, Limit, Limits, Name};
use hae_notation::Printer;

/// The sequent that a tactic is to derive.
pub struct Problem<'a> {
    /// The variables in scope, by level.
    pub variables: &'a [Binder],
    /// The hypotheses in scope, by level. The facts listed with the tactic come last.
    pub hypotheses: &'a [(Name, Formula)],
    /// How many of the last hypotheses are listed facts.
    pub listed: usize,
    pub goal: &'a Formula,
    /// Prints expressions over `variables`, in the user's names.
    pub printer: &'a Printer<'a>,
    /// The limits on computation.
    pub limits: Limits,
    /// How many steps the search may take.
    pub budget: u64,
    /// Whether the derivation may use the excluded middle: `Rule::ExcludedMiddle` holding any `A \/ ~A`.
    pub classical: bool,
}

/// The default of [`Problem::budget`]. Each tactic weighs its steps so that spending it all takes a few seconds.
pub const DEFAULT_BUDGET: u64 = 100_000_000;

/// Why a tactic gave no derivation.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The goal is false or beyond the tactic. `details` shows the counterexample, the normal forms, or what was tried.
    Unproved { message: String, details: String },
    /// The budget ran out, which says nothing on the goal.
    Budget,
    /// A limit on computation was reached.
    Limit(Limit),
}

impl Failure {
    /// The failure of a search whose report nobody reads.
    pub(crate) fn silent() -> Self {
        Failure::Unproved { message: String::new(), details: String::new() }
    }
}
