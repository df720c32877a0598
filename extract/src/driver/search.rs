//! Realizers that look for a hypothesis's witnesses below a bound.

use hae_kernel::{Binder, Bounded, Expression, Formula, Head, Sort, deep, unfold_predicates};

use super::{Builder, Outcome};
use crate::system::range_of;
use crate::{Event, ExtractError, Term};

impl Builder<'_> {
    /// A value of type `|formula|`, for an undecidable `exists`, `\/` or `->`.
    pub(super) fn sought(&mut self, formula: &Formula, bound: &Expression) -> Outcome {
        let program = self.program;
        let exposed = self.exposed(formula)?;
        match (exposed.head(), exposed.parts()) {
            (Head::Exists(binder), [body]) if binder.sort == Sort::Nat => {
                let unfolded = self.unfolded(&exposed)?;
                let limit = Bounded::of(&unfolded).map_or(bound.clone(), |bounded| range_of(&bounded));
                let passes = self.within(&unfolded.parts()[0], bound)?;
                self.first_passing(formula, binder, &passes, (&limit, bound), |builder, x| {
                    let realizer = builder.found(&body.instantiate(std::slice::from_ref(&x)), bound)?;
                    Ok(program.pair(program.logic(x), realizer))
                })
            }
            // Neither side may be searched to the end before the other is tried, so the two take turns.
            (Head::Or, [a, b]) => {
                let (left, right) =
                    (self.at_turn(&self.unfolded(a)?, bound)?, self.at_turn(&self.unfolded(b)?, bound)?);
                let either = Expression::or(left.clone(), right);
                self.first_passing(
                    formula,
                    &Binder::new("turn", Sort::Nat),
                    &either,
                    (bound, bound),
                    |builder, turn| {
                        Ok(program.conditional(
                            program.logic(left.instantiate(&[turn])),
                            program.left(builder.found(a, bound)?, program.realizer_type(b)),
                            program.right(program.realizer_type(a), builder.found(b, bound)?),
                        ))
                    },
                )
            }
            (Head::Implies, [premise, conclusion]) => self.despite_premise(formula, premise, conclusion, bound),
            _ => Err(self.not_searchable(formula)),
        }
    }

    /// A realizer of an implication whose premise cannot be evaluated.
    fn despite_premise(
        &mut self,
        whole: &Formula,
        premise: &Formula,
        conclusion: &Formula,
        bound: &Expression,
    ) -> Outcome {
        let program = self.program;
        let (ty, exposed) = (program.realizer_type(premise), self.exposed(premise)?);
        if let (Head::Implies, [denied, absurdity], Head::False) = (exposed.head(), exposed.parts(), conclusion.head())
            && *absurdity.head() == Head::False
        {
            // `~~A` confronts the denial of `A` with a realizer of `A`.
            let realizer = self.supposed(denied, Some(bound))?;
            return Ok(program.function("denial", ty, |denial| program.apply(denial, &[realizer])));
        }
        // A false instance of the conclusion may be blamed on the hypothesis only if the premise is surely true.
        let only_searches = matches!(self.exposed(conclusion)?.head(), Head::Exists(_) | Head::Or);
        if program.is_data(ty) || only_searches && !self.is_decidable(conclusion)? {
            return Ok(program.ignoring(ty, program.unit(self.supposed(conclusion, Some(bound))?)));
        }
        Err(self.not_searchable(whole))
    }

    /// `(λx. if x < limit then realizer(x) else abort) (least 0 limit (λx. passes))`, where `passes` is under `binder`.
    fn first_passing(
        &mut self,
        formula: &Formula,
        binder: &Binder,
        passes: &Formula,
        (limit, bound): (&Expression, &Expression),
        realizer: impl FnOnce(&mut Self, Expression) -> Outcome,
    ) -> Outcome {
        let program = self.program;
        let failure = self.abort(formula, |sought| Event::NotFound { sought, bound: bound.clone() });
        let test = self.for_variable(binder, |_, x| Ok(program.logic(passes.instantiate(&[x]))))?;
        let rest = self.for_variable(binder, |builder, x| {
            let is_found = program.logic(Expression::less(x.clone(), limit.clone()));
            Ok(program.conditional(is_found, realizer(builder, x)?, failure))
        })?;
        Ok(program.apply(rest, &[program.least(limit.clone(), test)]))
    }

    /// A realizer of a formula that has just passed its test.
    fn found(&mut self, formula: &Formula, bound: &Expression) -> Outcome<Term> {
        if self.is_decidable(formula)? {
            Ok(self.program.canonical(formula))
        } else {
            self.supposed(formula, Some(bound))
        }
    }

    /// The decidable formula that says that `formula` holds with all its witnesses below `bound`.
    fn within(&self, formula: &Formula, bound: &Expression) -> Outcome<Formula> {
        if self.is_decidable(formula)? {
            return Ok(formula.clone());
        }
        let within = |part| deep(|| self.within(part, bound));
        Ok(match (formula.head(), formula.parts()) {
            (Head::And | Head::Or, [a, b]) => formula.with_parts([within(a)?, within(b)?].into()),
            (Head::Implies, [a, b]) if self.is_decidable(a)? => Expression::implies(a.clone(), within(b)?),
            (_, [body]) if Bounded::of(formula).is_some() => Expression::new(formula.head().clone(), [within(body)?]),
            (Head::Exists(binder), [body]) if binder.sort == Sort::Nat => {
                let below = Expression::less(Expression::bound(0, Sort::Nat), bound.clone());
                Expression::exists(binder.clone(), Expression::and(below, within(body)?))
            }
            _ => return Err(self.not_searchable(formula)),
        })
    }

    /// Like `within`, but under a binder for the turn, which is the first witness.
    fn at_turn(&self, formula: &Formula, bound: &Expression) -> Outcome<Formula> {
        let at_turn = |part| deep(|| self.at_turn(part, bound));
        match (formula.head(), formula.parts()) {
            (Head::Exists(binder), [body]) if binder.sort == Sort::Nat && Bounded::of(formula).is_none() => {
                self.within(body, bound)
            }
            (Head::Or, [a, b]) => Ok(Expression::or(at_turn(a)?, at_turn(b)?)),
            (Head::And, [a, b]) if self.is_decidable(a)? => Ok(Expression::and(a.clone(), at_turn(b)?)),
            (Head::And, [a, b]) => Ok(Expression::and(at_turn(a)?, self.within(b, bound)?)),
            _ => self.within(formula, bound),
        }
    }

    pub(super) fn not_searchable(&self, part: &Formula) -> ExtractError {
        ExtractError::NotSearchable(part.clone(), self.variables.clone())
    }

    pub(super) fn unfolded(&self, formula: &Formula) -> Outcome<Formula> {
        Ok(self.program.pay(|budget| unfold_predicates(formula, budget))?)
    }
}
