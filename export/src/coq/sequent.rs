//! What both translations of derivations make of a sequent.

use hae_kernel::{Delayed, Expression, Formula, Sort, Term, Theorem};
use hae_sequent::{Premise, Sequent, exposed, sides};

use super::code::Code;
use super::expression::{Reading, matrix};
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    /// Unfolds predicates until a connective shows.
    pub fn expose(&mut self, formula: &Formula) -> Result<Formula> {
        Ok(exposed(formula.clone(), &mut self.budget)?)
    }

    /// The sort that a quantifier ranges over, and its body as a function.
    pub fn quantified(&mut self, formula: &Formula) -> Result<(Sort, Expression)> {
        let formula = self.expose(formula)?;
        let binder = formula.head().binder().ok_or(Error::Internal("a formula has no quantifier"))?;
        Ok((binder.sort.clone(), matrix(&formula)))
    }

    pub fn hypothesis(&self, level: usize) -> Result<Code> {
        Ok(self.scope.hypotheses.get(level).ok_or(Error::Internal("a hypothesis is missing"))?.clone().into())
    }

    /// Adds the variables that a rule binds in a premise, and gives their names.
    pub fn eigenvariables(&mut self, premise: &Premise) -> Vec<Code> {
        let names: Vec<_> = premise.variables.iter().map(|variable| self.local(&variable.name)).collect();
        self.scope.variables.extend(names.iter().cloned());
        names.into_iter().map(Code::from).collect()
    }

    /// The formula that a step states, and a proof that it is the goal, unless Coq needs none.
    pub fn converted(&mut self, step: &Sequent, reading: Reading) -> Result<Option<(Formula, Code)>> {
        let Some((found, goal)) = step.conversion() else { return Ok(None) };
        Ok(self.equivalence(&found, &goal, reading)?.map(|same| (found, same)))
    }
}

/// The two sides of an equation.
pub fn operands(equation: &Delayed) -> Result<(Term, Term)> {
    Ok(sides(equation).map(|(left, right)| (left.force(), right.force()))?)
}

/// The body of `fun x => formula` at a term.
pub fn at(function: &Expression, term: &Term) -> Formula {
    function.apply(std::slice::from_ref(term))
}

pub fn last_step(theorem: &Theorem) -> Result<Sequent> {
    theorem.derivation().ok_or_else(|| Error::NoDerivation(theorem.name().clone()))?;
    Ok(Sequent::of(theorem)?)
}
