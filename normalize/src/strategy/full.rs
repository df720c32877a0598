//! The strategy for the fully normal form: head-cuts first, then every premise from left to right.

use hae_kernel::deep;

use crate::graph::{Kind, Progress, Proof};
use crate::reducer::{Flow, Reducer, is_atomic};
use crate::rules::simplification;

impl Reducer<'_> {
    pub(crate) fn normalize_fully(&mut self, proof: &Proof) -> Flow {
        while proof.resolved().progress() != Progress::Normal {
            deep(|| self.advance(&proof.resolved()))?;
        }
        Ok(())
    }

    /// Reduces `proof` to something else, or finds that it is normal.
    fn advance(&mut self, proof: &Proof) -> Flow {
        // An atom that cannot be evaluated within the limits keeps its derivation.
        if is_atomic(&self.connective(proof)?)
            && matches!(self.verdict(&self.expose(proof.conclusion())?), Ok(Some(true)))
        {
            self.replace_by_axiom(proof)?;
            proof.resolved().advance(Progress::Normal);
            return Ok(());
        }
        let head = self.reduce_head(proof)?;
        if head.address() != proof.address() || self.simplify_at(proof)? {
            return Ok(());
        }
        let inference = proof.inference();
        for (position, premise) in inference.premises.iter().enumerate() {
            match inference.kind {
                Kind::ExcludedMiddleRule if position == 0 => self.guess(proof, Self::normalize_fully)?,
                _ => self.normalize_fully(&premise.proof)?,
            }
            // Wit-red may have removed the rule, and a branch may have lost the last use of its assumption.
            if proof.resolved().address() != proof.address() || self.simplify_at(proof)? {
                return Ok(());
            }
        }
        proof.advance(Progress::Normal);
        Ok(())
    }

    /// Takes one of the steps that no witness needs, if one applies.
    fn simplify_at(&mut self, proof: &Proof) -> Flow<bool> {
        let inference = proof.inference();
        let contraction = match inference.kind {
            Kind::Absurdity => self.reduce_absurdity(proof, &inference)?,
            _ => simplification(&inference),
        };
        let Some((reduction, reduct)) = contraction else { return Ok(false) };
        self.step(proof, reduction, reduct)?;
        Ok(true)
    }
}
