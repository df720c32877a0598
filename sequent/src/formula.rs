//! Taking formulas apart, where their shape is known.

use std::convert::Infallible;

use hae_kernel::{Binder, Budget, Delayed, Error, Expression, Formula, Head, Parameter, Sort, Term};

/// Unfolds predicates until the head is something else. Unlike a [`Delayed`], the formula may have loose variables.
pub fn exposed(mut formula: Formula, budget: &mut Budget) -> Result<Formula, Error> {
    while let Head::Call(predicate) = formula.head() {
        formula = predicate.unfold(formula.parts(), budget)?;
    }
    Ok(formula)
}

/// The two sides of an exposed connective or relation.
pub fn sides(formula: &Delayed) -> Result<(Delayed, Delayed), Error> {
    formula.sides().ok_or_else(|| Error::Malformed(formula.force()))
}

pub fn bound_sort(quantified: &Delayed) -> Result<&Sort, Error> {
    quantified.head().binder().map(|binder| &binder.sort).ok_or_else(|| Error::Malformed(quantified.force()))
}

/// The body of an exposed quantifier, or of a motive, at a term.
pub fn open(quantified: &Delayed, value: Term) -> Result<Delayed, Error> {
    quantified.open(value).ok_or_else(|| Error::Malformed(quantified.force()))
}

/// Whether it is `true`, `false` or a relation between terms.
pub fn is_atom(formula: &Formula) -> bool {
    matches!(formula.head(), Head::True | Head::False | Head::Equal | Head::Less | Head::LessEqual)
}

/// The hypothesis of complete induction on `forall x. A`, which is `forall m < bound. A[m]`.
pub fn holds_below(universal: &Formula, bound: Term) -> Formula {
    let below = Expression::less(Expression::bound(0, Sort::Nat), bound);
    Expression::forall(Binder::new("m", Sort::Nat), Expression::implies(below, universal.parts()[0].clone()))
}

/// The parameters that an expression mentions, some perhaps more than once.
pub fn parameters_of(expression: &Expression) -> Vec<Parameter> {
    let mut mentioned = Vec::new();
    let Ok(()) = expression.fold::<(), Infallible>(
        |part, _| (!part.has_parameter()).then_some(()),
        |part, _, _| {
            if let Head::Parameter(parameter) = part.head() {
                mentioned.push(parameter.clone());
            }
            Ok(())
        },
    );
    mentioned
}

/// The variables of the sequent that an expression mentions, each once, from left to right.
pub fn variables_in(expression: &Expression) -> Vec<Term> {
    let (mut mentioned, mut seen) = (Vec::new(), hashbrown::HashSet::new());
    crate::replace_variables(expression, |level, sort| {
        mentioned.extend(seen.insert(level).then(|| Expression::variable(level, sort.clone())));
        None
    });
    mentioned
}
