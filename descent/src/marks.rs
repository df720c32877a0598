//! Which call of the text a `Recurse` is.
//!
//! Expressions have no places, and patterns reorder and copy their arms. So until the kernel sees a body, each recursive
//! call may carry a number as one more argument.

use std::convert::Infallible;

use hae_kernel::{Expression, Head, Parts, Term};

/// A recursive call, or its projection in a mutual recursion, with a mark.
pub fn marked(call: &Term, mark: usize) -> Term {
    let mut parts = Parts::from(call.parts());
    match call.head() {
        Head::Recurse(_) => parts.push(Expression::natural(mark)),
        _ => parts[0] = marked(&parts[0], mark),
    }
    call.with_parts(parts)
}

pub(crate) fn mark_of(call: &Term, arity: usize) -> Option<usize> {
    let Head::Numeral(mark, _) = call.parts().get(arity)?.head() else { return None };
    usize::try_from(mark).ok()
}

pub fn unmarked(body: &Term, arity: usize) -> Term {
    with_calls(body, arity, |head, arguments| Expression::from_parts(head.clone(), arguments))
}

/// Replaces each recursive call, from the inside out, by a function of its head and its arguments.
pub(crate) fn with_calls(expression: &Expression, arity: usize, call: impl Fn(&Head, Parts) -> Term) -> Expression {
    let Ok(replaced) = expression.fold::<_, Infallible>(
        |part, _| (!part.has_recursion()).then(|| part.clone()),
        |part, mut parts, _| {
            let Head::Recurse(_) = part.head() else { return Ok(part.with_parts(parts)) };
            parts.truncate(arity);
            Ok(call(part.head(), parts))
        },
    );
    replaced
}
