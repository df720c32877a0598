//! Internal to hae: the standard library, embedded as text.
