//! Internal to hae: Coq certificates, LaTeX and reports.

pub mod coq;
pub mod latex;
pub mod report;
