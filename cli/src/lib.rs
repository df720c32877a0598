//! A proof checker for HA + EM1 that turns proofs into programs and runs them.
