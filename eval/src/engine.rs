//! What an engine is given, and what it must do.

use hae_extract::{Program, Term};
use hae_native::Policy;

use crate::{Control, Fact, Journal, Knowledge, Parameters, Stop};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    /// The optimised program, as bytecode, and as native code where it turns out hot.
    #[default]
    Fast,
    /// The same with no native code.
    Bytecode,
    /// The same with native code from the first call, where the build has any.
    Native,
    /// Evaluates the raw term, from the start in every round.
    Reference,
}

impl EngineKind {
    /// When it compiles to native code, if it runs the optimised program.
    pub(crate) fn policy(self) -> Option<Policy> {
        match self {
            Self::Fast => Some(Policy::WhenHot),
            Self::Bytecode => Some(Policy::Never),
            Self::Native => Some(Policy::AtOnce),
            Self::Reference => None,
        }
    }
}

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
