//! `hae info`

use std::path::PathBuf;

use clap::Args;
use hae_session::Session;

use crate::shell::{Context, Failure};

/// Describe a theorem's class, realizer and uses of `em`, or a function's sorts and termination
#[derive(Args)]
#[command(after_help = "Examples:\n  hae info examples/minimum.hae no_descent\n  hae info std.nat add_comm")]
pub struct Arguments {
    /// The `.hae` file, or a module of the library such as `std.nat`
    file: PathBuf,

    /// The name of a theorem, or of any other declaration
    theorem: String,
}

pub fn run(Arguments { file, theorem }: Arguments, context: &Context) -> Result<(), Failure> {
    let name = file.to_str().and_then(|name| name.strip_prefix("std.")).filter(|_| !file.exists());
    let session = match name.and_then(|name| hae_elab::library().iter().find(|module| module.qualifier() == name)) {
        Some(module) => Session { module: module.clone(), limits: context.limits.of_session(), host: context },
        None => context.open(&file)?,
    };
    context.describe(&*session.information(&theorem)?)
}
