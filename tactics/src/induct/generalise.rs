//! Conjectures the lemma that a stuck goal is an instance of.
//!
//! It cancels what the two sides share, drops premises, puts variables for terms, and parts the uses of one variable,
//! and keeps each such step only if the result still passes the tests.

use std::cell::Cell;
use std::cmp::Reverse;
use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Parts, Sort, Term};
use hae_refute::Verdict;
use hae_sequent::build::*;
use hae_sequent::{abstracted, replace, replace_variables, variables_in};

use super::branch::{Branch, Origin, Shape, initial};
use super::rewriter::is_term;
use super::truth::equated;
use super::{Found, Prover};
use crate::Failure;
use crate::matching::{Fit, matches, subexpressions};

/// How many lemmas are tried for one goal.
const MOST_TRIED: usize = 4;
/// How many forms of one goal are generalised.
const MOST_FORMS: usize = 8;
/// A larger goal is not worth an induction.
const LARGEST: usize = 200;
/// With more uses than these, a term is generalised at all or at none.
const MOST_USES: usize = 6;

/// A formula that gives the goal of a branch, at some values of its variables.
#[derive(Clone)]
pub(super) struct Conjecture {
    /// Each with a proof of its instance.
    premises: Vec<(Formula, Derivation)>,
    conclusion: Formula,
    /// By level, each variable and its value. Those of the branch stand for themselves.
    variables: Vec<(Binder, Term)>,
    /// The ways back from the instance of the conclusion to the goal, the last first.
    steps: Vec<Step>,
}

#[derive(Clone)]
enum Step {
    Absurdity,
    /// From `motive[t]` to `motive[u]`, by this proof of `t = u`.
    Rewrite(Sort, Formula, Derivation),
    /// From `t = u` to `motive[u]`, where `motive[t]` is trivial.
    Congruence(Sort, Formula),
}

impl Conjecture {
    /// The goal itself, from the facts that are not themselves about induction.
    pub fn of(branch: &Branch) -> Conjecture {
        let facts = branch.facts.iter().filter(|fact| match fact.origin {
            Origin::Given => !fact.is(|shape| matches!(shape, Shape::Spent)),
            Origin::Derived => fact.is_literal(),
        });
        let (given, derived): (Vec<_>, Vec<_>) = facts.partition(|fact| fact.origin == Origin::Given);
        let premises =
            given.into_iter().chain(derived).map(|fact| (fact.formula.clone(), fact.proof.clone())).collect();
        let variables = branch.variables.iter().cloned().zip(variables(&branch.variables, 0)).collect();
        Conjecture { premises, conclusion: branch.goal.clone(), variables, steps: Vec::new() }
    }

    pub fn matrix(&self) -> Formula {
        implying(&Vec::from_iter(self.premises.iter().map(|(formula, _)| formula.clone())), self.conclusion.clone())
    }

    pub fn concluding(&self, conclusion: Formula) -> Conjecture {
        Conjecture { conclusion, ..self.clone() }
    }

    /// Closed over its variables in the order of their first use, so that one lemma has one statement. And their values.
    fn statement(&self) -> (Formula, Vec<Term>) {
        let matrix = self.matrix();
        let used = variables_in(&Expression::and(self.conclusion.clone(), matrix.clone()));
        let (binders, values): (Vec<_>, _) =
            used.iter().map(|it| self.variables[it.variable_range() - 1].clone()).unzip();
        (for_all(&binders, &used, &matrix), values)
    }

    fn after(&self, step: Step, conclusion: Formula) -> Conjecture {
        let mut next = self.concluding(conclusion);
        next.steps.push(step);
        next
    }

    /// With a new variable for those uses of a term that `is_chosen`, by their position.
    fn generalising(&self, term: &Term, is_chosen: impl Fn(usize) -> bool) -> Conjecture {
        let (variable, uses) = (Expression::variable(self.variables.len(), term.sort().clone()), Cell::new(0));
        let general = |formula: &Formula| {
            replace(formula, |part, _| match part == term {
                true => Some(if is_chosen(uses.replace(uses.get() + 1)) { &variable } else { term }.clone()),
                false => (part.size() <= term.size()).then(|| part.clone()),
            })
        };
        let mut next = self.concluding(general(&self.conclusion));
        next.premises.iter_mut().for_each(|(formula, _)| *formula = general(formula));
        let value = replace_variables(term, |level, _| self.variables[level].1.clone());
        next.variables.push((Binder::new(initial(term.sort()), term.sort().clone()), value));
        next
    }

    /// With one side less of what both sides of its equation have.
    fn cancelled(&self) -> Option<Conjecture> {
        let [left, right] = equated(&self.conclusion)?;
        if left.head() != right.head() || left.parts().len() != right.parts().len() {
            return None;
        }
        let mut differing = (0..left.parts().len()).filter(|it| left.parts()[*it] != right.parts()[*it]);
        let position = differing.next().filter(|_| differing.next().is_none())?;
        let (ours, theirs) = (&left.parts()[position], &right.parts()[position]);
        if left.head().binder().is_some() || !is_term(ours) || !is_term(theirs) || ours.sort() != theirs.sort() {
            return None;
        }
        let mut parts: Parts = left.parts().into();
        parts[position] = hole(ours.sort());
        let step = Step::Congruence(ours.sort().clone(), Expression::equal(left.clone(), left.with_parts(parts)));
        Some(self.after(step, Expression::equal(ours.clone(), theirs.clone())))
    }
}

impl Prover<'_> {
    pub(super) fn by_generalisation(&mut self, branch: &Branch, depth: usize) -> Found {
        let goal = Conjecture::of(branch);
        if goal.matrix().size() > LARGEST {
            return Ok(None);
        }
        let mut found: Vec<(Formula, Conjecture)> = Vec::new();
        for form in self.forms(branch, &goal) {
            if !self.is_plausible(&form)? {
                continue;
            }
            let lean = self.without_premises(form.clone())?;
            let general = self.with_variables(lean.clone())?;
            let mut candidates = vec![self.without_premises(general)?];
            if lean.premises.len() < form.premises.len() {
                let general = self.with_variables(form)?;
                let lean = self.without_premises(general)?;
                candidates.push(self.with_variables(lean)?);
            }
            candidates.push(lean);
            found.extend(candidates.into_iter().map(|it| (it.statement().0, it)));
        }
        found.sort_by_key(|(_, conjecture)| conjecture.matrix().size());
        // One that speaks of many things, or of `false`, has passed too few of the tests to be worth showing.
        let is_clear = |it: &Conjecture| it.premises.len() <= 2 && *it.conclusion.head() != Head::False;
        let wanted = found.iter().find(|(_, it)| self.open.len() == 1 && is_clear(it) && !self.is_circular(it));
        let wanted = wanted.map(|(statement, _)| statement.clone());
        if found.is_empty() && self.test(&goal.matrix())? != Verdict::False {
            found.push((goal.statement().0, goal));
        }
        let mut tried: Vec<Formula> = Vec::new();
        for (statement, conjecture) in found {
            if tried.len() < MOST_TRIED && !tried.contains(&statement) && !self.is_circular(&conjecture) {
                if let Some(derivation) = self.by_lemma(&conjecture, depth)? {
                    return Ok(Some(derivation));
                }
                tried.push(statement);
            }
        }
        self.wanted.extend(wanted.filter(|it| !self.wanted.contains(it)));
        Ok(None)
    }

    pub(super) fn by_lemma(&mut self, conjecture: &Conjecture, depth: usize) -> Found {
        let (statement, values) = conjecture.statement();
        let Some(lemma) = self.lemma(&statement, depth)? else { return Ok(None) };
        let instance = applied(lemma, &values, conjecture.premises.iter().map(|(_, proof)| proof.clone()));
        Ok(Some(conjecture.steps.iter().cloned().rfold(instance, |proof, step| match step {
            Step::Absurdity => absurd(proof),
            Step::Rewrite(sort, motive, equation) => rewrite(&sort, motive, equation, proof),
            Step::Congruence(sort, motive) => rewrite(&sort, motive, proof, reflexivity()),
        })))
    }

    /// The goal; the goal with a hypothesis used against the order; the cores of those; and `false`.
    fn forms(&self, branch: &Branch, goal: &Conjecture) -> Vec<Conjecture> {
        let mut forms = vec![goal.clone()];
        for (from, to, proof) in branch.facts.iter().filter_map(|fact| fact.as_rewrite()).filter(|it| !it.1.is_value())
        {
            let proof = proof();
            for (side, term) in
                goal.conclusion.parts().iter().enumerate().filter(|_| hae_sequent::is_atom(&goal.conclusion))
            {
                let mut parts: Parts = goal.conclusion.parts().into();
                parts[side] = abstracted(term, from_ref(to));
                let motive = goal.conclusion.with_parts(parts);
                if motive.loose_range() > 0 {
                    let conclusion = motive.instantiate(from_ref(from));
                    forms.push(goal.after(Step::Rewrite(to.sort().clone(), motive, proof.clone()), conclusion));
                }
            }
        }
        forms.truncate(MOST_FORMS / 2);
        let cores = forms.iter().flat_map(|form| std::iter::successors(form.cancelled(), Conjecture::cancelled));
        forms.extend(cores.take(MOST_FORMS / 2).collect::<Vec<_>>());
        if !goal.premises.is_empty() && *goal.conclusion.head() != Head::False {
            forms.push(goal.after(Step::Absurdity, Expression::truth(false)));
        }
        forms
    }

    /// Premises that no test meets say nothing for a conclusion, other than `false`.
    fn is_plausible(&mut self, conjecture: &Conjecture) -> Result<bool, Failure> {
        let verdict = self.test(&conjecture.matrix())?;
        Ok(verdict == Verdict::Plausible || verdict == Verdict::Vacuous && *conjecture.conclusion.head() == Head::False)
    }

    fn without_premises(&mut self, mut conjecture: Conjecture) -> Result<Conjecture, Failure> {
        for position in (0..conjecture.premises.len()).rev() {
            let premise = conjecture.premises.remove(position);
            if !self.is_plausible(&conjecture)? {
                conjecture.premises.insert(position, premise);
            }
        }
        Ok(conjecture)
    }

    fn with_variables(&mut self, mut conjecture: Conjecture) -> Result<Conjecture, Failure> {
        let matrix = conjecture.matrix();
        let mut terms: Vec<&Term> = subexpressions(&matrix)
            .into_iter()
            .map(|(it, _)| it)
            .filter(|it| it.loose_range() == 0 && is_term(it))
            .collect();
        terms.sort_by_key(|term| Reverse(term.size()));
        for term in terms {
            // An equation with a variable for a side would pass only because no test meets it.
            if conjecture.premises.iter().any(|(it, _)| equated(it).is_some_and(|sides| sides.contains(&term))) {
                continue;
            }
            let uses = Cell::new(0);
            replace(&conjecture.matrix(), |part, _| {
                (part == term).then(|| uses.set(uses.get() + 1)).map(|()| part.clone())
            });
            let (uses, is_variable) = (uses.get(), matches!(term.head(), Head::Variable(..)));
            let all = if uses <= MOST_USES { (1 << uses) - 1 } else { u32::MAX };
            // For a variable, a choice and its complement come to the same.
            let some = (1..if is_variable { all / 2 + 1 } else { all }).take_while(|_| uses <= MOST_USES);
            for chosen in Some(all).filter(|_| uses > 0 && !is_variable).into_iter().chain(some) {
                self.budget.spend(4 * matrix.size())?;
                let general = conjecture.generalising(term, |position| chosen >> position.min(31) & 1 == 1);
                if self.is_plausible(&general)? {
                    conjecture = general;
                    break;
                }
            }
        }
        Ok(conjecture)
    }

    /// Whether it is an instance of a lemma that is being proved, and so no easier.
    fn is_circular(&self, conjecture: &Conjecture) -> bool {
        let own = conjecture.matrix();
        self.open.iter().any(|mut statement| {
            let mut values = Vec::new();
            while let (Head::Forall(_), [body]) = (statement.head(), statement.parts()) {
                values.push(None);
                statement = body;
            }
            matches(statement, &own, &values, Fit::Exact).is_some()
        })
    }
}
