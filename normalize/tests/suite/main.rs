//! Tests of the reductions, on derivations that are written in `.hae`.

mod reductions;
mod sketch;
mod strategies;
mod witness;

use hae_elab::{Checker, NoFiles, Source};
use hae_kernel::Theorem;
use hae_normalize::{Normal, Options, Step, Strategy, normalize};
use hae_notation::Printer;

/// The last theorem of a file.
fn theorem(text: &str) -> Theorem {
    let module = Checker::new(hae_elab::Options::default()).check(Source::new("test.hae", text), &NoFiles);
    let messages: Vec<String> = module.diagnostics().into_iter().map(|diagnostic| diagnostic.message).collect();
    assert!(messages.is_empty(), "{messages:?} in {text}");
    module.theorems().last().expect("the file has a theorem").1.clone()
}

/// The kernel checks every step.
fn checked(strategy: Strategy) -> Options {
    Options { strategy, check_steps: true, max_steps: 10_000, ..Options::default() }
}

fn steps(theorem: &Theorem, options: &Options) -> (Normal, Vec<Step>) {
    let mut steps = Vec::new();
    let normal = normalize(theorem, options, Some(&mut |step: &Step| steps.push(step.clone())));
    (normal.unwrap_or_else(|error| panic!("{error}")), steps)
}

/// The witnesses, as `x = 1, y = 2`.
fn witnesses(normal: &Normal) -> String {
    let show = |(name, value): &(_, _)| format!("{name} = {}", Printer::default().print(value));
    normal.answer.witnesses.iter().map(show).collect::<Vec<_>>().join(", ")
}
