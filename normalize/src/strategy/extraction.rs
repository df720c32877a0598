//! The default strategy, which follows the proof of the Witness Extraction theorem.
//!
//! A closed derivation of a positive formula reduces to introductions, between which EM1 rules may stand. It ends in
//! decidable formulas. If these are all true they have axioms, and no guess is used any more. If one is false, it rests
//! on a false instance of a guess, which a principal branch leads to. Either way an EM1 rule goes.

use hae_kernel::{Formula, Parameter, deep, is_decidable};
use hashbrown::HashSet;

use crate::graph::{Inference, Kind, Proof};
use crate::reducer::{Flow, Reducer, is_atomic, is_positive};
use crate::rules::simplification;
use crate::{Error, Reduction};

impl Reducer<'_> {
    /// The leftmost part of a formula that is neither positive nor decidable, and so is beyond the theorem.
    pub(crate) fn part_out_of_reach(&self, formula: &Formula) -> Result<Option<Formula>, Error> {
        // The parts stay under their binders. A parameter stands for each, since it has a name when it is printed.
        let (mut waiting, mut seen, mut stand_ins) = (vec![(formula.clone(), 0)], HashSet::new(), Vec::new());
        while let Some((part, depth)) = waiting.pop() {
            let exposed = self.expose(part.clone())?;
            stand_ins.truncate(depth);
            if !seen.insert(part.clone()) {
                continue;
            } else if is_positive(exposed.head()) {
                if let Some(binder) = exposed.head().binder() {
                    stand_ins.push(Parameter::new(binder.name.clone(), Vec::new(), binder.sort.clone())?.as_value());
                }
                waiting.extend(exposed.parts().iter().rev().map(|part| (part.clone(), stand_ins.len())));
            } else if !is_decidable(&part, &mut self.budget())? {
                return Ok(Some(part.instantiate(&stand_ins)));
            }
        }
        Ok(None)
    }

    /// Reduces the whole derivation until its witnesses show.
    pub(crate) fn extract_root(&mut self) -> Flow {
        let root = self.root.clone();
        self.extract(&root)?;
        self.reduce_head(&root).map(drop)
    }

    fn extract(&mut self, proof: &Proof) -> Flow {
        loop {
            if !is_positive(&self.connective(&proof.resolved())?) {
                return match self.verdict(&self.expose(proof.resolved().conclusion())?)? {
                    Some(true) => self.replace_by_axiom(proof),
                    Some(false) => self.find_false_instance(proof),
                    None => Ok(()),
                };
            }
            let head = self.reduce_head(proof)?;
            let inference = head.inference();
            match inference.kind {
                Kind::AndIntroduction | Kind::OrIntroduction(_) | Kind::ExistsIntroduction => {
                    return inference.premises.iter().try_for_each(|premise| deep(|| self.extract(&premise.proof)));
                }
                Kind::ExcludedMiddleRule => {
                    self.guess(&head, Self::extract)?;
                    if head.resolved().address() == head.address() {
                        let (reduction, reduct) = simplification(&inference).ok_or_else(|| self.stuck(&head))?;
                        self.step(&head, reduction, reduct)?;
                    }
                }
                Kind::ExcludedMiddleAxiom => {
                    let (reduction, reduct) = self.expand_excluded_middle(&head)?.ok_or_else(|| self.stuck(&head))?;
                    self.step(&head, reduction, reduct)?;
                }
                Kind::Absurdity => return self.find_false_instance(inference.premise(0)),
                _ => return Err(self.stuck(&head).into()),
            }
        }
    }

    fn stuck(&self, proof: &Proof) -> Error {
        self.expose(proof.conclusion()).map_or_else(|error| error, Error::Stuck)
    }

    /// Follows false premises up from a closed, false, decidable conclusion. It ends only by an interruption: the rules
    /// are sound, so the path leads to a false instance of a guess or of an assumed hypothesis.
    fn find_false_instance(&mut self, proof: &Proof) -> Flow {
        let mut proof = proof.clone();
        loop {
            proof = self.reduce_head(&proof)?;
            let (inference, formula) = (proof.inference(), proof.conclusion());
            if let Kind::ExcludedMiddleRule = inference.kind {
                self.guess(&proof, Self::find_false_instance)?;
            } else if let Some(premise) = self.false_premise(&inference)? {
                proof = premise;
            } else if !is_atomic(&self.connective(&proof)?) && self.verdict(&formula)? == Some(false) {
                // Under `->` and a bounded `forall` the instances are open, until a refutation supplies the arguments.
                let (place, copy) = (inference.place, Proof::new(formula.clone(), Inference::clone(&inference)));
                self.step(&proof, Reduction::Refutation, place.absurd(formula.clone(), place.refute(&formula, copy)))?;
            } else {
                return Err(Error::Stuck(formula).into());
            }
        }
    }

    /// The first premise that binds nothing and is false.
    fn false_premise(&self, inference: &Inference) -> Result<Option<Proof>, Error> {
        for premise in inference.premises.iter().filter(|premise| premise.binds.is_empty()) {
            if self.verdict(&premise.proof.conclusion())? == Some(false) {
                return Ok(Some(premise.proof.clone()));
            }
        }
        Ok(None)
    }
}
