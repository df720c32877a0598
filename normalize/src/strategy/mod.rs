//! The order in which reductions are applied. This file holds what both strategies do.

mod extraction;
mod full;

use hae_kernel::deep;

use crate::Reduction;
use crate::graph::{Kind, Progress, Proof};
use crate::reducer::{Flow, Guess, Interruption, Reducer};

impl Reducer<'_> {
    /// Reduces the head-cuts on the path of major premises, and gives the result: an introduction, an EM1 rule, or
    /// something that waits for a variable or an assumption.
    fn reduce_head(&mut self, proof: &Proof) -> Flow<Proof> {
        // The eliminations below the focus. An induction makes this path as long as its main term is large.
        let mut below = Vec::new();
        let mut focus = proof.resolved();
        loop {
            if focus.progress() == Progress::Unreduced {
                let inference = focus.inference();
                match inference.major().map(Proof::resolved) {
                    Some(major) if major.progress() == Progress::Unreduced => {
                        below.push(std::mem::replace(&mut focus, major));
                    }
                    _ if self.contract(&focus, &inference)? => focus = focus.resolved(),
                    _ => focus.advance(Progress::HeadNormal),
                }
            } else if let Some(elimination) = below.pop() {
                focus = elimination.resolved();
            } else {
                return Ok(focus);
            }
        }
    }

    /// Works on the left branch of an EM1 rule, with its universal assumption as a guess that Wit-red may test.
    ///
    /// If the guess is refuted, the work ends there, and `rule` has become its right branch.
    fn guess(&mut self, rule: &Proof, work: fn(&mut Self, &Proof) -> Flow) -> Flow {
        let (left, position) = (rule.inference().premises[0].clone(), self.guesses.len());
        self.guesses.push(Guess { rule: rule.clone(), assumption: left.binds[0].clone() });
        let flow = deep(|| work(self, &left.proof));
        self.guesses.truncate(position);
        match flow {
            Err(Interruption::Refuted(refuted)) if refuted == position => Ok(()),
            flow => flow,
        }
    }

    /// Replaces a derivation of a closed, true, decidable formula by the axiom for it.
    ///
    /// One that rests on a guess is reduced first, so that Wit-red sees an instance at its head.
    fn replace_by_axiom(&mut self, proof: &Proof) -> Flow {
        let mut proof = proof.resolved();
        let conclusion = proof.conclusion();
        if self.guesses.iter().any(|guess| proof.may_mention(guess.assumption.identity)) {
            proof = self.reduce_head(&proof)?;
        }
        if !matches!(proof.inference().kind, Kind::Compute | Kind::Reflexivity | Kind::Truth) {
            self.step(&proof, Reduction::Axiom, proof.place().compute(conclusion))?;
        }
        Ok(())
    }
}
