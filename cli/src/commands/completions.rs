//! `hae completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use serde_json::json;

use super::arguments::Call;
use crate::shell::{Context, Failure};

/// Print the script that makes a shell complete hae's commands and flags
#[derive(Args)]
#[command(after_help = "Example:\n  hae completions bash > ~/.local/share/bash-completion/completions/hae")]
pub struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Call::command(), "hae", &mut script);
    let script = String::from_utf8_lossy(&script);
    context.finish(|| json!({ "script": script }), || script.to_string())
}
