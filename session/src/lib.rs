//! Internal to `hae`: all that can be asked of a checked file, with no input or output.
//!
//! A [`Session`] is a checked file. It prepares a [`Call`](call::Call) from a [`Request`](call::Request) of plain data,
//! and what comes of that can [`Describe`] itself. Files, the clock and Ctrl-C reach it only through a [`Host`]. The
//! command line and the Rust interface are both its clients, so they cannot disagree.

pub mod call;
mod causes;
mod check;
mod describe;
mod evaluate;
mod excerpt;
pub mod explain;
pub mod export;
pub mod extract;
mod failure;
pub mod format;
mod guards;
pub mod herbrand;
mod host;
mod info;
mod limits;
pub mod normalize;
pub mod play;
mod problem;
pub mod run;
pub mod search;
mod session;
mod tables;
pub mod transcript;
pub mod translate;
mod written;

pub use check::{Checked, Checker, Verdicts};
pub use describe::Describe;
pub use excerpt::{Excerpt, is_unprintable};
pub use failure::{Failure, Status};
pub use hae_elab::counted;
pub use host::{File, Host};
pub use limits::Limits;
pub use problem::Problem;
pub use session::Session;
