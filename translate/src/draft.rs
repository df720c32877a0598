//! Drafts: derivations in which the source's steps stand unchanged among new ones.
//!
//! A new binder would shift the levels of all that comes under it. So it binds a *label* instead, which is far above any
//! level, and one last pass turns levels and labels alike into the levels of the result.

use hae_kernel::{Budget, Derivation, Error, Expression, Formula, Name, Parameter, Rule, Sort, Term, deep};
pub(crate) use hae_sequent::build::{apply, hypothesis, project, stated};
use hae_sequent::{Children, children_mut, replace_variables};
use hashbrown::HashMap;

const FIRST_LABEL: usize = usize::MAX / 2;

/// Names the variable and the hypothesis of one new binder.
#[derive(Clone, Copy)]
pub(crate) struct Label(usize);

impl Label {
    /// A binder with this label takes the place of the source's hypothesis.
    pub fn shadowing(level: usize) -> Self {
        Label(level)
    }

    pub fn hypothesis(self) -> Derivation {
        hypothesis(self.0)
    }

    pub fn variable(self, sort: &Sort) -> Term {
        Expression::variable(self.0, sort.clone())
    }
}

#[derive(Default)]
pub(crate) struct Labels {
    count: usize,
    /// The new binders by address, each kept alive so that the address stays its own.
    binders: HashMap<usize, (Derivation, Label)>,
}

impl Labels {
    pub fn fresh(&mut self) -> Label {
        self.count += 1;
        Label(FIRST_LABEL + self.count)
    }

    /// A step that binds `label` in each premise in which it binds anything.
    pub fn binding(&mut self, label: Label, rule: Rule) -> Derivation {
        let step = Derivation::from(rule);
        self.binders.insert(step.address(), (step.clone(), label));
        step
    }

    /// `fun name => body`, for a hypothesis.
    pub fn assuming(&mut self, label: Label, name: impl Into<Name>, body: Derivation) -> Derivation {
        self.binding(label, Rule::ImpliesIntroduction(name.into(), body))
    }

    /// The derivation that a draft stands for, with a formula put for a parameter if one is given.
    pub fn finish(
        &self,
        draft: &Derivation,
        answer: Option<(&Parameter, &Formula)>,
        budget: &mut Budget,
    ) -> Result<Derivation, Error> {
        let (variables, hypotheses) = Default::default();
        Finisher { labels: self, answer, variables, hypotheses, budget }.step(draft, &mut HashMap::new())
    }
}

/// One of the two stacks of the context, as the draft and as the result count it.
#[derive(Default)]
struct Stack {
    source_height: usize,
    height: usize,
    levels: HashMap<usize, usize>,
    /// For each entry, the level or label that it binds, and what that meant before.
    hidden: Vec<(usize, Option<usize>)>,
}

impl Stack {
    fn push(&mut self, count: usize, label: Option<Label>) {
        for _ in 0..count {
            let key = label.map_or(self.source_height, |label| label.0);
            self.hidden.push((key, self.levels.insert(key, self.height)));
            self.source_height += usize::from(label.is_none());
            self.height += 1;
        }
    }

    fn pop(&mut self, count: usize, label: Option<Label>) {
        self.height -= count;
        self.source_height -= if label.is_none() { count } else { 0 };
        for (key, earlier) in self.hidden.drain(self.height..) {
            match earlier {
                Some(level) => self.levels.insert(key, level),
                None => self.levels.remove(&key),
            };
        }
    }

    /// What is not bound gets no level that exists, for the kernel to refuse.
    fn level(&self, key: usize) -> usize {
        self.levels.get(&key).copied().unwrap_or(usize::MAX)
    }
}

struct Finisher<'a> {
    labels: &'a Labels,
    answer: Option<(&'a Parameter, &'a Formula)>,
    variables: Stack,
    hypotheses: Stack,
    budget: &'a mut Budget,
}

impl Finisher<'_> {
    /// `shared` holds what has been made of the steps in the present context, by address.
    fn step(&mut self, draft: &Derivation, shared: &mut HashMap<usize, Derivation>) -> Result<Derivation, Error> {
        if let Some(known) = shared.get(&draft.address()) {
            return Ok(known.clone());
        }
        self.budget.spend(4)?;
        let label = self.labels.binders.get(&draft.address()).map(|(_, label)| *label);
        let mut rule = draft.rule().clone();
        if let Rule::Hypothesis(level) = &mut rule {
            *level = self.hypotheses.level(*level);
        }
        let Children { expressions, premises } = children_mut(&mut rule);
        for expression in expressions {
            *expression = self.expression(expression)?;
        }
        for premise in premises {
            let (variables, hypotheses) = (premise.variables.len(), premise.hypotheses.len());
            self.variables.push(variables, label);
            self.hypotheses.push(hypotheses, label);
            let shared = if variables + hypotheses == 0 { &mut *shared } else { &mut HashMap::new() };
            *premise.derivation = deep(|| self.step(premise.derivation, shared))?;
            self.variables.pop(variables, label);
            self.hypotheses.pop(hypotheses, label);
        }
        let made = Derivation::from(rule);
        shared.insert(draft.address(), made.clone());
        Ok(made)
    }

    fn expression(&mut self, expression: &Expression) -> Result<Expression, Error> {
        let answered = match self.answer {
            Some((parameter, value)) => {
                let (parameters, values) = (std::slice::from_ref(parameter), std::slice::from_ref(value));
                expression.instantiate_parameters(parameters, values, self.budget)?
            }
            None => expression.clone(),
        };
        Ok(replace_variables(&answered, |key, sort| Expression::variable(self.variables.level(key), sort.clone())))
    }
}

pub(crate) fn at(universal: Derivation, term: Term) -> Derivation {
    Rule::ForallElimination(universal, term).into()
}

pub(crate) fn decide(formula: Formula) -> Derivation {
    Rule::Law(hae_kernel::Law::Decide, vec![formula], Vec::new()).into()
}

pub(crate) fn cases(major: Derivation, left: Derivation, right: Derivation) -> Rule {
    Rule::OrElimination(major, ("h".into(), left), ("h".into(), right))
}
