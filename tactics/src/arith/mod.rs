//! `arith` and `nlarith`: linear integer arithmetic with any propositional structure, modulo congruence.
//!
//! Formulas become propositions tied together by nogoods (`encode`). The `search` keeps a solution of the comparisons
//! that it has assumed, and splits a case only where that solution breaks a nogood. Facts on `congruence` and, for
//! `nlarith`, `products` are added only when the solution contradicts them. At the end `replay` turns the nogoods that
//! were needed into a derivation, or else the solution is a `counterexample`.

mod certificate;
mod congruence;
mod counterexample;
mod encode;
mod nogoods;
mod products;
mod replay;
mod search;
mod solver;
mod terms;

use hae_kernel::{Derivation, Expression, Formula, Head, Rule, Step, deep, is_decidable};

use self::solver::{Model, Solver};
use crate::budget::Budget;
use crate::build::{absurd, is_comparison};
use crate::compute::{expose, normalize};
use crate::sequent::Context;
use crate::{Failure, Problem};

/// Whether products of facts are added.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strength {
    Linear,
    Products,
}

pub(crate) fn arith(problem: &Problem) -> Result<Derivation, Failure> {
    run(problem, Strength::Linear)
}

pub(crate) fn nlarith(problem: &Problem) -> Result<Derivation, Failure> {
    run(problem, Strength::Products)
}

fn run(problem: &Problem, strength: Strength) -> Result<Derivation, Failure> {
    let budget = &Budget::of(problem);
    Prover { problem, strength, budget }.prove(Context::of(problem, budget)?, problem.goal)
}

pub(crate) struct Prover<'a> {
    pub problem: &'a Problem<'a>,
    pub strength: Strength,
    pub budget: &'a Budget,
}

/// Decides goals one after another in one context, and keeps what it learns.
pub(crate) struct Decider<'a>(Solver<'a>);

/// Values under which the facts hold and the goal does not.
pub(crate) struct Counterexample(Model);

impl Prover<'_> {
    pub fn prove(&self, mut context: Context, goal: &Formula) -> Result<Derivation, Failure> {
        let (introductions, goal) = context.introduce(goal, self.budget)?;
        let mut decider = Decider::new(&context, self.strength, self.budget)?;
        Ok(introductions.around(self.conjuncts(&context, &mut decider, &goal)?))
    }

    fn conjuncts(&self, context: &Context, decider: &mut Decider, goal: &Formula) -> Result<Derivation, Failure> {
        self.budget.spend(50)?;
        let goal = &expose(goal, self.budget)?;
        match (goal.head(), goal.parts()) {
            (Head::And, [left, right]) => {
                let mut side = |goal| deep(|| self.conjuncts(context, decider, goal));
                Ok(Rule::AndIntroduction(side(left)?, side(right)?).into())
            }
            (Head::Forall(_) | Head::Implies, _) => self.prove(context.clone(), goal),
            _ => decider.decide(&normalize(goal, self.budget)?)?.map_err(|Counterexample(model)| {
                decider.0.explain(&model, goal, context, &self.problem.printer.over(&context.variables))
            }),
        }
    }
}

impl<'a> Decider<'a> {
    pub fn new(context: &Context, strength: Strength, budget: &'a Budget) -> Result<Self, Failure> {
        let mut solver = Solver::new(context.depth, strength, budget);
        for fact in &context.facts {
            if decidable(&fact.formula, budget)? {
                solver.assume(&fact.formula, fact.proof.clone())?;
            }
        }
        Ok(Decider(solver))
    }

    /// Proves a goal in normal form. One that is not decidable can follow only from a contradiction.
    pub fn decide(&mut self, goal: &Formula) -> Result<Result<Derivation, Counterexample>, Failure> {
        match (goal.head(), goal.parts()) {
            (Head::True, _) => Ok(Ok(Rule::Truth.into())),
            (Head::Equal, [left, right]) if left == right => Ok(Ok(Rule::Reflexivity.into())),
            (Head::Equal, [left, right]) if is_comparison(goal) => {
                if self.0.expansion.difference(left, right, self.0.budget)?.0.is_empty() {
                    return Ok(Ok(Rule::Arithmetic(goal.clone(), Vec::new(), vec![vec![Step::Denial]; 2]).into()));
                }
                let mut bounds = Vec::new();
                for (t, u) in [(left, right), (right, left)] {
                    match self.0.prove(&Expression::less_equal(t.clone(), u.clone()))? {
                        Ok(proof) => bounds.push(proof),
                        Err(model) => return Ok(Err(Counterexample(model))),
                    }
                }
                Ok(Ok(certificate::antisymmetry(goal, bounds)))
            }
            _ if decidable(goal, self.0.budget)? => Ok(self.0.prove(goal)?.map_err(Counterexample)),
            _ => Ok(self.0.prove(&Expression::truth(false))?.map(absurd).map_err(Counterexample)),
        }
    }
}

pub(crate) fn decidable(formula: &Formula, budget: &Budget) -> Result<bool, Failure> {
    Ok(is_comparison(formula) || budget.compute(|budget| is_decidable(formula, budget))?)
}
