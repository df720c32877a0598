//! `hae eval`

use std::path::PathBuf;

use clap::Args;
use hae_kernel::{Budget, Error, evaluate};
use hae_notation::Printer;
use serde_json::json;

use crate::shell::{Context, Failure, load, progress};

/// Print the value of a closed term, or the truth of a closed decidable formula
#[derive(Args)]
#[command(after_help = "Example:\n  hae eval examples/minimum.hae 'exists d < 91. 1 < d /\\ 91 % d = 0'")]
pub struct Arguments {
    /// The file whose names the term may use
    file: PathBuf,

    /// A term or a formula, in `.hae` syntax
    term: String,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let module = load::module(&arguments.file, context)?;
    let expression = module.expression("<term>", arguments.term.trim_start(), None)?;
    let names = module.names();
    let printer = Printer::new(&names, &[]);
    let mut budget = Budget::new(context.limits.of_kernel());
    let value = progress::show_while(|| "evaluating".to_owned(), || evaluate(&expression, &mut budget));
    let value = printer.print(&value.map_err(|error| {
        match error {
            Error::Limit(limit) => limit.into(),
            Error::NotClosed(_) => {
                Failure::input("not-closed", format!("`{}` depends on a parameter", printer.brief(&expression)))
                    .help("give a definition's parameters their values, as in `name[f := fun x => x + 1](3)`")
            }
            _ => Failure::input("not-decidable", format!("`{}` is not decidable", printer.brief(&expression)))
                .help("each quantifier needs a bound, as in `forall x < 100. …`"),
        }
    })?);
    context.finish(|| json!({ "value": value }), || value.clone())
}
