//! The EM1 rule, and Wit-red: testing the closed instances of its universal assumption.

use hae_kernel::{Formula, Side, Term};
use hashbrown::HashSet;

use crate::graph::{Identity, Inference, Kind, Premise, Proof, Symbol, Value};
use crate::reducer::{Contraction, Flow, Interruption, Reducer, instance};
use crate::{Error, Outcome, Reduction, Test, WitnessReduction};

/// A ∀E on a universal assumption, whose conclusion is closed.
struct ClosedInstance {
    elimination: Proof,
    term: Term,
    formula: Formula,
}

impl Reducer<'_> {
    /// ∨E on the axiom is the rule, once the existential assumption is proved by ∃I from its instance at `y`.
    pub(super) fn derive_excluded_middle_rule(
        &self,
        redex: &Proof,
        elimination: &Inference,
        axiom: &Proof,
    ) -> Result<Contraction, Error> {
        let (axiom, disjuncts) = (axiom.inference(), axiom.conclusion());
        let (place, existential) = (axiom.place, self.expose(disjuncts.parts()[1].clone())?);
        let Some(variable) = existential.head().binder().map(Symbol::variable) else { return Ok(None) };
        let witness = variable.term();
        let right = place.discharge(Some(variable), instance(&existential, &witness), |assumed| {
            elimination.premises[2].instantiate([Value::Proof(place.witness(existential.clone(), witness, assumed))])
        });
        let (terms, left) = (axiom.terms.iter().chain(disjuncts.parts()).cloned(), elimination.premises[1].clone());
        let rule = place.infer(redex.same_conclusion(), Kind::ExcludedMiddleRule, terms, [left, right]);
        Ok(Some((Reduction::ExcludedMiddleRule, rule)))
    }

    /// An axiom that is itself part of the answer becomes the rule, with an introduction in each branch.
    pub(crate) fn expand_excluded_middle(&self, axiom: &Proof) -> Result<Contraction, Error> {
        let (place, disjunction) = (axiom.place(), axiom.conclusion());
        let [left, right] = [(Side::Left, 0), (Side::Right, 1)].map(|(side, position)| {
            let disjunct = disjunction.parts()[position].clone();
            place.discharge(None, disjunct, |assumed| place.inject(disjunction.clone(), side, assumed))
        });
        let cases = place.infer(disjunction, Kind::OrElimination, [], [axiom.clone().into(), left, right]);
        self.derive_excluded_middle_rule(axiom, &cases.inference(), axiom)
    }

    /// If `elimination` takes a closed instance of a guess, applies Wit-red to the rule that made the guess.
    pub(super) fn reduce_guess_instance(&mut self, elimination: &Proof) -> Flow<bool> {
        let Some(assumption) = specialized_assumption(elimination) else { return Ok(false) };
        let Some(position) = self.guesses.iter().rposition(|guess| guess.assumption.identity == assumption) else {
            return Ok(false);
        };
        let rule = self.guesses[position].rule.clone();
        let inference = rule.inference();
        let claim = self.expose(inference.terms[1].clone())?;
        let Some(first) = closed_instance(elimination, &claim) else { return Ok(false) };

        let mut test = Test { claim: inference.terms[1].clone(), instances: Vec::new(), outcome: Outcome::Kept };
        let mut confirmed = Vec::new();
        if let Some(counterexample) = self.test_instances(first, &inference, &claim, &mut test, &mut confirmed)? {
            self.take_right_branch(&rule, &counterexample, test)?;
            return Err(Interruption::Refuted(position));
        }
        for ClosedInstance { elimination, formula, .. } in confirmed {
            elimination.overwrite(elimination.place().compute(formula));
        }
        let left = &inference.premises[0];
        let is_discharged = self.options.witness == WitnessReduction::OneStep && !left.uses_its_assumption();
        if is_discharged {
            test.outcome = Outcome::Discharged;
        }
        self.step_with_test(&rule, Reduction::Witness, is_discharged.then(|| left.proof.clone()), Some(test))?;
        Ok(true)
    }

    /// Evaluates `first`, and in the one-step form then the other closed instances from left to right, until one is
    /// false.
    fn test_instances(
        &self,
        first: ClosedInstance,
        rule: &Inference,
        claim: &Formula,
        test: &mut Test,
        confirmed: &mut Vec<ClosedInstance>,
    ) -> Result<Option<Term>, Error> {
        test.instances.push(first.formula.clone());
        if !self.holds(&first.formula)? {
            return Ok(Some(first.term));
        }
        let others = match self.options.witness {
            WitnessReduction::OneStep => other_instances(&rule.premises[0], claim, &first.elimination),
            WitnessReduction::TwoStep => Vec::new(),
        };
        confirmed.push(first);
        for other in others {
            // One that cannot be evaluated is left. If it matters, it comes to the head, and fails there.
            let Ok(holds) = self.holds(&other.formula) else { continue };
            test.instances.push(other.formula.clone());
            if !holds {
                return Ok(Some(other.term));
            }
            confirmed.push(other);
        }
        Ok(None)
    }

    /// Puts the counterexample for `y` in the right branch, and an axiom for the existential assumption.
    fn take_right_branch(&mut self, rule: &Proof, counterexample: &Term, mut test: Test) -> Result<(), Error> {
        let (inference, counterexample) = (rule.inference(), self.simplify(counterexample)?);
        let evidence = instance(&self.expose(inference.terms[2].clone())?, &counterexample);
        let values = [Value::Term(counterexample.clone()), Value::Proof(inference.place.compute(evidence))];
        let right = inference.premises[1].instantiate(values);
        test.outcome = Outcome::Refuted(counterexample);
        if self.options.witness == WitnessReduction::OneStep {
            return self.step_with_test(rule, Reduction::Witness, Some(right), Some(test));
        }
        let mut redundant = Inference::clone(&inference);
        redundant.premises[1].proof = right.clone();
        let redundant = Proof::new(rule.same_conclusion(), redundant);
        self.step_with_test(rule, Reduction::Witness, Some(redundant.clone()), Some(test))?;
        self.step(&redundant, Reduction::ExcludedMiddleSimplification, right)
    }
}

/// The assumption that is the major premise, if `proof` ends in ∀E on one.
fn specialized_assumption(proof: &Proof) -> Option<Identity> {
    let inference = proof.inference();
    let Kind::ForallElimination = inference.kind else { return None };
    let Kind::Assumption(identity) = inference.premise(0).inference().kind else { return None };
    Some(identity)
}

fn closed_instance(elimination: &Proof, claim: &Formula) -> Option<ClosedInstance> {
    let term = elimination.inference().terms[0].clone();
    let formula = instance(claim, &term);
    // An open term gives a closed instance only if the claim ignores it, and then any closed term does as well.
    let term = if term.is_closed() { term } else { term.sort().default_value() };
    formula.is_closed().then(|| ClosedInstance { elimination: elimination.clone(), term, formula })
}

/// The closed instances of the assumption that `branch` binds, except `known`.
fn other_instances(branch: &Premise, claim: &Formula, known: &Proof) -> Vec<ClosedInstance> {
    let assumption = branch.binds[0].identity;
    let (mut found, mut waiting) = (Vec::new(), vec![branch.proof.clone()]);
    let mut seen: HashSet<usize> = HashSet::from([known.address()]);
    while let Some(proof) = waiting.pop() {
        let proof = proof.resolved();
        if !proof.may_mention(assumption) || !seen.insert(proof.address()) {
            continue;
        }
        if specialized_assumption(&proof) == Some(assumption) {
            found.extend(closed_instance(&proof, claim));
        } else {
            let inference = proof.inference();
            let premises = inference.premises.iter().filter(|premise| !premise.binds(assumption));
            waiting.extend(premises.rev().map(|premise| premise.proof.clone()));
        }
    }
    found
}
