//! What all commands share: arguments, limits, files, output and failures.

pub mod arguments;
mod excerpt;
mod failure;
pub mod files;
pub mod interrupt;
mod limits;
pub mod load;
pub mod memory;
pub mod output;
mod problem;
pub mod progress;
pub mod words;

pub use failure::{Failure, Status};
pub use limits::{Limits, count};
pub use problem::Problem;

/// The flags that every command takes.
#[derive(Clone)]
pub struct Context {
    pub json: bool,
    pub limits: Limits,
    /// In the REPL, what has been declared. It stands in for the file of its name.
    pub session: Option<std::sync::Arc<hae_elab::Module>>,
}

impl Context {
    /// Prints the command's result: one object under `--json`, or else the text, with a final line end.
    pub fn finish(
        &self,
        object: impl FnOnce() -> serde_json::Value,
        text: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        if self.json { output::print_json(&object()) } else { output::print_line(&text()) }
    }
}
