//! Internal to hae: Coq certificates, LaTeX and reports.
