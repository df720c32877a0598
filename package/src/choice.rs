//! `if` and `match` with formulas for arms.
//!
//! Where all the arms are decidable, the whole is a `Bool`. Otherwise `if D then A else B` is `(D -> A) /\ (~D -> B)`,
//! and a `match` on `t` is the conjunction of `forall fields. t = c(fields) -> A` for each constructor. Each stands inside
//! a predicate that does nothing, and only marks it for printing and computing.

use std::convert::Infallible;
use std::sync::LazyLock;

use hae_kernel::{Binder, Definition, Expression, Formula, Head, Limits, Parameter, Sort, Term, deep};
use hae_sequent::build::{binders_of, conjunction, lambdas};

use crate::{as_bool, as_or_else, as_success, as_truth_of, holds, is_failure, truth_of};

static MARK: LazyLock<Definition> = LazyLock::new(|| {
    let formula = Parameter::new("cases", Vec::new(), Sort::Prop).expect("it has no argument");
    let body = formula.as_value();
    Definition::new("ByCases", &[formula], Vec::new(), None, body, Limits::default()).expect("it is well formed")
});

pub fn is_choice_mark(definition: &Definition) -> bool {
    definition.name() == "ByCases" && *definition == *MARK
}

pub fn is_choice(formula: &Formula) -> bool {
    matches!(formula.head(), Head::Call(definition) if is_choice_mark(definition))
}

/// The formula of a `Bool` whose arms are the truth values of formulas that need not be decidable.
pub fn choice(term: &Term) -> Formula {
    by_arms(term, None)
}

fn marked(formula: Formula) -> Formula {
    Expression::new(Head::Call(MARK.clone()), [formula])
}

/// `if test then yes else no`, for two formulas.
pub(crate) fn either(test: &Formula, yes: Formula, no: Formula) -> Formula {
    let denial = Expression::negation(test.clone());
    marked(Expression::and(Expression::implies(test.clone(), yes), Expression::implies(denial, no)))
}

/// `match subject { … }`, where each arm is a formula as a function of the fields.
fn by_constructors(subject: &Term, arms: &[Expression]) -> Formula {
    marked(conjunction(arms.iter().enumerate().map(|(index, arm)| {
        let binders = binders_of(arm);
        let case = Expression::implies(is_case(subject, index, &binders), arm.under_lambdas().clone());
        binders.into_iter().rfold(case, |body, binder| Expression::forall(binder, body))
    })))
}

/// `subject = c(fields)`, under the binders of the fields.
fn is_case(subject: &Term, constructor: usize, binders: &[Binder]) -> Formula {
    let fields =
        binders.iter().zip((0..binders.len()).rev()).map(|(it, index)| Expression::bound(index, it.sort.clone()));
    Expression::equal(subject.lift(binders.len()), subject.sort().construct(constructor, &Vec::from_iter(fields)))
}

/// Makes a change to what is written of a formula, and to nothing that only encodes its choices.
pub fn change_as_written<E>(
    formula: &Formula,
    change: impl FnOnce(&Formula) -> Result<Formula, E>,
) -> Result<Formula, E> {
    let rebuild = |whole: &Expression, may_hold: fn(&Expression) -> bool, node: fn(Expression) -> Expression| {
        let skip = |part: &Expression, _| (!may_hold(part)).then(|| part.clone());
        let Ok(rebuilt) = whole.fold::<_, Infallible>(skip, |part, parts, _| Ok(node(part.with_parts(parts))));
        rebuilt
    };
    let opened = rebuild(formula, Expression::has_predicate, |part| as_choice(&part).unwrap_or(part));
    if opened == *formula {
        return change(formula);
    }
    Ok(rebuild(
        &change(&opened)?,
        |_| true,
        |part| match (part.head(), part.parts()) {
            _ if *part.sort() != Sort::Prop => part,
            (Head::If, [test, yes, no]) => either(test, yes.clone(), no.clone()),
            (Head::Match, [subject, arms @ ..]) => by_constructors(subject, arms),
            _ => part,
        },
    ))
}

/// In an attempt, `rest` is the formula for what no arm fits.
fn by_arms(term: &Term, rest: Option<&Formula>) -> Formula {
    deep(|| match (term.head(), term.parts(), rest) {
        (_, _, Some(rest)) if is_failure(term) => rest.clone(),
        (_, _, Some(_)) if let Some(arm) = as_success(term) => choice(arm),
        (_, _, None) if let Some(formula) = as_truth_of(term) => formula.clone(),
        (_, _, None) if let Some(value) = as_bool(term) => Expression::truth(value),
        _ if let Some((attempt, later)) = as_or_else(term) => by_arms(attempt, Some(&by_arms(later, rest))),
        (Head::Let(_), [value, body], _) => by_arms(&body.instantiate(std::slice::from_ref(value)), rest),
        (Head::If, [test, yes, no], _) => either(test, by_arms(yes, rest), by_arms(no, rest)),
        (Head::Match, [subject, arms @ ..], _) => {
            let arm = |arm: &Expression| {
                let binders = binders_of(arm);
                lambdas(&binders, by_arms(arm.under_lambdas(), rest.map(|rest| rest.lift(binders.len())).as_ref()))
            };
            by_constructors(subject, &Vec::from_iter(arms.iter().map(arm)))
        }
        _ => holds(term.clone()),
    })
}

/// The outermost `if` or `match` of a marked formula, with the formulas for its arms. It is no well-formed expression.
pub fn as_choice(formula: &Formula) -> Option<Expression> {
    let mut rest = formula.parts().first().filter(|_| is_choice(formula))?;
    let implication = |formula: &Formula| match (formula.head(), formula.parts()) {
        (Head::Implies, [condition, arm]) => Some((condition.clone(), arm.clone())),
        _ => None,
    };
    if let (Head::And, [yes, no]) = (rest.head(), rest.parts())
        && let Some(((test, yes), (denial, no))) = implication(yes).zip(implication(no))
        && denial == Expression::negation(test.clone())
    {
        return Some(Expression::new(Head::If, [test, yes, no]));
    }
    let mut parts = Vec::new();
    loop {
        let (mut case, later) =
            if let (Head::And, [a, b]) = (rest.head(), rest.parts()) { (a, Some(b)) } else { (rest, None) };
        let mut binders = Vec::new();
        while let (Head::Forall(binder), [body]) = (case.head(), case.parts()) {
            binders.push(binder.clone());
            case = body;
        }
        let (equation, arm) = implication(case)?;
        let defaults: Vec<Term> = binders.iter().map(|binder| binder.sort.default_value()).collect();
        if parts.is_empty() {
            parts.push(equation.parts().first().filter(|_| *equation.head() == Head::Equal)?.instantiate(&defaults));
        }
        // A step that does not know the mark may have changed what stands under it.
        let (sort, index) = (parts[0].sort().clone(), parts.len() - 1);
        let has_fields = || sort.fields(index).iter().eq(binders.iter().map(|binder| &binder.sort));
        if index >= sort.constructor_count() || !has_fields() || equation != is_case(&parts[0], index, &binders) {
            return None;
        }
        parts.push(lambdas(&binders, arm));
        let Some(later) = later else {
            return (index + 1 == sort.constructor_count()).then(|| Expression::new(Head::Match, parts));
        };
        rest = later;
    }
}

/// A formula as the `Bool` that [`choice`] makes it from, for a printer.
pub fn as_written(formula: &Formula) -> Term {
    let Some(chosen) = as_choice(formula) else {
        return truth_of(if is_choice(formula) { &formula.parts()[0] } else { formula }.clone());
    };
    let arms =
        chosen.parts()[1..].iter().map(|arm| lambdas(&binders_of(arm), deep(|| as_written(arm.under_lambdas()))));
    Expression::new(chosen.head().clone(), [chosen.parts()[0].clone()].into_iter().chain(arms))
}
