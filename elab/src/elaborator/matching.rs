//! Matching a formula with unknowns against one without.
//!
//! It only proposes values. The usual comparison up to computation then checks them, so matching may be incomplete.

use hae_kernel::{Error, Expression, Head, Integer, Operator, Sort, Term, convertible, deep, reduce};
use hae_package::Computed;
use hae_sequent::abstracted;
use hashbrown::HashSet;

use super::Elaborator;
use super::unknowns::{bound_variables, function_of, has_unknown, unknown_at};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// Up to computation. An unknown function is solved only where its arguments are bound variables.
    Cautious,
    /// The same, but an unknown function on other arguments takes the most general value that fits.
    Guessing,
    /// As written, like `rewrite`.
    Literal,
}

impl Elaborator<'_> {
    /// Solves what unknowns of `pattern` it can, and says whether the two may yet be the same.
    pub(super) fn fit(&mut self, pattern: &Expression, target: &Expression, manner: Manner) -> Result<bool, Error> {
        self.budget.spend(16)?;
        if pattern.sort() != target.sort() {
            return Ok(false);
        }
        if unknown_at(target.head()).is_some() {
            return Ok(true);
        }
        if !has_unknown(pattern) {
            let literal = manner == Manner::Literal;
            return Ok(if literal {
                pattern == target
            } else {
                has_unknown(target) || convertible(pattern, target, &mut self.budget)?
            });
        }
        deep(|| match unknown_at(pattern.head()) {
            Some(position) => match self.unknowns.get(position).value.clone() {
                Some(value) => self.fit(&value.apply(pattern.parts()), target, manner),
                None => Ok(has_unknown(target) || self.solve(position, pattern, target, manner)?),
            },
            None => self.fit_rigid(pattern, target, manner),
        })
    }

    fn fit_rigid(&mut self, pattern: &Expression, target: &Expression, manner: Manner) -> Result<bool, Error> {
        let solved = self.unknowns.solved();
        if manner != Manner::Literal
            && let Some((pattern, target)) = self.inverted(pattern, target)?
        {
            return self.fit(&pattern, &target, manner);
        }
        if pattern.head() == target.head() && pattern.parts().len() == target.parts().len() {
            let mut fits = true;
            for (pattern, target) in pattern.parts().iter().zip(target.parts()) {
                fits &= self.fit(pattern, target, manner)?;
            }
            // What one side of a connective or relation shows is worth keeping, whatever becomes of the other.
            if fits || *pattern.sort() == Sort::Prop && !matches!(pattern.head(), Head::Call(_)) {
                return Ok(fits);
            }
            self.unknowns.undo(solved);
        }
        if manner == Manner::Literal {
            return Ok(false);
        }
        let resolved = self.unknowns.resolve(pattern);
        if resolved != *pattern {
            return self.fit(&resolved, target, manner);
        }
        for is_target in [true, false].into_iter().filter(|_| *pattern.sort() == Sort::Prop) {
            match Computed::of(if is_target { target } else { pattern }, &|_| None, &mut self.budget)? {
                Some(computed) if is_target => return self.fit(pattern, &computed.formula, manner),
                Some(computed) => return self.fit(&computed.formula, target, manner),
                None => {}
            }
        }
        let target_first = abbreviation_height(target) >= abbreviation_height(pattern);
        for is_target in [target_first, !target_first] {
            match reduce(if is_target { target } else { pattern }, &mut self.budget)? {
                Some(reduced) if is_target => return self.fit(pattern, &reduced, manner),
                Some(reduced) => return self.fit(&reduced, target, manner),
                None => {}
            }
        }
        Ok(false)
    }

    /// For a pattern that applies an invertible operation, its operand and what that must be to give `target`.
    fn inverted(&mut self, pattern: &Term, target: &Term) -> Result<Option<(Term, Term)>, Error> {
        let number = |term: &Term| if let Head::Numeral(value, _) = term.head() { Some(value.clone()) } else { None };
        let (Head::Operator(operator), parts) = (pattern.head(), pattern.parts()) else { return Ok(None) };
        let Some(value) = number(target) else {
            return match (operator, parts, parts.last().and_then(number)) {
                (Operator::Add, [base, offset], Some(count)) if *base.sort() == Sort::Nat => {
                    let is_alike = target.head() == pattern.head() && target.parts().last() == Some(offset);
                    Ok(if is_alike { None } else { self.minus(target, &count)?.map(|rest| (base.clone(), rest)) })
                }
                _ => Ok(None),
            };
        };
        let (operand, value) = match (operator, parts) {
            (Operator::Negate, [operand]) => (operand, -value),
            (Operator::Embed, [operand]) => (operand, value),
            (Operator::Add | Operator::Multiply, [left, right]) => {
                let known = number(left).map(|it| (right, it)).or_else(|| number(right).map(|it| (left, it)));
                match known {
                    Some((operand, known)) if *operator == Operator::Add => (operand, value - known),
                    Some((operand, known)) if !known.is_zero() && (&value % &known).is_zero() => {
                        (operand, value / known)
                    }
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        let exists = *operand.sort() == Sort::Int || value >= Integer::ZERO;
        Ok(exists.then(|| (operand.clone(), Expression::numeral(value, operand.sort().clone()))))
    }

    /// The `t` of a term that computes to `t + count`.
    fn minus(&mut self, term: &Term, count: &Integer) -> Result<Option<Term>, Error> {
        let mut term = term.clone();
        while let Some(reduced) = reduce(&term, &mut self.budget)? {
            term = reduced;
        }
        Ok(match (term.head(), term.parts()) {
            (Head::Numeral(value, _), _) if value >= count => Some(Expression::natural(value - count)),
            (Head::Operator(Operator::Add), [base, last]) => match last.head() {
                Head::Numeral(offset, _) if offset == count => Some(base.clone()),
                Head::Numeral(offset, _) if offset > count => {
                    Some(Expression::binary(Operator::Add, base.clone(), Expression::natural(offset - count)))
                }
                _ => None,
            },
            _ => None,
        })
    }

    /// Makes `unknown(arguments)` equal to `target`.
    fn solve(
        &mut self,
        position: usize,
        call: &Expression,
        target: &Expression,
        manner: Manner,
    ) -> Result<bool, Error> {
        let arguments: Vec<Term> = call.parts().iter().map(|argument| self.unknowns.resolve(argument)).collect();
        let domain = || arguments.iter().map(Expression::sort);
        let is_forced = arguments.iter().all(|argument| matches!(argument.head(), Head::Bound(..)));
        if !is_forced && manner == Manner::Cautious {
            return Ok(true);
        }
        if !arguments.iter().any(has_unknown) {
            let body = abstracted(target, &arguments);
            // Another bound variable would escape.
            if body.loose_range() > arguments.len() {
                return Ok(false);
            }
            self.unknowns.solve(position, function_of(domain(), body));
            return Ok(true);
        }
        // `?f(?x)` against `g(t)`: take `g` for `?f`.
        let Some(split) = target.parts().len().checked_sub(arguments.len()) else { return Ok(true) };
        let (fixed, last) = target.parts().split_at(split);
        let is_call = matches!(target.head(), Head::Call(_) | Head::Parameter(_) | Head::Construct(..));
        let is_lambda = |part: &Expression| matches!(part.head(), Head::Lambda(_));
        if !is_call
            || !last.iter().map(Expression::sort).eq(domain())
            || last.iter().any(is_lambda)
            || fixed.iter().any(|part| part.loose_range() > 0)
        {
            return Ok(true);
        }
        let body = target.with_parts(fixed.iter().cloned().chain(bound_variables(domain())).collect());
        self.unknowns.solve(position, function_of(domain(), body));
        self.fit(call, target, manner)
    }

    /// Fits `pattern` to the first part of `whole` that has its form, outermost first and from the left.
    pub(super) fn fit_somewhere(&mut self, pattern: &Term, whole: &Expression) -> Result<bool, Error> {
        let (mut parts, mut seen) = (vec![whole], HashSet::new());
        while let Some(part) = parts.pop() {
            if part.is_large() && !seen.insert(part.address()) {
                continue;
            }
            let solved = self.unknowns.solved();
            if !matches!(part.head(), Head::Lambda(_)) && self.fit(pattern, part, Manner::Literal)? {
                return Ok(true);
            }
            self.unknowns.undo(solved);
            parts.extend(part.parts().iter().rev());
        }
        Ok(false)
    }
}

/// A later definition may unfold to an earlier one, but never the other way.
fn abbreviation_height(expression: &Expression) -> u64 {
    if let Head::Call(definition) = expression.head() { definition.rank() } else { 0 }
}
