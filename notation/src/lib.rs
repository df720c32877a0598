//! Internal to hae: writes the kernel's formulas and derivations out.
