//! Goals: formulas that are provable in the present scope, each with the reason why.

use std::rc::Rc;

use hae_kernel::{Derivation, Expression, Formula, Head, Name, Operator, Rule, Sort, Step, Term, is_decidable};

use super::certificate::by_adding;
use super::numbering::{bind, substitute};
use super::{Derived, Generated, Generator};
use crate::traverse::map_expressions;

#[derive(Clone)]
pub struct Goal {
    pub formula: Formula,
    pub reason: Rc<Reason>,
}

pub enum Reason {
    /// This derivation can be checked against the formula.
    Given(Derivation),
    Both(Goal, Goal),
    /// The disjuncts that are provable; one at least is.
    Either(Option<Goal>, Option<Goal>),
    /// The goal holds under this hypothesis, which its reason may use by this name.
    Assuming(Name, Derived, Goal),
    /// The goal holds whatever the variable is.
    ForAll(Term, Goal),
    /// The term is a witness whatever its variable `slack` is, so each branch of a proof can give another one.
    Witness {
        slack: Term,
        term: Term,
        instance: Goal,
    },
}

impl Goal {
    fn new(formula: Formula, reason: Reason) -> Self {
        Self { formula, reason: Rc::new(reason) }
    }

    pub fn given(formula: Formula, derivation: impl Into<Derivation>) -> Self {
        Self::new(formula, Reason::Given(derivation.into()))
    }

    pub fn both(first: Goal, second: Goal) -> Self {
        Self::new(Expression::and(first.formula.clone(), second.formula.clone()), Reason::Both(first, second))
    }

    pub fn assuming(name: Name, hypothesis: Derived, body: Goal) -> Self {
        Self::new(
            Expression::implies(hypothesis.formula.clone(), body.formula.clone()),
            Reason::Assuming(name, hypothesis, body),
        )
    }

    pub fn for_all(variable: Term, body: Goal) -> Self {
        Self::new(bind(Head::Forall, &variable, &body.formula), Reason::ForAll(variable, body))
    }

    fn witnessed(slack: Term, term: Term, instance: Goal) -> Self {
        Self::new(bind(Head::Exists, &term, &instance.formula), Reason::Witness { slack, term, instance })
    }

    pub fn substitute(&self, variable: &Term, value: &Term) -> Self {
        let expression = |expression: &Expression| substitute(expression, variable, value);
        let goal = |goal: &Goal| goal.substitute(variable, value);
        let reason = match &*self.reason {
            Reason::Given(derivation) => Reason::Given(map_expressions(derivation, &expression)),
            Reason::Both(first, second) => Reason::Both(goal(first), goal(second)),
            Reason::Either(left, right) => Reason::Either(left.as_ref().map(goal), right.as_ref().map(goal)),
            Reason::Assuming(name, hypothesis, body) => {
                let hypothesis = Derived { formula: expression(&hypothesis.formula), ..hypothesis.clone() };
                Reason::Assuming(name.clone(), hypothesis, goal(body))
            }
            Reason::ForAll(bound, body) => Reason::ForAll(bound.clone(), goal(body)),
            Reason::Witness { slack, term, instance } => {
                Reason::Witness { slack: slack.clone(), term: expression(term), instance: goal(instance) }
            }
        };
        Self::new(expression(&self.formula), reason)
    }
}

impl Generator<'_, '_> {
    /// `forall …. exists …. D`, for a decidable `D`.
    pub(super) fn runnable_goal(&mut self) -> Generated<Goal> {
        let sorts: Vec<Sort> = (0..self.choices.below(3)).map(|_| self.sort()).collect();
        let variables: Vec<Term> = sorts.iter().map(|sort| self.variable(sort)).collect();
        let mut goal = self.existential(2, true)?;
        self.variables.clear();
        for variable in variables.into_iter().rev() {
            goal = Goal::for_all(variable, goal);
        }
        Ok(goal)
    }

    pub(super) fn goal(&mut self, depth: usize, decidable: bool) -> Generated<Goal> {
        self.part(|it| {
            let Some(depth) = depth.checked_sub(1) else { return it.basic_goal(decidable) };
            Ok(match it.choices.below(if decidable { 7 } else { 13 }) {
                0..3 => it.basic_goal(decidable)?,
                3 => Goal::both(it.goal(depth, decidable)?, it.goal(depth, decidable)?),
                4 | 5 => it.disjunction(depth, decidable)?,
                6 | 7 => {
                    // These are the hypotheses that a normal derivation still has to take apart.
                    let antecedent = match it.choices.below(6) {
                        3 if !decidable => {
                            let variable = it.variable(&Sort::Nat);
                            let matrix = it.matrix(&variable);
                            it.variables.pop();
                            bind(Head::Exists, &variable, &matrix)
                        }
                        4 => Expression::truth(false),
                        5 => Expression::or(it.atom(0), it.formula(1, decidable)),
                        _ => it.formula(2, decidable),
                    };
                    let (name, hypothesis) = it.assume(antecedent);
                    Goal::assuming(name, hypothesis, it.goal(depth, decidable)?)
                }
                8..11 => {
                    let sort = it.sort();
                    Goal::for_all(it.variable(&sort), it.goal(depth, false)?)
                }
                _ => it.existential(depth, false)?,
            })
        })
    }

    pub(super) fn disjunction(&mut self, depth: usize, decidable: bool) -> Generated<Goal> {
        let provable = self.goal(depth, decidable)?;
        let other = if self.choices.one_in(2) { Some(self.goal(0, decidable)?) } else { None };
        let other_formula = other.as_ref().map_or_else(|| self.formula(1, decidable), |goal| goal.formula.clone());
        Ok(if self.choices.one_in(2) {
            Goal::new(Expression::or(other_formula, provable.formula.clone()), Reason::Either(other, Some(provable)))
        } else {
            Goal::new(Expression::or(provable.formula.clone(), other_formula), Reason::Either(Some(provable), other))
        })
    }

    /// `exists x. A`, where `A` is decidable if `decidable` is set.
    fn existential(&mut self, depth: usize, decidable: bool) -> Generated<Goal> {
        self.part(|it| match it.choices.below(if it.is_classical { 14 } else { 12 }) {
            0..2 => {
                let sort = it.sort();
                let anything = it.variable(&sort);
                Ok(Goal::witnessed(anything.clone(), anything, it.goal(depth, decidable)?))
            }
            2..5 => {
                let (floor, slack) = (it.term(&Sort::Nat, 1), it.unknown(&Sort::Nat));
                let term = Expression::binary(Operator::Add, floor.clone(), slack.clone());
                let above = by_adding(
                    Expression::less_equal(floor, term.clone()),
                    Vec::new(),
                    Some(Step::Natural(slack.clone())),
                );
                Ok(Goal::witnessed(slack, term, Goal::given(above.formula, above.derivation)))
            }
            5..8 => {
                let instance = it.goal(depth, decidable)?;
                let term = it.subterm(&instance.formula).unwrap_or_else(|| Expression::natural(0));
                Ok(Goal::witnessed(it.unknown(&Sort::Nat), term, instance))
            }
            8..11 => it.drinker(),
            11 => it.local_minimum(),
            _ => it.pigeonhole(decidable),
        })
    }

    fn basic_goal(&mut self, decidable: bool) -> Generated<Goal> {
        let fact = match self.choices.below(8) {
            0 => return Ok(Goal::given(Expression::truth(true), Rule::Truth)),
            1 => self.reflexive_equation()?,
            2 => self.computed()?,
            _ => self.fact(0)?,
        };
        if decidable && !is_decidable(&fact.formula, &mut self.budget)? {
            return self.basic_goal(decidable);
        }
        Ok(match fact.derivation.rule() {
            Rule::Stated(_, checked) => Goal::given(fact.formula, checked.clone()),
            _ => Goal::given(fact.formula, fact.derivation),
        })
    }
}
