//! Symbolic terms, kept short.

use hae_kernel::{Budget, Error, Expression, Head, Operator, Sort, Term, deep, evaluate, reduce};
use hae_sequent::build::matching;

/// The same up to computation, with closed terms evaluated, branches taken, and the numerals of a sum added up.
///
/// A call on symbols stays as its author wrote it.
pub fn simplified(expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
    expression.fold(
        |part, _| part.is_value().then(|| part.clone()),
        |part, parts, _| {
            budget.spend(4)?;
            let part = part.with_parts(parts);
            match (part.head(), part.parts()) {
                _ if *part.sort() == Sort::Prop => Ok(part),
                (Head::Lambda(_), _) => Ok(part),
                _ if part.is_closed() => evaluate(&part, budget),
                (Head::Match | Head::If | Head::Let(_), _) => match reduce(&part, budget)? {
                    Some(branch) => deep(|| simplified(&branch, budget)),
                    None => Ok(part),
                },
                (Head::Operator(Operator::Add), [left, right]) if *part.sort() == Sort::Nat => Ok(sum(left, right)),
                _ => Ok(part),
            }
        },
    )
}

/// `t + u`, with its numeral last.
fn sum(left: &Term, right: &Term) -> Term {
    let split = |term: &Term| match (term.head(), term.parts()) {
        (Head::Numeral(number, _), _) => (None, number.clone()),
        (Head::Operator(Operator::Add), [base, last]) if let Head::Numeral(number, _) = last.head() => {
            (Some(base.clone()), number.clone())
        }
        _ => (Some(term.clone()), 0.into()),
    };
    let ((left, one), (right, other)) = (split(left), split(right));
    let offset = Some(one + other).filter(|offset| !offset.is_zero()).map(Expression::natural);
    let summands = [left, right, offset].into_iter().flatten();
    summands.reduce(|sum, next| Expression::binary(Operator::Add, sum, next)).unwrap_or_else(|| Expression::natural(0))
}

/// Terms for the fields of `whole`, which are right if it is made by this constructor.
pub fn fields_of(whole: &Term, constructor: usize) -> Vec<Term> {
    let sort = whole.sort();
    if *sort == Sort::Nat {
        return vec![Expression::binary(Operator::Subtract, whole.clone(), Expression::natural(1)); constructor];
    }
    let select = |(position, field): (usize, Sort)| {
        matching(
            whole,
            |index, parts| if index == constructor { parts[position].clone() } else { field.default_value() },
        )
    };
    sort.fields(constructor).into_iter().enumerate().map(select).collect()
}
