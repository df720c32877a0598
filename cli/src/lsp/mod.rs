//! The language server. What it knows of proofs is in `hae_ide`.
//!
//! [`server`] takes the messages in order, and hands each check and each request to a [`worker`], a process that may
//! run out of memory without ending the conversation. There [`jobs`] takes them, and [`requests`] translates between
//! the [`protocol`] and the features. Each process has a [`mirror`] of the editor.

mod client;
mod document;
mod jobs;
mod library;
mod mirror;
mod outbox;
mod paths;
mod protocol;
mod requests;
mod run;
mod server;
mod watch;
mod wire;
mod worker;
mod workspace;

pub use self::jobs::work;
pub use self::run::prepare_run;
pub use self::server::serve;
