//! The excluded middle: it takes the side that costs nothing, and goes back to the other when it is handed a proof of that.

use hae_kernel::{Formula, Head, Side, Term, is_decidable};

use super::value::{Branches, Form, Next, Value};
use super::{Machine, Outcome};
use crate::error::ILL_FORMED;
use crate::shape::denied;

impl Machine {
    /// Gives a value of one of two opposite formulas. It may give the other later, further along the same path.
    pub(super) fn guess(&mut self, left: &Formula, right: &Formula, next: Branches) -> Outcome {
        let (left, right) = (self.exposed(left)?, self.exposed(right)?);
        let mut denies = |one: &Formula, other: &Formula| match denied(one) {
            Some(positive) => self.exposed(positive).map(|positive| positive == *other),
            None => Ok(false),
        };
        let (is_denial, is_reversed) = (denies(&right, &left)?, denies(&left, &right)?);
        if !is_denial && (is_reversed || matches!(left.head(), Head::Exists(_) | Head::And)) {
            let swapped = shared!([next], |machine, side, value| next(
                machine,
                Side::choose(side, (Side::Right, Side::Left)),
                value
            ));
            return self.guess(&right, &left, swapped);
        }
        let guessed: Next = shared!([next], |machine, value| next(machine, Side::Left, value));
        self.step(|machine| match (left.head(), left.parts(), right.parts()) {
            _ if is_denial && is_decidable(&left, &mut machine.budget)? => machine.test(left.clone(), next),
            _ if is_denial => {
                let denial = shared!([guessed], |machine, value, _| machine.give(&guessed, value));
                next(machine, Side::Right, Form::Implication(denial).into())
            }
            (Head::Forall(_), [body], [opposite]) => {
                let function = shared!([body, opposite, next], |machine, term: Term, rest: Next| {
                    let tried = shared!([term, next, rest], |machine, side, value| match side {
                        Side::Left => machine.give(&rest, value),
                        Side::Right => next(machine, Side::Right, Form::Witness(term, value).into()),
                    });
                    let [body, opposite] = [body, opposite].map(|it| it.instantiate(std::slice::from_ref(&term)));
                    machine.guess(&body, &opposite, tried)
                });
                machine.give(&guessed, Form::Universal(function))
            }
            (Head::Implies, [_, conclusion], [_, opposite]) => {
                let function = shared!([conclusion, opposite, next], |machine, premise: Value, rest: Next| {
                    let tried = shared!([premise, next, rest], |machine, side, value| match side {
                        Side::Left => machine.give(&rest, value),
                        Side::Right => next(machine, Side::Right, Form::Pair(premise, value).into()),
                    });
                    machine.guess(&conclusion, &opposite, tried)
                });
                machine.give(&guessed, Form::Implication(function))
            }
            (Head::Or, [first, second], [not_first, not_second]) => {
                let tried = shared!([second, not_second, guessed, next], |machine, side, one| {
                    if side == Side::Left {
                        return machine.give(&guessed, Form::Choice(Side::Left, one));
                    }
                    let tried = shared!([one, guessed, next], |machine, side, other| match side {
                        Side::Left => machine.give(&guessed, Form::Choice(Side::Right, other)),
                        Side::Right => next(machine, Side::Right, Form::Pair(one, other).into()),
                    });
                    machine.guess(&second, &not_second, tried)
                });
                machine.guess(first, not_first, tried)
            }
            _ => Err(ILL_FORMED),
        })
    }
}
