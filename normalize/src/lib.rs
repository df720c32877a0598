//! Internal to hae: finds witnesses by reducing derivations.
