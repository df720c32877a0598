//! `hae normalize`

mod instance;
mod report;
mod table;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hae_normalize::{Error, Normal, Observer, Options, Step, Strategy, WitnessReduction, normalize};
use hae_notation::SourceError;

use self::instance::Instance;
use self::report::Report;
use super::export::{StyleChoice, expect_other_file};
use crate::call::{CallArguments, of_kernel};
use crate::shell::{self, Context, Failure, Status, files, progress};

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
    #[arg(long, value_name = "FORM", default_value = "one-step")]
    wit: WitnessChoice,

    /// Have the kernel check the whole derivation after every step
    #[arg(long)]
    check_steps: bool,

    /// List each step, with its name and place
    #[arg(long)]
    trace: bool,

    /// Write the normal derivation as a `.hae` file
    #[arg(long, value_name = "FILE")]
    emit: Option<PathBuf>,

    /// Draw the derivation after each step, as a LaTeX document
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,

    /// How `--latex` shows the assumptions
    #[arg(long, default_value = "gentzen")]
    style: StyleChoice,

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

#[derive(Clone, Copy, ValueEnum)]
enum WitnessChoice {
    /// Test every closed instance of the guess, and remove the EM1 rule if that settles it
    OneStep,
    /// Test one instance, and leave the removal to EM1-simpl
    TwoStep,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<(), Failure> {
    let writes_to_standard_output = check_outputs(&arguments, context)?;
    let instance = Instance::read(&arguments.call, arguments.full, context)?;
    let options = options(&arguments, &instance, context);
    if arguments.latex.is_some() {
        expect_few_steps(&arguments, &instance, &options)?;
    }

    let names = instance.module.names();
    let mut report = Report::new(&instance, &names, &arguments, context)?;
    let is_observed = arguments.trace || arguments.latex.is_some();
    let mut observe = |step: &Step| report.step(step);
    let observer = is_observed.then_some(&mut observe as Observer);
    let reduce = || normalize(&instance.theorem, &options, observer);
    let result = if arguments.trace { reduce() } else { progress::show_while(|| "reducing".to_owned(), reduce) };
    let normal = result.map_err(|error| report.stopped(failure(error, &instance)))?;

    if let Some(path) = &arguments.emit {
        files::write(path, source(&normal, &instance, context)?.as_bytes())?;
    }
    if let Some((path, drawing)) = arguments.latex.as_ref().zip(report.drawing()?) {
        files::write(path, drawing.as_bytes())?;
    }
    if writes_to_standard_output { Ok(()) } else { report.finish(&normal) }
}

/// Tells whether one of the files is standard output, which then holds nothing else.
fn check_outputs(arguments: &Arguments, context: &Context) -> Result<bool, Failure> {
    let outputs: Vec<&PathBuf> = arguments.emit.iter().chain(&arguments.latex).collect();
    outputs.iter().try_for_each(|output| expect_other_file(output, &arguments.call.file))?;
    if let [emit, latex] = outputs[..] {
        expect_other_file(latex, emit)?;
    }
    let streams = outputs.iter().filter(|output| files::is_standard_stream(output)).count();
    if streams > 0 && streams + usize::from(context.json || arguments.trace) > 1 {
        return Err(Failure::usage("standard output is wanted for two things; name a file in place of `-`"));
    }
    Ok(streams > 0)
}

fn options(arguments: &Arguments, instance: &Instance, context: &Context) -> Options {
    Options {
        strategy: if arguments.full { Strategy::Full } else { Strategy::Head },
        witness: match arguments.wit {
            WitnessChoice::OneStep => WitnessReduction::OneStep,
            WitnessChoice::TwoStep => WitnessReduction::TwoStep,
        },
        // What is drawn is the derivation that the kernel has checked.
        check_steps: arguments.check_steps || arguments.latex.is_some(),
        assumed: instance.assumed,
        search: arguments.call.hypotheses.search,
        max_steps: context.limits.max_steps.unwrap_or(Options::default().max_steps),
        max_size: usize::try_from(arguments.max_inferences).unwrap_or(usize::MAX),
        max_checked: arguments.max_checked,
        limits: instance.limits,
    }
}

/// Counts the steps first, which is quick, so that a refusal does not wait for a thousand pictures.
fn expect_few_steps(arguments: &Arguments, instance: &Instance, options: &Options) -> Result<(), Failure> {
    let most = arguments.max_drawn_steps;
    let counting = Options { check_steps: false, max_steps: most, ..options.clone() };
    if most < options.max_steps && matches!(normalize(&instance.theorem, &counting, None), Err(Error::StepLimit(_))) {
        let message = format!("`--latex` would draw more than {most} steps; `--max-drawn-steps` raises the limit");
        return Err(Failure::limit("step-limit", message));
    }
    Ok(())
}

fn source(normal: &Normal, instance: &Instance, context: &Context) -> Result<String, Failure> {
    let most = context.limits.max_file_size;
    let size = usize::try_from(most.0).unwrap_or(usize::MAX);
    let text = hae_notation::source(&normal.theorem, size).map_err(|error| match error {
        SourceError::TooLarge(_) => Failure::limit(
            "file-size-limit",
            format!("the file would be larger than {most}; `--max-file-size` raises the limit"),
        ),
        error => Failure::new(Status::Bug, "internal", error.to_string()),
    })?;
    Ok(format!("// The derivation of `{}`, as `hae normalize` reduced it.\n\n{text}", instance.theorem.name()))
}

fn failure(error: Error, instance: &Instance) -> Failure {
    let message = error.describe(|formula| instance.show(formula));
    let limit = |code, flag| Failure::limit(code, format!("{message}; `{flag}` raises the limit"));
    match error {
        Error::OutOfReach(_) => Failure::input("out-of-reach", message)
            .note("the Witness Extraction theorem needs an answer that can be evaluated once its witnesses are known")
            .help("`hae run --ask` gives provisional witnesses, and `--full` the normal form, which may keep `em`"),
        Error::Stuck(_) => Failure::input("out-of-reach", message),
        Error::Unsearchable(_) => Failure::call("missing-given", message).help("prove it with `--given THEOREM`"),
        Error::FalseAssumption(_) => Failure::input("false-hypothesis", message),
        Error::NotFound(_) => limit("search-limit", "--search"),
        Error::StepLimit(_) => limit("step-limit", "--max-steps"),
        Error::SizeLimit(_) => limit("inference-limit", "--max-inferences"),
        Error::CheckLimit(_) => limit("inference-limit", "--max-checked"),
        Error::Evaluation(expression, error) => instance.tables.failure(&expression, error, instance.limits),
        Error::Kernel(error) => of_kernel(error),
        Error::NoDerivation(_) | Error::Rejected(..) => Failure::new(Status::Bug, "internal", message),
    }
}
