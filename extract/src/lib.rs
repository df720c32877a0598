//! Internal to hae: System T', the extraction of realizers, and the optimiser.
