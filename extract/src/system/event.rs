//! What the driver of a run tells the outside.

use hae_kernel::{Binder, Expression, Formula, Side, Theorem};
use hae_translate::Stand;

use super::term::Claim;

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
    /// The walk tested only the first instances of this bounded `forall`.
    Untested(OpenFormula),
    /// The walk has come to an instance of an outermost bounded `forall`. The values are its index, and how many there are.
    Progress,

    /// A decidable hypothesis, or an instance of an assumed one, is false.
    FalseHypothesis(OpenFormula),
    /// The walk met a false atom, so something assumed is false.
    FalseAtom(OpenFormula),
    /// A hypothesis has no witness below `bound`.
    NotFound { sought: OpenFormula, bound: Expression },
    /// The value at `position` of an ask is not of the sort of the `forall` that it met. Both count from 0.
    UnfitAsk { ask: usize, position: usize, binder: Binder },

    /// An `em` of a translated proof changes its mind. Any formula joins its claim to what it now asserts, by `/\`.
    ChangeOfMind(Place, Stand, Option<OpenFormula>),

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
