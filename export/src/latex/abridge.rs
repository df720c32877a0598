//! The beginning of a long formula. A line shows no more, so it need not cost more.

use hae_kernel::{Delayed, Expression, Formula, Head};
use hae_sequent::replace;

/// Each quantifier or connective takes at least three bytes, so this many are past where the printer cuts a text off.
const LENGTH: usize = 700;

/// The level that stands for the variable of the outermost quantifier, while the formula is open.
const FIRST: usize = usize::MAX / 2;

/// The formula, or one that is printed the same up to where it is cut off.
pub(super) fn abridged(formula: &Delayed) -> Formula {
    let (mut rest, mut passed, mut binders) = (formula.clone(), Vec::new(), 0);
    while passed.len() < LENGTH {
        let head = rest.head().clone();
        let (left, next) = match &head {
            Head::And | Head::Or | Head::Implies => rest.sides().unzip(),
            Head::Forall(it) | Head::Exists(it) => {
                (None, rest.open(Expression::variable(FIRST + binders, it.sort.clone())))
            }
            _ => (None, None),
        };
        let Some(next) = next else { return formula.force() };
        binders += usize::from(left.is_none());
        passed.push((head, left.map(|left| (left, binders))));
        rest = next;
    }
    // A negation is only known by its end.
    let end = Expression::truth(*rest.head() != Head::False);
    passed.into_iter().rfold(end, |rest, (head, left)| {
        Expression::new(head, left.map(|(left, binders)| closed(&left.force(), binders)).into_iter().chain([rest]))
    })
}

/// Gives the variables of so many enclosing quantifiers their indices back.
fn closed(part: &Formula, binders: usize) -> Formula {
    replace(part, |part, depth| match part.head() {
        _ if part.variable_range() <= FIRST => Some(part.clone()),
        Head::Variable(level, sort) => Some(Expression::bound(depth + binders - 1 - (level - FIRST), sort.clone())),
        _ => None,
    })
}
