//! The values with which an opponent challenges an answer.

use hae_kernel::{Binder, Expression, Head, Sort, Term};

/// The values of one challenge. Each comes in every reading that it can have, since `3` may meet a `forall` over `Nat`
/// or over `Int`. A reading is a closed term, or a counterfunction: a `Lambda` for each witness that it takes.
#[derive(Clone, Debug, Default)]
pub struct Ask(pub Vec<Vec<Expression>>);

impl Ask {
    /// The value at `position`, for a `forall` over `sort` that comes after the witnesses `passed`.
    pub fn value(&self, position: usize, sort: &Sort, passed: &[Term]) -> Option<Term> {
        self.0.get(position)?.iter().filter(|reading| reading.sort() == sort).find_map(|reading| {
            let latest = &passed[passed.len().checked_sub(Ask::binders(reading).count())?..];
            let fits = Ask::binders(reading).zip(latest).all(|(binder, witness)| binder.sort == *witness.sort());
            fits.then(|| reading.apply(latest))
        })
    }

    /// The most witnesses that one of its values takes.
    pub fn arity(&self) -> usize {
        self.0.iter().flatten().map(|reading| Ask::binders(reading).count()).max().unwrap_or(0)
    }

    /// Those of a counterfunction. A term has none.
    pub fn binders(reading: &Expression) -> impl Iterator<Item = &Binder> {
        let nested = std::iter::successors(Some(reading), |outer| outer.parts().last());
        nested.map_while(|part| if let Head::Lambda(binder) = part.head() { Some(binder) } else { None })
    }
}
