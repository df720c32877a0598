//! The report of a run: one HTML page that steps through the rounds. It has no script, and loads nothing.
//!
//! This crate draws plain data, and knows nothing of programs or engines.

mod contents;
mod diagram;
mod page;
mod plot;
mod text;

pub use self::contents::*;
pub use self::page::render;
pub use self::text::Text;
