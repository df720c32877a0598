//! From one image of a formula to another. The formula itself counts as one, with no `T`.
//!
//! A `T` can always be added, and one before a function can be moved to its end. The last `T` of a function can be
//! removed only by running it at every argument: after a decidable premise, or below a bound.

use hae_kernel::{Bounded, Derivation, Error, Expression, Formula, Head, Rule, Side, Sort, Step};
use hae_kernel::{convertible, deep, unfold_predicates};

use super::collecting::{collecting, sum_of};
use super::work::{Fact, Pending, Target, Work};
use crate::draft::{apply, at, cases, decide, project, stated};
use crate::failure::Outcome;

impl Work<'_> {
    /// Sends a value, or the result of a computation, to a target.
    pub(super) fn deliver(&mut self, fact: Fact, target: &Target) -> Outcome<Derivation> {
        if let (Target::Continuation(continuation, wanted), Some(given)) = (target, self.yielded(&fact.image))
            && self.are_same(&given, wanted)?
        {
            return Ok(apply(fact.stating(), continuation.clone()));
        }
        let value = self.run(fact, "value");
        match target {
            Target::Continuation(continuation, image) => Ok(apply(continuation.clone(), self.coerce(value, image)?)),
            Target::Function(image) => self.coerce(value, image),
        }
    }

    /// A value of `goal`, from a value of another image of the same formula.
    pub(super) fn coerce(&mut self, fact: Fact, goal: &Formula) -> Outcome<Derivation> {
        if self.are_same(&fact.image, goal)? {
            return Ok(fact.proof);
        }
        let (fact, opened) = (self.named(fact), self.images.exposed(goal)?);
        deep(|| match opened.head() {
            Head::And => {
                let (given, wanted) = (self.sides(&fact.image)?, self.sides(&opened)?);
                let left = self.coerce(Fact::new(project(Side::Left, fact.stating()), given.0), &wanted.0)?;
                let right = self.coerce(Fact::new(project(Side::Right, fact.stating()), given.1), &wanted.1)?;
                Ok(Rule::AndIntroduction(left, right).into())
            }
            Head::Exists(binder) => {
                let label = self.put_off(Pending::Unpack(fact.stating()), binder.name.clone());
                let witness = label.variable(&binder.sort);
                let (given, wanted) = (self.open(&fact.image, &witness)?, self.open(&opened, &witness)?);
                Ok(Rule::ExistsIntroduction(witness, self.coerce(Fact::new(label.hypothesis(), given), &wanted)?)
                    .into())
            }
            Head::Or => self.coerce_disjunction(&fact, goal),
            Head::Forall(_) | Head::Implies if !self.is_plain(goal) => self.coerce_function(&fact, &opened),
            Head::Forall(_) => self.exhaust(fact, &opened),
            Head::Implies => self.test_premise(&fact, &opened),
            _ => Err(Error::Mismatch { expected: goal.clone(), found: fact.image }.into()),
        })
    }

    /// The source has compared the two formulas, so only their `T`s can differ.
    fn are_same(&mut self, one: &Formula, other: &Formula) -> Outcome<bool> {
        self.images.budget.spend(16 + one.size().min(4096))?;
        Ok(match (self.is_plain(one), self.is_plain(other)) {
            (false, false) => convertible(one, other, &mut self.images.budget)?,
            (one, other) => one == other,
        })
    }

    /// The value of a proof of `goal` that sends its result to the target which it is given.
    fn by_branches(
        &mut self,
        goal: &Formula,
        branches: impl FnOnce(&mut Self, &Target) -> Outcome<Derivation>,
    ) -> Outcome<Derivation> {
        let computation = self.continued(goal, branches)?;
        Ok(self.run(computation, "value").proof)
    }

    fn coerce_disjunction(&mut self, fact: &Fact, goal: &Formula) -> Outcome<Derivation> {
        let (given, wanted, label) = (self.sides(&fact.image)?, self.sides(goal)?, self.labels.fresh());
        self.by_branches(goal, |work, target| {
            let mut arm = |side: Side| {
                work.answering(|work| {
                    let disjunct = Fact::new(label.hypothesis(), side.choose(given.clone()));
                    let chosen = Rule::OrIntroduction(side, work.coerce(disjunct, &side.choose(wanted.clone()))?);
                    work.deliver(Fact::new(chosen.into(), goal.clone()), target)
                })
            };
            let rule = cases(fact.stating(), arm(Side::Left)?, arm(Side::Right)?);
            Ok(work.labels.binding(label, rule))
        })
    }

    /// `goal` is an exposed function that ends in a `T`.
    fn coerce_function(&mut self, fact: &Fact, goal: &Formula) -> Outcome<Derivation> {
        let label = self.labels.fresh();
        if let Head::Forall(binder) = goal.head() {
            let variable = label.variable(&binder.sort);
            let (given, wanted) = (self.open(&fact.image, &variable)?, self.open(goal, &variable)?);
            let instance = Fact::new(at(fact.stating(), variable), given);
            let body = self.reaching(&wanted, |work, target| work.scoped(target, |it| it.deliver(instance, target)))?;
            return Ok(self.labels.binding(label, Rule::ForallIntroduction(binder.name.clone(), body)));
        }
        let (premise, conclusion) = self.sides(goal)?;
        let body = self.reaching(&conclusion, |work, target| {
            work.scoped(target, |work| {
                let result = work.applied(fact, Fact::new(label.hypothesis(), premise))?;
                work.deliver(result, target)
            })
        })?;
        Ok(self.labels.assuming(label, "h", body))
    }

    pub(super) fn applied(&mut self, function: &Fact, argument: Fact) -> Outcome<Fact> {
        let (premise, conclusion) = self.sides(&function.image)?;
        Ok(Fact::new(apply(function.stating(), self.coerce(argument, &premise)?), conclusion))
    }

    /// `D -> B` with no `T`: if `D` holds, the function is run now, and otherwise it is never needed.
    fn test_premise(&mut self, fact: &Fact, goal: &Formula) -> Outcome<Derivation> {
        let (premise, conclusion) = self.sides(goal)?;
        let (verdict, supposed) = (self.labels.fresh(), self.labels.fresh());
        self.by_branches(goal, |work, target| {
            let implying = |work: &mut Self, body| {
                let implication = work.labels.assuming(supposed, "_", body);
                work.deliver(Fact::new(implication, goal.clone()), target)
            };
            let holds = work.answering(|work| {
                let result = work.applied(fact, Fact::new(verdict.hypothesis(), premise.clone()))?;
                let value = work.run(result, "value");
                let value = work.coerce(value, &conclusion)?;
                implying(work, value)
            })?;
            let fails = implying(work, Rule::Absurdity(apply(verdict.hypothesis(), supposed.hypothesis())).into())?;
            Ok(work.labels.binding(verdict, cases(decide(premise.clone()), holds, fails)))
        })
    }

    /// `forall x < t. B` with no `T`: the function is run now, at each number below the bound.
    fn exhaust(&mut self, fact: Fact, goal: &Formula) -> Outcome<Derivation> {
        let (Head::Forall(binder), [body]) = (goal.head(), goal.parts()) else { return Err(Error::NoGoal.into()) };
        if *body.head() == Head::True {
            return Ok(Rule::ForallIntroduction(binder.name.clone(), Rule::Truth.into()).into());
        }
        let unfolded = unfold_predicates(goal, &mut self.images.budget)?;
        let Bounded { limit, inclusive, .. } =
            Bounded::of(&unfolded).ok_or_else(|| Error::NotDecidable(goal.clone()))?;
        let limit = limit.instantiate(&[Expression::natural(0)]);
        let count = if inclusive { Expression::successor(limit.clone()) } else { limit.clone() };

        let each = Expression::forall(binder.clone(), self.computation(body.clone()));
        let each = self.coerce(fact, &each)?;
        let lemma = match &self.translator.collecting {
            Some(known) => known.clone(),
            None => self.translator.collecting.insert(collecting(&self.translator.answer)?).clone(),
        };
        let values = vec![Expression::lambda(binder.clone(), body.clone()), self.translator.answer.formula.clone()];
        let collected = at(apply(Rule::Theorem(lemma, values).into(), each), count.clone());
        let all = self.put_off(Pending::Run(collected), "all");

        let label = self.labels.fresh();
        let (number, within) = (label.variable(&Sort::Nat), label.hypothesis());
        let below = if inclusive {
            let at_most = stated(Expression::less_equal(number.clone(), limit), within.clone());
            let refutation = sum_of(Step::Denial, Step::Premise(0));
            Rule::Arithmetic(Expression::less(number.clone(), count), vec![at_most], vec![refutation]).into()
        } else {
            within.clone()
        };
        let instance = self.labels.assuming(label, "below", apply(apply(at(all.hypothesis(), number), below), within));
        Ok(self.labels.binding(label, Rule::ForallIntroduction(binder.name.clone(), instance)))
    }
}
