//! What holds at every goal: the definitions, and the closed facts and lemmas.

use std::cell::RefCell;

use hae_kernel::{
    Definition, Derivation, Expression, Formula, Head, Law, Operator, Recursion, Rule, Term, Theorem, unfold_predicates,
};
use hae_package::Group;
use hae_sequent::build::{applied, law};
use hashbrown::HashMap;

use super::Recursions;
use super::order::Order;
use super::rewriter::{Rewritten, as_constructor};
use crate::Failure;
use crate::arith::is_nonlinear;
use crate::budget::Budget;
use crate::build::is_comparison;
use crate::clause::Clause;
use crate::matching::{Fit, complete, matches};

pub(super) struct Theory<'a> {
    pub budget: &'a Budget,
    pub order: Order,
    recursions: &'a dyn Recursions,
    bodies: RefCell<HashMap<Term, Rewritten>>,
    /// The equations, by the head of a side that they may rewrite.
    equations: HashMap<Head, Vec<Equation>>,
    /// The clauses that rewriting does not exhaust. They are used through their instances.
    pub general: Vec<Clause>,
}

pub(super) struct Equation {
    pub clause: Clause,
    /// The position of the side that is looked for.
    pub from: usize,
}

impl Equation {
    /// The values of its variables at which the side that is looked for is `term`.
    pub fn values_at(&self, term: &Term, budget: &Budget) -> Result<Option<Vec<Term>>, Failure> {
        budget.spend(4)?;
        let (side, unknown) = (&self.clause.conclusion.parts()[self.from], vec![None; self.clause.variables.len()]);
        Ok(matches(side, term, &unknown, Fit::Exact).as_ref().and_then(complete))
    }
}

impl<'a> Theory<'a> {
    pub fn new(recursions: &'a dyn Recursions, budget: &'a Budget) -> Self {
        let (order, bodies, equations, general) = Default::default();
        Theory { budget, order, recursions, bodies, equations, general }
    }

    /// Adds a closed fact.
    pub fn learn(&mut self, formula: &Formula, proof: &Derivation) -> Result<(), Failure> {
        for clause in Clause::all(formula, proof, |_| false, self.budget)? {
            let sides = if *clause.conclusion.head() == Head::Equal { clause.conclusion.parts() } else { &[] };
            let mut is_exhausted = false;
            for (from, side) in sides.iter().enumerate() {
                let binds_all = (0..clause.variables.len()).all(|index| side.mentions_bound(index));
                if binds_all && is_application(side) {
                    let equation = Equation { clause: clause.clone(), from };
                    self.equations.entry(side.head().clone()).or_default().push(equation);
                    is_exhausted = !clause.premises.iter().any(is_comparison);
                }
            }
            if !is_exhausted {
                self.general.push(clause);
            }
        }
        Ok(())
    }

    pub fn equations_for(&self, term: &Term) -> &[Equation] {
        self.equations.get(term.head()).map_or(&[], Vec::as_slice)
    }

    pub fn unfolds(&self, function: &Definition) -> bool {
        self.recursions.unfolds_guarded() || !matches!(function.recursion(), Recursion::Guarded(_))
    }

    pub fn induction(&self, function: &Definition) -> Option<(Theorem, Vec<(usize, usize)>)> {
        self.recursions.induction(function)
    }

    /// The body of a function at the arguments of a call.
    pub fn body(&self, function: &Definition, call: &Term) -> Result<Rewritten, Failure> {
        if let Some(known) = self.bodies.borrow().get(call) {
            return Ok(known.clone());
        }
        self.budget.spend(6 * function.body().size().min(65_536))?;
        let (values, arguments) = call.parts().split_at(function.parameters().len());
        let equation = if is_guarded(function) { self.recursions.equation(function) } else { None };
        let body = self.budget.compute(|budget| {
            let (term, proof) = match equation {
                Some(theorem) => {
                    let statement = theorem.statement().instantiate_parameters(theorem.parameters(), values, budget)?;
                    let equation = arguments.iter().fold(&statement, |formula, _| &formula.parts()[0]);
                    let proof = applied(Rule::Theorem(theorem, values.to_vec()).into(), arguments, []);
                    (equation.parts()[1].instantiate(arguments), Some(proof))
                }
                None => (
                    function.unfold(call.parts(), budget)?,
                    (!computes(function, call)).then(|| law(Law::Unfold, call)),
                ),
            };
            Ok(Rewritten { term: unfold_predicates(&term, budget)?, proof })
        })?;
        self.bodies.borrow_mut().insert(call.clone(), body.clone());
        Ok(body)
    }
}

/// Whether it is a call, or an operation that linear arithmetic cannot see through. A fact is applied at such terms.
pub(super) fn is_application(term: &Term) -> bool {
    matches!(term.head(), Head::Call(_) | Head::Parameter(_))
        || is_nonlinear(term)
        || matches!(term.head(), Head::Operator(Operator::Divide | Operator::Remainder))
}

/// Whether it recurses on a measure, or is one of a mutual recursion.
pub(super) fn is_guarded(function: &Definition) -> bool {
    matches!(function.recursion(), Recursion::Guarded(_)) || Group::of(function).is_some()
}

/// The argument on which a call recurses structurally.
pub(super) fn structural_argument<'t>(function: &Definition, call: &'t Expression) -> Option<&'t Term> {
    let Recursion::Structural(position) = function.recursion() else { return None };
    call.parts().get(function.parameters().len() + position)
}

/// Whether the kernel unfolds the call by itself.
pub(super) fn computes(function: &Definition, call: &Term) -> bool {
    match structural_argument(function, call) {
        Some(argument) => as_constructor(argument).is_some(),
        None => *function.recursion() == Recursion::None,
    }
}
