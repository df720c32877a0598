//! Stands in for the compiler where there is none.

use hae_bytecode::{Code, Word};

use crate::entry::{Entry, Position};

/// Whether this build can make native code.
pub const IS_AVAILABLE: bool = false;

pub enum Region {}

impl Region {
    pub fn compile(_: &Code, _: &[Word], _: &[usize]) -> Option<(Region, Vec<Entry>)> {
        None
    }

    pub fn run(&self, _: usize, _: &mut [Word], _: &mut [Word], _: Position) -> Position {
        match *self {}
    }
}
