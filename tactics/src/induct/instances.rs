//! Instantiates the induction hypotheses, and the other universal facts, where their calls fit the terms in sight.

use std::cmp::Reverse;

use hae_kernel::{Expression, Sort, Term};
use hae_sequent::build::variables;
use hae_sequent::{abstracted, variables_in};
use hashbrown::HashSet;

use super::Prover;
use super::branch::{Branch, Origin, Shape};
use super::rewriter::{LARGEST, Rewriter};
use super::theory::{Equation, is_application};
use crate::Failure;
use crate::clause::Clause;
use crate::matching::{Fit, Values, complete, matches, subexpressions};
use crate::sequent::Block;

/// How many instances of one clause are added in one round, out of how many that are found.
const MOST_KEPT: usize = 3;
const MOST_FOUND: usize = 32;
/// Under more binders than these, a call is not looked at.
const MOST_BINDERS: usize = 16;

impl Prover<'_> {
    /// Says whether it added any.
    pub(super) fn add_instances(&self, branch: &mut Branch, block: &mut Block) -> Result<bool, Failure> {
        let given = branch.facts.iter().filter(|fact| fact.origin == Origin::Given && fact.is_literal());
        let formulas = [&branch.goal].into_iter().chain(given.map(|fact| &fact.formula));
        let mut sight: Vec<Term> = formulas.flat_map(applications).filter(|it| it.loose_range() == 0).collect();
        let mut seen = HashSet::new();
        sight.retain(|term| seen.insert(term.clone()));
        let mut local = Vec::new();
        for fact in branch.facts.iter().filter(|fact| fact.is(|it| matches!(it, Shape::Universal))) {
            local.extend(Clause::all(&fact.formula, &fact.proof, |_| false, self.budget)?);
        }
        let mut found = self.against_the_order(&sight)?;
        for (position, clause) in local.iter().chain(&self.theory.general).enumerate() {
            let (triggers, spare) = match position < local.len() {
                true => (self.simplified_triggers(branch, clause)?, variables_in(&branch.goal)),
                false => (triggers(&clause.matrix()), Vec::new()),
            };
            found.extend(self.best_values(clause, &triggers, &sight, &spare)?.into_iter().map(|it| (clause, it)));
        }
        let before = branch.depth;
        for (clause, values) in found {
            let (formula, proof) = clause.instance(&values, branch.depth);
            self.budget.spend(4 * formula.size().min(65_536))?;
            if branch.instances.insert(formula.clone()) {
                branch.have(block, formula, proof, Origin::Derived);
            }
        }
        Ok(branch.depth > before)
    }

    /// The equations whose lesser side is in sight. The greater side of such an instance may simplify in another way.
    fn against_the_order(&self, sight: &[Term]) -> Result<Vec<(&Clause, Vec<Term>)>, Failure> {
        let mut found = Vec::new();
        for term in sight {
            for equation @ Equation { clause, .. } in self.theory.equations_for(term) {
                let values = equation.values_at(term, self.budget)?.filter(|_| clause.premises.is_empty());
                found.extend(values.map(|values| (clause, values)));
            }
        }
        found.truncate(2 * MOST_KEPT);
        Ok(found)
    }

    /// A hypothesis is not simplified under its quantifiers, but the terms in sight are, so its triggers must be.
    fn simplified_triggers(&self, branch: &Branch, clause: &Clause) -> Result<Vec<Term>, Failure> {
        let frozen = variables(&clause.variables, branch.variables.len());
        let (mut rewriter, mut found) = (Rewriter::new(&self.theory, &branch.facts, branch.depth), Vec::new());
        for trigger in triggers(&clause.matrix()) {
            let simpler = abstracted(&rewriter.term(&trigger.instantiate(&frozen))?.term, &frozen);
            found.extend(triggers(&simpler).into_iter().filter(|it| !found.contains(it)).collect::<Vec<_>>());
        }
        found.sort_by_key(|trigger| Reverse(trigger.size()));
        Ok(found)
    }

    /// The values at which most of the triggers are in sight. A variable that none settles takes a `spare` one.
    fn best_values(
        &self,
        clause: &Clause,
        triggers: &[Term],
        sight: &[Term],
        spare: &[Term],
    ) -> Result<Vec<Vec<Term>>, Failure> {
        let mut partial: Vec<Values> = vec![vec![None; clause.variables.len()]];
        for trigger in triggers {
            self.budget.spend(partial.len() * sight.len())?;
            for position in 0..partial.len() {
                for term in sight.iter().filter(|term| term.head() == trigger.head()) {
                    self.budget.spend(trigger.size().min(65_536))?;
                    let found = matches(trigger, term, &partial[position], Fit::Exact);
                    partial.extend(found.filter(|it| partial.len() < MOST_FOUND && !partial.contains(it)));
                }
            }
        }
        let mut found: Vec<(usize, Vec<Term>)> = Vec::new();
        for values in &partial[usize::from(!clause.variables.is_empty())..] {
            let sorts = clause.variables.iter().rev().map(|it| &it.sort);
            let spare =
                |sort: &Sort| spare.iter().find(|it| it.sort() == sort && !values.contains(&Some((*it).clone())));
            let filled = values.iter().zip(sorts).map(|(value, sort)| value.as_ref().or_else(|| spare(sort)).cloned());
            if let Some(values) = complete(&filled.collect()).filter(|it| found.iter().all(|(_, other)| other != it)) {
                self.budget.spend(triggers.iter().map(|it| 3 * it.size().min(65_536)).sum())?;
                let met = triggers.iter().filter(|trigger| sight.contains(&trigger.instantiate(&values)));
                found.push((met.map(Expression::size).sum(), values));
            }
        }
        found.sort_by_key(|(score, _)| Reverse(*score));
        Ok(found.into_iter().take(MOST_KEPT).map(|(_, values)| values).collect())
    }
}

/// The applications that mention a variable of the clause, largest first.
fn triggers(matrix: &Expression) -> Vec<Term> {
    let mut found: Vec<Term> = applications(matrix).filter(|it| it.loose_range() > 0).collect();
    found.sort_by_key(|trigger| Reverse(trigger.size()));
    found
}

/// The applications that mention no variable bound inside the expression.
fn applications(expression: &Expression) -> impl Iterator<Item = Term> {
    subexpressions(expression).into_iter().filter_map(|(part, depth)| {
        let is_free = || (0..depth.min(part.loose_range())).all(|index| !part.mentions_bound(index));
        (is_application(part) && part.size() <= LARGEST && depth <= MOST_BINDERS && is_free())
            .then(|| part.instantiate(&vec![Expression::natural(0); depth]))
    })
}
