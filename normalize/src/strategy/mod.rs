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
        // The path from `proof` up to the focus. An induction makes it as long as its main term is large. Each node is
        // held as its user holds it, so that resolving it lets go of the reducts in between.
        let mut path = vec![proof.clone()];
        while let Some(focus) = path.last().map(Proof::resolved) {
            if focus.progress() != Progress::Unreduced {
                path.pop();
                continue;
            }
            let inference = focus.inference();
            match inference.major() {
                Some(major) if major.resolved().progress() == Progress::Unreduced => path.push(major.clone()),
                _ if self.contract(&focus, &inference)? => {}
                _ => focus.advance(Progress::HeadNormal),
            }
        }
        Ok(proof.resolved())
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
        // A predicate that ignores an open argument is closed only once it is unfolded.
        let stated = proof.conclusion();
        let conclusion = if stated.is_closed() { stated } else { self.expose(stated)? };
        if self.guesses.iter().any(|guess| proof.may_mention(guess.assumption.identity)) {
            proof = self.reduce_head(&proof)?;
        }
        if !matches!(proof.inference().kind, Kind::Compute | Kind::Reflexivity | Kind::Truth) {
            self.step(&proof, Reduction::Axiom, proof.place().compute(conclusion))?;
        }
        Ok(())
    }
}
