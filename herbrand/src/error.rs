//! Why there is no disjunction.

use hae_extract::Place;
use hae_kernel::{Binder, Formula, Name, Term};

/// Each formula or term comes with the binders of its variables.
#[derive(Debug)]
pub enum Error {
    /// This hypothesis, or the answer, is not concrete.
    NotConcrete(Formula, Vec<Binder>),
    /// The induction at `place` is taken at a term that is not made of constructors.
    SymbolicInduction {
        place: Place,
        term: Term,
        variables: Vec<Binder>,
    },
    /// The witness of this name depends on that of `existential`, for which there is no term.
    NoTerm {
        witness: Name,
        existential: Formula,
        variables: Vec<Binder>,
    },
    /// Every case ends in a contradiction.
    Contradictory,
    Kernel(hae_kernel::Error),
    Bug(&'static str),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) const ILL_FORMED: Error = Error::Bug("a value does not fit its formula");

impl From<hae_kernel::Error> for Error {
    fn from(error: hae_kernel::Error) -> Self {
        Error::Kernel(error)
    }
}
