//! Keeps the tactics out of the trees: each inductive relation is shown to them as an arbitrary formula.

use std::convert::Infallible;

use hae_kernel::{Binder, Budget, Definition, Derivation, Error, Expression, Head, Parameter, Sort, Term, deep};
use hae_sequent::build::lambdas;
use hae_sequent::replace_in_derivation;
use hashbrown::HashMap;

use crate::{Relation, is_choice_mark};

/// The note of a parameter that stands for a relation.
struct StandIn;

/// Whether it stands for an inductive relation, and so is not free to have any value.
pub fn is_stand_in(parameter: &Parameter) -> bool {
    parameter.note::<StandIn>().is_some()
}

#[derive(Default)]
pub struct StandIns {
    parameters: Vec<Parameter>,
    /// What each stands for.
    values: Vec<Expression>,
    positions: HashMap<Expression, usize>,
    /// Whether the body of a predicate leads to a relation or a choice.
    leads_to_relation: HashMap<Definition, bool>,
    /// What stands for each call of such a predicate.
    unfolded: HashMap<Expression, Expression>,
    has_hidden: bool,
}

impl StandIns {
    /// Whether it has met a formula that mentions a relation.
    pub fn has_hidden(&self) -> bool {
        self.has_hidden
    }

    /// The formula with a parameter for each relation. The predicates that would hide one are unfolded.
    pub fn hide(&mut self, formula: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
        if !self.mentions_relation(formula) {
            return Ok(formula.clone());
        }
        self.has_hidden = true;
        formula.fold(
            |part, _| (!part.has_predicate()).then(|| part.clone()),
            |part, parts, _| match part.head() {
                _ if let Some(relation) = Relation::of(part) => self.stand_in(relation),
                Head::Call(predicate) if self.leads_to_relation(predicate) => {
                    if !self.unfolded.contains_key(part) {
                        let hidden = deep(|| self.hide(&predicate.unfold(part.parts(), budget)?, budget))?;
                        self.unfolded.insert(part.clone(), hidden);
                    }
                    Ok(self.unfolded[part].clone())
                }
                _ => Ok(part.with_parts(parts)),
            },
        )
    }

    /// A derivation of what was hidden, from one of the formulas that stood for it.
    pub fn reveal(&self, derivation: Derivation, budget: &mut Budget) -> Result<Derivation, Error> {
        if self.parameters.is_empty() {
            return Ok(derivation);
        }
        replace_in_derivation(&derivation, &mut |it| it.instantiate_parameters(&self.parameters, &self.values, budget))
    }

    /// Whether a formula has a relation or a [choice](crate::choice), perhaps inside a predicate.
    pub fn mentions_relation(&mut self, formula: &Expression) -> bool {
        let Ok(found) = formula.fold::<bool, Infallible>(
            |part, _| (!part.has_predicate()).then_some(false),
            |part, parts, _| {
                Ok(parts.contains(&true) || matches!(part.head(), Head::Call(it) if self.leads_to_relation(it)))
            },
        );
        found
    }

    fn leads_to_relation(&mut self, predicate: &Definition) -> bool {
        if !predicate.is_predicate() || Relation::is(predicate) || is_choice_mark(predicate) {
            return predicate.is_predicate();
        }
        if !self.leads_to_relation.contains_key(predicate) {
            let leads = deep(|| self.mentions_relation(predicate.body()));
            self.leads_to_relation.insert(predicate.clone(), leads);
        }
        self.leads_to_relation[predicate]
    }

    /// The bound variables in the values of its parameters become arguments, before its own.
    fn stand_in(&mut self, Relation { definition, values, arguments, .. }: Relation) -> Result<Expression, Error> {
        let bound = loose_variables(values);
        let all: Vec<Term> = bound.iter().chain(arguments).cloned().collect();
        let binders: Vec<Binder> = all.iter().map(|it| Binder::new("x", it.sort().clone())).collect();
        let own = |position: usize| Expression::bound(all.len() - 1 - position, all[position].sort().clone());
        let range = values.iter().map(Expression::loose_range).max().unwrap_or(0);
        let moved =
            |index| bound.iter().position(|it| it.loose_range() == index + 1).map_or(Expression::natural(0), own);
        let renamed: Vec<Term> = (0..range).rev().map(moved).collect();
        let parts = values.iter().map(|value| value.instantiate(&renamed)).chain((bound.len()..all.len()).map(own));
        let value = lambdas(&binders, Expression::new(Head::Call(definition.clone()), parts));
        if !self.positions.contains_key(&value) {
            let domain = binders.into_iter().map(|binder| binder.sort).collect();
            let parameter = Parameter::new(definition.name().clone(), domain, Sort::Prop)?;
            parameter.annotate(StandIn);
            self.positions.insert(value.clone(), self.parameters.len());
            self.parameters.push(parameter);
            self.values.push(value.clone());
        }
        Ok(Expression::new(Head::Parameter(self.parameters[self.positions[&value]].clone()), all))
    }
}

/// In the order of their first occurrence.
fn loose_variables(expressions: &[Expression]) -> Vec<Term> {
    let mut found = Vec::new();
    for expression in expressions {
        let Ok(()) = expression.fold::<(), Infallible>(
            |part, depth| (part.loose_range() <= depth).then_some(()),
            |part, _, depth| {
                if let Head::Bound(index, sort) = part.head() {
                    let variable = Expression::bound(index - depth, sort.clone());
                    found.extend((!found.contains(&variable)).then_some(variable));
                }
                Ok(())
            },
        );
    }
    found
}
