//! The rules: what each concludes, and which formula and context each of its premises has.
//!
//! They are the kernel's, without its checks. In a correct derivation every formula has the shape that its rule needs.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use hae_kernel::{Binder, Budget, Case, Delayed, Derivation, Error, Expression, Head, Name, Rule, Sort};
use hae_kernel::{Term, deep};
use hashbrown::HashMap;

use crate::formula::{bound_sort, holds_below, open, sides};
use crate::hypotheses::Hypotheses;
use crate::states_conclusion;

/// A premise, with what the rule pushes for it on the two stacks of the context.
pub struct Premise {
    pub variables: Vec<Binder>,
    pub hypotheses: Vec<(Name, Delayed)>,
    pub derivation: Derivation,
    /// What the rule takes it to prove. Where the rule eliminates that, predicates are unfolded to show the connective.
    pub formula: Delayed,
    /// Whether the rule asks for the formula, rather than taking the one that the premise states.
    pub is_checked: bool,
}

pub(crate) struct Inference {
    pub derivation: Derivation,
    pub conclusion: Delayed,
    pub premises: Vec<Premise>,
    pub number: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Context {
    variable_count: usize,
    hypotheses: Hypotheses,
    /// The derivations that have stated their conclusion here, by address.
    stated: RefCell<HashMap<usize, Rc<Inference>>>,
    /// How many have, in any context of the walk.
    stated_count: Rc<Cell<usize>>,
}

impl Context {
    pub fn under(self: Rc<Self>, premise: &Premise) -> Rc<Self> {
        if premise.variables.is_empty() && premise.hypotheses.is_empty() {
            return self;
        }
        let added = premise.hypotheses.iter().map(|(_, formula)| formula.clone());
        Rc::new(Context {
            variable_count: self.variable_count + premise.variables.len(),
            hypotheses: added.fold(self.hypotheses.clone(), Hypotheses::with),
            stated: RefCell::default(),
            stated_count: self.stated_count.clone(),
        })
    }

    /// Applies the last rule of a derivation. One that states its conclusion is applied once here, whatever the goal.
    pub fn infer(
        &self,
        derivation: &Derivation,
        goal: Option<&Delayed>,
        budget: &mut Budget,
    ) -> Result<Rc<Inference>, Error> {
        let rule = derivation.rule();
        let inference = |(conclusion, premises), number| {
            Rc::new(Inference { derivation: derivation.clone(), conclusion, premises, number })
        };
        if !states_conclusion(rule) {
            return Ok(inference(prove(rule, goal.ok_or(Error::NoGoal)?.clone(), self, budget)?, None));
        }
        if let Some(known) = self.stated.borrow().get(&derivation.address()) {
            return Ok(known.clone());
        }
        let applied = deep(|| state(rule, self, budget))?;
        let stated = inference(applied, Some(self.stated_count.replace(self.stated_count.get() + 1)));
        self.stated.borrow_mut().insert(derivation.address(), stated.clone());
        Ok(stated)
    }
}

/// A conclusion, and the premises in the order in which the rule holds them.
type Applied = Result<(Delayed, Vec<Premise>), Error>;

/// Applies a rule that states its conclusion.
fn state(rule: &Rule, context: &Context, budget: &mut Budget) -> Applied {
    let mut major = |derivation| major(derivation, context, budget);
    Ok(match rule {
        Rule::Hypothesis(level) => (context.hypotheses.get(*level).ok_or(Error::NoHypothesis(*level))?.clone(), vec![]),
        Rule::Theorem(theorem, values) => {
            (theorem.statement().instantiate_parameters(theorem.parameters(), values, budget)?.into(), vec![])
        }
        Rule::Stated(formula, premise) => (formula.clone().into(), vec![checked(premise, formula.clone())]),
        Rule::AndElimination(side, conjunction) => {
            let conjunction = major(conjunction)?;
            (side.choose(sides(&conjunction.formula)?), vec![conjunction])
        }
        Rule::ImpliesElimination(implication, minor) => {
            let implication = major(implication)?;
            let (antecedent, consequent) = sides(&implication.formula)?;
            (consequent, vec![implication, checked(minor, antecedent)])
        }
        Rule::ForallElimination(universal, term) => {
            let universal = major(universal)?;
            (open(&universal.formula, term.clone())?, vec![universal])
        }
        Rule::Rewrite(motive, equation, premise) => {
            let (equation, motive) = (major(equation)?, Delayed::from(motive.clone()));
            let (from, to) = sides(&equation.formula)?;
            (open(&motive, to.force())?, vec![equation, checked(premise, open(&motive, from.force())?)])
        }
        Rule::ExcludedMiddle(formula) if *formula.head() == Head::Or => (formula.clone().into(), vec![]),
        Rule::ExcludedMiddle(formula) => (hae_kernel::excluded_middle(formula, budget)?.into(), vec![]),
        Rule::Law(law, arguments, premises) => {
            let (needed, conclusion) = law.instance(arguments, budget)?;
            (conclusion.into(), premises.iter().zip(needed).map(|(premise, atom)| checked(premise, atom)).collect())
        }
        Rule::Arithmetic(conclusion, premises, _) => {
            (conclusion.clone().into(), premises.iter().map(major).collect::<Result<_, _>>()?)
        }
        _ => return Err(Error::NoGoal),
    })
}

/// Applies a rule that takes its conclusion from the goal.
fn prove(rule: &Rule, goal: Delayed, context: &Context, budget: &mut Budget) -> Applied {
    let premises = match rule {
        Rule::Compute => vec![],
        Rule::Absurdity(premise) => vec![checked(premise, Expression::truth(false))],
        Rule::Have(name, lemma, body) => {
            let lemma = stated(lemma, context, budget)?;
            let body = checked(body, goal.clone()).assuming(name, lemma.formula.clone());
            vec![lemma, body]
        }
        Rule::OrElimination(disjunction, (one, first), (other, second)) => {
            let disjunction = major(disjunction, context, budget)?;
            let (left, right) = sides(&disjunction.formula)?;
            let branch = |body| checked(body, goal.clone());
            vec![disjunction, branch(first).assuming(one, left), branch(second).assuming(other, right)]
        }
        Rule::ExistsElimination(existential, name, hypothesis, body) => {
            let existential = major(existential, context, budget)?;
            let (binder, variable) = eigenvariable(name, &existential.formula, context)?;
            let instance = open(&existential.formula, variable)?;
            vec![existential, checked(body, goal.clone()).given(binder).assuming(hypothesis, instance)]
        }
        Rule::Match(subject, cases) => for_cases(subject.sort(), cases, context, |_, built| {
            Ok((vec![Expression::equal(subject.clone(), built).into()], goal.clone()))
        })?,
        _ => {
            let goal = goal.expose(budget)?;
            return introduce(rule, &goal, context).map(|premises| (goal, premises));
        }
    };
    Ok((goal, premises))
}

fn introduce(rule: &Rule, goal: &Delayed, context: &Context) -> Result<Vec<Premise>, Error> {
    Ok(match rule {
        Rule::Truth | Rule::Reflexivity => vec![],
        Rule::AndIntroduction(first, second) => {
            let (left, right) = sides(goal)?;
            vec![checked(first, left), checked(second, right)]
        }
        Rule::OrIntroduction(side, premise) => vec![checked(premise, side.choose(sides(goal)?))],
        Rule::ImpliesIntroduction(name, body) => {
            let (antecedent, consequent) = sides(goal)?;
            vec![checked(body, consequent).assuming(name, antecedent)]
        }
        Rule::ForallIntroduction(name, body) => {
            let (binder, variable) = eigenvariable(name, goal, context)?;
            vec![checked(body, open(goal, variable)?).given(binder)]
        }
        Rule::ExistsIntroduction(witness, premise) => vec![checked(premise, open(goal, witness.clone())?)],
        Rule::Induction(cases) => {
            let sort = bound_sort(goal)?;
            for_cases(sort, cases, context, |fields, built| {
                let smaller = fields.iter().filter(|field| field.sort() == sort).map(|field| open(goal, field.clone()));
                Ok((smaller.collect::<Result<_, _>>()?, open(goal, built)?))
            })?
        }
        Rule::CompleteInduction(name, hypothesis, body) => {
            let (binder, variable) = eigenvariable(name, goal, context)?;
            let premise = checked(body, open(goal, variable.clone())?).given(binder);
            vec![premise.assuming(hypothesis, holds_below(&goal.force(), variable).into())]
        }
        _ => return Err(Error::NoGoal),
    })
}

/// A premise for each constructor. `sequent` gives its hypotheses and its goal, from the fields and the whole.
fn for_cases(
    sort: &Sort,
    cases: &[Case],
    context: &Context,
    sequent: impl Fn(&[Term], Term) -> Result<(Vec<Delayed>, Delayed), Error>,
) -> Result<Vec<Premise>, Error> {
    if cases.len() != sort.constructor_count() {
        return Err(Error::WrongCount { expected: sort.constructor_count(), found: cases.len() });
    }
    let premise = |(index, case): (usize, &Case)| {
        let sorts = sort.fields(index);
        let fields = (context.variable_count..).zip(&sorts).map(|(at, sort)| Expression::variable(at, sort.clone()));
        let fields: Vec<Term> = fields.collect();
        let (hypotheses, goal) = sequent(&fields, sort.construct(index, &fields))?;
        Ok(Premise {
            variables: case.fields.iter().zip(sorts).map(|(name, sort)| Binder::new(name.clone(), sort)).collect(),
            hypotheses: case.hypotheses.iter().cloned().zip(hypotheses).collect(),
            ..checked(&case.body, goal)
        })
    };
    cases.iter().enumerate().map(premise).collect()
}

pub(crate) fn checked(derivation: &Derivation, goal: impl Into<Delayed>) -> Premise {
    Premise {
        variables: vec![],
        hypotheses: vec![],
        derivation: derivation.clone(),
        formula: goal.into(),
        is_checked: true,
    }
}

fn stated(derivation: &Derivation, context: &Context, budget: &mut Budget) -> Result<Premise, Error> {
    Ok(Premise {
        is_checked: false,
        ..checked(derivation, context.infer(derivation, None, budget)?.conclusion.clone())
    })
}

/// A premise that states its formula, and is taken apart.
fn major(derivation: &Derivation, context: &Context, budget: &mut Budget) -> Result<Premise, Error> {
    let premise = stated(derivation, context, budget)?;
    Ok(Premise { formula: premise.formula.expose(budget)?, ..premise })
}

impl Premise {
    fn given(self, variable: Binder) -> Self {
        Premise { variables: vec![variable], ..self }
    }

    fn assuming(self, name: &Name, hypothesis: Delayed) -> Self {
        Premise { hypotheses: vec![(name.clone(), hypothesis)], ..self }
    }
}

fn eigenvariable(name: &Name, quantified: &Delayed, context: &Context) -> Result<(Binder, Term), Error> {
    let sort = bound_sort(quantified)?;
    Ok((Binder::new(name.clone(), sort.clone()), Expression::variable(context.variable_count, sort.clone())))
}
