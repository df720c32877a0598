//! Formulas with a substitution still to be done, so that opening a quantifier copies nothing.

use std::sync::Arc;

use crate::{Budget, Error, Expression, Formula, Head, Term, deep};

/// A formula, with values for its loose variables.
#[derive(Clone)]
pub struct Delayed {
    formula: Formula,
    values: Option<Arc<Binding>>,
}

/// A stack of values. `jump` skips so that any of them is reached in logarithmic time (Myers's applicative stack).
/// It is dropped after `below`, and so keeps the recursion of a drop as shallow.
struct Binding {
    value: Term,
    height: usize,
    below: Option<Arc<Binding>>,
    jump: Option<Arc<Binding>>,
}

impl Delayed {
    /// Unfolds predicates, until the head is a connective, a quantifier, a relation or a parameter.
    #[inline]
    pub fn expose(mut self, budget: &mut Budget) -> Result<Delayed, Error> {
        while let Head::Call(definition) = self.formula.head() {
            self = definition.unfold(self.force().parts(), budget)?.into();
        }
        Ok(self)
    }

    /// The outermost symbol.
    #[inline]
    pub fn head(&self) -> &Head {
        self.formula.head()
    }

    /// The two sides of a connective or relation.
    #[inline]
    pub fn sides(&self) -> Option<(Delayed, Delayed)> {
        let side = |part: &Expression| Delayed { formula: part.clone(), values: self.values.clone() };
        match self.formula.parts() {
            [left, right] if self.head().binder().is_none() => Some((side(left), side(right))),
            _ => None,
        }
    }

    /// The body of a quantifier at `value`, which has no loose variable.
    pub fn open(&self, value: Term) -> Option<Delayed> {
        let ([body], Some(_)) = (self.formula.parts(), self.head().binder()) else { return None };
        let below = self.values.clone();
        let jump = match below.as_ref().and_then(|first| Some((first, first.jump.as_ref()?))) {
            Some((first, second)) if first.height - second.height == second.height - height(&second.jump) => {
                second.jump.clone()
            }
            _ => below.clone(),
        };
        let binding = Binding { value, height: height(&below) + 1, below, jump };
        Some(Delayed { formula: body.clone(), values: Some(Arc::new(binding)) })
    }

    /// Does the substitution.
    pub fn force(&self) -> Formula {
        self.formula.replace_loose(|index, variable| match self.value(index) {
            Some(value) => value.clone(),
            None => Expression::bound(index, variable.sort().clone()),
        })
    }

    /// Whether two small formulas would be equal once forced. It builds nothing, and `false` says nothing.
    pub fn is_plainly(&self, other: &Delayed) -> bool {
        !self.formula.is_large() && !other.formula.is_large() && self.agrees(&self.formula, other, &other.formula, 0)
    }

    /// Compares a part of this formula with a part of the other, both under `depth` binders.
    fn agrees(&self, own: &Expression, other: &Delayed, its: &Expression, depth: usize) -> bool {
        let (own, its) = (self.substituted(own, depth), other.substituted(its, depth));
        if own.loose_range() <= depth && its.loose_range() <= depth {
            return own == its;
        }
        let (head, count) = (own.head(), own.parts().len());
        let mut pairs = own.parts().iter().zip(its.parts()).enumerate();
        head == its.head()
            && count == its.parts().len()
            && deep(|| pairs.all(|(at, (own, its))| self.agrees(own, other, its, depth + head.binders_over(at, count))))
    }

    fn substituted<'a>(&'a self, part: &'a Expression, depth: usize) -> &'a Expression {
        match part.head() {
            Head::Bound(index, _) if *index >= depth => self.value(index - depth).unwrap_or(part),
            _ => part,
        }
    }

    fn value(&self, index: usize) -> Option<&Term> {
        let mut binding = self.values.as_ref()?;
        let wanted = binding.height.checked_sub(index)?;
        while binding.height > wanted {
            binding = if height(&binding.jump) >= wanted { &binding.jump } else { &binding.below }.as_ref()?;
        }
        Some(&binding.value)
    }
}

fn height(stack: &Option<Arc<Binding>>) -> usize {
    stack.as_ref().map_or(0, |binding| binding.height)
}

impl From<Formula> for Delayed {
    fn from(formula: Formula) -> Self {
        Delayed { formula, values: None }
    }
}
