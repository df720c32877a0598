//! Witnesses for a variable in which a formula is not linear, as in `exists k. n = d * k`.

use hae_kernel::{Expression, Formula, Head, Operator, Sort, Term};

use crate::Failure;
use crate::budget::Budget;
use crate::build::is_comparison;
use crate::matching::subexpressions;
use crate::polynomial::{Expansion, Polynomial};
use crate::write::{minus, plus, quotient, times};

const MOST_SUGGESTIONS: usize = 6;

/// What the comparisons give for the variable, which is the newest in scope, and the number after each. If it is
/// divided, the multiples of the divisor around those come first.
pub(crate) fn suggest(formula: &Formula, variable: &Term, budget: &Budget) -> Result<Vec<Term>, Failure> {
    if !variable.sort().is_number() {
        return Ok(Vec::new());
    }
    let (parts, one) = (subexpressions(formula), &Expression::numeral(1, variable.sort().clone()));
    budget.spend(4 * parts.len())?;
    let mut roots = Vec::new();
    for (part, _) in parts.iter().filter(|(part, _)| is_comparison(part)) {
        roots.extend(root(part, variable, budget)?);
    }
    let divisor = parts.iter().find_map(|(part, _)| match (part.head(), part.parts()) {
        (Head::Operator(Operator::Remainder), [own, divisor]) if own == variable => Some(divisor),
        _ => None,
    });
    let divisor = divisor.filter(|it| it.loose_range() == 0 && it.variable_range() < variable.variable_range());
    let multiples = |root: &Term| {
        let around =
            |it| [root.clone(), minus(&plus(root, it), one), plus(root, it)].map(|end| times(&quotient(&end, it), it));
        divisor.into_iter().flat_map(around).chain([root.clone(), plus(root, one)]).collect::<Vec<_>>()
    };
    let mut seen = hashbrown::HashSet::new();
    Ok(roots.iter().flat_map(multiples).filter(|it| seen.insert(it.clone())).take(MOST_SUGGESTIONS).collect())
}

/// `-r / c`, for a comparison of `c * x + r` with zero. Any term that holds the variable counts as `x`, and one that
/// holds a variable of an inner quantifier as zero.
fn root(comparison: &Formula, variable: &Term, budget: &Budget) -> Result<Option<Term>, Failure> {
    let (mut expansion, sort) = (Expansion::default(), variable.sort());
    let difference = expansion.difference(&comparison.parts()[0], &comparison.parts()[1], budget)?;
    let (mut factor, mut rest) = (Vec::new(), Vec::new());
    let is_own = |factor: usize| expansion.indeterminates[factor].variable_range() >= variable.variable_range();
    for (mut monomial, scale) in difference.0 {
        let degree = monomial.len();
        monomial.retain(|it| !is_own(*it));
        if monomial.iter().all(|&it| expansion.indeterminates[it].loose_range() == 0) {
            if monomial.len() < degree { factor.push((monomial, scale)) } else { rest.push((monomial, -scale)) }
        }
    }
    let [factor, rest] = [factor, rest].map(Polynomial::collect);
    let Some(sign) = factor.0.last().map(|(_, scale)| scale.signum()) else { return Ok(None) };
    let (divisor, dividend) = (factor.scaled(&sign), rest.scaled(&sign));
    let divided = |sort| quotient(&expansion.term(&dividend, sort), &expansion.term(&divisor, sort));
    Ok(Some(match dividend.divided(&divisor, budget)? {
        (whole, rest) if rest.0.is_empty() => expansion.clamped(&whole, sort),
        _ if *sort == Sort::Int || expansion.is_natural_sum(&dividend) && expansion.is_natural_sum(&divisor) => {
            divided(sort)
        }
        _ => Expression::unary(Operator::Clamp, divided(&Sort::Int)),
    }))
}
