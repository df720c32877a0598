//! The signals that an observed program adds to its realizers. They change neither values nor the order of evaluation.

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, deep};

use super::{Decorator, Goal, Outcome};
use crate::{Event, Term};

impl Decorator<'_> {
    /// Tells the place of a ∀E before running it.
    pub(super) fn observe_instance(&self, derivation: &Derivation, instance: Term) -> Term {
        let program = self.program;
        if !program.is_observed() {
            return instance;
        }
        program.then(program.tell(Event::Instantiation(Some(self.place(derivation))), &[]), instance)
    }

    /// Makes a theorem's realizer tell the witnesses that it gives, once it has all its arguments.
    pub(super) fn observe_theorem(&self, statement: &Formula, realizer: Term) -> Outcome<Term> {
        if !self.program.is_observed() {
            return Ok(realizer);
        }
        Ok(self
            .telling_witnesses(&self.goal(statement), &mut Vec::new())?
            .map_or(realizer, |wrapper| self.program.star(wrapper, &[realizer])))
    }

    /// A function of type `|goal| → T |goal|` that adds the signal, or `None` if the goal gives no witness.
    fn telling_witnesses(&self, goal: &Goal, arguments: &mut Vec<(Binder, Term)>) -> Outcome<Option<Term>> {
        let program = self.program;
        let delegate = |function, argument, wrapper| program.star(wrapper, &[program.apply(function, &[argument])]);
        Ok(match self.expose(goal)?.head() {
            Head::Forall(binder) => {
                let level = self.variables.len() + arguments.len();
                let x = program.individual(level, binder.name.clone(), &binder.sort);
                arguments.push((binder.clone(), program.variable(&x)));
                let body = self.open(goal, Expression::variable(level, binder.sort.clone()))?;
                deep(|| self.telling_witnesses(&body, arguments))?.map(|wrapper| {
                    program.function("γ", goal.ty, |function| {
                        program.unit(program.lambda(x.clone(), delegate(function, program.variable(&x), wrapper)))
                    })
                })
            }
            Head::Implies => {
                let (antecedent, consequent) = self.sides(goal)?;
                deep(|| self.telling_witnesses(&consequent, arguments))?.map(|wrapper| {
                    program.function("γ", goal.ty, |function| {
                        program.unit(program.function("α", antecedent.ty, |given| delegate(function, given, wrapper)))
                    })
                })
            }
            Head::Exists(_) | Head::And => {
                let mut outcome = Ok(false);
                let wrapper = program.function("γ", goal.ty, |realizer| {
                    let mut witnesses = Vec::new();
                    outcome = self.collect_witnesses(goal, realizer, &mut witnesses).map(|()| !witnesses.is_empty());
                    let binders = |named: &[(Binder, Term)]| named.iter().map(|(binder, _)| binder.clone()).collect();
                    let values: Vec<Term> = arguments.iter().chain(&witnesses).map(|&(_, value)| value).collect();
                    let theorem = self.instantiation.theorem.clone();
                    let event = Event::Lemma { theorem, arguments: binders(arguments), witnesses: binders(&witnesses) };
                    program.then(program.tell(event, &values), program.unit(realizer))
                });
                outcome?.then_some(wrapper)
            }
            _ => None,
        })
    }

    fn collect_witnesses(&self, goal: &Goal, realizer: Term, witnesses: &mut Vec<(Binder, Term)>) -> Outcome<()> {
        let program = self.program;
        program.pay(|budget| budget.spend(16))?;
        let rest = match self.expose(goal)?.head() {
            Head::Exists(binder) => {
                witnesses.push((binder.clone(), program.first(realizer)));
                self.open(goal, binder.sort.default_value())?
            }
            Head::And => {
                let (left, right) = self.sides(goal)?;
                deep(|| self.collect_witnesses(&left, program.first(realizer), witnesses))?;
                right
            }
            _ => return Ok(()),
        };
        deep(|| self.collect_witnesses(&rest, program.second(realizer), witnesses))
    }
}
