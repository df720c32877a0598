//! Canonical proofs and refutations of closed decidable formulas, built one connective at a time.
//!
//! The thesis has axioms only for atoms. The kernel's `Compute` is an axiom for any true decidable formula, and these
//! reductions unfold it as far as an elimination, or the reading of a witness, needs.

use hae_kernel::{Expression, Formula, Head, Side, Term, unfold_predicates};

use crate::graph::{Inference, Kind, Place, Proof, Symbol};
use crate::reducer::{Contraction, Reducer, instance, is_positive};
use crate::{Error, Reduction};

impl Reducer<'_> {
    /// A law or `Compute` at a closed conjunction, disjunction or existential becomes an introduction.
    pub(super) fn reduce_axiom(&self, redex: &Proof, axiom: &Inference) -> Result<Contraction, Error> {
        let formula = self.expose(redex.conclusion())?;
        if !formula.is_closed() || !is_positive(formula.head()) {
            return Ok(None);
        }
        let reduction = if matches!(axiom.kind, Kind::Compute) { Reduction::Compute } else { Reduction::Law };
        Ok(Some((reduction, self.introduce(formula, axiom.place)?)))
    }

    /// Proves a true positive formula by its leftmost true disjunct, or its least witness.
    fn introduce(&self, formula: Formula, place: Place) -> Result<Proof, Error> {
        Ok(match (formula.head(), formula.parts()) {
            (Head::And, [left, right]) => {
                place.pair(formula.clone(), place.compute(left.clone()), place.compute(right.clone()))
            }
            (Head::Or, [left, right]) => {
                let side = if self.holds(left)? { Side::Left } else { Side::Right };
                place.inject(formula.clone(), side, place.compute(side.choose((left, right)).clone()))
            }
            _ => {
                let (witness, instance) = self.least_instance(&formula, true)?;
                place.witness(formula, witness, place.compute(instance))
            }
        })
    }

    /// The first instance of a bounded quantifier that has this truth value. There must be one.
    fn least_instance(&self, quantified: &Formula, truth: bool) -> Result<(Term, Formula), Error> {
        let (mut budget, wanted, mut number) = (self.budget(), Expression::truth(truth), 0u64);
        loop {
            let candidate = Expression::natural(number);
            let instance = instance(quantified, &candidate);
            budget.spend(64)?;
            if self.evaluate(&instance, &mut budget)? == wanted {
                return Ok((candidate, instance));
            }
            number += 1;
        }
    }

    /// ∀E or →E on the axiom for a true formula.
    pub(super) fn eliminate_axiom(
        &self,
        redex: &Proof,
        elimination: &Inference,
        axiom: &Proof,
    ) -> Result<Contraction, Error> {
        let (place, formula) = (elimination.place, self.expose(axiom.conclusion())?);
        let reduct = match (formula.head(), formula.parts()) {
            (Head::Forall(_), _) if elimination.terms[0].is_closed() => {
                Some(place.compute(instance(&formula, &elimination.terms[0])))
            }
            (Head::Implies, [antecedent, consequent]) if *consequent.head() == Head::False => {
                self.refute_by_parts(antecedent, elimination.premise(1).clone(), place)?
            }
            (Head::Implies, [_, consequent]) if self.holds(consequent)? => Some(place.compute(consequent.clone())),
            (Head::Implies, [antecedent, _]) => {
                Some(place.absurd(redex.same_conclusion(), place.refute(antecedent, elimination.premise(1).clone())))
            }
            _ => None,
        };
        Ok(reduct.map(|reduct| (Reduction::Compute, reduct)))
    }

    /// `false`, by eliminating `proof`, whose conclusion is false. An atom has the thesis's axiom, and is left.
    fn refute_by_parts(&self, formula: &Formula, proof: Proof, place: Place) -> Result<Option<Proof>, Error> {
        let (formula, falsity) = (self.expose(formula.clone())?, Expression::truth(false));
        Ok(Some(match (formula.head(), formula.parts()) {
            (Head::False, _) => proof,
            (Head::And, [left, right]) => {
                let side = if self.holds(left)? { Side::Right } else { Side::Left };
                let conjunct = side.choose((left, right));
                place.refute(conjunct, place.project(conjunct.clone(), side, proof))
            }
            (Head::Or, [left, right]) => {
                let branch =
                    |part: &Formula| place.discharge(None, part.clone(), |assumed| place.refute(part, assumed));
                place.infer(falsity, Kind::OrElimination, [], [proof.into(), branch(left), branch(right)])
            }
            (Head::Implies, [antecedent, consequent]) => {
                place.refute(consequent, place.apply(consequent.clone(), proof, place.compute(antecedent.clone())))
            }
            (Head::Forall(_), _) => {
                let (counterexample, instance) = self.least_instance(&formula, false)?;
                place.refute(&instance, place.specialize(instance.clone(), proof, counterexample))
            }
            (Head::Exists(binder), [matrix]) => {
                // The witness is not known yet, so the refutation goes through `forall x < t. ~A`.
                let matrix = unfold_predicates(matrix, &mut self.budget())?;
                let [range, body] = matrix.parts() else { return Ok(None) };
                let denial = Expression::implies(range.clone(), Expression::negation(body.clone()));
                let (nowhere, variable) = (Expression::forall(binder.clone(), denial), Symbol::variable(binder));
                let witness = variable.term();
                let branch = place.discharge(Some(variable), instance(&formula, &witness), |assumed| {
                    let denial = instance(&nowhere, &witness);
                    let (range, negation) = (denial.parts()[0].clone(), denial.parts()[1].clone());
                    let in_range = place.project(range, Side::Left, assumed.clone());
                    let body = place.project(negation.parts()[0].clone(), Side::Right, assumed);
                    let denial = place.specialize(denial, place.compute(nowhere), witness);
                    place.apply(falsity.clone(), place.apply(negation, denial, in_range), body)
                });
                place.infer(falsity, Kind::ExistsElimination, [], [proof.into(), branch])
            }
            _ => return Ok(None),
        }))
    }
}
