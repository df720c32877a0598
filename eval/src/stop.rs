//! Why a run ends without an answer.

use hae_extract::Signal;

use crate::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The driver gave up, for the reason that the signal's event gives, at these values.
    Signalled(Signal, Vec<Value>),
    /// A parameter has no value at some arguments, as when a table lacks a row.
    Parameter(String),
    Limit(Limit),
    Interrupted,
    /// An invariant of the extraction or of an engine is broken.
    Bug(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Backtracks,
    Bits,
    Memory,
}
