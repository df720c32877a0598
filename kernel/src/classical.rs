//! The excluded middle at any formula, and the record of how much of it a theorem rests on.

use crate::{Budget, Delayed, Error, Formula, Head, deep};

/// The logics, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Logic {
    /// HA, with no excluded middle.
    Heyting,
    /// HA + EM1.
    FirstLevel,
    /// PA, with the excluded middle at any formula.
    Peano,
}

impl Logic {
    /// `HA`, `HA+EM1` or `PA`.
    pub fn name(self) -> &'static str {
        match self {
            Logic::Heyting => "HA",
            Logic::FirstLevel => "HA+EM1",
            Logic::Peano => "PA",
        }
    }
}

/// Whether each of two well-formed formulas is the other's negation, pushed inwards by De Morgan's laws to any depth.
///
/// In either order, the opposites are `~A` and `A`. And where `A*` is opposite to `A`, and `B*` to `B`, they are
/// `forall x. A` and `exists x. A*`; `C -> A` and `C /\ A*`; `A \/ B` and `A* /\ B*`.
pub fn are_opposite(one: &Formula, other: &Formula, budget: &mut Budget) -> Result<bool, Error> {
    budget.spend(16)?;
    // Forcing copies a formula that is under a binder, so only calls are forced.
    let mut exposed = |formula: &Formula| match formula.head() {
        Head::Call(_) => Delayed::from(formula.clone()).expose(budget).map(|it| it.force()),
        _ => Ok(formula.clone()),
    };
    let (one, other) = (exposed(one)?, exposed(other)?);
    for (one, other) in [(&one, &other), (&other, &one)] {
        if let (Head::Implies, [denied, absurdity]) = (one.head(), one.parts())
            && *absurdity.head() == Head::False
            && exposed(denied)? == *other
        {
            return Ok(true);
        }
    }
    let (one, other) = if matches!(one.head(), Head::Exists(_) | Head::And) { (other, one) } else { (one, other) };
    deep(|| match (one.head(), one.parts(), other.head(), other.parts()) {
        (Head::Forall(x), [a], Head::Exists(y), [b]) => Ok(x == y && are_opposite(a, b, budget)?),
        (Head::Implies, [c, a], Head::And, [d, b]) => Ok(c == d && are_opposite(a, b, budget)?),
        (Head::Or, [a, b], Head::And, [c, d]) => Ok(are_opposite(a, c, budget)? && are_opposite(b, d, budget)?),
        _ => Ok(false),
    })
}
