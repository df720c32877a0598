//! How a translated program tells a run what it is doing: it cites a proof of `true` that carries a note.

use hae_kernel::{Binder, Derivation, Error, Expression, Formula, Limits, Parameter, Rule, Side, Sort, Theorem};

/// The note. The formulas that go with it are the values of the citation.
#[derive(Clone, Debug)]
pub enum Announcement {
    /// The `em` with this mark in the theorem changes its mind. Any formulas are its claim, and what it now asserts.
    ChangeOfMind { theorem: Theorem, mark: u32, stand: Stand },
    /// The value at `position` of an ask is not of the sort of the `forall` that it met.
    UnfitAsk { ask: usize, position: usize, binder: Binder },
}

/// What an `em` holds after a change of mind.
#[derive(Clone, Copy, Debug)]
pub struct Stand {
    pub side: Side,
    /// Whether that is the side of its claim, rather than of the dual.
    pub affirms: bool,
    /// Whether what it asserts is a new guess, rather than what it has just been shown.
    pub is_guess: bool,
}

/// How much is told of each change of mind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Nothing,
    Place,
    Formulas,
}

impl Announcement {
    /// A derivation that states `true`.
    pub(crate) fn citation(self, formulas: Vec<Formula>) -> Result<Derivation, Error> {
        let parameters = formulas.iter().map(|_| Parameter::new("Shown", Vec::new(), Sort::Prop));
        let (parameters, truth) = (parameters.collect::<Result<Vec<_>, _>>()?, Expression::truth(true));
        let theorem = Theorem::check("announce", &parameters, truth, Rule::Truth.into(), Limits::default())?;
        theorem.annotate(self);
        Ok(Rule::Theorem(theorem, formulas).into())
    }
}
