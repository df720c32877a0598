//! What all commands share: flags, files, output, and the terminal as the host of a session.

pub mod call;
mod choices;
pub mod complaint;
mod context;
pub mod files;
pub mod interrupt;
mod limits;
mod lock;
pub mod memory;
pub mod output;
pub mod outputs;
mod place;
mod progress;
pub mod state;

pub use choices::{Choices, one_of};
pub use context::Context;
pub use hae_session::Failure;
pub use limits::{Limits, count};
