//! Whole derivations and expressions, as trees.

use hae_kernel::{Derivation, Expression};
use hae_sequent::{Children, children, children_mut};

/// Every step of a derivation, and every expression that those hold.
pub fn contents(derivation: &Derivation) -> (Vec<Derivation>, Vec<Expression>) {
    let (mut steps, mut expressions) = (vec![derivation.clone()], Vec::new());
    let mut next = 0;
    while let Some(step) = steps.get(next).cloned() {
        let children = children(step.rule());
        expressions.extend(children.expressions.into_iter().cloned());
        steps.extend(children.premises.into_iter().map(|premise| premise.derivation.clone()));
        next += 1;
    }
    (steps, expressions)
}

pub fn map_expressions(derivation: &Derivation, change: &impl Fn(&Expression) -> Expression) -> Derivation {
    let mut rule = derivation.rule().clone();
    let Children { expressions, premises } = children_mut(&mut rule);
    expressions.into_iter().for_each(|expression| *expression = change(expression));
    premises.into_iter().for_each(|premise| *premise.derivation = map_expressions(premise.derivation, change));
    rule.into()
}

/// The expression and all its parts, at any depth.
pub fn subexpressions(expression: &Expression) -> Vec<&Expression> {
    let mut all = vec![expression];
    let mut next = 0;
    while let Some(&part) = all.get(next) {
        all.extend(part.parts());
        next += 1;
    }
    all
}
