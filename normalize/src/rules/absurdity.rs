//! Ex falso at a compound formula is an introduction on ex falso at a part.

use hae_kernel::{Formula, Head, Side};

use crate::graph::{Inference, Kind, Premise, Proof, Symbol};
use crate::reducer::{Contraction, Reducer, instance};
use crate::{Error, Reduction};

impl Reducer<'_> {
    pub(crate) fn reduce_absurdity(&self, redex: &Proof, inference: &Inference) -> Result<Contraction, Error> {
        let (place, contradiction, goal) = (inference.place, inference.premise(0), self.expose(redex.conclusion())?);
        let absurd = |part: &Formula| place.absurd(part.clone(), contradiction.clone());
        let reduct = match (goal.head(), goal.parts()) {
            (Head::False, _) => contradiction.clone(),
            (Head::And, [left, right]) => place.pair(goal.clone(), absurd(left), absurd(right)),
            (Head::Or, [left, _]) => place.inject(goal.clone(), Side::Left, absurd(left)),
            (Head::Implies, [antecedent, consequent]) => {
                let body = place.discharge(None, antecedent.clone(), |_| absurd(consequent));
                place.infer(goal, Kind::ImpliesIntroduction, [], [body])
            }
            (Head::Forall(binder), _) => {
                let variable = Symbol::variable(binder);
                let proof = absurd(&instance(&goal, &variable.term()));
                place.infer(goal, Kind::ForallIntroduction, [], [Premise { binds: vec![variable], proof }])
            }
            (Head::Exists(binder), _) => {
                let witness = binder.sort.default_value();
                place.witness(goal.clone(), witness.clone(), absurd(&instance(&goal, &witness)))
            }
            _ => return Ok(None),
        };
        Ok(Some((Reduction::Absurdity, reduct)))
    }
}
