//! Internal to hae: the tactics, which search for derivations.
