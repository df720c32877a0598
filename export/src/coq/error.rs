//! Why there is no Coq file.

use hae_kernel::Name;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the Coq file would have more than {0} nodes")]
    TooLarge(u64),
    #[error("the derivation of `{0}` was not kept")]
    NoDerivation(Name),
    #[error(transparent)]
    Kernel(#[from] hae_kernel::Error),
    #[error("a derivation that the kernel accepted could not be replayed: {0}")]
    Internal(&'static str),
}

pub type Result<T> = std::result::Result<T, Error>;
