//! A goal with its facts, and the steps that leave just one goal.

use std::rc::Rc;
use std::slice::from_ref;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Integer, Side, Term, deep};
use hae_package::{Clause, Computed, Relation, as_choice, as_truth_of, exposed_as_written, is_choice};
use hae_sequent::build::*;
use hae_sequent::constructors::{Verdict, verdict};
use hae_sequent::{Context as Derivations, motive};

use crate::budget::Budget;
use crate::compute::normalize;
use crate::finish::is_arithmetic;
use crate::matching::subexpressions;
use crate::sequent::{Conjunct, Context};
use crate::{Failure, Problem};

pub(super) struct Task<'a> {
    pub variables: Vec<Binder>,
    pub facts: Vec<Fact>,
    pub goal: Formula,
    /// The subjects of the steps that are not to be taken here.
    pub declined: Vec<Expression>,
    /// How many terms have been split on the way here.
    pub splits: usize,
    /// The rules that lead from the goal as it was posed to this one.
    pub way: Derivations,
    pub budget: &'a Budget,
}

#[derive(Clone)]
pub(super) struct Fact {
    /// No conjunction, and [simplified](Task::simplified).
    pub formula: Formula,
    /// It states the formula, and binds nothing.
    pub proof: Derivation,
    /// Its normal form, if that is a matter of arithmetic.
    pub arithmetic: Option<Formula>,
    pub clauses: Rc<[Clause]>,
    /// Whether it has been taken apart, inverted or looked at as an equation.
    pub is_spent: bool,
    /// The [`weight`] of the fact whose inversion gave it.
    pub parent: Option<Integer>,
}

impl Fact {
    /// Whether other facts say all that it does.
    pub fn is_taken_apart(&self) -> bool {
        self.is_spent && self.arithmetic.is_none() && Relation::of(&self.formula).is_none()
    }
}

/// The size of a relation's arguments, in which a numeral counts as its value.
pub(super) fn weight(atom: &Formula) -> Integer {
    let number = |(part, _): (&Expression, usize)| match part.head() {
        Head::Numeral(value, _) if *value > Integer::ZERO => value.clone(),
        _ => Integer::ZERO,
    };
    subexpressions(atom).into_iter().map(number).sum::<Integer>() + atom.size()
}

impl<'a> Task<'a> {
    pub fn new(problem: &Problem, budget: &'a Budget) -> Self {
        let (variables, goal) = (problem.variables.to_vec(), problem.goal.clone());
        let way = Derivations::new(variables.len(), problem.hypotheses.len());
        Task { variables, facts: Vec::new(), goal, declined: Vec::new(), splits: 0, way, budget }
    }

    /// Another goal at the same place.
    pub fn towards(&self, goal: &Formula) -> Self {
        let (variables, facts, declined) = (self.variables.clone(), self.facts.clone(), self.declined.clone());
        Task {
            variables,
            facts,
            goal: goal.clone(),
            declined,
            splits: self.splits,
            way: self.way.under(0, 0),
            budget: self.budget,
        }
    }

    /// A premise of a rule that binds these variables and so many hypotheses.
    pub fn case(&self, binders: &[Binder], hypotheses: usize) -> Self {
        let mut case = Task { way: self.way.under(binders.len(), hypotheses), ..self.towards(&self.goal) };
        case.variables.extend_from_slice(binders);
        case
    }

    pub fn close(self, rest: Derivation) -> Derivation {
        self.way.close(rest)
    }

    pub fn introduce_variable(&mut self, binder: &Binder) -> Term {
        self.variables.push(binder.clone());
        self.way.introduce(binder)
    }

    /// The facts of arithmetic.
    pub fn arithmetic(&self) -> Context {
        let conjunct = |fact: &Fact| {
            let formula = fact.arithmetic.clone()?;
            Some(Conjunct { proof: stated(formula.clone(), fact.proof.clone()), formula })
        };
        let facts = self.facts.iter().filter_map(conjunct).collect();
        Context { variables: self.variables.clone(), depth: self.way.hypotheses, facts, limit: None }
    }

    pub fn is_arithmetic(&self, formula: &Formula) -> Result<bool, Failure> {
        Ok(self.normal_arithmetic(formula)?.is_some())
    }

    pub fn normal_arithmetic(&self, formula: &Formula) -> Result<Option<Formula>, Failure> {
        if Relation::of(formula).is_some() || matches!(formula.head(), Head::Forall(_) | Head::Exists(_)) {
            return Ok(None);
        }
        Ok(Some(normalize(formula, self.budget)?).filter(is_arithmetic))
    }

    /// A convertible formula with its connective exposed. If it is an atom, its terms are in normal form.
    pub fn simplified(&self, formula: &Formula) -> Result<Formula, Failure> {
        self.budget.spend(50 + 10 * formula.size().min(65_536))?;
        let exposed = self.budget.compute(|budget| exposed_as_written(formula.clone(), budget))?;
        let first_term = match exposed.head() {
            _ if let Some(relation) = Relation::of(&exposed) => relation.values.len(),
            Head::Parameter(_) | Head::Equal | Head::Less | Head::LessEqual => 0,
            _ => return Ok(exposed),
        };
        let (values, terms) = exposed.parts().split_at(first_term);
        let parts = values.iter().cloned().map(Ok).chain(terms.iter().map(|term| normalize(term, self.budget)));
        Ok(exposed.with_parts(parts.collect::<Result<_, _>>()?))
    }

    /// One step of a formula with arms. A `Bool` whose `if` is stuck stays a matter of arithmetic.
    pub fn computed(&self, formula: &Formula) -> Result<Option<Computed>, Failure> {
        let test =
            as_choice(formula).filter(|choice| *choice.head() == Head::If).map(|choice| choice.parts()[0].clone());
        let normal = test.as_ref().map(|test| self.simplified(test)).transpose()?;
        let known = |wanted: &Formula| {
            let wanted = if Some(wanted) == test.as_ref() { normal.as_ref()? } else { wanted };
            self.facts.iter().find(|fact| fact.formula == *wanted).map(|fact| fact.proof.clone())
        };
        let computed = self.budget.compute(|budget| Computed::of(formula, &known, budget))?;
        Ok(computed.filter(|computed| is_choice(formula) || !is_choice(&computed.formula)))
    }

    /// Introduces the leading `forall` and `->` of the goal, and says whether that brought a fact.
    pub fn introduce(&mut self) -> Result<bool, Failure> {
        let known = self.facts.len();
        loop {
            let goal = self.simplified(&self.goal)?;
            self.goal = match (goal.head(), goal.parts()) {
                (Head::Forall(binder), [body]) => body.instantiate(&[self.introduce_variable(binder)]),
                (Head::Implies, [premise, conclusion]) => {
                    let proof = self.way.assume();
                    self.learn(premise, proof, None)?;
                    conclusion.clone()
                }
                _ if let Some(computed) = self.computed(&goal)? => {
                    let implication = computed.backward(&self.way);
                    self.way.reduce_by(implication);
                    computed.formula
                }
                _ => {
                    self.goal = goal;
                    return Ok(self.facts.len() > known);
                }
            };
        }
    }

    pub fn learn_given(&mut self, formula: &Formula, proof: Derivation, is_dormant: bool) -> Result<(), Failure> {
        let known = self.facts.len();
        match self.learn(formula, proof, None) {
            Err(Failure::Limit(limit)) => self.budget.recover(limit)?,
            learned => learned?,
        }
        let can_be_split = |fact: &&mut Fact| Relation::of(&fact.formula).is_some() || *fact.formula.head() == Head::Or;
        self.facts[known..].iter_mut().filter(can_be_split).for_each(|fact| fact.is_spent = is_dormant);
        Ok(())
    }

    /// Learns facts whose derivations were all written for the present height.
    pub fn learn_derived(&mut self, facts: Vec<(Formula, Derivation)>) -> Result<(), Failure> {
        let (formulas, proofs): (Vec<_>, Vec<_>) = facts.into_iter().unzip();
        let all = self.way.have(stated(conjunction(formulas.iter().cloned()), pairs(proofs)));
        (0..formulas.len())
            .try_for_each(|at| self.learn(&formulas[at], conjunct(at, formulas.len(), all.clone()), None))
    }

    /// Adds what `proof` states, in parts.
    pub fn learn(&mut self, formula: &Formula, proof: Derivation, parent: Option<&Integer>) -> Result<(), Failure> {
        let formula = self.simplified(formula)?;
        self.budget.spend(self.facts.len())?;
        if self.facts.iter().any(|fact| fact.formula == formula) {
            return Ok(());
        }
        let proof = stated(formula.clone(), proof);
        deep(|| match (formula.head(), formula.parts()) {
            (Head::True, _) => Ok(()),
            (Head::And, [left, right]) => {
                let both = self.way.have(proof);
                self.remember(&formula, both.clone(), parent, true)?;
                self.learn(left, project(Side::Left, both.clone()), parent)?;
                self.learn(right, project(Side::Right, both), parent)
            }
            (Head::Exists(binder), [body]) => {
                self.remember(&formula, proof.clone(), parent, true)?;
                self.variables.push(binder.clone());
                let (witness, proof) = self.way.unpack(proof, binder);
                self.learn(&body.instantiate(&[witness]), proof, parent)
            }
            _ if let Some(computed) = self.computed(&formula)? => {
                self.remember(&formula, proof.clone(), parent, true)?;
                let proof = self.way.have(apply(computed.forward(&self.way), proof));
                self.learn(&computed.formula, proof, parent)
            }
            _ => self.remember(&formula, proof, parent, false),
        })
    }

    fn remember(
        &mut self,
        formula: &Formula,
        proof: Derivation,
        parent: Option<&Integer>,
        is_spent: bool,
    ) -> Result<(), Failure> {
        let is_atom = Relation::of(formula).is_some() || *formula.head() == Head::Equal;
        let arithmetic = if is_spent && !is_atom { None } else { self.normal_arithmetic(formula)? };
        let clauses = match arithmetic {
            None if is_atom || !is_spent => self.budget.compute(|budget| Clause::all(formula, budget))?,
            _ => Vec::new(),
        };
        let (formula, parent) = (formula.clone(), parent.cloned());
        self.facts.push(Fact { formula, proof, arithmetic, clauses: clauses.into(), is_spent, parent });
        Ok(())
    }

    /// Takes constructors apart, and replaces each variable that is equated with a term. Gives any contradiction.
    pub fn solve_equations(&mut self) -> Result<Option<Derivation>, Failure> {
        let is_news = |fact: &Fact| !fact.is_spent && matches!(fact.formula.head(), Head::Equal | Head::False);
        while let Some(position) = self.facts.iter().position(is_news) {
            self.facts[position].is_spent = true;
            let Fact { formula, proof, .. } = self.facts[position].clone();
            let [left, right] = formula.parts() else { return Ok(Some(proof)) };
            let is_solved = |(variable, value): &(&Term, &Term)| {
                matches!(variable.head(), Head::Variable(..)) && motive(value, variable, "z").is_none()
            };
            match [(left, right), (right, left)].into_iter().filter(is_solved).max_by_key(|it| it.0.variable_range()) {
                Some((variable, value)) if variable == left => self.replace(variable, value, proof)?,
                Some((variable, value)) => self.replace(variable, value, symmetry(left, right, proof))?,
                None => match self.budget.compute(|budget| verdict(left, right, &proof, budget))? {
                    Verdict::Absurd(contradiction) => return Ok(Some(contradiction)),
                    Verdict::Parts(parts) => {
                        parts.into_iter().try_for_each(|(part, proof)| self.learn(&part, proof, None))?
                    }
                    Verdict::Trivial | Verdict::Open => {}
                },
            }
        }
        Ok(None)
    }

    /// Puts `value` for `term` throughout. `equation` states `term = value`, and binds nothing.
    pub fn replace(&mut self, term: &Term, value: &Term, equation: Derivation) -> Result<(), Failure> {
        let equation = self.way.have(equation);
        if let Some(motive) = motive(&self.goal, term, "z") {
            self.goal = motive.apply(from_ref(value));
            self.way.rewrite_goal(motive, symmetry(term, value, equation.clone()));
        }
        self.budget.spend(20 * self.facts.len())?;
        let mut changed = Vec::new();
        self.facts.retain(|fact| motive(&fact.formula, term, "z").map(|it| changed.push((fact.clone(), it))).is_none());
        for (fact, motive) in changed {
            let formula = motive.apply(from_ref(value));
            let proof = hae_kernel::Rule::Rewrite(motive, equation.clone(), fact.proof).into();
            match fact.is_spent && *formula.head() != Head::Equal {
                true => self.remember(&self.simplified(&formula)?, proof, fact.parent.as_ref(), true)?,
                false => self.learn(&formula, proof, fact.parent.as_ref())?,
            }
        }
        Ok(())
    }

    /// Looks again at the formulas with arms, now that a test is known.
    pub fn reconsider_choices(&mut self) -> Result<(), Failure> {
        let choices: Vec<Fact> = self.facts.extract_if(.., |fact| !fact.is_spent && is_choice(&fact.formula)).collect();
        choices.into_iter().try_for_each(|fact| self.learn(&fact.formula, fact.proof, fact.parent.as_ref()))
    }

    pub fn describe(&self, problem: &Problem) -> String {
        const SHOWN: usize = 8;
        let printer = problem.printer.over(&self.variables);
        let shown = self.facts.iter().rev().filter(|fact| {
            !fact.is_spent || *fact.formula.head() == Head::Equal && as_truth_of(&fact.formula.parts()[0]).is_none()
        });
        let is_telling = |fact: &&Fact| !matches!(fact.formula.parts(), [left, right] if left == right && *fact.formula.head() == Head::Equal);
        let facts: Vec<String> =
            shown.filter(is_telling).take(SHOWN).map(|it| format!("\n  {}", printer.brief(&it.formula))).collect();
        let from = if facts.is_empty() { "" } else { " from" };
        format!(
            "it applied rules and inverted facts, and could not prove {}{from}{}\n\
             the goal may still be true: `auto` does no induction, and `by auto [p, q]` lists more facts",
            printer.brief(&self.goal),
            facts.into_iter().rev().collect::<String>()
        )
    }
}
