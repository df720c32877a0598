//! What an engine is given, and what it must do.

use hae_extract::{Program, Term};

use crate::{Control, Fact, Journal, Knowledge, Parameters, Stop};

#[derive(Clone, Copy)]
pub struct Job<'p> {
    pub program: &'p Program,
    /// The driver of the run, a closed term of type `T Unit`.
    pub term: Term,
    pub parameters: &'p Parameters,
    /// Forbids skipping an `Abort` whose value is not needed.
    pub check_assumed: bool,
    pub control: &'p Control,
}

pub trait Engine {
    /// Runs the job in the state `knowledge`, and gives the facts of the exception raised: none if it returned.
    ///
    /// The next call comes after those facts have been learned, with the journal as this call left it. So an engine may
    /// start again and clear the journal, or resume and roll it back.
    fn round(&mut self, knowledge: &Knowledge, journal: &mut Journal) -> Result<Vec<Fact>, Stop>;
}
