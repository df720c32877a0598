//! Internal to `hae`: tests formulas on values. Nothing here is trusted, and every run gives the same result.
//!
//! A [`Machine`] evaluates open formulas quickly, on [`Values`] that it shares. A goal is taken apart into [`Claim`]s,
//! and [`refute`] looks for values that falsify one, shrinks them, and has the kernel evaluate the result again.
//! A [`Sampler`] gives quick verdicts, with no values, on the many conjectures of a search.

mod claim;
mod functions;
mod generate;
mod machine;
mod naming;
mod samples;
mod search;
mod values;

pub use claim::{Claim, Premise, definitions, levels_in};
pub use functions::simple_functions;
pub use machine::{Machine, Truth, World};
pub use naming::at_numbers;
pub use samples::{Sampler, Verdict};
pub use search::{Counterexample, refute};
pub use values::{Fields, Value, Values};
