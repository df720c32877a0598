//! `hae lsp`

use clap::Args;

use crate::shell::{Context, Failure};

/// Serve an editor, by the Language Server Protocol on the standard streams
#[derive(Args)]
#[command(after_help = "Example, as the command in an editor's settings:\n  hae lsp")]
pub struct Arguments {
    /// Does nothing. Some editors pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: Arguments, context: &Context) -> Result<(), Failure> {
    if context.json {
        return Err(Failure::usage("`hae lsp` speaks its own protocol, so it does not take `--json`"));
    }
    crate::lsp::serve(context)
}
