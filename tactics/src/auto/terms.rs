//! The terms in sight, and the instances of a pattern that they suggest.

use hae_kernel::{Binder, Expression, Formula, Head, Operator, Sort, Term};
use hashbrown::{HashMap, HashSet};

use crate::Failure;
use crate::budget::Budget;
use crate::matching::{Fit, Values, complete, matches, subexpressions};

/// How many terms are tried for a variable that no trigger determines.
const GUESSES: usize = 8;
/// How many partial assignments are kept while the variables are given values one by one.
const WIDEST: usize = 600;

/// Each term has a *generation*: how many instantiations lie between it and the problem.
#[derive(Clone, Default)]
pub(super) struct Terms {
    generations: HashMap<Expression, usize>,
    /// In the order in which they were met.
    all: Vec<(Expression, usize)>,
}

/// The applications in a formula whose shape says what its variables should be.
pub(super) struct Triggers {
    /// The sort of each variable and the triggers that mention it, by de Bruijn index. `None` if it does not occur.
    variables: Vec<(Sort, Option<Vec<Expression>>)>,
}

impl Terms {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, expression: &Expression, generation: usize, budget: &Budget) -> Result<(), Failure> {
        let parts = subexpressions(expression);
        budget.spend(10 * parts.len())?;
        for (part, _) in parts.into_iter().rev() {
            let is_term = *part.sort() != Sort::Prop && !matches!(part.head(), Head::Lambda(_));
            if part.loose_range() == 0
                && (is_term || is_trigger(part))
                && self.generations.try_insert(part.clone(), generation).is_ok()
            {
                self.all.push((part.clone(), generation));
            }
        }
        Ok(())
    }

    /// The likeliest terms of a sort: old before new, and small before large.
    pub fn guesses(&self, sort: &Sort, horizon: usize) -> Vec<(Term, usize)> {
        let mut terms: Vec<_> =
            self.all.iter().filter(|(term, age)| term.sort() == sort && *age < horizon).cloned().collect();
        terms.sort_by_key(|(term, generation)| (*generation, term.size(), term.is_value()));
        terms.truncate(GUESSES);
        if terms.iter().all(|(term, _)| *term != sort.default_value()) {
            terms.push((sort.default_value(), 0));
        }
        terms
    }

    /// The ways to match a trigger with a term from before the `horizon`, each with the generation of that term.
    /// A loose fit counts as one generation later.
    pub fn fits(
        &self,
        trigger: &Expression,
        values: &Values,
        horizon: usize,
        budget: &Budget,
    ) -> Result<Vec<(Values, usize)>, Failure> {
        let alike: Vec<_> =
            self.all.iter().filter(|(term, age)| *age < horizon && term.head() == trigger.head()).collect();
        budget.spend(self.all.len() / 2 + alike.len() * (4 + 2 * trigger.size()))?;
        let fit = |(term, generation): &(Expression, usize)| match matches(trigger, term, values, Fit::Exact) {
            Some(values) => Some((values, *generation)),
            None if generation + 1 < horizon => Some((matches(trigger, term, values, Fit::Loose)?, generation + 1)),
            None => None,
        };
        Ok(alike.into_iter().filter_map(fit).collect())
    }

    /// Values for all the variables, outermost first, with the latest generation that they rest on. Earliest first.
    pub fn assignments(
        &self,
        triggers: &Triggers,
        horizon: usize,
        budget: &Budget,
    ) -> Result<Vec<(Vec<Term>, usize)>, Failure> {
        let mut partial: Vec<(Values, usize)> = vec![(vec![None; triggers.variables.len()], 0)];
        for (index, (sort, own)) in triggers.variables.iter().enumerate().rev() {
            let guesses = if own.is_some() { self.guesses(sort, horizon) } else { vec![(sort.default_value(), 0)] };
            let mut extended = Vec::new();
            for (values, generation) in partial {
                if values[index].is_some() {
                    extended.push((values, generation));
                    continue;
                }
                let mut found = Vec::new();
                for trigger in own.iter().flatten() {
                    found.extend(self.fits(trigger, &values, horizon, budget)?);
                }
                found.retain(|(values, _)| values[index].is_some());
                // Where there are triggers and none fits, guessing is a last resort.
                let delay = if own.as_ref().is_none_or(Vec::is_empty) { 0 } else { 1 };
                if found.is_empty() {
                    found.extend(guesses.iter().filter(|(_, age)| age + delay < horizon).map(|(term, age)| {
                        let mut values = values.clone();
                        values[index] = Some(term.clone());
                        (values, age + delay)
                    }));
                }
                budget.spend(found.len() * (10 + values.len()))?;
                extended.extend(found.into_iter().map(|(values, later)| (values, later.max(generation))));
            }
            extended.sort_by_key(|(_, generation)| *generation);
            let mut seen = HashSet::new();
            partial = extended.into_iter().filter(|(values, _)| seen.insert(values.clone())).take(WIDEST).collect();
        }
        Ok(partial.iter().filter_map(|(values, generation)| Some((complete(values)?, *generation))).collect())
    }
}

impl Triggers {
    pub fn of(variables: &[Binder], body: &Formula) -> Self {
        let triggers = triggers(body);
        let variables = variables.iter().rev().enumerate().map(|(index, variable)| {
            let own = || triggers.iter().filter(|trigger| trigger.mentions_bound(index)).cloned().collect();
            (variable.sort.clone(), body.mentions_bound(index).then(own))
        });
        Triggers { variables: variables.collect() }
    }
}

/// The triggers that mention loose variables of `body`, and none that is bound inside it.
pub(super) fn triggers(body: &Formula) -> Vec<Expression> {
    let parts = subexpressions(body).into_iter().filter(|(part, depth)| {
        is_trigger(part)
            && !part.is_large()
            && part.loose_range() > *depth
            && !(0..*depth).any(|it| part.mentions_bound(it))
    });
    parts.map(|(part, depth)| part.instantiate(&vec![Expression::natural(0); depth])).collect()
}

/// Whether linear arithmetic takes it for an atom.
fn is_trigger(expression: &Expression) -> bool {
    match (expression.head(), expression.parts()) {
        (Head::Call(_) | Head::Parameter(_) | Head::Match | Head::If | Head::Operator(Operator::Power), _) => true,
        (Head::Operator(Operator::Multiply), [left, right]) => !left.is_value() && !right.is_value(),
        (Head::Operator(Operator::Divide | Operator::Remainder), _) => true,
        _ => false,
    }
}
