//! Classical theorems: what is accepted, their translation, and their runs.

mod checking;
mod library;
mod running;
mod translating;

const PIGEONHOLE: &str = "tests/cases/classical/accept/pigeonhole.hae";
const LOGIC: &str = "tests/cases/classical/accept/logic.hae";
