//! The images of formulas.
//!
//! A stable formula is its own image. In any other, a run of `forall`s and premises ends in a `T`, so that a program
//! takes all its arguments and then one continuation. `G` occurs in no source formula, so an image shows where its `T`s
//! are. One formula may have several images, since a lemma's is fixed before its parameters get their values.

use std::convert::Infallible;

use hae_kernel::{Budget, Definition, Expression, Formula, Head, Limits, Parameter, Parts, Sort, deep};
use hae_package::{Function, Generic, instance, slots};
use hae_sequent::exposed;
use hashbrown::HashMap;

use crate::class::{Class, Classes};
use crate::failure::Outcome;

/// The answer `G`, and the predicates that have been translated for it.
pub(crate) struct Answer {
    pub parameter: Parameter,
    pub formula: Formula,
    predicates: HashMap<Definition, Definition>,
}

/// What one declaration has worked out about formulas, and what it may still spend.
pub(crate) struct Images {
    pub budget: Budget,
    classes: Classes,
    known: HashMap<Formula, Formula>,
}

impl Answer {
    pub fn new() -> Self {
        let parameter = Parameter::new("G", Vec::new(), Sort::Prop).expect("it has no argument of the sort `Prop`");
        Answer { formula: parameter.as_value(), parameter, predicates: HashMap::new() }
    }

    /// `X -> G`
    pub fn continuation(&self, image: Formula) -> Formula {
        Expression::implies(image, self.formula.clone())
    }

    /// `T X`
    pub fn computation(&self, image: Formula) -> Formula {
        self.continuation(self.continuation(image))
    }

    /// The `X` of `T X`.
    pub fn yielded<'f>(&self, image: &'f Formula) -> Option<&'f Formula> {
        let (Head::Implies, [continuation, answer]) = (image.head(), image.parts()) else { return None };
        continuation.parts().first().filter(|_| *answer == self.formula)
    }

    /// Whether an image has no `T`, and so is the source formula.
    pub fn is_absent_from(&self, image: &Formula) -> bool {
        let Ok(is_absent) = image.fold::<bool, Infallible>(
            |part, _| match part.head() {
                Head::Parameter(parameter) => Some(*parameter != self.parameter),
                _ => (!part.has_parameter() || *part.sort() != Sort::Prop).then_some(true),
            },
            |_, parts, _| Ok(!parts.contains(&false)),
        );
        is_absent
    }

    /// The predicate whose body is the image of this one's. If that differs, it has `G` as one more parameter.
    fn predicate(&mut self, source: &Definition, images: &mut Images) -> Outcome<Definition> {
        let limits = images.budget.limits();
        if let Some(known) = self.predicates.get(source) {
            return Ok(known.clone());
        }
        let made = if source.template() != source {
            instance(&self.predicate(source.template(), images)?, source.sort_arguments())?
        } else {
            match deep(|| images.of(source.body(), self))? {
                body if body == *source.body() => source.clone(),
                body => {
                    let parameters = [source.parameters(), std::slice::from_ref(&self.parameter)].concat();
                    let (name, arguments) = (source.name().clone(), source.arguments().to_vec());
                    let made = Definition::new(name, &parameters, arguments, None, body, limits)?.ranked_as(source);
                    let traits = Function { slots: slots(source).to_vec(), ..Function::default() };
                    made.declare(source.sort_variables().to_vec(), traits, limits);
                    made
                }
            }
        };
        self.predicates.insert(source.clone(), made.clone());
        Ok(made)
    }
}

impl Images {
    pub fn new(limits: Limits) -> Self {
        Images { budget: Budget::new(limits), classes: Classes::default(), known: HashMap::new() }
    }

    pub fn class(&mut self, formula: &Formula) -> Outcome<Class> {
        Ok(self.classes.of(formula, &mut self.budget)?)
    }

    pub fn exposed(&mut self, formula: &Formula) -> Outcome<Formula> {
        Ok(exposed(formula.clone(), &mut self.budget)?)
    }

    /// The image of a formula, or of a parameter's value.
    pub fn of(&mut self, source: &Expression, answer: &mut Answer) -> Outcome<Expression> {
        if *source.sort() != Sort::Prop || self.class(source.under_lambdas())?.is_stable {
            return Ok(source.clone());
        }
        if let Some(known) = self.known.get(source) {
            return Ok(known.clone());
        }
        let image = deep(|| match (source.head(), source.parts()) {
            (Head::Forall(binder), [body]) => Ok(Expression::forall(binder.clone(), self.delayed(body, answer)?)),
            (Head::Implies, [a, b]) => Ok(Expression::implies(self.of(a, answer)?, self.delayed(b, answer)?)),
            (Head::Call(predicate), parts) => {
                let translated = answer.predicate(predicate, self)?;
                let mut parts = parts.iter().map(|part| self.of(part, answer)).collect::<Outcome<Parts>>()?;
                if translated != *predicate {
                    parts.insert(predicate.parameters().len(), answer.formula.clone());
                }
                Ok(Expression::from_parts(Head::Call(translated), parts))
            }
            (_, parts) => {
                parts.iter().map(|part| self.of(part, answer)).collect::<Outcome<_>>().map(|it| source.with_parts(it))
            }
        })?;
        self.known.insert(source.clone(), image.clone());
        Ok(image)
    }

    /// The image of a proof that has yet to run: `T A'`, unless `A'` is a function that ends in a `T` already.
    pub fn delayed(&mut self, source: &Formula, answer: &mut Answer) -> Outcome<Formula> {
        let image = self.of(source, answer)?;
        Ok(if self.is_function(source)? { image } else { answer.computation(image) })
    }

    /// Whether the image of a formula is a function that ends in a `T`.
    pub fn is_function(&mut self, source: &Formula) -> Outcome<bool> {
        Ok(!self.class(source)?.is_stable && matches!(self.exposed(source)?.head(), Head::Forall(_) | Head::Implies))
    }
}
