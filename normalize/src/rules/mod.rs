//! The reductions. Each takes a redex and gives a derivation of the same formula from no more assumptions.

mod absurdity;
mod assumption;
mod canonical;
mod induction;
mod permutation;
mod rewrite;
mod witness;

pub(crate) use permutation::simplification;

use crate::graph::{Inference, Kind, Proof, Value};
use crate::reducer::{Contraction, Flow, Reducer};
use crate::{Connective, Error, Reduction};

impl Reducer<'_> {
    /// Takes a step at `redex`, whose major premise, if it has one, is head normal. Tells whether there was one.
    pub(crate) fn contract(&mut self, redex: &Proof, inference: &Inference) -> Flow<bool> {
        let contraction = match &inference.kind {
            Kind::Have => {
                let lemma = Value::Proof(inference.premise(0).clone());
                Some((Reduction::Have, inference.premises[1].instantiate([lemma])))
            }
            Kind::Theorem(theorem) => {
                Some((Reduction::Lemma, self.library.unfold(theorem, &inference.terms, self.options.limits)?))
            }
            Kind::Match => self.reduce_match(inference)?,
            Kind::GuardedCall => self.reduce_guarded_call(redex, inference)?,
            Kind::Rewrite => self.reduce_rewrite(redex, inference)?,
            Kind::Law(_) | Kind::Compute => self.reduce_axiom(redex, inference)?,
            Kind::ForallElimination if self.reduce_guess_instance(redex)? => return Ok(true),
            _ => self.reduce_elimination(redex, inference)?,
        };
        let contraction = match contraction {
            None => self.reduce_assumed_instance(redex)?,
            found => found,
        };
        let Some((reduction, reduct)) = contraction else { return Ok(false) };
        self.step(redex, reduction, reduct)?;
        Ok(true)
    }

    /// What an elimination gives, by the rule that concludes its major premise.
    fn reduce_elimination(&mut self, redex: &Proof, elimination: &Inference) -> Result<Contraction, Error> {
        let Some(major) = elimination.major().map(Proof::resolved) else { return Ok(None) };
        let above = major.inference();
        let premise = |position| Value::Proof(above.premise(position).clone());
        let (connective, reduct) = match (&above.kind, &elimination.kind) {
            (Kind::AndIntroduction, Kind::AndElimination(side)) => {
                (Connective::And, above.premise(side.choose((0, 1))).clone())
            }
            (Kind::OrIntroduction(side), _) => {
                (Connective::Or, elimination.premises[side.choose((1, 2))].instantiate([premise(0)]))
            }
            (Kind::ImpliesIntroduction, _) => {
                (Connective::Implies, above.premises[0].instantiate([Value::Proof(elimination.premise(1).clone())]))
            }
            (Kind::ForallIntroduction, _) => {
                (Connective::Forall, above.premises[0].instantiate([self.argument(&elimination.terms[0])?]))
            }
            (Kind::ExistsIntroduction, _) => {
                (Connective::Exists, elimination.premises[1].instantiate([self.argument(&above.terms[0])?, premise(0)]))
            }
            (Kind::Induction, _) => return self.reduce_induction(&major, &elimination.terms[0]),
            (Kind::CompleteInduction, _) => return self.reduce_complete_induction(&major, &elimination.terms[0]),
            (Kind::Compute, _) => return self.eliminate_axiom(redex, elimination, &major),
            (Kind::ExcludedMiddleAxiom, _) => return self.derive_excluded_middle_rule(redex, elimination, &major),
            _ => return Ok(permutation::permutation(redex, elimination, &above)),
        };
        Ok(Some((Reduction::Proper(connective), reduct)))
    }
}
