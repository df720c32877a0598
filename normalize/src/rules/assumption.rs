//! Closed instances of assumed hypotheses, which are evaluated or searched when a reduction needs them.

use hae_kernel::{Budget, Expression, Formula, Head, Side, Sort, deep, is_decidable};

use crate::graph::{Inference, Kind, Place, Proof, is_assumed};
use crate::reducer::{Contraction, Reducer, instance};
use crate::{Error, Reduction};

impl Reducer<'_> {
    /// Proves the conclusion of `redex` outright, if it is closed and comes from an assumed hypothesis by eliminations.
    pub(super) fn reduce_assumed_instance(&self, redex: &Proof) -> Result<Contraction, Error> {
        let Some(antecedents) = self.antecedents_of_instance(redex) else { return Ok(None) };
        let (inference, formula) = (redex.inference(), self.expose(redex.conclusion())?);
        let place = inference.place;
        if let Kind::ImpliesElimination = inference.kind
            && let Some(contradiction) = self.contradict_minor(&inference, &formula)?
        {
            return Ok(Some((Reduction::Assumption, place.absurd(formula, contradiction))));
        }
        let reduct = match (self.verdict(&formula)?, self.options.search) {
            (Some(true), _) => place.compute(formula),
            (Some(false), _) => {
                // The hypothesis is to blame only if it promised this.
                for antecedent in &antecedents {
                    if self.verdict(antecedent)? != Some(true) {
                        return Ok(None);
                    }
                }
                return Err(Error::FalseAssumption(formula));
            }
            (None, Some(bound)) if formula.is_closed() && matches!(formula.head(), Head::Exists(_) | Head::Or) => {
                self.search(&formula, bound, place)?
            }
            (None, _) => return Ok(None),
        };
        Ok(Some((Reduction::Assumption, reduct)))
    }

    /// The minor premises on the way, if ∀E, ∧E and →E are all that lie between an assumed hypothesis and `proof`.
    fn antecedents_of_instance(&self, proof: &Proof) -> Option<Vec<Formula>> {
        if self.assumptions.is_empty() {
            return None;
        }
        let (mut inference, mut antecedents) = (proof.inference(), Vec::new());
        loop {
            match inference.kind {
                Kind::Assumption(identity) => return is_assumed(identity).then_some(antecedents),
                Kind::ImpliesElimination => antecedents.push(inference.premise(1).conclusion()),
                Kind::ForallElimination | Kind::AndElimination(_) => {}
                _ => return None,
            }
            inference = inference.premise(0).inference();
        }
    }

    /// `false`, from the minor premise of →E on an assumed hypothesis. Such a premise rests on a wrong guess.
    fn contradict_minor(&self, elimination: &Inference, conclusion: &Formula) -> Result<Option<Proof>, Error> {
        let (minor, place) = (elimination.premise(1), elimination.place);
        let antecedent = self.expose(minor.conclusion())?;
        Ok(match (self.verdict(&antecedent)?, self.options.search, antecedent.head(), antecedent.parts()) {
            (Some(false), ..) => Some(place.refute(&antecedent, minor.clone())),
            // A searched `~~A` confronts the denial of `A` with a derivation of `A`.
            (None, Some(bound), Head::Implies, [denied, falsity])
                if denied.is_closed() && *falsity.head() == Head::False && conclusion == falsity =>
            {
                Some(place.apply(falsity.clone(), minor.clone(), self.search(denied, bound, place)?))
            }
            _ => None,
        })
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
            let holds = *self.reducer.evaluate(&formula, &mut self.budget)?.head() == Head::True;
            return Ok(holds.then(|| (0, place.compute(formula))));
        }
        deep(|| match (formula.head(), formula.parts()) {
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
