//! Replacing parts of an expression, in time linear in its shared size.

use std::convert::Infallible;

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Parts, Sort, Term, deep};
use hashbrown::HashMap;

use crate::{Children, children_mut};

/// Replaces each outermost part for which `replacement` answers. It is told how many binders stand over the part.
pub fn replace(expression: &Expression, replacement: impl Fn(&Expression, usize) -> Option<Expression>) -> Expression {
    let Ok(replaced) = expression.fold::<_, Infallible>(replacement, |part, parts, _| Ok(rebuilt(part, parts)));
    replaced
}

/// Puts a term with no loose index for each variable of the sequent, from left to right. `None` leaves the variable.
pub fn replace_variables<T: Into<Option<Term>>>(
    expression: &Expression,
    mut term_of: impl FnMut(usize, &Sort) -> T,
) -> Expression {
    let Ok(replaced) = expression.fold::<_, Infallible>(
        |part, _| (part.variable_range() == 0).then(|| part.clone()),
        |part, parts, _| match part.head() {
            Head::Variable(level, sort) => Ok(term_of(*level, sort).into().unwrap_or_else(|| part.clone())),
            _ => Ok(rebuilt(part, parts)),
        },
    );
    replaced
}

/// The body of one binder for each of `terms`, outermost first, in which that binder's variable takes the term's place.
///
/// It undoes [`Expression::instantiate`]: any other loose variable stays loose, beyond the new binders.
pub fn abstracted(expression: &Expression, terms: &[Term]) -> Expression {
    let indices: HashMap<&Term, usize> = terms.iter().zip((0..terms.len()).rev()).collect();
    let least = |measure: fn(&Term) -> usize| terms.iter().map(measure).min().unwrap_or(usize::MAX);
    let (smallest, oldest) = (least(Expression::size), least(Expression::variable_range));
    replace(expression, |part, depth| {
        let is_loose = part.loose_range() > depth;
        let index = match is_loose {
            true => terms.iter().rev().position(|term| term.loose_range() > 0 && term.lift(depth) == *part),
            false => indices.get(part).copied().filter(|_| part.loose_range() == 0),
        };
        match (index, part.head()) {
            (Some(index), _) => Some(Expression::bound(depth + index, part.sort().clone())),
            (None, Head::Bound(..)) if is_loose => Some(part.lift(terms.len())),
            _ => (!is_loose && (part.size() < smallest || part.variable_range() < oldest)).then(|| part.clone()),
        }
    })
}

/// `fun z => formula`, with `z` for every occurrence of `term`. `None` if there is none.
pub fn motive(formula: &Formula, term: &Term, name: &str) -> Option<Expression> {
    let body = abstracted(formula, std::slice::from_ref(term));
    (body.loose_range() > 0).then(|| Expression::lambda(Binder::new(name, term.sort().clone()), body))
}

/// Changes each expression that a derivation holds. What was shared stays shared.
pub fn replace_in_derivation<E>(
    derivation: &Derivation,
    change: &mut dyn FnMut(&Expression) -> Result<Expression, E>,
) -> Result<Derivation, E> {
    fn visit<E>(
        derivation: &Derivation,
        change: &mut dyn FnMut(&Expression) -> Result<Expression, E>,
        done: &mut HashMap<usize, Derivation>,
    ) -> Result<Derivation, E> {
        if let Some(known) = done.get(&derivation.address()) {
            return Ok(known.clone());
        }
        let mut rule = derivation.rule().clone();
        let Children { expressions, premises } = children_mut(&mut rule);
        for expression in expressions {
            *expression = change(expression)?;
        }
        for premise in premises {
            *premise.derivation = deep(|| visit(premise.derivation, change, done))?;
        }
        let changed = Derivation::new(rule, derivation.mark());
        done.insert(derivation.address(), changed.clone());
        Ok(changed)
    }
    visit(derivation, change, &mut HashMap::new())
}

/// An expression in which nothing changed stays shared.
fn rebuilt(expression: &Expression, parts: Parts) -> Expression {
    let is_same = parts.iter().map(Expression::address).eq(expression.parts().iter().map(Expression::address));
    if is_same { expression.clone() } else { expression.with_parts(parts) }
}
