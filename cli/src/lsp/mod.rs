//! The language server. What it knows of proofs is in `hae_ide`.
//!
//! [`server`] takes the messages in order, and hands each check and each request to a worker thread, with a [`workspace`]
//! of its own. There, [`requests`] translates between the [`protocol`] and the features.

mod document;
mod library;
mod protocol;
mod requests;
mod run;
mod server;
mod workspace;

pub use self::server::serve;
