//! What is known on the present path through the cases, and the steps that add to it.

use hae_kernel::{Derivation, Expression, Formula, Head, Name, Rule, evaluate, is_decidable};
use hae_notation::Printer;
use hae_sequent::build::{hypothesis, stated};
use hae_sequent::is_atom;
use hae_tactics::{Failure, Problem, TACTICS};

use super::value::{Form, Next, Value};
use super::{Machine, Outcome};
use crate::derivations::{Survey, relevelled};
use crate::error::{Error, ILL_FORMED, Result};
use crate::tree::Step;

/// The search steps in which `arith` may show that a case cannot occur. If it does not, the case is followed.
const PATIENCE: u64 = 300_000;

pub struct Known {
    pub formula: Formula,
    origin: Origin,
    /// Whether the part of the proof that has been written uses it. That is written from its end.
    is_used: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A case, or an instance of a hypothesis or a lemma. It may rule out a later case.
    Given,
    /// It follows from the earlier ones.
    Derived,
}

impl Known {
    pub fn new(formula: Formula, origin: Origin) -> Self {
        Known { formula, origin, is_used: false }
    }
}

impl Machine {
    /// Goes on with `formula` as a fact. `proof` is to be checked against it.
    pub(super) fn have(
        &mut self,
        formula: Formula,
        proof: impl Into<Derivation>,
        origin: Origin,
        next: Next,
    ) -> Outcome {
        let truth = if origin == Origin::Given || is_atom(&formula) { self.truth(&formula)? } else { None };
        let proof = match truth {
            Some(false) if *formula.head() == Head::False => return self.absurd(proof.into()),
            Some(false) => {
                let denial = stated(Expression::negation(formula), Rule::Compute);
                return self.absurd(Rule::ImpliesElimination(denial, proof.into()).into());
            }
            Some(true) => stated(formula.clone(), Rule::Compute),
            None => match proof.into() {
                proof if matches!(proof.rule(), Rule::Arithmetic(own, ..) if *own == formula) => proof,
                proof => stated(formula.clone(), proof),
            },
        };
        self.known.push(Known::new(formula, if truth.is_some() { Origin::Derived } else { origin }));
        let rest = self.give(&next, Form::Fact(self.known.len() - 1))?;
        let is_used = self.known.pop().is_some_and(|known| known.is_used);
        Ok(Step::Have(is_used.then(|| self.kept(proof)).transpose()?, rest).into())
    }

    /// The proof of one case, in which `formula` holds.
    pub(super) fn suppose(&mut self, formula: Formula, rest: impl FnOnce(&mut Self, Value) -> Outcome) -> Outcome {
        self.known.push(Known::new(formula, Origin::Given));
        self.budget.spend(self.known.len())?;
        let given: Vec<_> = (0..self.known.len()).filter(|&level| self.known[level].origin == Origin::Given).collect();
        let fact = Form::Fact(self.known.len() - 1).into();
        let tree = match self.by_arithmetic(&Expression::truth(false), &given, PATIENCE)? {
            Some(contradiction) => self.absurd(contradiction)?,
            None => self.step(|machine| rest(machine, fact))?,
        };
        self.known.pop();
        Ok(tree)
    }

    /// Ends the path, by a proof of `false`.
    pub(super) fn absurd(&mut self, proof: Derivation) -> Outcome {
        Ok(Step::Absurd(self.kept(proof)?).into())
    }

    /// Notes that `proof` will be part of the result, and so the hypotheses that it uses.
    pub(super) fn kept(&mut self, proof: Derivation) -> Result<Derivation> {
        let used = Survey::new(true).uses(&proof, self.known.len(), &mut self.budget)?.ok_or(ILL_FORMED)?;
        used.iter().for_each(|&level| self.known[level].is_used = true);
        Ok(proof)
    }

    /// The value of a formula, if it can be evaluated.
    pub(super) fn truth(&mut self, formula: &Formula) -> Result<Option<bool>> {
        if !formula.is_closed() || !is_decidable(formula, &mut self.budget)? {
            return Ok(None);
        }
        Ok(Some(*evaluate(formula, &mut self.budget)?.head() == Head::True))
    }

    /// A fact of the path that is just this formula.
    pub(super) fn recall(&mut self, formula: &Formula) -> Result<Option<Value>> {
        self.budget.spend(self.known.len())?;
        Ok(self.known.iter().position(|known| known.formula == *formula).map(|level| Form::Fact(level).into()))
    }

    /// The level of a value that can only be a fact.
    pub(super) fn level(value: &Value) -> Result<usize> {
        if let Form::Fact(level) = value.form() { Ok(*level) } else { Err(ILL_FORMED) }
    }

    /// A derivation that states `formula`, from a value of it that has no function in it.
    pub(super) fn stating(&mut self, formula: &Formula, value: &Value) -> Result<Option<Derivation>> {
        Ok(match value.form() {
            Form::Fact(level) if self.known[*level].formula == *formula => Some(hypothesis(*level)),
            _ => value.proof(&mut self.budget)?.map(|proof| stated(formula.clone(), proof)),
        })
    }

    /// Goes on with a `goal` that plainly follows from the `facts`.
    pub(super) fn infer(&mut self, goal: Formula, facts: &[&Value], next: Next) -> Outcome {
        let levels = facts.iter().map(|fact| Self::level(fact)).collect::<Result<Vec<_>>>()?;
        let proof = self.by_arithmetic(&goal, &levels, hae_tactics::DEFAULT_BUDGET)?;
        self.have(goal, proof.ok_or(Error::Bug("`arith` did not prove a plain fact"))?, Origin::Derived, next)
    }

    fn by_arithmetic(&mut self, goal: &Formula, levels: &[usize], budget: u64) -> Result<Option<Derivation>> {
        self.budget.spend(4_000 + 500 * levels.len())?;
        let hypotheses: Vec<_> =
            levels.iter().map(|&level| (Name::default(), self.known[level].formula.clone())).collect();
        let (variables, limits, plain) = (&self.variables[..], self.budget.limits(), Printer::default());
        let printer = &plain.over(variables);
        let problem =
            Problem { variables, hypotheses: &hypotheses, listed: 0, goal, printer, limits, budget, classical: false };
        let (_, arith) = TACTICS.iter().find(|(name, _)| *name == "arith").ok_or(ILL_FORMED)?;
        Ok(match (arith.search)(&problem) {
            Ok(proof) => Some(relevelled(&proof, levels, self.known.len(), &mut self.budget)?),
            Err(Failure::Budget) => self.budget.spend(budget as usize).map(|()| None)?,
            Err(_) => None,
        })
    }
}
