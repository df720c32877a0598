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
mod powers;
mod probing;
mod products;
mod replay;
mod search;
mod solver;
mod terms;
mod unfolding;

use dashu_int::IBig;
use hae_kernel::{Derivation, Expression, Formula, Head, Operator, Rule, Term, deep};

pub(crate) use self::solver::Strength;
use self::solver::{Model, Solver};
use crate::budget::Budget;
use crate::build::{absurd, identity, is_comparison};
use crate::compute::{decidable, expose, normalize};
use crate::matching::subexpressions;
use crate::sequent::{Conjunct, Context};
use crate::{Failure, Problem};

pub(crate) fn arith(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    Prover { problem, strength: Strength::Linear, explains: true, budget }.run()
}

pub(crate) fn nlarith(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    Prover { problem, strength: Strength::Products, explains: true, budget }.run()
}

/// `arith`, and then `nlarith` if there is a product of unknowns. A failure says nothing.
pub(crate) fn tacit(problem: &Problem, budget: &Budget) -> Result<Derivation, Failure> {
    let run = |strength| Prover { problem, strength, explains: false, budget }.run();
    run(Strength::Linear).or_else(|failure| {
        for formula in problem.hypotheses.iter().map(|(_, formula)| formula).chain([problem.goal]) {
            if has_nonlinear_term(&normalize(formula, budget)?) {
                return run(Strength::Products);
            }
        }
        Err(failure)
    })
}

pub(crate) fn has_nonlinear_term(formula: &Formula) -> bool {
    subexpressions(formula).into_iter().any(|(part, _)| is_nonlinear(part))
}

pub(crate) fn is_nonlinear(term: &Term) -> bool {
    match (term.head(), term.parts()) {
        (Head::Operator(Operator::Multiply), [left, right]) => !left.is_closed() && !right.is_closed(),
        (Head::Operator(Operator::Divide | Operator::Remainder), [_, divisor]) => !divisor.is_closed(),
        (head, _) => *head == Head::Operator(Operator::Power),
    }
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    strength: Strength,
    /// Whether a failure shows its counterexample.
    explains: bool,
    budget: &'a Budget,
}

/// Decides goals one after another in one context, and keeps what it learns.
pub(crate) struct Decider<'a> {
    solver: Solver<'a>,
    /// How many facts of the context it has read.
    read: usize,
}

/// Values under which the facts hold and the goal does not.
pub(crate) struct Counterexample(Model);

impl Prover<'_> {
    fn run(&self) -> Result<Derivation, Failure> {
        self.prove(Context::of(self.problem, self.budget)?, self.problem.goal)
    }

    fn prove(&self, mut context: Context, goal: &Formula) -> Result<Derivation, Failure> {
        let (introductions, goal) = context.introduce(goal, self.budget)?;
        let mut decider = Decider::new(self.strength, self.budget);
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
            _ => {
                let verdict = decider.decide(context, &normalize(goal, self.budget)?)?;
                verdict.map_err(|counterexample| match self.explains {
                    true => decider.explain(&counterexample, goal, context, self.problem),
                    false => Failure::silent(),
                })
            }
        }
    }
}

impl<'a> Decider<'a> {
    pub fn new(strength: Strength, budget: &'a Budget) -> Self {
        Decider { solver: Solver::new(strength, budget), read: 0 }
    }

    pub fn explain(
        &self,
        counterexample: &Counterexample,
        goal: &Formula,
        context: &Context,
        problem: &Problem,
    ) -> Failure {
        self.solver.explain(&counterexample.0, goal, context, &problem.printer.over(&context.variables))
    }

    /// The values that are free to choose: those of variables, and of parameters at their arguments.
    pub fn free_values(&self, counterexample: &Counterexample) -> Vec<(Term, Term)> {
        self.solver.free_values(&counterexample.0)
    }

    /// The value of a variable that the solver has met.
    pub fn value(&self, counterexample: &Counterexample, variable: &Term) -> Option<Term> {
        let indeterminate = self.solver.expansion.indeterminates.iter().position(|it| it == variable)?;
        let unknown = *self.solver.unknown_of_indeterminate.get(indeterminate)?;
        Some(Expression::numeral(counterexample.0.point.numerators.get(unknown)?.clone(), variable.sort().clone()))
    }

    /// The value of a term whose monomials the solver has met.
    pub fn number(&mut self, counterexample: &Counterexample, term: &Term) -> Result<IBig, Failure> {
        let polynomial = self.solver.expansion.of(term, self.solver.budget)?;
        let ((form, constant), point) = (self.solver.linearize(polynomial), &counterexample.0.point);
        let is_met = form.iter().all(|(unknown, _)| *unknown < point.numerators.len());
        is_met.then(|| point.scaled(&form, &constant)).ok_or_else(Failure::silent)
    }

    /// The truth of a formula whose atoms the solver has met.
    pub fn holds(&mut self, counterexample: &Counterexample, formula: &Formula) -> Result<bool, Failure> {
        let (literal, count) = (self.solver.literal(formula)?, self.solver.propositions.len());
        self.solver.budget.spend(10 + count / 8)?;
        match self.solver.unknowns.len() == counterexample.0.point.numerators.len() {
            true => Ok(self.solver.holds(literal, &counterexample.0, &mut vec![None; count])),
            false => Err(Failure::silent()),
        }
    }

    /// Reads the context and the goal, and then decidable facts whose comparisons are not to be multiplied.
    pub fn add_background(&mut self, context: &Context, goal: &Formula, facts: &[Conjunct]) -> Result<(), Failure> {
        self.read(context)?;
        if let (Head::Equal, [left, right], true) = (goal.head(), goal.parts(), is_comparison(goal)) {
            self.solver.literal(&Expression::less_equal(left.clone(), right.clone()))?;
            self.solver.literal(&Expression::less_equal(right.clone(), left.clone()))?;
        } else if decidable(goal, self.solver.budget)? {
            self.solver.literal(goal)?;
        }
        self.solver.explain_terms()?;
        self.solver.add_squares()?;
        self.solver.deriving = true;
        facts.iter().try_for_each(|fact| self.solver.assume(&fact.formula, fact.proof.clone()))?;
        self.solver.explain_terms()
    }

    fn read(&mut self, context: &Context) -> Result<(), Failure> {
        (self.solver.depth, self.solver.deriving) = (context.depth, false);
        for fact in &context.facts[std::mem::replace(&mut self.read, context.facts.len())..] {
            if decidable(&fact.formula, self.solver.budget)? {
                self.solver.assume(&fact.formula, fact.proof.clone())?;
            }
        }
        Ok(())
    }

    /// Proves a goal in normal form. One that is not decidable can follow only from a contradiction.
    /// The context may have grown since the last goal.
    pub fn decide(&mut self, context: &Context, goal: &Formula) -> Result<Result<Derivation, Counterexample>, Failure> {
        self.read(context)?;
        match (goal.head(), goal.parts()) {
            (Head::True, _) => Ok(Ok(Rule::Truth.into())),
            (Head::Equal, [left, right]) if left == right => Ok(Ok(Rule::Reflexivity.into())),
            (Head::Equal, [left, right]) if is_comparison(goal) => {
                if self.solver.expansion.difference(left, right, self.solver.budget)?.0.is_empty() {
                    return Ok(Ok(identity(goal.clone())));
                }
                let mut bounds = Vec::new();
                for (t, u) in [(left, right), (right, left)] {
                    match self.solver.prove(&Expression::less_equal(t.clone(), u.clone()))? {
                        Ok(proof) => bounds.push(proof),
                        Err(model) => return Ok(Err(Counterexample(model))),
                    }
                }
                Ok(Ok(certificate::antisymmetry(goal, bounds)))
            }
            _ if decidable(goal, self.solver.budget)? => Ok(self.solver.prove(goal)?.map_err(Counterexample)),
            _ => Ok(self.solver.prove(&Expression::truth(false))?.map(absurd).map_err(Counterexample)),
        }
    }
}
