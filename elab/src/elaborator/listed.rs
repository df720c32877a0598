//! The facts in a tactic's list. No goal says which instance of one is meant, so it is each that the sequent speaks of.

use hae_kernel::{Delayed, Expression, Formula, Head, Name, Parameter};
use hae_package::Generic;
use hashbrown::HashSet;

use super::application::Expected;
use super::citation::Citation;
use super::names::{Named, path_of};
use super::sorting::{MOST_INSTANCES, Schema, parts};
use super::unfolding::{Applied, Guards};
use super::{Elaborator, Node, Proved};
use crate::diagnostic::{Failure, Fallible};

const HYPOTHESES_SEEN: usize = 256;

/// How many ways to give the functions in sight to a fact's parameters are tried.
const MOST_TRIES: usize = 64;

/// A fact, and the function whose defining equation it is, if it is one.
pub(super) type Listed = (Proved, Option<Applied>);

impl<'a> Elaborator<'a> {
    /// A fact, or the name of a `def`, which stands for its defining equation.
    pub(super) fn listed_facts(&mut self, node: Node<'a>, goal: &Delayed, guards: Guards) -> Fallible<Vec<Listed>> {
        let outside = self.checkpoint();
        let failure = match self.at_each_sort(node, goal, guards) {
            Err(failure) if lacks_value(&failure) => failure,
            settled => return settled,
        };
        let (mut facts, mut seen) = (Vec::new(), HashSet::new());
        for offered in self.offers(node, goal) {
            self.restore(outside);
            self.offered = offered;
            let found = self.at_each_sort(node, goal, guards);
            self.offered.clear();
            let found = found.or_else(|failure| if failure.is_limit() { Err(failure) } else { Ok(Vec::new()) })?;
            facts.extend(found.into_iter().filter(|(fact, _)| seen.insert(fact.formula.force())));
        }
        facts.truncate(MOST_INSTANCES);
        if facts.is_empty() { Err(failure) } else { Ok(facts) }
    }

    fn at_each_sort(&mut self, node: Node<'a>, goal: &Delayed, guards: Guards) -> Fallible<Vec<Listed>> {
        let choose = |this: &mut Self, schema: &Schema<'_, 'a>| {
            let formulas = this.in_sight(goal);
            this.inference().listed(schema, &formulas)
        };
        if let Some((functions, _)) = self.named_functions(node, &[], choose)? {
            let with_equation = |it| Ok((self.defining_equation(&it, guards, node.span)?, Some(it)));
            return functions.into_iter().map(with_equation).collect();
        }
        let (head, mut spine) = self.spine(node);
        match path_of(head).and_then(|(path, assignments)| Some((self.peek(&path)?, path, assignments))) {
            Some((Named::Theorem(cited), path, assignments)) if !cited.variables.is_empty() => {
                let positional = self.take_functions(cited, assignments, &mut spine);
                let choices = choose(self, &cited.schema(assignments, &positional, &spine))?;
                let written = Citation { span: node.span, path, assignments, positional, spine };
                let facts =
                    choices.iter().map(|sorts| Ok((self.cite_at(cited, sorts, &written, Expected::Nothing)?, None)));
                those_with_values(facts.collect()).map_err(|failure| failure.at(node.span))
            }
            _ => Ok(vec![(self.state(node, Expected::Nothing)?, None)]),
        }
    }

    fn in_sight(&self, goal: &Delayed) -> Vec<Formula> {
        let shown = self.hypotheses.iter().rev().filter(|it| !it.hidden).take(HYPOTHESES_SEEN).map(|it| &it.formula);
        [goal].into_iter().chain(shown).map(Delayed::force).collect()
    }

    /// The ways to give a fact's function parameters the values with which the sequent calls the fact's definitions.
    fn offers(&mut self, node: Node<'a>, goal: &Delayed) -> Vec<Vec<(Name, Expression)>> {
        let called = |part: &Expression| {
            if let Head::Call(callee) = part.head() { Some(callee.template().clone()) } else { None }
        };
        let (parameters, definitions): (&[Parameter], HashSet<_>) = match path_of(self.spine(node).0)
            .and_then(|(path, _)| self.peek(&path))
        {
            Some(Named::Theorem(cited)) => (cited.parameters, parts([cited.statement]).filter_map(called).collect()),
            Some(Named::Definition(definition, _)) => (definition.parameters(), [definition.clone()].into()),
            _ => return Vec::new(),
        };
        let (formulas, mut seen) = (self.in_sight(goal), HashSet::new());
        let calls = parts(&formulas).filter(|part| called(part).is_some_and(|it| definitions.contains(&it)));
        let is_function = |it: &&Expression| matches!(it.head(), Head::Lambda(_)) && it.loose_range() == 0;
        let values: Vec<_> =
            calls.flat_map(Expression::parts).filter(is_function).filter(|it| seen.insert(*it)).collect();
        parameters.iter().filter(|parameter| !parameter.domain().is_empty()).fold(
            vec![Vec::new()],
            |ways, parameter| {
                let extended = |way: &Vec<_>, value: &Expression| {
                    [&way[..], &[(parameter.name().clone(), value.clone())]].concat()
                };
                ways.iter()
                    .flat_map(|way| values.iter().map(move |value| extended(way, value)))
                    .take(MOST_TRIES)
                    .collect()
            },
        )
    }

    /// The function in sight that is being tried for this parameter, if it has its signature.
    pub(super) fn offered_value(&self, wanted: &Parameter) -> Option<Expression> {
        let (_, value) = self.offered.iter().find(|(name, _)| name == wanted.name())?;
        let lambdas = std::iter::successors(Some(value), |it| it.parts().first());
        let domain =
            lambdas.map_while(|it| if let Head::Lambda(binder) = it.head() { Some(&binder.sort) } else { None });
        (domain.eq(wanted.domain()) && value.sort() == wanted.result()).then(|| value.clone())
    }
}

fn lacks_value(failure: &Failure) -> bool {
    failure.code() == Some("missing-parameter")
}

/// A function may fit at some of the sorts in sight and not at others.
pub(super) fn those_with_values<T>(mut instances: Vec<Fallible<T>>) -> Fallible<Vec<T>> {
    if instances.iter().any(Result::is_ok) {
        instances.retain(|instance| !instance.as_ref().is_err_and(lacks_value));
    }
    instances.into_iter().collect()
}
