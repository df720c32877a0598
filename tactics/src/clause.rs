//! A fact read as `forall x…. P1 -> … -> Pn -> C`, wherever its quantifiers and conjunctions stand.

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Rule, Side, Term};

use crate::Failure;
use crate::budget::Budget;
use crate::build::{apply, assuming, hypothesis, project, stated};

/// The premises and the conclusion all stand under all the variables.
#[derive(Clone)]
pub(crate) struct Clause {
    pub variables: Vec<Binder>,
    pub premises: Vec<Formula>,
    pub conclusion: Formula,
    proof: Derivation,
    path: Vec<Elimination>,
}

#[derive(Clone, Copy)]
enum Elimination {
    Forall,
    Implies,
    And(Side),
}

impl Clause {
    /// The clauses of what `proof` states. A conclusion that `is_whole` is not taken apart.
    pub fn all(
        formula: &Formula,
        proof: &Derivation,
        is_whole: impl Fn(&Formula) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Self>, Failure> {
        let (variables, premises, path) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = vec![Clause { variables, premises, conclusion: formula.clone(), proof: proof.clone(), path }];
        let mut clauses = Vec::new();
        while let Some(mut clause) = pending.pop() {
            budget.spend(20 + 10 * clause.path.len())?;
            let conclusion = clause.conclusion.clone();
            let (elimination, rest) = match (conclusion.head(), conclusion.parts()) {
                (Head::Forall(binder), [body]) => {
                    clause.variables.push(binder.clone());
                    clause.premises.iter_mut().for_each(|premise| *premise = premise.lift(1));
                    (Elimination::Forall, body)
                }
                (Head::Implies, [premise, rest]) if !is_whole(&conclusion) => {
                    clause.premises.push(premise.clone());
                    (Elimination::Implies, rest)
                }
                (Head::And, [left, right]) if !is_whole(&conclusion) => {
                    pending.push(clause.clone().followed(Elimination::And(Side::Right), right));
                    (Elimination::And(Side::Left), left)
                }
                _ => {
                    clauses.push(clause);
                    continue;
                }
            };
            pending.push(clause.followed(elimination, rest));
        }
        Ok(clauses)
    }

    /// States the conclusion at `values`, given a derivation of each premise.
    pub fn conclude(&self, values: &[Term], premises: impl IntoIterator<Item = Derivation>) -> Derivation {
        let (mut values, mut premises) = (values.iter().cloned(), premises.into_iter());
        self.path.iter().fold(self.proof.clone(), |proof, elimination| match elimination {
            Elimination::Forall => {
                Rule::ForallElimination(proof, values.next().expect("a value for each variable")).into()
            }
            Elimination::Implies => apply(proof, premises.next().expect("a derivation for each premise")),
            Elimination::And(side) => project(*side, proof),
        })
    }

    /// `P1 -> … -> Pn -> C` at `values`, and a derivation under `depth` hypotheses that states it.
    pub fn instance(&self, values: &[Term], depth: usize) -> (Formula, Derivation) {
        let formula = self.matrix().instantiate(values);
        let conclusion = self.conclude(values, (depth..depth + self.premises.len()).map(hypothesis));
        if self.premises.is_empty() {
            return (formula, conclusion);
        }
        (formula.clone(), stated(formula, self.premises.iter().fold(conclusion, |body, _| assuming(body))))
    }

    /// `P1 -> … -> Pn -> C`.
    pub fn matrix(&self) -> Formula {
        self.premises.iter().rfold(self.conclusion.clone(), |rest, premise| Expression::implies(premise.clone(), rest))
    }

    fn followed(mut self, elimination: Elimination, conclusion: &Formula) -> Self {
        self.path.push(elimination);
        self.conclusion = conclusion.clone();
        self
    }
}
