//! The kernel through its own API, with no elaborator that could hide a fault.

mod arithmetic;
mod computation;
mod definitions;
mod expressions;
mod faults;
mod large_numbers;
mod laws;
mod limits;
mod numbers;
mod rules;
mod world;
