//! Normal forms under the kernel's computation.

use hae_kernel::{Expression, Formula, Head, Operator, Parts, Sort, deep, is_decidable, reduce};
use hashbrown::HashMap;

use crate::Failure;
use crate::budget::Budget;
use crate::build::is_comparison;

/// Computes as far as it can, at every depth. The result is convertible with `expression`.
pub(crate) fn normalize(expression: &Expression, budget: &Budget) -> Result<Expression, Failure> {
    Ok(Normalizer { known: HashMap::new(), budget }.changed(expression)?.unwrap_or_else(|| expression.clone()))
}

/// Computes until the outermost connective shows.
pub(crate) fn expose(formula: &Formula, budget: &Budget) -> Result<Formula, Failure> {
    let mut formula = formula.clone();
    while may_reduce(&formula)
        && let Some(reduced) = budget.compute(|budget| reduce(&formula, budget))?
    {
        formula = reduced;
    }
    Ok(formula)
}

pub(crate) fn decidable(formula: &Formula, budget: &Budget) -> Result<bool, Failure> {
    Ok(is_comparison(formula) || budget.compute(|budget| is_decidable(formula, budget))?)
}

struct Normalizer<'a> {
    known: HashMap<Expression, Option<Expression>>,
    budget: &'a Budget,
}

impl Normalizer<'_> {
    /// The normal form, unless it is `expression` itself.
    fn changed(&mut self, expression: &Expression) -> Result<Option<Expression>, Failure> {
        let reducible = may_reduce(expression);
        if !reducible && (expression.parts().is_empty() || expression.is_value()) {
            return Ok(None);
        }
        if !reducible && !expression.is_large() {
            return self.changed_parts(expression);
        }
        if let Some(known) = self.known.get(expression) {
            return Ok(known.clone());
        }
        let exposed = expose(expression, self.budget)?;
        let normal = deep(|| self.changed_parts(&exposed))?.or_else(|| Some(exposed).filter(|it| it != expression));
        self.known.insert(expression.clone(), normal.clone());
        Ok(normal)
    }

    fn changed_parts(&mut self, expression: &Expression) -> Result<Option<Expression>, Failure> {
        let mut parts: Option<Parts> = None;
        for (position, part) in expression.parts().iter().enumerate() {
            if let Some(normal) = self.changed(part)? {
                parts.get_or_insert_with(|| expression.parts().into())[position] = normal;
            }
        }
        let Some(rebuilt) = parts.map(|parts| self.budget.shared(expression.with_parts(parts))) else {
            return Ok(None);
        };
        // A sum of numerals is the only term that the kernel evaluates when it became closed just by computing.
        let is_sum = *rebuilt.head() == Head::Operator(Operator::Add) && *rebuilt.sort() == Sort::Nat;
        Ok(Some(if is_sum && rebuilt.parts().iter().all(Expression::is_value) {
            expose(&rebuilt, self.budget)?
        } else {
            rebuilt
        }))
    }
}

/// Sums and negated numerals are left as written, since polynomials see through them anyway.
fn may_reduce(expression: &Expression) -> bool {
    match (expression.head(), expression.parts()) {
        (Head::Call(_) | Head::Let(_) | Head::Match | Head::If, _) => true,
        (Head::Operator(Operator::Negate), [operand]) if operand.is_value() => false,
        (Head::Operator(_), _) => expression.is_closed(),
        _ => false,
    }
}
