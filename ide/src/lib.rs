//! Internal to `hae`: what an editor shows and offers, as plain data.
//!
//! Places are byte offsets and spans. Nothing here reads a file, starts a thread or knows a protocol. Most features ask
//! only a checked module, and those that look further ask a [`project::Project`].

pub mod actions;
pub mod completion;
pub mod describe;
pub mod diagnostics;
pub mod goal;
pub mod lens;
pub mod navigation;
pub mod outline;
pub mod project;
pub mod rename;
mod run_lines;
pub mod signature;
mod skeleton;
pub mod words;
