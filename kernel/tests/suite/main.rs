//! The kernel through its own API, with no elaborator that could hide a fault.

mod arithmetic;
mod classical;
mod computation;
mod definitions;
mod expressions;
mod faults;
mod large_numbers;
mod laws;
mod lexicographic;
mod limits;
mod notes;
mod numbers;
mod rules;
mod world;
