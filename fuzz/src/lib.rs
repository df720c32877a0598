//! Internal to hae: generates derivations, and tests every stage on them.
