//! What the driver of a run tells the outside.

use hae_kernel::{Binder, Expression, Formula, Side, Theorem};

use crate::{Claim, Constant, Program, Term};

/// The handle of an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signal(pub(crate) u32);

#[derive(Clone, Debug)]
pub enum Event {
    /// The answer gives this witness, which is the one value.
    Witness(Binder),
    /// The answer takes this disjunct.
    Choice(Side),
    /// The realizer gave a value, and all its witnesses and choices have been told.
    Answered,
    /// The walk met a `forall` or `->` that it cannot exhaust.
    LeftOpen,

    /// A decidable hypothesis, or an instance of an assumed one, is false.
    FalseHypothesis(OpenFormula),
    /// The walk met a false atom, so something assumed is false.
    FalseAtom(OpenFormula),
    /// A hypothesis has no witness below `bound`.
    NotFound { sought: OpenFormula, bound: Expression },
    /// The value at `position` of an ask is not of the sort of the `forall` that it met. Both count from 0.
    UnfitAsk { ask: usize, position: usize, binder: Binder },

    /// For an observer: `em` guesses. The values fill the claim's holes.
    Guess(Claim, Place),
    /// For an observer: `em` uses a fact. The values fill the claim's holes, and the last is the counterexample.
    Recall(Claim, Place),
    /// For an observer: an instance of what may be a guess is about to be taken, at this place or by the walk.
    Instantiation(Option<Place>),
    /// For an observer: a named theorem gave witnesses. The values are the arguments, and then the witnesses.
    Lemma { theorem: Theorem, arguments: Vec<Binder>, witnesses: Vec<Binder> },
}

/// A formula whose variables take the values of a signal, in order.
#[derive(Clone, Debug)]
pub struct OpenFormula {
    pub formula: Formula,
    /// The binders of `Variable(0)`, `Variable(1)` and so on.
    pub variables: Vec<Binder>,
}

/// A node of a theorem's derivation.
#[derive(Clone, Debug)]
pub struct Place {
    pub theorem: Theorem,
    pub mark: u32,
}

impl Event {
    /// How many values its signal takes.
    pub fn value_count(&self, program: &Program) -> usize {
        match self {
            Event::Witness(_) => 1,
            Event::FalseHypothesis(open) | Event::FalseAtom(open) | Event::NotFound { sought: open, .. } => {
                open.variables.len()
            }
            Event::Guess(claim, _) => program.claim(*claim).holes.len(),
            Event::Recall(claim, _) => program.claim(*claim).holes.len() + 1,
            Event::Lemma { arguments, witnesses, .. } => arguments.len() + witnesses.len(),
            Event::Choice(_) | Event::Answered | Event::LeftOpen | Event::UnfitAsk { .. } | Event::Instantiation(_) => {
                0
            }
        }
    }
}

impl Program {
    pub(crate) fn tell(&self, event: Event, values: &[Term]) -> Term {
        self.call(Constant::Signal(self.add_signal(event)), values, self.computation(self.unit_type()))
    }
}
