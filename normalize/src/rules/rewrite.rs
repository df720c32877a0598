//! Rewriting: it goes away on a closed equation, and otherwise moves towards the atoms.

use hae_kernel::{Binder, Expression, Formula, Head, Law, Side, Term};

use crate::graph::{Inference, Kind, Place, Premise, Proof, Symbol};
use crate::reducer::{Contraction, Reducer, instance};
use crate::{Error, Reduction};

impl Reducer<'_> {
    pub(super) fn reduce_rewrite(&self, redex: &Proof, inference: &Inference) -> Result<Contraction, Error> {
        let (motive, from, to) = (&inference.terms[0], &inference.terms[1], &inference.terms[2]);
        let (place, proof, premise) = (inference.place, inference.premise(0), inference.premise(1));
        let (body, equation) = (&motive.parts()[0], Expression::equal(from.clone(), to.clone()));
        let reduct = if from == to || !body.mentions_bound(0) {
            Some(premise.clone())
        } else if !equation.is_closed() {
            let equation = Equation { from: from.clone(), to: to.clone(), proof: proof.clone(), place };
            equation.expand(&self.expose(body.clone())?, premise.clone())
        } else if self.holds(&equation)? {
            Some(premise.clone())
        } else {
            Some(place.absurd(redex.same_conclusion(), place.refute(&equation, proof.clone())))
        };
        Ok(reduct.map(|reduct| (Reduction::Rewrite, reduct)))
    }
}

/// A derivation of `from = to`. Its methods take the body of a motive, whose hole is the loose variable.
struct Equation {
    from: Term,
    to: Term,
    proof: Proof,
    place: Place,
}

impl Equation {
    /// Takes `premise` apart, rewrites in the parts, and puts them together again.
    fn expand(&self, body: &Formula, premise: Proof) -> Option<Proof> {
        let (place, goal) = (self.place, self.after(body));
        Some(match (body.head(), body.parts()) {
            (Head::And, [left, right]) => {
                let conjunct = |side, part| self.rewrite(part, place.project(self.before(part), side, premise.clone()));
                place.pair(goal, conjunct(Side::Left, left), conjunct(Side::Right, right))
            }
            (Head::Or, [left, right]) => {
                let branch = |side, part| {
                    let inject = |assumed| place.inject(goal.clone(), side, self.rewrite(part, assumed));
                    place.discharge(None, self.before(part), inject)
                };
                let premises = [premise.into(), branch(Side::Left, left), branch(Side::Right, right)];
                place.infer(goal, Kind::OrElimination, [], premises)
            }
            (Head::Implies, [antecedent, consequent]) => {
                let body = place.discharge(None, self.after(antecedent), |assumed| {
                    let argument = self.reversed().rewrite(antecedent, assumed);
                    self.rewrite(consequent, place.apply(self.before(consequent), premise, argument))
                });
                place.infer(goal, Kind::ImpliesIntroduction, [], [body])
            }
            (Head::Forall(binder), _) => {
                let variable = Symbol::variable(binder);
                let inner = instance(body, &variable.term());
                let proof = self.rewrite(&inner, place.specialize(self.before(&inner), premise, variable.term()));
                place.infer(goal, Kind::ForallIntroduction, [], [Premise { binds: vec![variable], proof }])
            }
            (Head::Exists(binder), _) => {
                let variable = Symbol::variable(binder);
                let (witness, inner) = (variable.term(), instance(body, &variable.term()));
                let repack = |assumed| place.witness(goal.clone(), witness, self.rewrite(&inner, assumed));
                let branch = place.discharge(Some(variable), self.before(&inner), repack);
                place.infer(goal, Kind::ExistsElimination, [], [premise.into(), branch])
            }
            _ => return None,
        })
    }

    fn rewrite(&self, body: &Formula, premise: Proof) -> Proof {
        if body.loose_range() == 0 {
            return premise;
        }
        let motive = Expression::lambda(Binder::new("z", self.from.sort().clone()), body.clone());
        let terms = [motive, self.from.clone(), self.to.clone()];
        self.place.infer(self.after(body), Kind::Rewrite, terms, [self.proof.clone().into(), premise.into()])
    }

    fn reversed(&self) -> Equation {
        let (from, to) = (self.to.clone(), self.from.clone());
        let (conclusion, terms) = (Expression::equal(from.clone(), to.clone()), [to.clone(), from.clone()]);
        let proof = self.place.infer(conclusion, Kind::Law(Law::Symmetry), terms, [self.proof.clone().into()]);
        Equation { from, to, proof, place: self.place }
    }

    fn before(&self, body: &Formula) -> Formula {
        body.instantiate(std::slice::from_ref(&self.from))
    }

    fn after(&self, body: &Formula) -> Formula {
        body.instantiate(std::slice::from_ref(&self.to))
    }
}
