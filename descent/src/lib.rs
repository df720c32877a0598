//! Internal to `hae`: why a recursive function terminates, and the theorems that follow. Nothing here is trusted.
//!
//! [`Calls`] finds each recursive call with the conditions around it. A [`Prover`] infers a measure, or takes a given
//! one, and has the kernel check a lemma for each call. From those a [`Theory`] derives the function's equation without
//! its guards, and the induction that follows its recursion.

mod attempt;
mod calls;
mod candidates;
mod cases;
mod counterexample;
mod equation;
mod induction;
mod inference;
mod lemma;
mod marks;
mod prover;
mod structural;
mod theory;

pub use calls::{Calls, TooLarge};
pub use cases::{MOST_CASES, resolved};
pub use induction::{NoInduction, Principle};
pub use inference::NoMeasure;
pub use lemma::Descent;
pub use marks::{marked, unmarked};
pub use prover::{Method, Prover, Unproved};
pub use structural::without_rebuilding;
pub use theory::{Theory, prove_again};
