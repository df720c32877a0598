//! Decidable formulas: those with only bounded quantifiers, and no arbitrary formula.

use std::convert::Infallible;

use hashbrown::HashMap;

use crate::{Budget, Error, Expression, Formula, Head, Parts, Sort, Term, deep};

/// `forall x. x < t -> A` or `exists x. x < t /\ A`, or the same with `<=`, where `x` is a `Nat` that is not in `t`.
pub struct Bounded<'a> {
    /// `t`. Like the body, it stands under the binder of `x`.
    pub limit: &'a Term,
    /// Whether the relation is `<=`.
    pub inclusive: bool,
    /// `A`.
    pub body: &'a Formula,
}

impl<'a> Bounded<'a> {
    /// Recognises a bounded quantifier, in a formula whose predicates are unfolded.
    pub fn of(formula: &'a Formula) -> Option<Self> {
        let [inner] = formula.parts() else { return None };
        let ((Head::Forall(_), Head::Implies, [range, body]) | (Head::Exists(_), Head::And, [range, body])) =
            (formula.head(), inner.head(), inner.parts())
        else {
            return None;
        };
        let (Head::Less | Head::LessEqual, [variable, limit]) = (range.head(), range.parts()) else { return None };
        let bounds = *variable.head() == Head::Bound(0, Sort::Nat) && !limit.mentions_bound(0);
        bounds.then_some(Bounded { limit, inclusive: *range.head() == Head::LessEqual, body })
    }
}

/// Whether evaluation can tell the truth of each closed instance of this well-formed formula.
pub fn is_decidable(formula: &Formula, budget: &mut Budget) -> Result<bool, Error> {
    let Ok(decidable) = unfold_predicates(formula, budget)?.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Or | Head::Implies => None,
            Head::Forall(_) | Head::Exists(_) => Bounded::of(part).is_none().then_some(false),
            head => Some(matches!(head, Head::True | Head::False | Head::Equal | Head::Less | Head::LessEqual)),
        },
        |_, parts, _| Ok(!parts.contains(&false)),
    );
    Ok(decidable)
}

/// Replaces every call of a predicate by its body, at every depth.
pub fn unfold_predicates(expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
    unfold_remembering(expression, &mut HashMap::new(), budget)
}

/// `known` goes by address, so as to keep the names of binders, and holds each original so that its address stays its own.
fn unfold_remembering(
    expression: &Expression,
    known: &mut HashMap<usize, (Expression, Expression)>,
    budget: &mut Budget,
) -> Result<Expression, Error> {
    if !expression.has_predicate() {
        return Ok(expression.clone());
    }
    if let Some((_, unfolded)) = known.get(&expression.address()) {
        return Ok(unfolded.clone());
    }
    let unfolded = deep(|| match expression.head() {
        Head::Call(definition) if definition.is_predicate() => {
            unfold_remembering(&definition.unfold(expression.parts(), budget)?, known, budget)
        }
        _ => {
            let parts = expression.parts().iter().map(|part| unfold_remembering(part, known, budget));
            Ok(expression.with_parts(parts.collect::<Result<Parts, _>>()?))
        }
    })?;
    known.insert(expression.address(), (expression.clone(), unfolded.clone()));
    Ok(unfolded)
}
