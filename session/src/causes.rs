//! Puts the errors of the other crates into the user's terms, where that needs no names of a file.

use hae_elab::Diagnostic;
use hae_emit::EmitError;
use hae_export::coq;
use hae_kernel::{Error, Limit};
use hae_optimise::OptimiseError;
use hae_package::{MOST_SORT_NODES, Refusal};

use crate::{Failure, Problem};

impl From<&Diagnostic> for Problem {
    fn from(diagnostic: &Diagnostic) -> Self {
        let Diagnostic { code, is_limit, source, span, message, notes, help, related, counterexample, suggestion } =
            diagnostic.clone();
        Problem { is_limit, notes, help, counterexample, suggestion, ..Problem::new(code, message) }.located(
            &source,
            span,
            related.as_ref(),
        )
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Problem::from(&*diagnostic).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit(limit @ Limit::Steps(_)) => Self::beyond("step-limit", limit, "--max-steps"),
            Error::Limit(limit @ Limit::NumberBits(_)) => Self::beyond("number-limit", limit, "--max-number-bits"),
            Error::NotClosed(_) => Self::input("parameter", "this value must be a closed term, with no parameter"),
            Error::Classical(name) => {
                Self::call("monad", format!("`{name}` is classical, and has no realizer of its own"))
                    .help("`hae translate` writes a constructive proof of a concrete theorem")
            }
            other => Self::bug(other),
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Kernel(error) => error.into(),
            Refusal::SortTooLarge => {
                Self::limit("instance-limit", format!("a sort has more than {MOST_SORT_NODES} parts"))
            }
        }
    }
}

impl From<OptimiseError> for Failure {
    fn from(error: OptimiseError) -> Self {
        match error {
            OptimiseError::TooLarge => Self::limit("size-limit", format!("{error}, which is too many to optimise"))
                .help("`hae extract --raw` prints the term with its sharing, and `hae run` can run it"),
            OptimiseError::Unsupported(_) | OptimiseError::IllTyped(_) => Self::bug(error),
        }
    }
}

impl From<EmitError> for Failure {
    fn from(error: EmitError) -> Self {
        match error {
            EmitError::TooDeep(_) => {
                Self::limit("nesting-limit", error.to_string()).help("`--max-depth` raises the limit")
            }
        }
    }
}

impl From<coq::Error> for Failure {
    fn from(error: coq::Error) -> Self {
        match error {
            coq::Error::TooLarge(_) => Self::beyond("coq-size-limit", error, "--max-coq-size")
                .note("a term that is shared, as by `let`, is written out wherever it occurs"),
            coq::Error::Kernel(error) => error.into(),
            coq::Error::NoDerivation(_) | coq::Error::Internal(_) => Self::bug(error),
        }
    }
}
