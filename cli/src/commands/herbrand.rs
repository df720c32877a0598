//! `hae herbrand`

use std::path::PathBuf;

use clap::Args;
use hae_session::call::{Bindings, Request};

use crate::shell::call::{assignment, binding};
use crate::shell::{Context, Failure, files, outputs};

/// Run a theorem on symbols, and list the terms that its witnesses can be
#[derive(Args)]
#[command(after_help = "Examples:
  hae herbrand examples/tape.hae two_equal_cells
  hae herbrand examples/pigeonhole.hae two_in_one_hole 2 --keep-inductions --certificate pairs.hae")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// A term for each of the first leading `forall`s. One that is `_` or missing stays a symbol
    #[arg(value_name = "ARG")]
    arguments: Vec<String>,

    /// A parameter's value, such as 'g=fun x => x + 1' or A=Int. Any other stays a symbol. It may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, String)>,

    /// Keep as it stands each induction that proves a formula without witnesses. The certificate then has it too
    #[arg(long)]
    keep_inductions: bool,

    /// Write a `.hae` file that proves the disjunction, without `em` or induction
    #[arg(long, value_name = "FILE", value_parser = outputs::parser())]
    certificate: Option<PathBuf>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let Arguments { file, theorem, arguments, values, keep_inductions, certificate } = arguments;
    if context.json && certificate.as_deref().is_some_and(files::is_standard_stream) {
        return Err(Failure::usage("with `--json`, standard output holds one object, so the certificate needs a file"));
    }
    let session = context.open_to_run(&file)?;
    outputs::expect_writable("command", &certificate)?;
    certificate.iter().try_for_each(|path| outputs::expect_generated(path))?;
    let values = values.into_iter().map(|(name, text)| (name, binding(&text))).collect();
    let parameters = Bindings { values, ..Bindings::default() };
    let request =
        session.at_its_sorts(Request { arguments, parameters, ..Request::new(session.theorem(&theorem)?) })?;
    let herbrand = session.herbrand(&request, keep_inductions)?;
    let written = certificate.iter().try_for_each(|path| outputs::write(path, &herbrand.certificate()?));
    if certificate.as_deref().is_some_and(files::is_standard_stream) {
        return written;
    }
    context.describe_despite(&herbrand, written.err().into_iter().collect())
}
