//! The excluded middle at any formula, and proofs by contradiction, which make it play its game to the end.

use std::slice::from_ref;

use hae_kernel::{Derivation, Expression, Formula, Head, Name, Rule, Side};
use hae_package::dual;
use hae_sequent::build::{absurd, apply, project};

use super::goal::Goal;
use super::numbering::label_of;
use super::{Derived, Generated, Generator};

impl Generator<'_, '_> {
    /// The choice between the claim and one of its opposites, and the side that the claim is on.
    pub(super) fn choice_at(&mut self, claim: &Formula) -> Generated<(Derived, Side)> {
        let opposite = if self.choices.one_in(3) { self.opposite(claim)? } else { dual(claim, &mut self.budget)? };
        let side = self.choices.among([Side::Left, Side::Right]);
        let formula = match side {
            Side::Left => Expression::or(claim.clone(), opposite),
            Side::Right => Expression::or(opposite, claim.clone()),
        };
        Ok((Derived { derivation: Rule::ExcludedMiddle(formula.clone()).into(), formula }, side))
    }

    /// The negation, pushed inwards as far as chance has it.
    fn opposite(&mut self, formula: &Formula) -> Generated<Formula> {
        let exposed = self.expose(formula)?;
        Ok(match (exposed.head(), exposed.parts(), self.choices.below(5)) {
            (Head::Forall(binder), [body], 1..) => Expression::exists(binder.clone(), self.opposite(body)?),
            (Head::Exists(binder), [body], 1..) => Expression::forall(binder.clone(), self.opposite(body)?),
            (Head::And, [a, b], 1 | 2) => Expression::implies(a.clone(), self.opposite(b)?),
            (Head::And, [a, b], 1..) => Expression::or(self.opposite(a)?, self.opposite(b)?),
            (Head::Or, [a, b], 1..) => Expression::and(self.opposite(a)?, self.opposite(b)?),
            (Head::Implies, [a, b], 2..) if *b.head() == Head::False => a.clone(),
            (Head::Implies, [a, b], 1..) => Expression::and(a.clone(), self.opposite(b)?),
            _ => Expression::negation(formula.clone()),
        })
    }

    /// Takes the goal from an `em`, whose other side is refuted by a proof of the goal.
    pub(super) fn by_contradiction(&mut self, goal: &Goal, size: usize) -> Generated<Derivation> {
        let (choice, side) = self.choice_at(&goal.formula)?;
        let granted = self.supposing(goal.formula.clone(), |_, goal| Ok(goal.derivation))?;
        let denied = self.supposing(choice.formula.parts()[side.choose((1, 0))].clone(), |it, denial| {
            let proof = Derived::stated(goal.formula.clone(), it.prove(goal, size)?);
            let (name, refutation) = it.supposing(proof.formula, |it, proved| it.clash(proved, denial))?;
            Ok(Rule::Have(name, proof.derivation, refutation).into())
        })?;
        let (left, right) = if side == Side::Left { (granted, denied) } else { (denied, granted) };
        Ok(Rule::OrElimination(choice.derivation, left, right).into())
    }

    /// Anything, from two opposite facts.
    fn clash(&mut self, one: Derived, other: Derived) -> Generated<Derivation> {
        let [one, other] = [one, other].map(|fact| Ok(Derived { formula: self.expose(&fact.formula)?, ..fact }));
        let (one, other): (Derived, Derived) = (one?, other?);
        for (denial, fact) in [(&one, &other), (&other, &one)] {
            if let (Head::Implies, [denied, absurdity]) = (denial.formula.head(), denial.formula.parts())
                && *absurdity.head() == Head::False
                && self.expose(denied)? == fact.formula
            {
                return Ok(absurd(apply(denial.derivation.clone(), fact.derivation.clone())));
            }
        }
        let is_giving = matches!(one.formula.head(), Head::Exists(_) | Head::And);
        let (taker, giver) = if is_giving { (other, one) } else { (one, other) };
        let conjunct = |side: Side| Derived {
            derivation: project(side, giver.derivation.clone()),
            formula: giver.formula.parts()[side.choose((0, 1))].clone(),
        };
        match (taker.formula.head(), taker.formula.parts()) {
            (Head::Forall(binder), [body]) => {
                let witness = self.unknown(&binder.sort);
                let derivation = Rule::ForallElimination(taker.derivation.clone(), witness.clone()).into();
                let instance = Derived { derivation, formula: body.instantiate(from_ref(&witness)) };
                let found = giver.formula.parts()[0].instantiate(from_ref(&witness));
                let (name, rest) = self.supposing(found, |it, found| it.clash(instance, found))?;
                Ok(Rule::ExistsElimination(giver.derivation, label_of(&witness), name, rest).into())
            }
            (Head::Implies, [_, conclusion]) => {
                let derivation = apply(taker.derivation.clone(), conjunct(Side::Left).derivation);
                self.clash(Derived { derivation, formula: conclusion.clone() }, conjunct(Side::Right))
            }
            (_, disjuncts) => {
                let left = self.supposing(disjuncts[0].clone(), |it, left| it.clash(left, conjunct(Side::Left)))?;
                let right = self.supposing(disjuncts[1].clone(), |it, right| it.clash(right, conjunct(Side::Right)))?;
                Ok(Rule::OrElimination(taker.derivation.clone(), left, right).into())
            }
        }
    }

    /// A derivation under one more hypothesis, and the name that binds it.
    fn supposing(
        &mut self,
        formula: Formula,
        derive: impl FnOnce(&mut Self, Derived) -> Generated<Derivation>,
    ) -> Generated<(Name, Derivation)> {
        self.part(|it| {
            let (name, hypothesis) = it.assume(formula);
            Ok((name, derive(it, hypothesis)?))
        })
    }
}
