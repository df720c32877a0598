//! Internal to hae: turns source text into derivations for the kernel.
