//! Substitution for bound variables and for parameters. It never captures.

use std::convert::Infallible;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::{Budget, Error, Expression, Head, Parameter, Parts, Term, deep};

impl Expression {
    /// Combines results from the leaves up, in time linear in the shared size.
    ///
    /// Both functions are told how many binders have been passed. Where `shortcut` answers, the parts are not visited.
    pub fn fold<T: Clone, E>(
        &self,
        shortcut: impl Fn(&Expression, usize) -> Option<T>,
        combine: impl FnMut(&Expression, SmallVec<[T; 2]>, usize) -> Result<T, E>,
    ) -> Result<T, E> {
        Fold { shortcut, combine, known: HashMap::new() }.visit(self, 0)
    }

    /// The same head on other parts.
    pub fn with_parts(&self, parts: Parts) -> Expression {
        Expression::from_parts(self.head().clone(), parts)
    }

    /// The same expression, placed under `amount` more binders.
    pub fn lift(&self, amount: usize) -> Expression {
        if amount == 0 {
            return self.clone();
        }
        self.replace_loose(|index, variable| Expression::bound(index.saturating_add(amount), variable.sort().clone()))
    }

    /// Takes the body of as many binders as there are `values`, outermost first, and puts the values for them.
    pub fn instantiate(&self, values: &[Term]) -> Expression {
        self.replace_loose(|index, variable| match values.iter().nth_back(index) {
            Some(value) => value.clone(),
            None => Expression::bound(index - values.len(), variable.sort().clone()),
        })
    }

    /// Applies an arm of a `match`, or a parameter's value, to its arguments.
    pub fn apply(&self, arguments: &[Term]) -> Expression {
        self.under_lambdas().instantiate(arguments)
    }

    /// The body of an arm, or of a parameter's value.
    pub fn under_lambdas(&self) -> &Expression {
        let mut body = self;
        while let (Head::Lambda(_), [inner]) = (body.head(), body.parts()) {
            body = inner;
        }
        body
    }

    /// Whether the loose variable of this index occurs.
    pub fn mentions_bound(&self, index: usize) -> bool {
        let Ok(found) = self.fold::<bool, Infallible>(
            |part, depth| match part.head() {
                Head::Bound(other, _) => Some(other.checked_sub(depth) == Some(index)),
                _ => (part.loose_range() <= index.saturating_add(depth)).then_some(false),
            },
            |_, parts, _| Ok(parts.contains(&true)),
        );
        found
    }

    /// Puts `values` for `parameters`, all at once.
    pub fn instantiate_parameters(
        &self,
        parameters: &[Parameter],
        values: &[Expression],
        budget: &mut Budget,
    ) -> Result<Expression, Error> {
        if parameters.iter().zip(values).all(|(parameter, value)| parameter.is_itself(value)) {
            return Ok(self.clone());
        }
        self.fold(
            |part, _| (!part.has_parameter()).then(|| part.clone()),
            |part, arguments, depth| {
                if let Head::Parameter(parameter) = part.head()
                    && let Some((_, value)) = parameters.iter().zip(values).find(|(known, _)| *known == parameter)
                {
                    // Repeated instantiation can square a size each time, so the copies are paid for.
                    budget.spend(value.size().saturating_mul(8))?;
                    return Ok(value.lift(depth).apply(&arguments));
                }
                Ok(part.with_parts(arguments))
            },
        )
    }

    /// Replaces each loose variable, given with its index as seen from outside the expression.
    pub(crate) fn replace_loose(&self, replacement: impl Fn(usize, &Term) -> Term) -> Expression {
        if self.loose_range() == 0 {
            return self.clone();
        }
        let Ok(result) = self.fold::<Expression, Infallible>(
            |part, depth| match part.head() {
                _ if part.loose_range() <= depth => Some(part.clone()),
                Head::Bound(index, _) => Some(replacement(index - depth, part).lift(depth)),
                _ => None,
            },
            |part, parts, _| Ok(part.with_parts(parts)),
        );
        result
    }
}

struct Fold<Shortcut, Combine, T> {
    shortcut: Shortcut,
    combine: Combine,
    known: HashMap<(usize, usize), T>,
}

impl<Shortcut, Combine, T: Clone, E> Fold<Shortcut, Combine, T>
where
    Shortcut: Fn(&Expression, usize) -> Option<T>,
    Combine: FnMut(&Expression, SmallVec<[T; 2]>, usize) -> Result<T, E>,
{
    fn visit(&mut self, expression: &Expression, depth: usize) -> Result<T, E> {
        if let Some(result) = (self.shortcut)(expression, depth) {
            return Ok(result);
        }
        if !expression.is_large() {
            return self.visit_parts(expression, depth);
        }
        if let Some(result) = self.known.get(&(expression.address(), depth)) {
            return Ok(result.clone());
        }
        let result = self.visit_parts(expression, depth)?;
        self.known.insert((expression.address(), depth), result.clone());
        Ok(result)
    }

    fn visit_parts(&mut self, expression: &Expression, depth: usize) -> Result<T, E> {
        let mut results = SmallVec::new();
        for (position, part) in expression.parts().iter().enumerate() {
            let depth = depth + expression.head().binders_over(position, expression.parts().len());
            results.push(deep(|| self.visit(part, depth))?);
        }
        (self.combine)(expression, results, depth)
    }
}
