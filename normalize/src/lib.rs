//! Internal to `hae`: finds witnesses by reducing a derivation, as in chapter 3 of the thesis. No realizer is involved.
//!
//! Nothing here is trusted. Every step gives a derivation of the same sequent, and the kernel checks the last one, or on
//! request each one.

mod answer;
mod error;
mod graph;
mod options;
mod reducer;
mod reduction;
mod rules;
mod strategy;

use hae_kernel::{Formula, Theorem};

pub use answer::Answer;
pub use error::Error;
use graph::Sharing;
pub use options::{Domain, Observer, Options, Strategy, WitnessReduction};
use reducer::{Flow, Interruption, Reducer};
pub use reduction::{Connective, Counts, Outcome, Reduction, Step, Test};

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
    let answer = reducer.answer()?;
    if !reducer.assumptions.is_empty() {
        let used = reducer.root.leaves();
        reducer.assumptions.retain(|(symbol, _)| used.contains(&symbol.identity));
    }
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
