//! Internal to `hae`: finds witnesses by reducing a derivation, as in chapter 3 of the thesis. No realizer is involved.
//!
//! Nothing here is trusted. Every step gives a derivation of the same sequent, and the kernel checks the last one, or on
//! request each one.

mod answer;
mod error;
mod graph;
mod reducer;
mod reduction;
mod rules;
mod strategy;

use hae_kernel::{Formula, Limits, Theorem};

pub use answer::Answer;
pub use error::Error;
use graph::Sharing;
use reducer::{Flow, Interruption, Reducer};
pub use reduction::{Connective, Counts, Outcome, Reduction, Step, Test};

/// How far to reduce.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Until the witnesses show. With EM1, the conclusion must be existentials over a decidable formula.
    #[default]
    Head,
    /// Until no reduction applies anywhere. Any theorem will do.
    Full,
}

/// The form of Wit-red.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WitnessReduction {
    /// Tests all closed instances of the universal assumption, and removes the rule if it can.
    #[default]
    OneStep,
    /// Tests one instance, and leaves the removal to EM1-simpl.
    TwoStep,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: Strategy,
    pub witness: WitnessReduction,
    /// Whether the kernel checks the whole derivation after every step.
    pub check_steps: bool,
    /// How many of the derivation's last rules are →I on hypotheses to be assumed: their instances are evaluated as
    /// they are needed.
    pub assumed: usize,
    /// The bound below which witnesses of the assumed hypotheses are looked for.
    pub search: Option<u64>,
    pub max_steps: u64,
    /// The most inferences in a derivation that is written out for the kernel.
    pub max_size: usize,
    /// The most inferences in all the derivations that `check_steps` has checked.
    pub max_checked: u64,
    /// The limits for each evaluation of a term, and for each check.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            strategy: Strategy::default(),
            witness: WitnessReduction::default(),
            check_steps: false,
            assumed: 0,
            search: None,
            max_steps: 10_000_000,
            max_size: 2_000_000,
            max_checked: 50_000_000,
            limits: Limits::default(),
        }
    }
}

/// The result of a normalisation.
#[derive(Clone, Debug)]
pub struct Normal {
    /// The reduced derivation. Its statement is the original one, less the assumed hypotheses that it does not use.
    pub theorem: Theorem,
    /// The assumed hypotheses that it still uses.
    pub assumptions: Vec<Formula>,
    pub answer: Answer,
    pub counts: Counts,
}

/// Is told of each step, after it is taken.
pub type Observer<'a> = &'a mut dyn FnMut(&Step);

/// Reduces the derivation of `theorem`.
pub fn normalize<'a>(
    theorem: &'a Theorem,
    options: &'a Options,
    observer: Option<Observer<'a>>,
) -> Result<Normal, Error> {
    let mut reducer = Reducer::new(theorem, options, observer)?;
    if let Err(Interruption::Failed(error)) = reduce(&mut reducer, theorem) {
        return Err(error);
    }
    let (answer, root) = (reducer.answer()?, reducer.root.clone());
    reducer.assumptions.retain(|(symbol, _)| root.uses(symbol.identity));
    let sharing = if options.strategy == Strategy::Full { Sharing::Expanded } else { Sharing::Kept };
    let theorem = reducer.check(sharing, None)?;
    let assumptions = reducer.assumptions.into_iter().map(|(_, formula)| formula).collect();
    Ok(Normal { theorem, assumptions, answer, counts: reducer.counts })
}

fn reduce(reducer: &mut Reducer, theorem: &Theorem) -> Flow {
    let obstacle = match theorem.uses_excluded_middle() {
        true => reducer.part_out_of_reach(&reducer.conclusion)?,
        false => None,
    };
    match (reducer.options.strategy, obstacle) {
        (Strategy::Head, Some(part)) => Err(Error::OutOfReach(part).into()),
        (Strategy::Head, None) => reducer.extract_root(),
        (Strategy::Full, obstacle) => {
            // Extraction goes first where it applies: it drops branches that would be normalised in vain.
            if obstacle.is_none() && theorem.uses_excluded_middle() && theorem.parameters().is_empty() {
                reducer.extract_root()?;
            }
            reducer.normalize_fully(&reducer.root.clone())
        }
    }
}
