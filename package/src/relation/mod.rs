//! Inductive relations.
//!
//! `R(x…)` stands for "some tree derives it": [`trees`] defines the sort of the trees and the test of one, and
//! [`lemmas`] derives the rules, rule induction and inversion from that. No other code looks inside.

mod clause;
mod lemmas;
mod trees;
mod zero;

use hae_kernel::{Budget, Definition, Derivation, Error, Expression, Formula, Head, Limits, Name, Parameter, Rule};
use hae_kernel::{Sort, Term, Theorem, deep};
use hashbrown::HashMap;

pub use self::clause::{Clause, Lead};
use self::trees::Trees;
use crate::generic::WayBack;
use crate::{Generic, Refusal, Role, instance, is_choice_mark, role};

/// The kernel unfolds the test of all rules for each, so the work grows with their square.
pub const MOST_RULES: usize = 500;

/// A relation as its author wrote it.
pub struct Written<'a> {
    /// Stands for the relation in its rules, and has its name.
    pub itself: &'a Parameter,
    pub parameters: &'a [Parameter],
    pub variables: &'a [Sort],
    /// Each concludes `itself`, and mentions it elsewhere only as a whole premise.
    pub rules: &'a [(Name, Formula)],
}

impl Written<'_> {
    /// The relation, and its lemmas: the rules come first. Their holder keeps them alive for [`Relation`].
    pub fn define(&self, limits: Limits) -> Result<(Definition, Vec<Theorem>), Refusal> {
        let trees = Trees::of(self, limits)?;
        let theorems = lemmas::derive(&trees, limits)?;
        if let Some(lemmas) = trees.predicate.traits().and_then(|traits| traits.lemmas.as_ref()) {
            lemmas.0.get_or_init(|| theorems.iter().map(Generic::way_back).collect());
        }
        Ok((trees.predicate, theorems))
    }
}

/// An inductive relation, applied to its arguments.
#[derive(Clone, Copy)]
pub struct Relation<'a> {
    pub definition: &'a Definition,
    /// One for each parameter.
    pub values: &'a [Expression],
    pub arguments: &'a [Term],
    lemmas: &'a [WayBack<Theorem>],
}

impl<'a> Relation<'a> {
    pub fn of(formula: &'a Formula) -> Option<Self> {
        let Head::Call(definition) = formula.head() else { return None };
        let lemmas = definition.traits()?.lemmas.as_ref()?.0.get()?;
        let (values, arguments) = formula.parts().split_at_checked(definition.parameters().len())?;
        Some(Relation { definition, values, arguments, lemmas })
    }

    pub fn is(definition: &Definition) -> bool {
        definition.traits().is_some_and(|traits| traits.lemmas.is_some())
    }

    /// The tree and the fact of a formula which says that the one derives the other. Only unfolding gives such a one.
    pub fn derived(formula: &Formula) -> Option<(&Term, Formula)> {
        let (Head::Equal, [count, zero]) = (formula.head(), formula.parts()) else { return None };
        let Head::Call(faults) = count.head() else { return None };
        let relation = instance(&faults.traits()?.tests.get()?()?, faults.sort_arguments()).ok()?;
        let (values, [tree, arguments @ ..]) = count.parts().split_at(faults.parameters().len()) else { return None };
        let is_whole = relation.parameters().len() == values.len() && *zero == Expression::natural(0);
        is_whole.then(|| (tree, Expression::new(Head::Call(relation), values.iter().chain(arguments).cloned())))
    }

    /// The fact, from "some tree derives it", or its denial, from "no tree does".
    pub fn folded(quantified: &Formula) -> Option<Formula> {
        let (body, is_denied) = (quantified.parts().first()?, matches!(quantified.head(), Head::Forall(_)));
        let claim = match (body.head(), body.parts()) {
            (Head::Implies, [claim, absurdity]) if is_denied && *absurdity.head() == Head::False => claim,
            _ => Some(body).filter(|_| !is_denied)?,
        };
        let (tree, fact) = Self::derived(claim).filter(|(tree, _)| matches!(tree.head(), Head::Bound(0, _)))?;
        let fact = Some(fact).filter(|fact| !fact.mentions_bound(0))?.instantiate(&[tree.sort().default_value()]);
        Some(if is_denied { Expression::negation(fact) } else { fact })
    }

    /// Whether the two differ at most in their arguments.
    pub fn is_like(&self, other: &Relation) -> bool {
        self.definition == other.definition && self.values == other.values
    }

    /// The sort of its derivation trees.
    pub fn trees(&self) -> Option<&'a Sort> {
        self.definition.body().head().binder().map(|binder| &binder.sort)
    }

    /// Each rule, at these sorts and values.
    pub fn rules(&self, budget: &mut Budget) -> Result<Vec<(Theorem, Clause)>, Refusal> {
        let rule = |position| {
            let theorem = self.lemma(position)?;
            let statement = theorem.statement().instantiate_parameters(theorem.parameters(), self.values, budget)?;
            Ok((theorem, Clause::of(&statement)))
        };
        (0..self.lemmas.len() - 2).map(rule).collect()
    }

    /// The premises of a rule that are the relation itself.
    pub fn recursive_premises<'c>(&self, clause: &'c Clause) -> impl Iterator<Item = Relation<'c>> {
        clause.premises.iter().filter_map(Relation::of).filter(|premise| self.is_like(premise))
    }

    /// `case -> … -> case -> forall x…. R(x…) -> P(x…)`, where `P` is one more parameter.
    ///
    /// A case is `forall variables. premises -> P(…) for each recursive premise -> P(conclusion)`.
    pub fn induction(&self) -> Result<Theorem, Refusal> {
        self.lemma(self.lemmas.len() - 2)
    }

    /// `forall x…. R(x…) -> case -> … -> case -> P`, where `P` is one more parameter.
    ///
    /// A case is `forall variables. x = conclusion for each x -> premises -> P`.
    pub fn inversion(&self) -> Result<Theorem, Refusal> {
        self.lemma(self.lemmas.len() - 1)
    }

    /// A citation of a rule, or with the value for `P` of one of the two principles.
    pub fn cite(&self, lemma: &Theorem, property: Option<Expression>) -> Derivation {
        Rule::Theorem(lemma.clone(), self.values.iter().cloned().chain(property).collect()).into()
    }

    fn lemma(&self, position: usize) -> Result<Theorem, Refusal> {
        instance(&self.lemmas[position]().ok_or(Error::NoGoal)?, self.definition.sort_arguments())
    }
}

/// Whether a witness of this sort is the derivation of an inductive fact, which no user asked for.
pub fn is_derivation(sort: &Sort) -> bool {
    role(sort) == Some(Role::Derivation)
}

/// Unfolds predicates until the head is something else, or an inductive relation, or a [choice](crate::choice).
pub fn exposed_as_written(mut formula: Formula, budget: &mut Budget) -> Result<Formula, Error> {
    while let Head::Call(predicate) = formula.head()
        && !Relation::is(predicate)
        && !is_choice_mark(predicate)
    {
        formula = predicate.unfold(formula.parts(), budget)?;
    }
    Ok(formula)
}

/// Unfolds every predicate at every depth, but for inductive relations.
pub fn unfolded_as_written(expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
    fn unfolded(
        expression: &Expression,
        known: &mut HashMap<Expression, Expression>,
        budget: &mut Budget,
    ) -> Result<Expression, Error> {
        expression.fold(
            |part, _| (!part.has_predicate()).then(|| part.clone()),
            |part, parts, _| match part.head() {
                Head::Call(predicate) if predicate.is_predicate() && !Relation::is(predicate) => {
                    if !known.contains_key(part) {
                        let body = deep(|| unfolded(&predicate.unfold(&parts, budget)?, known, budget))?;
                        known.insert(part.clone(), body);
                    }
                    Ok(known[part].clone())
                }
                _ => Ok(part.with_parts(parts)),
            },
        )
    }
    unfolded(expression, &mut HashMap::new(), budget)
}
