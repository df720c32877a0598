//! Why there is no realizer.

use hae_kernel::{Binder, Formula, Theorem};

use crate::{Place, TypeError};

#[derive(Clone, Debug, thiserror::Error)]
pub enum ExtractError {
    #[error("`{}` uses `em` here, which the identity monad cannot realize", .0.theorem.name())]
    NeedsMonad(Place),
    #[error("this `em` of `{}` is not the subject of a `cases`, so no handler encloses its guess", .0.theorem.name())]
    Unhandled(Place),
    #[error("the guess of this `em` of `{}` could outlive its `cases`, whose goal has a `forall`, `->` or `~` that cannot be evaluated", .0.theorem.name())]
    Escapes(Place),
    #[error("the derivation of `{}` was not kept", .0.name())]
    NoDerivation(Theorem),
    /// The part of the hypothesis that is at fault, and the variables in scope there.
    #[error("the hypothesis is not of a kind that a search can realize")]
    NotSearchable(Formula, Vec<Binder>),
    /// A limit, unless the caller has given ill-formed values.
    #[error(transparent)]
    Kernel(#[from] hae_kernel::Error),
    #[error("the extracted term is ill-typed: {0}")]
    IllTyped(#[from] TypeError),
}
