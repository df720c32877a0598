//! Small arguments at which a call is made and the measure does not drop.

use std::convert::Infallible;

use hae_kernel::{
    Budget, Definition, Expression, Formula, Head, Integer, Limits, Recursion, Sort, Term, constructor_form, deep,
    evaluate,
};
use hae_package::is_variable;
use hae_sequent::replace_variables;

use crate::lemma::{Measure, drops, tied};
use crate::prover::{Prover, Unproved};
use hae_sequent::build::variables;

/// The values only improve a message, so they get little time.
const SEARCH: Limits = Limits { steps: 200_000, number_bits: 4_096 };
/// How many values of a sort are tried, beside the numerals in the conditions.
const VALUES: usize = 8;

impl Prover {
    /// Values of the arguments, and the components of the measure at those and at the call.
    pub fn counterexample(&self, unproved: &Unproved, function: &Definition) -> Option<[Vec<Term>; 3]> {
        let (call, Recursion::Guarded(measure)) = (&self.calls.all[unproved.call], function.recursion()) else {
            return None;
        };
        if call.is_sealed {
            return None;
        }
        let (measure, arguments) = (Measure::of(measure), variables(function.arguments(), 0));
        let passed: Vec<Term> = call.arguments.iter().map(|argument| tied(function, argument)).collect();
        let (old, new) = (measure.at(&arguments), measure.at(&passed));
        let mut conditions: Vec<Formula> = call.conditions.iter().map(|it| tied(function, it)).collect();
        conditions.push(Expression::negation(drops(&new, &old)));
        let sorts: Vec<Sort> = call.variables.iter().map(|variable| variable.sort.clone()).collect();
        let (numerals, budget) = (numerals(&conditions), Budget::new(SEARCH));
        let mut search = Search { sorts, arity: arguments.len(), numerals, width: 0, values: Vec::new(), budget };
        [1, 2, 4, usize::MAX].into_iter().find(|width| {
            search.width = *width;
            search.satisfies(&conditions)
        })?;
        let mut values = |terms: &[Term]| terms.iter().map(|term| search.value(term)).collect::<Option<_>>();
        Some([values(&arguments)?, values(&old)?, values(&new)?])
    }
}

struct Search {
    sorts: Vec<Sort>,
    arity: usize,
    numerals: Vec<Integer>,
    /// How many values are tried for each variable.
    width: usize,
    /// Those of the first variables.
    values: Vec<Term>,
    budget: Budget,
}

impl Search {
    fn value(&mut self, expression: &Expression) -> Option<Expression> {
        self.budget.spend(20 + expression.size().min(4_096)).ok()?;
        let closed = replace_variables(expression, |level, _| self.values.get(level).cloned());
        evaluate(&closed, &mut self.budget).ok()
    }

    /// Extends the values so that the conditions hold, or leaves them as they were.
    fn satisfies(&mut self, conditions: &[Formula]) -> bool {
        let ([condition, rest @ ..], known) = (conditions, self.values.len()) else { return true };
        if condition.variable_range().max(self.arity) <= known {
            return self.value(condition) == Some(Expression::truth(true)) && deep(|| self.satisfies(rest));
        }
        let choices = self.determined(condition).map_or_else(|| self.choices(&self.sorts[known]), |it| vec![it]);
        choices.into_iter().take(self.width).any(|choice| {
            self.values.push(choice);
            let is_found = self.budget.spend(20).is_ok() && deep(|| self.satisfies(conditions));
            self.values.truncate(if is_found { usize::MAX } else { known });
            is_found
        })
    }

    /// The value of the next variable, if the condition is that of the `let` or the arm which binds it.
    fn determined(&mut self, condition: &Formula) -> Option<Term> {
        let (Head::Equal, [left, right]) = (condition.head(), condition.parts()) else { return None };
        let level = Some(self.values.len()).filter(|level| *level >= self.arity)?;
        let next = Expression::variable(level, self.sorts[level].clone());
        if *left == next {
            return self.value(right);
        }
        let (position, subject) = (right.parts().iter().position(|field| *field == next)?, self.value(left)?);
        let (_, fields) = constructor_form(&subject, &mut self.budget).ok()??;
        // Under another constructor any value will do, since the condition then fails.
        Some(fields.get(position).filter(|it| it.sort() == next.sort()).cloned().unwrap_or(next.sort().default_value()))
    }

    fn choices(&self, sort: &Sort) -> Vec<Term> {
        let mut choices = small_values(sort, 3, &mut 200);
        let fitting =
            self.numerals.iter().filter(|it| *sort == Sort::Int || *sort == Sort::Nat && **it >= Integer::ZERO);
        choices.extend(fitting.map(|number| Expression::numeral(number.clone(), sort.clone())));
        choices
    }
}

/// Trees of at most this height, the smaller first. `fuel` bounds the work.
fn small_values(sort: &Sort, height: usize, fuel: &mut usize) -> Vec<Term> {
    let numbers = |all: &[i8]| all.iter().map(|it| Expression::numeral(*it, sort.clone())).collect();
    *fuel = fuel.saturating_sub(1);
    match sort {
        Sort::Nat => numbers(&[0, 1, 2, 3, 4, 5]),
        Sort::Int => numbers(&[0, 1, -1, 2, -2, 3, -3]),
        _ if height == 0 || *fuel == 0 || is_variable(sort) => vec![sort.default_value()],
        _ => {
            let mut values = vec![sort.default_value()];
            for index in 0..sort.constructor_count().min(VALUES) {
                let fields: Vec<_> = sort.fields(index).iter().map(|it| small_values(it, height - 1, fuel)).collect();
                for round in 0..VALUES {
                    // The fields take their values at different paces, so that they also differ from each other.
                    let pick = |(all, pace): (&Vec<Term>, usize)| all[round / (1 + pace % 2) % all.len()].clone();
                    let value = sort.construct(index, &fields.iter().zip(0..).map(pick).collect::<Vec<_>>());
                    values.extend((!values.contains(&value)).then_some(value));
                }
            }
            values.sort_by_key(Expression::size);
            values
        }
    }
}

/// The first larger numerals in the conditions, each with its neighbours.
fn numerals(conditions: &[Formula]) -> Vec<Integer> {
    let mut found = Vec::new();
    for condition in conditions {
        let Ok(()) = condition.fold::<(), Infallible>(
            |_, _| None,
            |part, _, _| {
                if let Head::Numeral(number, _) = part.head()
                    && *number > 4.into()
                    && found.len() < VALUES
                    && !found.contains(number)
                {
                    found.extend([number - 1u8, number.clone(), number + 1u8]);
                }
                Ok(())
            },
        );
    }
    found
}
