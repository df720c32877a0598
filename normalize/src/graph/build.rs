//! Short ways to write the derivations that reductions introduce.

use hae_kernel::{Expression, Formula, Side, Term};

use super::proof::{Conclusion, Inference, Kind, Place, Premise, Proof};
use super::symbol::Symbol;

/// What is built is attributed to the place of the redex.
impl Place {
    pub fn infer(
        self,
        conclusion: impl Into<Conclusion>,
        kind: Kind,
        terms: impl IntoIterator<Item = Expression>,
        premises: impl IntoIterator<Item = Premise>,
    ) -> Proof {
        let (terms, premises) = (terms.into_iter().collect(), premises.into_iter().collect());
        Proof::new(conclusion, Inference { kind, terms, premises, place: self })
    }

    /// The axiom for a closed, true, decidable formula.
    pub fn compute(self, formula: impl Into<Conclusion>) -> Proof {
        self.infer(formula, Kind::Compute, [], [])
    }

    pub fn absurd(self, conclusion: impl Into<Conclusion>, contradiction: Proof) -> Proof {
        self.infer(conclusion, Kind::Absurdity, [], [contradiction.into()])
    }

    /// `false`, from a derivation of a closed, false, decidable formula.
    pub fn refute(self, formula: &Formula, proof: Proof) -> Proof {
        self.apply(Expression::truth(false), self.compute(Expression::negation(formula.clone())), proof)
    }

    pub fn apply(self, consequent: Formula, major: Proof, minor: Proof) -> Proof {
        self.infer(consequent, Kind::ImpliesElimination, [], [major.into(), minor.into()])
    }

    pub fn specialize(self, instance: impl Into<Conclusion>, major: Proof, term: Term) -> Proof {
        self.infer(instance, Kind::ForallElimination, [term], [major.into()])
    }

    pub fn project(self, conjunct: Formula, side: Side, major: Proof) -> Proof {
        self.infer(conjunct, Kind::AndElimination(side), [], [major.into()])
    }

    pub fn pair(self, conjunction: Formula, left: Proof, right: Proof) -> Proof {
        self.infer(conjunction, Kind::AndIntroduction, [], [left.into(), right.into()])
    }

    pub fn inject(self, disjunction: Formula, side: Side, premise: Proof) -> Proof {
        self.infer(disjunction, Kind::OrIntroduction(side), [], [premise.into()])
    }

    pub fn witness(self, existential: Formula, term: Term, premise: Proof) -> Proof {
        self.infer(existential, Kind::ExistsIntroduction, [term], [premise.into()])
    }

    /// A premise that binds `variable`, if any, and then discharges `formula`. `body` is given that assumption.
    pub fn discharge(self, variable: Option<Symbol>, formula: Formula, body: impl FnOnce(Proof) -> Proof) -> Premise {
        let assumption = Symbol::assumption("h");
        let proof = body(self.infer(formula, Kind::Assumption(assumption.identity), [], []));
        Premise { binds: variable.into_iter().chain([assumption]).collect(), proof }
    }
}
