//! `hae certify`, and what it shares with `hae export --to coq`.

use std::path::PathBuf;

use clap::Args;
use hae_session::export::DEFAULT_MAX_COQ_SIZE;
use hae_session::translate::Monad;

use crate::shell::call::MONADS;
use crate::shell::{self, Context, Failure, one_of, outputs};

/// Write a Coq proof that the extracted program realizes its theorem
#[derive(Args)]
#[command(after_help = "Examples:
  hae certify examples/minimum.hae no_descent -o no_descent.v && coqc no_descent.v
  hae certify examples/minimum.hae no_descent --monad cont -o total.v")]
pub struct Arguments {
    /// The `.hae` file
    file: PathBuf,

    /// The name of the theorem
    theorem: String,

    /// The monad of the program [default: none without `em`, `ir` for EM1, and `cont` beyond it]
    #[arg(long, value_parser = one_of(MONADS))]
    monad: Option<Monad>,

    /// Write to this file
    #[arg(short, long, value_name = "FILE", value_parser = outputs::parser())]
    output: Option<PathBuf>,

    #[command(flatten)]
    size: Size,
}

#[derive(Args)]
pub struct Size {
    /// The most nodes of terms and proofs in a Coq file
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = DEFAULT_MAX_COQ_SIZE)]
    pub max_coq_size: u64,
}

pub fn run(Arguments { file, theorem, monad, output, size }: Arguments, context: &Context) -> Result<(), Failure> {
    let session = context.open(&file)?;
    outputs::expect_writable("command", &output)?;
    context.deliver(&session.certify(&session.theorem(&theorem)?, monad, size.max_coq_size)?, output.as_deref())
}
