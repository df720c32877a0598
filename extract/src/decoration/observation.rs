//! The signals that an observed program adds to its realizers. They change neither values nor the order of evaluation.

use hae_kernel::{Binder, Delayed, Expression, Formula, Head, Sort, deep};
use hae_sequent::{Sequent, open, sides};
use hae_translate::Announcement;

use super::{Decorator, Outcome};
use crate::system::renumber;
use crate::{Event, OpenFormula, Place, Term, Type};

impl Decorator<'_> {
    /// Tells what a translated proof announces, with the values of the variables in its `formulas`.
    pub(super) fn announce(&self, announcement: &Announcement, formulas: &[Formula]) -> Outcome<Term> {
        let (mut variables, mut levels) = (Vec::new(), Vec::new());
        let event = match announcement.clone() {
            Announcement::UnfitAsk { ask, position, binder } => Event::UnfitAsk { ask, position, binder },
            Announcement::ChangeOfMind { theorem, mark, stand } => {
                let joined = formulas.iter().cloned().reduce(Expression::and).map(|it| self.carry(&it)).transpose()?;
                let position = |level: usize, sort: &Sort| {
                    levels.iter().position(|known| *known == level).unwrap_or_else(|| {
                        variables.push(Binder::new(self.variables[level].clone(), sort.clone()));
                        levels.push(level);
                        levels.len() - 1
                    })
                };
                let formula = joined.map(|formula| renumber(&formula, position));
                let shown = formula.map(|formula| OpenFormula { formula, variables: variables.clone() });
                Event::ChangeOfMind(Place { theorem, mark }, stand, shown)
            }
        };
        let value = |(level, binder): (usize, Binder)| self.program.logic(Expression::variable(level, binder.sort));
        Ok(self.program.tell(event, &Vec::from_iter(levels.into_iter().zip(variables).map(value))))
    }

    /// Tells the place of a ∀E before running it.
    pub(super) fn observe_instance(&self, step: &Sequent, instance: Term) -> Term {
        let program = self.program;
        if !program.is_observed() {
            return instance;
        }
        program.then(program.tell(Event::Instantiation(Some(self.place(step))), &[]), instance)
    }

    /// Makes a theorem's realizer tell the witnesses that it gives, once it has all its arguments.
    pub(super) fn observe_theorem(&self, statement: &Formula, realizer: Term) -> Outcome<Term> {
        if !self.program.is_observed() {
            return Ok(realizer);
        }
        let wrapper =
            self.telling_witnesses(statement.clone().into(), self.program.realizer_type(statement), &mut Vec::new())?;
        Ok(wrapper.map_or(realizer, |wrapper| self.program.star(wrapper, &[realizer])))
    }

    /// A function of type `|goal| → T |goal|` that adds the signal, or `None` if the goal gives no witness.
    fn telling_witnesses(&self, goal: Delayed, ty: Type, arguments: &mut Vec<(Binder, Term)>) -> Outcome<Option<Term>> {
        let program = self.program;
        let delegate = |function, argument, wrapper| program.star(wrapper, &[program.apply(function, &[argument])]);
        let (goal, (given, result)) = (self.expose(goal)?, self.sides(ty));
        Ok(match goal.head() {
            Head::Forall(binder) => {
                let level = self.variables.len() + arguments.len();
                let x = program.individual(level, binder.name.clone(), &binder.sort);
                arguments.push((binder.clone(), program.variable(&x)));
                let body = open(&goal, Expression::variable(level, binder.sort.clone()))?;
                deep(|| self.telling_witnesses(body, result, arguments))?.map(|wrapper| {
                    program.function("γ", ty, |function| {
                        program.unit(program.lambda(x.clone(), delegate(function, program.variable(&x), wrapper)))
                    })
                })
            }
            Head::Implies => {
                let (_, consequent) = sides(&goal)?;
                deep(|| self.telling_witnesses(consequent, result, arguments))?.map(|wrapper| {
                    program.function("γ", ty, |function| {
                        program.unit(program.function("α", given, |given| delegate(function, given, wrapper)))
                    })
                })
            }
            Head::Exists(_) | Head::And => {
                let mut outcome = Ok(false);
                let wrapper = program.function("γ", ty, |realizer| {
                    let mut witnesses = Vec::new();
                    outcome =
                        self.collect_witnesses(goal.clone(), realizer, &mut witnesses).map(|()| !witnesses.is_empty());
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

    fn collect_witnesses(&self, goal: Delayed, realizer: Term, witnesses: &mut Vec<(Binder, Term)>) -> Outcome<()> {
        let program = self.program;
        program.pay(|budget| budget.spend(16))?;
        let goal = self.expose(goal)?;
        let rest = match goal.head() {
            Head::Exists(binder) if !hae_package::is_derivation(&binder.sort) => {
                witnesses.push((binder.clone(), program.first(realizer)));
                open(&goal, binder.sort.default_value())?
            }
            Head::And => {
                let (left, right) = sides(&goal)?;
                deep(|| self.collect_witnesses(left, program.first(realizer), witnesses))?;
                right
            }
            _ => return Ok(()),
        };
        deep(|| self.collect_witnesses(rest, program.second(realizer), witnesses))
    }
}
