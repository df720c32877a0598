//! `hae normalize`

use std::path::PathBuf;

use clap::Args;
use hae_session::export::Style;
use hae_session::normalize::{Options, Pictures, Strategy, Trace, WitnessReduction};

use super::export::STYLES;
use crate::shell::call::CallArguments;
use crate::shell::{self, Choices, Context, Failure, files, one_of, output, outputs};

/// Find a theorem's witnesses by reducing its derivation, with no realizer
#[derive(Args)]
#[command(after_help = "Examples:
  hae normalize examples/minimum.hae no_descent 1 --param 'f=fun x => 3 - x' --trace
  hae normalize examples/minimum.hae no_descent --full --emit normal.hae
  hae normalize examples/minimum.hae no_descent 1 --param 'f=fun x => 1 - x' --latex steps.tex")]
pub struct Arguments {
    #[command(flatten)]
    call: CallArguments,

    /// Reduce until no reduction applies anywhere. With no ARG, the theorem is taken as it stands
    #[arg(long)]
    full: bool,

    /// The form of Wit-red
    #[arg(long, value_name = "FORM", default_value = "one-step", value_parser = one_of(FORMS))]
    wit: WitnessReduction,

    /// Have the kernel check the whole derivation after every step
    #[arg(long)]
    check_steps: bool,

    /// List each step, with its name and place
    #[arg(long)]
    trace: bool,

    /// Write the normal derivation as a `.hae` file
    #[arg(long, value_name = "FILE", value_parser = outputs::parser())]
    emit: Option<PathBuf>,

    /// Draw the derivation after each step, as a LaTeX document
    #[arg(long, value_name = "FILE", value_parser = outputs::parser())]
    latex: Option<PathBuf>,

    /// How `--latex` shows the assumptions
    #[arg(long, default_value = "gentzen", value_parser = one_of(STYLES))]
    style: Style,

    /// Stop with status 3 if `--latex` would draw more steps than this
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = 1_000)]
    max_drawn_steps: u64,

    /// Stop with status 3 if a derivation that is checked or written has more inferences than this
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = Options::default().max_size as u64)]
    max_inferences: u64,

    /// Stop with status 3 if `--check-steps` has checked more inferences than this in all
    #[arg(long, value_name = "N", value_parser = shell::count, default_value_t = Options::default().max_checked)]
    max_checked: u64,
}

const FORMS: Choices<WitnessReduction> = &[
    (
        "one-step",
        WitnessReduction::OneStep,
        "Test every closed instance of the guess, and remove the EM1 rule if that settles it",
    ),
    ("two-step", WitnessReduction::TwoStep, "Test one instance, and leave the removal to EM1-simpl"),
];

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let paths = || arguments.emit.iter().chain(&arguments.latex);
    let streams = paths().filter(|output| files::is_standard_stream(output)).count();
    if streams > 0 && streams + usize::from(context.json || arguments.trace) > 1 {
        return Err(Failure::usage("standard output is wanted for two things; name a file in place of `-`"));
    }
    let session = context.open_to_run(&arguments.call.file)?;
    outputs::expect_writable("command", paths())?;
    arguments.emit.iter().try_for_each(|path| outputs::expect_generated(path))?;

    let options = Options {
        strategy: if arguments.full { Strategy::Full } else { Strategy::Head },
        witness: arguments.wit,
        check_steps: arguments.check_steps,
        max_size: usize::try_from(arguments.max_inferences).unwrap_or(usize::MAX),
        max_checked: arguments.max_checked,
        ..Options::default()
    };
    let trace = arguments.trace.then_some(if context.json { Trace::Kept } else { Trace::Live(&output::print) });
    let pictures = Pictures { style: arguments.style, max_steps: arguments.max_drawn_steps };
    let (call, theorem) = (&arguments.call, session.theorem(&arguments.call.theorem)?);
    let general = session.at_any_sorts(theorem).filter(|_| arguments.full && call.is_bare());
    let normal = session.normalize(
        &general.map_or_else(|| call.request(&session), Ok)?,
        options,
        trace,
        arguments.latex.as_ref().map(|_| pictures),
    )?;

    let most = context.limits.max_file_size;
    let emitted = arguments.emit.iter().map(|path| outputs::write(path, &normal.source(most.0, &most.to_string())?));
    let drawn = arguments.latex.iter().zip(&normal.pictures).map(|(path, pictures)| outputs::write(path, pictures));
    let unwritten: Vec<_> = emitted.chain(drawn).filter_map(Result::err).collect();
    match streams {
        0 => context.describe_despite(normal.printable()?, unwritten),
        _ => unwritten.into_iter().reduce(Failure::and).map_or(Ok(()), Err),
    }
}
