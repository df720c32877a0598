//! Takes the guesses out of a realizer before it leaves their handler.
//!
//! A function in it could hold a guess, and test that when the handler is gone. Where the function realizes a decidable
//! formula, evaluation settles the matter in time: a true formula has its canonical realizer, and refuting a false one
//! makes the guess fail.

use hae_kernel::{Delayed, Error, Expression, Head, deep, is_decidable};

use crate::{Constant, Program, Term, Type};

impl Program {
    /// A function `|A| → T |A|` whose result holds no guess, if there is one. The variables from `level` on are free.
    pub(super) fn sealer(&self, formula: &Delayed, ty: Type, level: usize) -> Result<Option<Term>, Error> {
        let sealer = self.try_functions("γ", &[ty], |realizer| deep(|| self.seal(formula, realizer[0], level)));
        sealer.map(Some).or_else(|error| error.map_or(Ok(None), Err))
    }

    /// The error is `None` at a part that cannot be sealed.
    fn seal(&self, formula: &Delayed, realizer: Term, level: usize) -> Result<Term, Option<Error>> {
        let ty = self.type_of(realizer);
        let formula = self.pay(|budget| budget.spend(64).and_then(|()| formula.clone().expose(budget)))?;
        let sealer = |part: &Delayed, ty, level| self.sealer(part, ty, level)?.ok_or(None::<Error>);
        let can_evaluate = |part: &Expression| self.pay(|budget| is_decidable(part, budget));
        let (one, other) = self.components(ty);
        let constructor = |constant, fields: &[Type]| self.constant(constant, self.arrow(fields, ty));
        Ok(match (formula.head(), formula.sides()) {
            _ if ty == self.unit_type() => self.unit(realizer),
            (Head::And, Some((left, right))) => {
                let left = self.apply(sealer(&left, one, level)?, &[self.first(realizer)]);
                let right = self.apply(sealer(&right, other, level)?, &[self.second(realizer)]);
                self.merge(left, right)
            }
            (Head::Or, Some((left, right))) => {
                let side = |constant, part, ty| {
                    let sealer = sealer(part, ty, level)?;
                    let inject = |it| self.raise(constructor(constant, &[ty]), &[self.apply(sealer, &[it])]);
                    Ok::<_, Option<Error>>(self.function("γ", ty, inject))
                };
                self.case(realizer, side(Constant::Left, &left, one)?, side(Constant::Right, &right, other)?)
            }
            (Head::Exists(binder), _) => {
                let x = self.individual(level, binder.name.clone(), &binder.sort);
                let body = formula.open(Expression::variable(level, binder.sort.clone())).ok_or(Error::NoGoal)?;
                let sealed = self.apply(sealer(&body, other, level + 1)?, &[self.second(realizer)]);
                let pair = self.merge(self.unit(self.variable(&x)), sealed);
                self.apply(self.lambda(x, pair), &[self.first(realizer)])
            }
            _ if can_evaluate(&formula.force())? => {
                let formula = formula.force();
                let refuted = self.absurd(self.apply(self.refutation(&formula), &[realizer]), ty);
                self.conditional(self.logic(formula.clone()), self.unit(self.canonical(&formula)), refuted)
            }
            // A true premise has a realizer at hand, so the conclusion's can be computed once and for all.
            (Head::Implies, Some((premise, conclusion))) if can_evaluate(&premise.force())? => {
                let (premise, result) = (premise.force(), self.yielded(other));
                let applied = self.apply(realizer, &[self.canonical(&premise)]);
                let sealed = self.star(sealer(&conclusion, result, level)?, &[applied]);
                let constant = self.function("γ", result, |sealed| self.ignoring(one, self.unit(sealed)));
                let vacuous =
                    self.function("γ", one, |it| self.absurd(self.apply(self.refutation(&premise), &[it]), result));
                self.conditional(self.logic(premise.clone()), self.raise(constant, &[sealed]), self.unit(vacuous))
            }
            _ => return Err(None),
        })
    }
}
