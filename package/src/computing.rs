//! How a formula with an `if` or a `match` computes.
//!
//! The kernel's computation keeps the connectives of a formula. So where `In(x, node(l, y, r))` computes to a `Bool` that
//! is written as a disjunction, the step to that disjunction is a derivation.

use hae_kernel::{Binder, Budget, Derivation, Error, Expression, Formula, Head, Law, Rule, Side, Term};
use hae_kernel::{closed_form, constructor_form, evaluate, is_decidable, reduce};
use hae_sequent::Context;
use hae_sequent::build::*;
use hae_sequent::constructors::{built_otherwise, field, is_built_by};

use crate::choice::either;
use crate::{as_bool, as_choice, as_truth_of, boolean, holds};

/// One step from a formula to an equivalent one.
pub struct Computed {
    original: Formula,
    pub formula: Formula,
    reason: Reason,
}

enum Reason {
    /// A `Bool` computes to this.
    Value(bool),
    /// A `Bool` computes to this `if`.
    Conditional(Term),
    /// The test of a choice, and a derivation that states it or its denial.
    Test(Side, Derivation),
    /// The subject of a choice, its constructor, the fields and the arm.
    Constructor(Term, usize, Vec<Term>, Expression),
}

impl Computed {
    /// For a formula whose predicates are unfolded at the head. `known` finds a hypothesis that states a formula.
    pub fn of(
        original: &Formula,
        known: &dyn Fn(&Formula) -> Option<Derivation>,
        budget: &mut Budget,
    ) -> Result<Option<Computed>, Error> {
        let found = match (original.head(), original.parts()) {
            (Head::Equal, [term, value]) if as_bool(value) == Some(true) => of_bool(term, budget)?,
            _ if let Some(choice) = as_choice(original) => of_choice(&choice, known, budget)?,
            _ => None,
        };
        Ok(found.map(|(formula, reason)| Computed { original: original.clone(), formula, reason }))
    }

    /// States that the original implies the result.
    pub fn forward(&self, context: &Context) -> Derivation {
        let (given, inside) = (context.next(), context.under(0, 1));
        let body = match &self.reason {
            Reason::Value(true) => Rule::Truth.into(),
            Reason::Value(false) => refuted(holds(boolean(false)), given),
            Reason::Conditional(term) => by_arms(term, &inside, |side, arm, verdict, value| {
                let arm_holds = rewrite(arm.sort(), holds(hole(arm.sort())), value, given.clone());
                let denied = inside.under(0, 1).next();
                match (as_truth_of(term), side) {
                    (Some(_), Side::Left) => verdict,
                    (Some(_), Side::Right) => absurd(refuted(holds(boolean(false)), arm_holds)),
                    (None, Side::Left) => pair(assuming(arm_holds), assuming(clash(denied, verdict))),
                    (None, Side::Right) => pair(assuming(clash(verdict, denied)), assuming(arm_holds)),
                }
            }),
            Reason::Test(side, verdict) => apply(project(*side, given), verdict.clone()),
            Reason::Constructor(subject, index, fields, _) => {
                applied(conjunct(*index, subject.sort().constructor_count(), given), fields, [reflexivity()])
            }
        };
        stated(Expression::implies(self.original.clone(), self.formula.clone()), assuming(body))
    }

    /// States that the result implies the original.
    pub fn backward(&self, context: &Context) -> Derivation {
        let (given, inside) = (context.next(), context.under(0, 1));
        let body = match &self.reason {
            Reason::Value(true) => reflexivity(),
            Reason::Value(false) => absurd(given),
            Reason::Conditional(term) => {
                by_arms(term, &inside, |side, arm, verdict, value| match (as_truth_of(term), side) {
                    (Some(_), Side::Left) => value,
                    (Some(_), Side::Right) => clash(verdict, given.clone()),
                    (None, _) => {
                        transitivity([term, arm, &boolean(true)], value, apply(project(side, given.clone()), verdict))
                    }
                })
            }
            Reason::Test(Side::Left, test) => pair(assuming(given), assuming(clash(inside.next(), test.clone()))),
            Reason::Test(Side::Right, denial) => pair(assuming(clash(denial.clone(), inside.next())), assuming(given)),
            Reason::Constructor(subject, index, fields, arm) => {
                let sort = subject.sort();
                let across = |motive, proof| rewrite(sort, motive, inside.next(), proof);
                let case = |other: usize| {
                    let binders = Vec::from_iter(sort.fields(other).into_iter().map(|it| Binder::new("part", it)));
                    let body = if other == *index {
                        let parts = (0..fields.len()).map(|position| field(&hole(sort), other, position));
                        across(arm.apply(&Vec::from_iter(parts)), given.clone())
                    } else {
                        absurd(built_otherwise(across(is_built_by(&hole(sort), *index), reflexivity())))
                    };
                    introducing(&binders, 1, body)
                };
                pairs((0..sort.constructor_count()).map(case))
            }
        };
        stated(Expression::implies(self.formula.clone(), self.original.clone()), assuming(body))
    }
}

fn of_bool(term: &Term, budget: &mut Budget) -> Result<Option<(Formula, Reason)>, Error> {
    let mut term = term.clone();
    while as_truth_of(&term).is_none()
        && let Some(next) = one_step(&term, budget)?
    {
        term = next;
    }
    Ok(match (term.head(), term.parts()) {
        _ if let Some(value) = as_bool(&term) => Some((Expression::truth(value), Reason::Value(value))),
        _ if let Some(formula) = as_truth_of(&term) => Some((formula.clone(), Reason::Conditional(term))),
        (Head::If, [test, yes, no]) => {
            Some((either(test, holds(yes.clone()), holds(no.clone())), Reason::Conditional(term)))
        }
        _ => None,
    })
}

/// Like [`reduce`], which would evaluate a closed term at once, and so pass over the formula that it is written as.
fn one_step(term: &Term, budget: &mut Budget) -> Result<Option<Term>, Error> {
    budget.spend(32)?;
    match (term.head(), term.parts()) {
        _ if !term.is_closed() => reduce(term, budget),
        (Head::Call(definition), parts) => definition.unfold(parts, budget).map(Some),
        (Head::Let(_), [value, body]) => Ok(Some(body.instantiate(std::slice::from_ref(value)))),
        (Head::Match, [subject, arms @ ..]) => {
            Ok(constructor_form(subject, budget)?.map(|(index, fields)| arms[index].apply(&fields)))
        }
        (Head::If, [test, yes, no]) => Ok(Some(if is_true(test, budget)? { yes } else { no }.clone())),
        _ => reduce(term, budget),
    }
}

fn is_true(closed: &Formula, budget: &mut Budget) -> Result<bool, Error> {
    Ok(*evaluate(closed, budget)?.head() == Head::True)
}

fn of_choice(
    choice: &Expression,
    known: &dyn Fn(&Formula) -> Option<Derivation>,
    budget: &mut Budget,
) -> Result<Option<(Formula, Reason)>, Error> {
    Ok(match (choice.head(), choice.parts()) {
        (Head::If, [test, yes, no]) => {
            let closed = if is_decidable(test, budget)? { closed_form(test, budget)? } else { None };
            let verdict = match closed {
                Some(closed) if is_true(&closed, budget)? => Some((Side::Left, stated(closed, Rule::Compute))),
                Some(closed) => Some((Side::Right, stated(Expression::negation(closed), Rule::Compute))),
                None => known(test)
                    .map(|proof| (Side::Left, proof))
                    .or_else(|| Some((Side::Right, known(&Expression::negation(test.clone()))?))),
            };
            verdict.map(|(side, proof)| (side.choose((yes, no)).clone(), Reason::Test(side, proof)))
        }
        (_, [subject, arms @ ..]) => constructor_form(subject, budget)?.map(|(index, fields)| {
            (arms[index].apply(&fields), Reason::Constructor(subject.clone(), index, fields, arms[index].clone()))
        }),
        _ => None,
    })
}

/// The two cases of an `if`. Each has its arm, the test or its denial, and that the `if` equals the arm.
fn by_arms(
    term: &Term,
    context: &Context,
    case: impl Fn(Side, &Term, Derivation, Derivation) -> Derivation,
) -> Derivation {
    let [verdict, value] = [Side::Left, Side::Right].map(|side| project(side, context.next()));
    let [yes, no] = [(Side::Left, 1), (Side::Right, 2)]
        .map(|(side, arm)| case(side, &term.parts()[arm], verdict.clone(), value.clone()));
    cases(law(Law::Conditional, term), yes, no)
}
