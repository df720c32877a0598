//! Calls that only rebuild a part of an argument, as `fib(m + 1)` does under the pattern `m + 2`.

use std::convert::Infallible;

use hae_kernel::{Budget, Error, Expression, Head, Integer, Operator, Parts, Sort, Term, deep};

use hae_sequent::build::{binders_of, lambdas};

/// The body in which, at this position of each recursive call, a matched variable stands for its own pattern.
pub fn without_rebuilding(body: &Term, position: usize, budget: &mut Budget) -> Result<Term, Error> {
    // From the inside out, so that `[x, y, ..r]` is first `[x, ..tail]`, and then a variable too.
    body.fold(
        |part, _| (!part.has_recursion()).then(|| part.clone()),
        |part, mut parts: Parts, _| {
            if *part.head() == Head::Match && matches!(parts[0].head(), Head::Bound(..)) {
                let subject = parts[0].clone();
                for (constructor, arm) in parts[1..].iter_mut().enumerate().filter(|(_, arm)| arm.has_recursion()) {
                    budget.spend(arm.size().min(4_096))?;
                    let binders = binders_of(arm);
                    let pattern = Pattern { subject: subject.lift(binders.len()), constructor, fields: binders.len() };
                    *arm = lambdas(&binders, pattern.folded_in(arm.under_lambdas(), position));
                }
            }
            Ok(part.with_parts(parts))
        },
    )
}

/// A variable, as seen from inside one arm of a `match` on it.
struct Pattern {
    subject: Term,
    constructor: usize,
    fields: usize,
}

impl Pattern {
    fn folded_in(&self, arm: &Term, position: usize) -> Term {
        let Ok(folded) = arm.fold::<Term, Infallible>(
            |part, _| (!part.has_recursion()).then(|| part.clone()),
            |part, mut parts, depth| {
                if let (Head::Recurse(_), Some(argument)) = (part.head(), parts.get_mut(position))
                    && !argument.is_large()
                {
                    *argument = self.folded(argument, depth);
                }
                Ok(if parts[..] == *part.parts() { part.clone() } else { part.with_parts(parts) })
            },
        );
        folded
    }

    /// `term` stands under `depth` more binders than the arm's own.
    fn folded(&self, term: &Term, depth: usize) -> Term {
        let is_field =
            |(field, index): (&Term, usize)| matches!(field.head(), Head::Bound(own, _) if *own == depth + index);
        let are_fields = |terms: &[Term]| terms.len() == self.fields && terms.iter().rev().zip(0..).all(is_field);
        let is_alike = term.sort() == self.subject.sort();
        match term.head() {
            Head::Construct(_, index) if is_alike && *index == self.constructor && are_fields(term.parts()) => {
                self.subject.lift(depth)
            }
            Head::Construct(..) => {
                term.with_parts(term.parts().iter().map(|it| deep(|| self.folded(it, depth))).collect())
            }
            _ if is_alike && *term.sort() == Sort::Nat => {
                let (base, offset) = split_offset(term);
                let rest = offset - self.constructor;
                match are_fields(base.as_slice()) {
                    true if rest.is_zero() => self.subject.lift(depth),
                    true if rest > Integer::ZERO => {
                        Expression::binary(Operator::Add, self.subject.lift(depth), Expression::natural(rest))
                    }
                    _ => term.clone(),
                }
            }
            _ => term.clone(),
        }
    }
}

/// A `Nat` as a term, if any, plus a number.
fn split_offset(term: &Term) -> (Option<Term>, Integer) {
    match (term.head(), term.parts()) {
        (Head::Numeral(number, _), _) => (None, number.clone()),
        (Head::Operator(Operator::Add), [rest, last] | [last, rest]) if let Head::Numeral(number, _) = last.head() => {
            let (base, offset) = split_offset(rest);
            (base, offset + number)
        }
        _ => (Some(term.clone()), Integer::ZERO),
    }
}
