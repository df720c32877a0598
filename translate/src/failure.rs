//! Why there is no translation.

use hae_kernel::{Binder, Error, Formula, Theorem};
use hae_package::Refusal;

#[derive(Clone, Debug)]
pub enum Failure {
    NotConcrete(Obstacle),
    /// A theorem that has to be translated has let go of its derivation.
    NoDerivation(Theorem),
    /// A limit was reached. Any other refusal of the kernel is a bug of the translation.
    Refused(Refusal),
}

/// The part of a statement that keeps it from being concrete.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub part: Formula,
    /// Those that the part may mention, by level.
    pub variables: Vec<Binder>,
    /// Whether the part is the answer, rather than a hypothesis.
    pub is_answer: bool,
}

impl Obstacle {
    /// A clause that says what is wrong, given the text of the part.
    pub fn reason(&self, part: &str) -> String {
        if self.is_answer {
            format!("its answer `{part}` is not built from decidable formulas by `exists`, `/\\` and `\\/`")
        } else {
            format!(
                "its hypothesis `{part}` is not built from decidable formulas by `exists`, `forall`, `/\\`, `\\/`, \
                 and `->` after a decidable formula"
            )
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Failure::Refused(refusal)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Refused(error.into())
    }
}

pub(crate) type Outcome<T> = Result<T, Failure>;
