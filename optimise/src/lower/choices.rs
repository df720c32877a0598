//! `match`, `if` and `let` in terms. An arm is written once, however many constructors or patterns lead to it.

use hae_kernel::{Expression, Head, Integer, Term, deep};
use hae_package::{Arm, Role, as_or_else, as_success, is_failure, role};

use super::build::constructor_of;
use super::logic::Way;
use super::{Lowered, Lowering};
use crate::{Atom, Cases, Operator, OptimiseError, TRUE};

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
            (Head::Match, [subject, arms @ ..]) => match hae_package::arms(expression) {
                groups if groups.len() < arms.len() => self.shared_arms(subject, arms, groups, leaf),
                _ => self.select(subject, |this, variant, fields| {
                    this.apply_with(&arms[constructor_of(subject.sort(), variant)], fields, leaf)
                }),
            },
            _ => Err(OptimiseError::Unsupported("an ill-formed expression")),
        }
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
