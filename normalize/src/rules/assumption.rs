//! Closed instances of assumed hypotheses, which are evaluated or searched when a reduction needs them.

use hae_kernel::{Budget, Expression, Formula, Head, Side, Sort, evaluate, is_decidable};

use crate::graph::{Kind, Place, Proof};
use crate::reducer::{Contraction, Reducer, instance};
use crate::{Error, Reduction};

impl Reducer<'_> {
    /// Proves the conclusion of `redex` outright, if it is closed and comes from an assumed hypothesis by eliminations.
    pub(super) fn reduce_assumed_instance(&self, redex: &Proof) -> Result<Contraction, Error> {
        if self.assumptions.is_empty() || !self.comes_from_assumption(redex) {
            return Ok(None);
        }
        let (inference, formula) = (redex.inference(), self.expose(redex.conclusion())?);
        let place = inference.place;
        if let Kind::ImpliesElimination = inference.kind {
            // The hypothesis promises nothing here. The fault lies with a guess that the minor premise rests on.
            let minor = inference.premise(1);
            if self.verdict(&minor.conclusion())? == Some(false) {
                let contradiction = place.refute(&minor.conclusion(), minor.clone());
                return Ok(Some((Reduction::Assumption, place.absurd(formula, contradiction))));
            }
        }
        let reduct = match (self.verdict(&formula)?, self.options.search) {
            (Some(true), _) => place.compute(formula),
            (Some(false), _) => return Err(Error::FalseAssumption(formula)),
            (None, Some(bound)) if formula.is_closed() && matches!(formula.head(), Head::Exists(_) | Head::Or) => {
                self.search(&formula, bound, place)?
            }
            (None, _) => return Ok(None),
        };
        Ok(Some((Reduction::Assumption, reduct)))
    }

    /// Whether ∀E, ∧E and →E on closed minor premises are all that lie between an assumed hypothesis and `proof`.
    fn comes_from_assumption(&self, proof: &Proof) -> bool {
        let mut inference = proof.inference();
        loop {
            match inference.kind {
                Kind::Assumption(identity) => return self.assumptions.iter().any(|(it, _)| it.identity == identity),
                Kind::ImpliesElimination if inference.premise(1).conclusion().is_closed() => {}
                Kind::ForallElimination | Kind::AndElimination(_) => {}
                _ => return false,
            }
            inference = inference.premise(0).inference();
        }
    }

    /// Doubles the range of the search up to `bound`, so that no side of a disjunction is searched far in vain.
    fn search(&self, formula: &Formula, bound: u64, place: Place) -> Result<Proof, Error> {
        let mut range = 1;
        loop {
            let mut search = Search { reducer: self, range: range.min(bound), place, budget: self.budget() };
            match search.prove(formula)? {
                Some((_, proof)) => return Ok(proof),
                None if range >= bound => return Err(Error::NotFound(formula.clone())),
                None => range = range.saturating_mul(2),
            }
        }
    }
}

struct Search<'a, 'reducer> {
    reducer: &'a Reducer<'reducer>,
    range: u64,
    place: Place,
    budget: Budget,
}

impl Search<'_, '_> {
    /// A derivation with the least witnesses in range, and the greatest of those.
    fn prove(&mut self, formula: &Formula) -> Result<Option<(u64, Proof)>, Error> {
        let (formula, place) = (self.reducer.expose(formula.clone())?, self.place);
        if is_decidable(&formula, &mut self.budget)? {
            let holds = *evaluate(&formula, &mut self.budget)?.head() == Head::True;
            return Ok(holds.then(|| (0, place.compute(formula))));
        }
        hae_kernel::deep(|| match (formula.head(), formula.parts()) {
            (Head::And, [left, right]) => {
                let Some((first, left)) = self.prove(left)? else { return Ok(None) };
                let Some((second, right)) = self.prove(right)? else { return Ok(None) };
                Ok(Some((first.max(second), place.pair(formula.clone(), left, right))))
            }
            (Head::Or, [left, right]) => {
                let sides = [(Side::Left, self.prove(left)?), (Side::Right, self.prove(right)?)];
                let found = sides.into_iter().filter_map(|(side, found)| Some((side, found?)));
                let earliest = found.min_by_key(|(_, (greatest, _))| *greatest);
                Ok(earliest.map(|(side, (greatest, proof))| (greatest, place.inject(formula.clone(), side, proof))))
            }
            (Head::Exists(binder), _) if binder.sort == Sort::Nat => {
                for number in 0..self.range {
                    let witness = Expression::natural(number);
                    self.budget.spend(16)?;
                    if let Some((greatest, proof)) = self.prove(&instance(&formula, &witness))? {
                        return Ok(Some((greatest.max(number), place.witness(formula.clone(), witness, proof))));
                    }
                }
                Ok(None)
            }
            _ => Err(Error::Unsearchable(formula.clone())),
        })
    }
}
