//! `hae lsp`

use clap::Args;

use super::arguments;
use crate::lsp;
use crate::shell::{Context, Failure};

/// Serve an editor, by the Language Server Protocol on the standard streams
#[derive(Args)]
#[command(after_help = "Example, as the command in an editor's settings:\n  hae lsp")]
pub struct Arguments {
    /// Does nothing. Some editors pass it
    #[arg(long)]
    stdio: bool,

    /// Be the process in which a server checks
    #[arg(long, hide = true)]
    worker: bool,

    /// Be the process in which a server runs a theorem
    #[arg(long, hide = true)]
    run: bool,
}

pub fn run(role: Arguments, context: &Context) -> Result<(), Failure> {
    if context.json {
        return Err(Failure::usage("`hae lsp` speaks its own protocol, so it does not take `--json`"));
    }
    if role.worker {
        lsp::work(context);
        return Ok(());
    }
    if !role.run {
        return lsp::serve(context);
    }
    let (module, words) = lsp::prepare_run(context)?;
    let start = [vec!["hae".into()], context.limits.flags(), vec!["run".into(), module.source().name.clone()]];
    let call = arguments::parse(start.into_iter().flatten().chain(words).map(Into::into).collect())?;
    call.map_or(Ok(()), |call| call.command.run(&Context::new(false, false, call.limits, Some(module))))
}
