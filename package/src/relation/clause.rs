//! A rule, with its quantifiers moved to the front.

use hae_kernel::{Binder, Budget, Derivation, Error, Formula, Head, Rule, Side, Term};
use hae_sequent::build::{apply, project};

use super::exposed_as_written;

/// `forall variables. premises -> conclusion`. The formulas stand under all the variables.
#[derive(Clone)]
pub struct Clause {
    pub variables: Vec<Binder>,
    pub premises: Vec<Formula>,
    pub conclusion: Formula,
    /// The order in which the variables and the premises are written.
    pub leads: Vec<Lead>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lead {
    Variable,
    Premise,
    /// It goes on with one side of a conjunction.
    Half(Side),
}

impl Clause {
    /// No predicate is unfolded.
    pub fn of(mut formula: &Formula) -> Clause {
        let (mut variables, mut premises, mut leads) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            formula = match (formula.head(), formula.parts()) {
                (Head::Forall(binder), [body]) => {
                    variables.push(binder.clone());
                    leads.push(Lead::Variable);
                    body
                }
                (Head::Implies, [premise, rest]) => {
                    premises.push((premise, variables.len()));
                    leads.push(Lead::Premise);
                    rest
                }
                _ => break,
            };
        }
        let premises = premises.into_iter().map(|(premise, seen)| premise.lift(variables.len() - seen)).collect();
        Clause { variables, premises, conclusion: formula.clone(), leads }
    }

    /// A clause for each conjunct of the conclusion, at any depth of predicates.
    pub fn all(formula: &Formula, budget: &mut Budget) -> Result<Vec<Clause>, Error> {
        let (mut pending, mut clauses) = (vec![Clause::of(formula)], Vec::new());
        while let Some(clause) = pending.pop() {
            budget.spend(32 * (1 + clause.leads.len()))?;
            let conclusion = exposed_as_written(clause.conclusion.clone(), budget)?;
            match (conclusion.head(), conclusion.parts()) {
                (Head::Forall(_) | Head::Implies, _) => pending.push(clause.then(None, &conclusion)),
                (Head::And, [left, right]) => {
                    pending.extend([clause.then(Some(Side::Right), right), clause.then(Some(Side::Left), left)]);
                }
                _ => clauses.push(Clause { conclusion, ..clause }),
            }
        }
        Ok(clauses)
    }

    /// Goes on with `rest`, which is the conclusion or one side of it.
    fn then(&self, side: Option<Side>, rest: &Formula) -> Clause {
        let Clause { variables, premises, conclusion, leads } = Clause::of(rest);
        Clause {
            premises: self.premises.iter().map(|premise| premise.lift(variables.len())).chain(premises).collect(),
            variables: self.variables.iter().cloned().chain(variables).collect(),
            conclusion,
            leads: self.leads.iter().copied().chain(side.map(Lead::Half)).chain(leads).collect(),
        }
    }

    /// The last `count` arguments of the conclusion, at these values of the variables.
    pub fn concludes(&self, count: usize, values: &[Term]) -> Vec<Term> {
        let all = self.conclusion.parts();
        all[all.len() - count..].iter().map(|argument| argument.instantiate(values)).collect()
    }

    /// A case that binds nothing begins with `true ->`, so that a program runs it only when it is taken.
    pub fn is_delayed(&self, equations: usize) -> bool {
        self.leads.is_empty() && equations == 0
    }

    /// The conclusion, from a derivation that states the clause as it is written.
    pub fn applied(&self, proof: Derivation, values: &[Term], premises: Vec<Derivation>) -> Derivation {
        let (mut values, mut premises) = (values.iter(), premises.into_iter());
        self.leads.iter().fold(proof, |major, lead| match lead {
            Lead::Variable if let Some(value) = values.next() => Rule::ForallElimination(major, value.clone()).into(),
            Lead::Premise if let Some(premise) = premises.next() => apply(major, premise),
            Lead::Half(side) => project(*side, major),
            _ => major,
        })
    }
}
