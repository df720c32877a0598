//! Why a normalisation stops.

use std::fmt;

use hae_kernel::{Expression, Formula, Theorem};

use crate::Reduction;

#[derive(Clone, Debug)]
pub enum Error {
    /// The derivation uses EM1, and this part of its conclusion is neither decidable nor built with `exists`, `/\`
    /// and `\/`. The Witness Extraction theorem does not cover it.
    OutOfReach(Formula),
    /// No reduction applies to a derivation of this formula, which rests on a parameter or an assumption.
    Stuck(Formula),
    /// This closed instance of an assumed hypothesis is false.
    FalseAssumption(Formula),
    /// This closed instance of an assumed hypothesis has no witnesses below the bound of the search.
    NotFound(Formula),
    /// This part of an instance that is searched can be neither evaluated nor found by trying numbers.
    Unsearchable(Formula),
    /// A partial function has no value where one is needed, for this reason.
    Undefined(String),
    /// The theorem has let go of its derivation.
    NoDerivation(Theorem),
    StepLimit(u64),
    SizeLimit(usize),
    CheckLimit(u64),
    /// This closed term or formula could not be evaluated within the kernel's limits.
    Evaluation(Expression, hae_kernel::Error),
    /// Other work of the kernel's did not fit within its limits.
    Kernel(hae_kernel::Error),
    /// The kernel refused the derivation after this many steps, the last of them as given. That is a bug.
    Rejected(u64, Option<Reduction>, hae_kernel::Error),
}

impl From<hae_kernel::Error> for Error {
    fn from(error: hae_kernel::Error) -> Self {
        Error::Kernel(error)
    }
}

impl Error {
    /// Whether larger limits might let the normalisation finish.
    pub fn is_limit(&self) -> bool {
        use hae_kernel::Error::Limit;
        matches!(
            self,
            Error::StepLimit(_)
                | Error::SizeLimit(_)
                | Error::CheckLimit(_)
                | Error::NotFound(_)
                | Error::Evaluation(_, Limit(_))
                | Error::Kernel(Limit(_))
        )
    }

    /// The message, with formulas written by `show`.
    pub fn describe(&self, show: impl Fn(&Formula) -> String) -> String {
        match self {
            Error::OutOfReach(part) => format!(
                "the proof uses `em`, so the answer must be existentials over a decidable formula, but `{}` is not \
                 decidable",
                show(part)
            ),
            Error::Stuck(formula) => format!(
                "the derivation of `{}` does not reduce to an introduction: it rests on a parameter or a hypothesis \
                 that has no value",
                show(formula)
            ),
            Error::FalseAssumption(instance) => {
                format!("an assumed hypothesis does not hold: its instance `{}` is false", show(instance))
            }
            Error::NotFound(instance) => format!("the search found no witness for `{}`", show(instance)),
            Error::Unsearchable(part) => {
                format!("a search cannot prove `{}`: it is not `Nat` existentials over a decidable formula", show(part))
            }
            Error::Undefined(reason) => reason.clone(),
            Error::NoDerivation(theorem) => format!("the derivation of `{}` was not kept", theorem.name()),
            Error::StepLimit(limit) => format!("the reduction needs more than {limit} steps"),
            Error::SizeLimit(limit) => format!("written out, the derivation has more than {limit} inferences"),
            Error::CheckLimit(limit) => format!("checking every step takes more than {limit} inferences in all"),
            Error::Evaluation(expression, error) => format!("cannot evaluate `{}`: {error}", show(expression)),
            Error::Kernel(error) => error.to_string(),
            Error::Rejected(steps, last, error) => {
                let last = last.map(|reduction| format!(" ({reduction})")).unwrap_or_default();
                format!("the kernel refused the derivation after step {steps}{last}: {error}")
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(|formula| hae_notation::Printer::default().brief(formula)))
    }
}

impl std::error::Error for Error {}
