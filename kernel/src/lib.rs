//! The trusted kernel of hae: a checker of derivations in HA + EM1.
