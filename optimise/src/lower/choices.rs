//! `match`, `if` and `let` in terms. An arm is written once, however many constructors or patterns lead to it.

use hae_kernel::{Expression, Head, Integer, Sort, Term, deep};
use hae_package::{Arm, Role, as_or_else, as_success, is_failure, role};

use super::build::constructor_of;
use super::logic::{ILL_FORMED, Way};
use super::{Lowered, Lowering};
use crate::{Atom, Cases, Operator, Primitive, TRUE, Type};

/// How far a chain of matches on a number is followed to its last arm.
const LONGEST_CHAIN: usize = 64;

impl Lowering<'_> {
    /// `leaf` lowers each branch.
    pub fn choice(&mut self, expression: &Expression, leaf: Way<Self>) -> Lowered<Atom> {
        match (expression.head(), expression.parts()) {
            _ if let Some((attempt, rest)) = as_or_else(expression) => self.join(attempt, rest, leaf),
            (Head::Let(binder), [value, body]) => {
                let value = self.expression(value)?;
                self.under_with([(value, &binder.name)], body, leaf)
            }
            (Head::If, [test, yes, no]) => {
                self.select(test, |this, variant, _| leaf(this, if variant == TRUE { yes } else { no }))
            }
            (Head::Match, [subject, ..]) if *subject.sort() == Sort::Nat => {
                let number = self.expression(subject)?;
                self.numerals(&number, 0, expression, leaf)
            }
            (Head::Match, [subject, arms @ ..]) => match hae_package::arms(expression) {
                groups if groups.len() < arms.len() => self.shared_arms(subject, arms, groups, leaf),
                _ => self.select(subject, |this, variant, fields| {
                    this.apply_with(&arms[constructor_of(subject.sort(), variant)], fields, leaf)
                }),
            },
            _ => Err(ILL_FORMED),
        }
    }

    /// A match on `number - offset`. A numeral pattern is a chain of matches on predecessors, and becomes one test.
    fn numerals(&mut self, number: &Atom, offset: usize, matching: &Term, leaf: Way<Self>) -> Lowered<Atom> {
        let [_, zero, successor] = matching.parts() else { return Err(ILL_FORMED) };
        let (Head::Lambda(binder), [rest]) = (successor.head(), successor.parts()) else { return Err(ILL_FORMED) };
        let greater = |this: &mut Self| {
            let predecessor =
                this.primitive(Primitive::Monus, &[number.clone(), Atom::Nat((offset + 1).into())], Type::NAT);
            this.under_with([(predecessor, &binder.name)], rest, |this, rest| match further_arm(rest) {
                Some(_) => deep(|| this.numerals(number, offset + 1, rest, leaf)),
                None => leaf(this, rest),
            })
        };
        // A number that does what all large ones do needs no test of its own.
        let chain = std::iter::successors(Some(rest), |arm| further_arm(arm)).zip(1..).take(LONGEST_CHAIN);
        let last = chain.skip(1).find(|(arm, _)| further_arm(arm).is_none());
        if last.is_some_and(|(last, depth)| last.size() == zero.size() && *last == zero.lift(depth)) {
            return greater(self);
        }
        let is_reached = self.primitive(Primitive::Equal, &[number.clone(), Atom::Nat(offset.into())], Type::BOOL);
        let arm = |this: &mut Self, truth, _| Ok(vec![if truth == TRUE { leaf(this, zero)? } else { greater(this)? }]);
        Ok(self.choose(&is_reached, arm)?.remove(0))
    }

    fn shared_arms(&mut self, subject: &Term, arms: &[Term], groups: Vec<Arm>, leaf: Way<Self>) -> Lowered<Atom> {
        let subject_value = self.expression(subject)?;
        let (ty, mut blocks) = (self.module.type_of(&subject_value), Vec::new());
        for Arm { constructors, .. } in &groups {
            let fields = self.module.types.variant(ty, constructors[0]).unwrap_or_default();
            // The arm as it stands is lowered, since sharing goes by address. A shared one mentions none of its fields.
            let (given, unread) = if constructors.len() == 1 { (&fields[..], 0) } else { (&[][..], fields.len()) };
            blocks.push(self.block(given, |this, mut fields| {
                fields.resize(fields.len() + unread, Atom::Nat(Integer::ZERO));
                Ok(vec![this.apply_with(&arms[constructors[0]], fields, leaf)?])
            })?);
        }
        let cases = Cases::new(groups.into_iter().map(|group| group.constructors).collect());
        let results = self.types_of(&blocks[0].results);
        Ok(self.emit(Operator::Match(cases), vec![subject_value], blocks, &results).remove(0))
    }

    fn join(&mut self, attempt: &Term, rest: &Term, leaf: Way<Self>) -> Lowered<Atom> {
        let attempt = self.block(&[], |this, _| Ok(vec![this.attempt(attempt)?]))?;
        let rest = self.block(&[], |this, _| Ok(vec![leaf(this, rest)?]))?;
        let results = self.types_of(&rest.results);
        Ok(self.emit(Operator::Join, Vec::new(), vec![attempt, rest], &results).remove(0))
    }

    /// The result of an attempt that succeeds. One that fails jumps.
    fn attempt(&mut self, attempt: &Term) -> Lowered<Atom> {
        self.check_size(0)?;
        let result = self.module.types.sort(&attempt.sort().fields(1)[0]);
        deep(|| match (attempt.head(), attempt.parts()) {
            _ if let Some(body) = as_success(attempt) => self.expression(body),
            _ if is_failure(attempt) => Ok(self.emit_one(Operator::Jump, Vec::new(), result)),
            // One attempt, or else another.
            (Head::Match, [first, second, success])
                if role(first.sort()) == Some(Role::Attempt)
                    && as_success(success.under_lambdas()).is_some_and(|it| matches!(it.head(), Head::Bound(0, _))) =>
            {
                self.join(first, second, Self::attempt)
            }
            (Head::Let(_) | Head::If | Head::Match, _) if as_or_else(attempt).is_none() => {
                self.choice(attempt, Self::attempt)
            }
            _ => self.select(attempt, |this, _, mut fields| {
                Ok(fields.pop().unwrap_or_else(|| this.emit_one(Operator::Jump, Vec::new(), result)))
            }),
        })
    }
}

/// If it matches the number that was bound last, the body of its arm for a successor.
fn further_arm(arm: &Term) -> Option<&Term> {
    match (arm.head(), arm.parts()) {
        (Head::Match, [subject, _, successor]) if *subject.head() == Head::Bound(0, Sort::Nat) => {
            successor.parts().first()
        }
        _ => None,
    }
}
