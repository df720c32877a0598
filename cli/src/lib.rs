//! Checks proofs in HA + EM1, and runs them as programs.

#[doc(hidden)]
pub mod disk;
