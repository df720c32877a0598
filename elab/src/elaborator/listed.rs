//! The facts in a tactic's list. No goal says which instance of one is meant, so it is each that the sequent speaks of.

use hae_kernel::{Delayed, Expression, Formula, Head, Name, Parameter, Rule, Sort, Term};
use hae_package::Generic;
use hae_sequent::abstracted;
use hae_syntax::{Span, tree};
use hashbrown::HashSet;

use super::application::{Elimination, Expected, Spine};
use super::citation::Citation;
use super::names::{Cited, Named, path_of};
use super::sorting::{MOST_INSTANCES, Schema, parts};
use super::unfolding::{Applied, Guards};
use super::{Elaborator, Node, Proved, step};
use crate::Declaration;
use crate::diagnostic::{Failure, Fallible};

const HYPOTHESES_SEEN: usize = 256;
const DEFINITIONS_SEEN: usize = 32;

/// How many ways to give the functions in sight to a fact's parameters are tried.
const MOST_TRIES: usize = 64;

/// A fact, and the function whose defining equation it is, if it is one.
pub(super) type Listed = (Proved, Option<Applied>);

/// Gives the sorts at which to take a generic fact.
type Choice<'c, 'a> = dyn Fn(&mut Elaborator<'a>, &Schema<'_, 'a>) -> Fallible<Vec<Vec<Sort>>> + 'c;

#[derive(Clone, Copy)]
pub(super) enum Mention<'a> {
    Written(Node<'a>),
    /// A theorem of the library, as if its name stood at this place.
    Lemma(Declaration<'a>, Span),
}

impl<'a> Elaborator<'a> {
    /// A fact, or the name of a `def`, which stands for its defining equation.
    pub(super) fn listed_facts(
        &mut self,
        mention: Mention<'a>,
        goal: &Delayed,
        guards: Guards,
    ) -> Fallible<Vec<Listed>> {
        let outside = self.checkpoint();
        let mut facts = match self.at_each_sort(mention, goal, guards) {
            Err(failure) if lacks_value(&failure) => {
                self.restore(outside);
                Some(self.at_each_function(mention, goal, guards)?).filter(|facts| !facts.is_empty()).ok_or(failure)?
            }
            settled => settled?,
        };
        // The derivation of a premise may count on the hypotheses that there are now, and each fact adds one.
        let has_premise = |this: &mut Self, it: &Elimination<'a>| matches!(it, Elimination::Argument(node) if this.is_proof(node) && this.local_hypothesis(node).is_none());
        let is_single = facts.len() > 1
            && matches!(mention, Mention::Written(node) if self.spine(node).1.iter().any(|it| has_premise(self, it)));
        facts.truncate(if is_single { 1 } else { MOST_INSTANCES });
        Ok(facts)
    }

    /// A function that stands under binders gives a fact for all values of their variables.
    pub(super) fn at_each_function(
        &mut self,
        mention: Mention<'a>,
        goal: &Delayed,
        guards: Guards,
    ) -> Fallible<Vec<Listed>> {
        let (outside, mut facts, mut seen) = (self.checkpoint(), Vec::new(), HashSet::new());
        let (Mention::Written(&tree::Expression { span, .. }) | Mention::Lemma(_, span)) = mention;
        for offered in self.offers(mention, goal) {
            self.offered = offered.into_iter().map(|(name, value)| (name, self.opened(&value))).collect();
            let found = self.at_each_sort(mention, goal, guards);
            let binders = self.variables[outside.variables..].to_vec();
            self.offered.clear();
            self.restore(outside);
            let variables =
                binders.iter().zip(outside.variables..).map(|(it, level)| Expression::variable(level, it.sort.clone()));
            let variables: Vec<Term> = variables.collect();
            for (mut fact, mut function) in found.or_else(|it| if it.is_limit() { Err(it) } else { Ok(Vec::new()) })? {
                if !binders.is_empty() {
                    let body = (abstracted(&fact.formula.force(), &variables), fact.derivation);
                    let (formula, derivation) = binders.iter().rfold(body, |(formula, derivation), binder| {
                        let introduction = Rule::ForallIntroduction(binder.name.clone(), derivation);
                        (Expression::forall(binder.clone(), formula), step(introduction, span))
                    });
                    (fact, function) = (Proved::stated(formula, derivation, span), None);
                }
                facts.extend(seen.insert(fact.formula.force()).then_some((fact, function)));
            }
        }
        Ok(facts)
    }

    /// The value with a new variable of the sequent for each of its loose ones.
    fn opened(&mut self, value: &Expression) -> Expression {
        let mut terms = vec![None; value.loose_range()];
        let Ok(()) = value.fold::<(), std::convert::Infallible>(
            |part, depth| (part.loose_range() <= depth).then_some(()),
            |part, _, depth| {
                if let Head::Bound(index, sort) = part.head() {
                    terms[index - depth].get_or_insert_with(|| self.declare("x", sort.clone()));
                }
                Ok(())
            },
        );
        value.instantiate(&Vec::from_iter(terms.into_iter().rev().map(|it| it.unwrap_or(Expression::natural(0)))))
    }

    fn at_each_sort(&mut self, mention: Mention<'a>, goal: &Delayed, guards: Guards) -> Fallible<Vec<Listed>> {
        let choose = |this: &mut Self, schema: &Schema<'_, 'a>| {
            let formulas = this.in_sight(goal, !this.offered.is_empty());
            this.inference().listed(schema, &formulas)
        };
        let node = match mention {
            Mention::Written(node) => node,
            Mention::Lemma(declaration, span) => {
                let Named::Theorem(cited) = self.declared(declaration, span)? else { return Ok(Vec::new()) };
                let path = tree::Path { module: None, name: tree::Name { text: declaration.name(), span } };
                if cited.variables.is_empty() {
                    return Ok(vec![(self.citation(span, cited, &path, &[], Spine::new(), Expected::Nothing)?, None)]);
                }
                let written = Citation { span, path, assignments: &[], positional: Vec::new(), spine: Spine::new() };
                return self.generic_facts(cited, &written, &choose);
            }
        };
        if let Some((functions, _)) = self.named_functions(node, &[], choose)? {
            let with_equation = |it| Ok((self.defining_equation(&it, guards, node.span)?, Some(it)));
            return functions.into_iter().map(with_equation).collect();
        }
        let (head, mut spine) = self.spine(node);
        match path_of(head).and_then(|(path, assignments)| Some((self.peek(&path)?, path, assignments))) {
            Some((Named::Theorem(cited), path, assignments)) if !cited.variables.is_empty() => {
                let positional = self.take_functions(cited, assignments, &mut spine);
                self.generic_facts(cited, &Citation { span: node.span, path, assignments, positional, spine }, &choose)
            }
            _ => Ok(vec![(self.state(node, Expected::Nothing)?, None)]),
        }
    }

    fn generic_facts(
        &mut self,
        cited: Cited<'a>,
        written: &Citation<'a>,
        choose: &Choice<'_, 'a>,
    ) -> Fallible<Vec<Listed>> {
        let choices = choose(self, &cited.schema(written.assignments, &written.positional, &written.spine))?;
        let facts = choices.iter().map(|sorts| Ok((self.cite_at(cited, sorts, written, Expected::Nothing)?, None)));
        those_with_values(facts.collect()).map_err(|failure| failure.at(written.span))
    }

    /// The goal and the hypotheses, and perhaps the bodies of the definitions with no parameters that those call.
    pub(super) fn in_sight(&self, goal: &Delayed, looks_inside: bool) -> Vec<Formula> {
        let shown = self.hypotheses.iter().rev().filter(|it| !it.hidden).take(HYPOTHESES_SEEN).map(|it| &it.formula);
        let mut formulas: Vec<Formula> = [goal].into_iter().chain(shown).map(Delayed::force).collect();
        let (mut next, mut seen) = (0, HashSet::new());
        while let Some(formula) = formulas.get(next).filter(|_| looks_inside).cloned() {
            for part in parts([&formula]) {
                if let Head::Call(callee) = part.head()
                    && callee.parameters().is_empty()
                    && seen.len() < DEFINITIONS_SEEN
                    && seen.insert(callee.clone())
                {
                    formulas.push(callee.body().clone());
                }
            }
            next += 1;
        }
        formulas
    }

    /// The ways to give a fact's function parameters the values with which the sequent calls the fact's definitions.
    fn offers(&mut self, mention: Mention<'a>, goal: &Delayed) -> Vec<Vec<(Name, Expression)>> {
        let called = |part: &Expression| {
            if let Head::Call(callee) = part.head() { Some(callee.template().clone()) } else { None }
        };
        let named = match mention {
            Mention::Written(node) => path_of(self.spine(node).0).and_then(|(path, _)| self.peek(&path)),
            Mention::Lemma(declaration, span) => self.declared(declaration, span).ok(),
        };
        let (parameters, definitions): (&[Parameter], HashSet<_>) = match named {
            Some(Named::Theorem(cited)) => (cited.parameters, parts([cited.statement]).filter_map(called).collect()),
            Some(Named::Definition(definition, _)) => (definition.parameters(), [definition.clone()].into()),
            _ => return Vec::new(),
        };
        let (formulas, mut seen) = (self.in_sight(goal, true), HashSet::new());
        let calls = parts(&formulas).filter(|part| called(part).is_some_and(|it| definitions.contains(&it)));
        let is_function = |it: &&Expression| matches!(it.head(), Head::Lambda(_)) && !it.has_recursion();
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
