//! Benchmarks of the kernel and the engine.
