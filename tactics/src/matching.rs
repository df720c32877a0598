//! First-order matching. The variables of a pattern are its loose bound variables.

use dashu_int::IBig;
use hae_kernel::{Expression, Formula, Head, Operator, Sort, Term, deep};
use hae_sequent::abstracted;
use hashbrown::HashSet;

/// The values found so far, by de Bruijn index.
pub(crate) type Values = Vec<Option<Term>>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    /// The instance of the pattern is convertible with the term.
    Exact,
    /// It only has a fair chance of being equal to it: sums and multiples are solved for their variable.
    Loose,
}

/// The extension of `values` under which `pattern` fits `term`, if there is one.
pub(crate) fn matches(pattern: &Expression, term: &Expression, values: &Values, fit: Fit) -> Option<Values> {
    let mut matcher = Matcher { values: values.clone(), fit };
    matcher.fits(pattern, term, 0).then_some(matcher.values)
}

/// The values in the order that `instantiate` takes, if none is missing.
pub(crate) fn complete(values: &Values) -> Option<Vec<Term>> {
    values.iter().rev().cloned().collect()
}

/// The distinct subexpressions, each before its parts, with the number of binders above each.
pub(crate) fn subexpressions(expression: &Expression) -> Vec<(&Expression, usize)> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![(expression, 0)]);
    while let Some((part, depth)) = pending.pop() {
        if seen.insert((part, if part.loose_range() == 0 { 0 } else { depth })) {
            found.push((part, depth));
            let below = |position| depth + part.head().binders_over(position, part.parts().len());
            pending.extend(part.parts().iter().enumerate().rev().map(|(position, it)| (it, below(position))));
        }
    }
    found
}

struct Matcher {
    values: Values,
    fit: Fit,
}

impl Matcher {
    fn fits(&mut self, pattern: &Expression, term: &Expression, depth: usize) -> bool {
        if pattern.sort() != term.sort() {
            return false;
        }
        if pattern.loose_range() <= depth {
            return pattern == term;
        }
        if let Head::Bound(index, _) = pattern.head() {
            return term.loose_range() == 0 && self.values[index - depth].get_or_insert_with(|| term.clone()) == term;
        }
        let is_sum = *pattern.head() == Head::Operator(Operator::Add) && *pattern.sort() == Sort::Nat;
        let before = (is_sum || self.fit == Fit::Loose).then(|| self.values.clone());
        if pattern.head() == term.head() && deep(|| self.parts_fit(pattern, term, depth)) {
            return true;
        }
        let Some(before) = before else { return false };
        self.values = before;
        if let ((Some(base), needed), (rest, offset)) = (split_offset(pattern), split_offset(term))
            && is_sum
            && !needed.is_zero()
            && needed <= offset
        {
            return self.fits(&base, &join_offset(rest, offset - needed), depth);
        }
        self.fit == Fit::Loose && depth == 0 && deep(|| self.solves(pattern, term))
    }

    fn parts_fit(&mut self, pattern: &Expression, term: &Expression, depth: usize) -> bool {
        let is_lenient = self.fit == Fit::Loose && depth == 0;
        pattern.parts().iter().zip(term.parts()).enumerate().all(|(position, (part, other))| {
            let below = depth + pattern.head().binders_over(position, pattern.parts().len());
            // An argument that has nothing left to determine may be equal for a reason that arithmetic will find.
            self.fits(part, other, below)
                || is_lenient
                    && !matches!(pattern.head(), Head::Operator(_))
                    && *part.sort() != Sort::Prop
                    && self.known(part).is_some()
        })
    }

    fn solves(&mut self, pattern: &Term, term: &Term) -> bool {
        let (Head::Operator(operator), [left, right]) = (pattern.head(), pattern.parts()) else { return false };
        let (inverse, unknown, other) = match (operator, self.known(left), self.known(right)) {
            (Operator::Add, None, Some(other)) => (Operator::Subtract, left, other),
            (Operator::Add, Some(other), None) => (Operator::Subtract, right, other),
            (Operator::Subtract, None, Some(other)) => (Operator::Add, left, other),
            (Operator::Multiply, None, Some(other)) if other.is_value() => (Operator::Divide, left, other),
            (Operator::Multiply, Some(other), None) if other.is_value() => (Operator::Divide, right, other),
            _ => return false,
        };
        self.fits(unknown, &Expression::binary(inverse, term.clone(), other), 0)
    }

    /// The instance of a pattern whose variables all have values.
    fn known(&self, pattern: &Expression) -> Option<Expression> {
        let value = |(index, value): (usize, &Option<Term>)| {
            value.clone().or_else(|| (!pattern.mentions_bound(index)).then(|| Expression::natural(0)))
        };
        Some(pattern.instantiate(&self.values.iter().enumerate().rev().map(value).collect::<Option<Vec<_>>>()?))
    }
}

/// A term as `base + offset`, with the numerals at the outside of a sum in the offset.
pub(crate) fn split_offset(mut term: &Term) -> (Option<Term>, IBig) {
    let mut offset = IBig::ZERO;
    loop {
        let (number, rest) = match (term.head(), term.parts()) {
            (Head::Numeral(number, _), _) => return (None, offset + number),
            (Head::Operator(Operator::Add), [rest, last]) if let Head::Numeral(number, _) = last.head() => {
                (number, rest)
            }
            (Head::Operator(Operator::Add), [first, rest]) if let Head::Numeral(number, _) = first.head() => {
                (number, rest)
            }
            _ => return (Some(term.clone()), offset),
        };
        offset += number;
        term = rest;
    }
}

pub(crate) fn join_offset(base: Option<Term>, offset: IBig) -> Term {
    match base {
        None => Expression::natural(offset),
        Some(base) if offset.is_zero() => base,
        Some(base) => Expression::binary(Operator::Add, base, Expression::natural(offset)),
    }
}

/// The expression with a hole for `term`, if that occurs.
pub(crate) fn motive(expression: &Expression, term: &Term) -> Option<Expression> {
    Some(abstracted(expression, std::slice::from_ref(term))).filter(|motive| motive.loose_range() > 0)
}

/// The body of a formula that begins with a `forall` of the sort of each term, if it does.
pub(crate) fn under_quantifiers<'f>(formula: &'f Formula, terms: &[Term]) -> Option<&'f Formula> {
    terms.iter().try_fold(formula, |formula, term| match formula.head() {
        Head::Forall(binder) if binder.sort == *term.sort() => Some(&formula.parts()[0]),
        _ => None,
    })
}
