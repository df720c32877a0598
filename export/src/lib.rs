//! Internal to hae: proofs and certificates for Coq, and LaTeX.

pub mod coq;
pub mod latex;
