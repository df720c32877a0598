//! `hae eval`

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use hae_eval::{Evaluated, Parameters, evaluate};
use hae_kernel::{Budget, Expression, Sort, is_decidable};
use hae_notation::Printer;
use serde_json::json;

use crate::call;
use crate::shell::{Context, Failure, progress};

/// Print the value of a closed term, or the truth of a closed decidable formula
#[derive(Args)]
#[command(after_help = "Example:\n  hae eval examples/minimum.hae 'exists d < 91. 1 < d /\\ 91 % d = 0'")]
pub struct Arguments {
    /// The file whose names the term may use
    file: PathBuf,

    /// A term or a formula, in `.hae` syntax
    term: String,
}

/// Unlike a run, an evaluation has a limit by default: a slip such as `forall i < 10^18` is quickly typed.
const DEFAULT_MAX_STEPS: u64 = 250_000_000;

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let (module, limits) = call::load_for_running(&arguments.file, context)?;
    let expression = module.expression("<term>", arguments.term.trim_start(), None)?;
    let names = module.names();
    expect_computable(&expression, &Printer::new(&names, &[]), &mut Budget::new(limits))?;

    let mut control = call::control(context, None);
    control.limits.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
    let describe = || format!("{} steps", control.steps.load(Relaxed));
    let value = progress::show_while(describe, || evaluate(&expression, &Parameters::default(), &control));
    let text = match value.map_err(|stop| call::of_stop(stop, &control))? {
        Evaluated::Truth(truth) => truth.to_string(),
        Evaluated::Value(value) => call::show_value(&value, &module, &control)?,
    };
    context.finish(|| json!({ "value": text }), || text.clone())
}

fn expect_computable(expression: &Expression, printer: &Printer, budget: &mut Budget) -> Result<(), Failure> {
    if !expression.is_closed() {
        return Err(Failure::input("not-closed", format!("`{}` depends on a parameter", printer.brief(expression)))
            .help("give a definition's parameters their values, as in `name[f := fun x => x + 1](3)`"));
    }
    if *expression.sort() == Sort::Prop && !is_decidable(expression, budget).map_err(call::of_kernel)? {
        return Err(Failure::input("not-decidable", format!("`{}` is not decidable", printer.brief(expression)))
            .help("each quantifier needs a bound, as in `forall x < 100. …`"));
    }
    Ok(())
}
