//! Equality up to computation. It keeps the connectives of a formula, and so the type of its realizers.

use hashbrown::HashMap;

use crate::{Budget, Error, Expression, Head, Integer, Operator, Recursion, Sort, Term, deep, evaluate};

/// Whether two well-formed expressions of one sort are the same up to computation.
#[inline]
pub fn convertible(left: &Expression, right: &Expression, budget: &mut Budget) -> Result<bool, Error> {
    Ok(left == right || Comparison { budget, known: HashMap::new() }.compare(left, right)?)
}

struct Comparison<'a> {
    budget: &'a mut Budget,
    known: HashMap<(Expression, Expression), bool>,
}

impl Comparison<'_> {
    fn compare(&mut self, left: &Expression, right: &Expression) -> Result<bool, Error> {
        if left == right {
            return Ok(true);
        }
        let pair = (left.clone(), right.clone());
        if let Some(&verdict) = self.known.get(&pair) {
            return Ok(verdict);
        }
        self.budget.spend(32)?;
        let verdict = deep(|| self.unfold_until_alike(left.clone(), right.clone()))?;
        self.known.insert(pair, verdict);
        Ok(verdict)
    }

    /// Compares the folded forms first, and unfolds the more abbreviated side only when they differ.
    fn unfold_until_alike(&mut self, mut one: Expression, mut other: Expression) -> Result<bool, Error> {
        while !self.alike(&one, &other)? {
            if abbreviation_height(&one) < abbreviation_height(&other) {
                (one, other) = (other, one);
            }
            if let Some(reduced) = reduce(&one, self.budget)? {
                one = reduced;
            } else if let Some(reduced) = reduce(&other, self.budget)? {
                other = reduced;
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the heads are the same, and the parts convertible.
    fn alike(&mut self, left: &Expression, right: &Expression) -> Result<bool, Error> {
        if left.head() != right.head() || left.parts().len() != right.parts().len() {
            return Ok(false);
        }
        for (left, right) in left.parts().iter().zip(right.parts()) {
            if !self.compare(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A later definition may unfold to an earlier one, but never the other way.
fn abbreviation_height(expression: &Expression) -> u64 {
    match expression.head() {
        Head::Let(_) | Head::Match | Head::If => u64::MAX,
        Head::Call(definition) => definition.rank(),
        _ => 0,
    }
}

/// One step of computation at the head of a well-formed expression, if there is one.
pub fn reduce(expression: &Expression, budget: &mut Budget) -> Result<Option<Expression>, Error> {
    budget.spend(32)?;
    deep(|| match (expression.head(), expression.parts()) {
        _ if expression.is_value() => Ok(None),
        (Head::Lambda(_), _) => Ok(None),
        _ if expression.is_closed() && *expression.sort() != Sort::Prop => evaluate(expression, budget).map(Some),
        (Head::Call(definition), parts) => {
            let unfolds = match definition.recursion() {
                Recursion::None => true,
                Recursion::Guarded(_) => return value_of(expression, budget),
                Recursion::Structural(position) => match parts.get(definition.parameters().len() + position) {
                    Some(argument) => constructor_form(argument, budget)?.is_some(),
                    None => false,
                },
            };
            unfolds.then(|| definition.unfold(parts, budget)).transpose()
        }
        (Head::Let(_), [value, body]) => Ok(Some(body.instantiate(std::slice::from_ref(value)))),
        (Head::If, [condition, yes, no]) => {
            Ok(value_of(condition, budget)?.map(|truth| if *truth.head() == Head::True { yes } else { no }.clone()))
        }
        (Head::Match, [subject, arms @ ..]) => {
            Ok(constructor_form(subject, budget)?.and_then(|(index, fields)| Some(arms.get(index)?.apply(&fields))))
        }
        (Head::Operator(Operator::Add), _) if *expression.sort() == Sort::Nat => {
            let (base, offset) = split_offset(expression, budget)?;
            Ok(Some(join_offset(base, offset)).filter(|sum| sum != expression))
        }
        (Head::Operator(_), _) => value_of(expression, budget),
        _ => Ok(None),
    })
}

/// The value of an expression that is closed, or becomes so as its parts compute: `first(0, x) % 2` is `0`.
fn value_of(expression: &Expression, budget: &mut Budget) -> Result<Option<Expression>, Error> {
    closed_form(expression, budget)?.map(|closed| evaluate(&closed, budget)).transpose()
}

/// The closed expression that this one becomes as its parts compute, if any.
pub fn closed_form(expression: &Expression, budget: &mut Budget) -> Result<Option<Expression>, Error> {
    budget.spend(2)?;
    let unfolds = match expression.head() {
        _ if expression.is_closed() => return Ok(Some(expression.clone())),
        Head::Variable(..) | Head::Bound(..) | Head::Parameter(_) | Head::Recurse(_) => return Ok(None),
        Head::Call(definition) => !matches!(definition.recursion(), Recursion::Guarded(_)),
        head => matches!(head, Head::If | Head::Let(_) | Head::Match),
    };
    deep(|| {
        if unfolds {
            return reduce(expression, budget)?.map_or(Ok(None), |reduced| closed_form(&reduced, budget));
        }
        let parts = expression.parts().iter().map(|part| closed_form(part, budget).transpose());
        Ok(parts.collect::<Option<Result<_, _>>>().transpose()?.map(|parts| expression.with_parts(parts)))
    })
}

/// The constructor and the fields that a term computes to, if any. A positive numeral, or `t + k`, is a successor.
pub fn constructor_form(term: &Term, budget: &mut Budget) -> Result<Option<(usize, Vec<Term>)>, Error> {
    let mut term = term.clone();
    loop {
        match (term.head(), term.parts()) {
            (Head::Construct(_, index), fields) => return Ok(Some((*index, fields.to_vec()))),
            (Head::Numeral(number, _), _) if number.is_zero() => return Ok(Some((0, Vec::new()))),
            (Head::Numeral(number, _), _) => return Ok(Some((1, vec![Expression::natural(number - 1u8)]))),
            (Head::Operator(Operator::Add), [base, last]) => match last.head() {
                Head::Numeral(offset, _) if !offset.is_zero() => {
                    return Ok(Some((1, vec![join_offset(Some(base.clone()), offset - 1u8)])));
                }
                _ => {}
            },
            _ => {}
        }
        match reduce(&term, budget)? {
            Some(reduced) => term = reduced,
            None => return Ok(None),
        }
    }
}

/// Computes a `Nat` to the form `base + offset`, with all the numerals of the sum in the offset.
fn split_offset(term: &Term, budget: &mut Budget) -> Result<(Option<Term>, Integer), Error> {
    budget.spend(32)?;
    deep(|| match (term.head(), term.parts()) {
        (Head::Numeral(number, _), _) => Ok((None, number.clone())),
        (Head::Operator(Operator::Add), [left, right]) if !term.is_closed() => {
            let ((left, first), (right, second)) = (split_offset(left, budget)?, split_offset(right, budget)?);
            let base = match (left, right) {
                (Some(left), Some(right)) => Some(Expression::binary(Operator::Add, left, right)),
                (left, right) => left.or(right),
            };
            Ok((base, Operator::Add.apply(&first, &second, true, budget)?))
        }
        _ => match reduce(term, budget)? {
            Some(reduced) => split_offset(&reduced, budget),
            None => Ok((Some(term.clone()), Integer::ZERO)),
        },
    })
}

fn join_offset(base: Option<Term>, offset: Integer) -> Term {
    match base {
        None => Expression::natural(offset),
        Some(base) if offset.is_zero() => base,
        Some(base) => Expression::binary(Operator::Add, base, Expression::natural(offset)),
    }
}
