//! The listed facts, as rules for rewriting.

use std::cmp::Ordering;

use hae_kernel::{Binder, Expression, Formula, Head, Term, unfold_predicates};

use crate::budget::Budget;
use crate::build::{hypothesis, stated};
use crate::clause::Clause;
use crate::compute::normalize;
use crate::matching::{Fit, matches, subexpressions};
use crate::{Failure, Problem};

pub(super) struct Rewrite {
    pub clause: Clause,
    /// What the rule looks for: a side of its equation, or else its conclusion or what it denies.
    pub pattern: Expression,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// An equation, perhaps to be read from right to left.
    Equation { backwards: bool, growth: Growth },
    /// Any other fact. Its instances are given to `arith`, and it reduces a goal that it concludes to its premises.
    Fact,
}

/// How an equation could be applied for ever.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Growth {
    Harmless,
    /// Its sides are instances of each other, so it applies only where that makes the term smaller.
    Permutes,
    /// Its result has an instance of its pattern, so it applies only a few times, when nothing else does.
    Recurs,
}

/// Each fact gives its rules as it is written, and again as it computes, since the goal is seen in both forms.
pub(super) fn rules(problem: &Problem, takes_hypotheses: bool, budget: &Budget) -> Result<Vec<Rewrite>, Failure> {
    let (mut rules, unlisted) = (Vec::new(), problem.hypotheses.len() - problem.listed);
    for level in (unlisted..problem.hypotheses.len()).chain((0..unlisted).rev().filter(|_| takes_hypotheses)) {
        let fact = &problem.hypotheses[level].1;
        let written = budget.compute(|budget| unfold_predicates(fact, budget))?;
        let mut clauses = Clause::all(&written, &hypothesis(level), |_| false, budget)?;
        let normal = normalize(fact, budget)?;
        if normal != written {
            clauses.extend(Clause::all(&normal, &stated(normal.clone(), hypothesis(level)), |_| false, budget)?);
        }
        for clause in clauses.into_iter().filter(|clause| level >= unlisted || !clause.variables.is_empty()) {
            budget.spend(clause.conclusion.size().saturating_mul(20))?;
            rules.push(rule(clause));
        }
    }
    Ok(rules)
}

fn rule(clause: Clause) -> Rewrite {
    // A variable would match everything, and a value is as simple as a term gets.
    let is_pattern = |side: &Term| !matches!(side.head(), Head::Bound(..)) && !side.is_value();
    let (pattern, kind) = match (clause.conclusion.head(), clause.conclusion.parts(), clause.premises.last()) {
        (Head::Equal, [left, right], _) if left != right && (is_pattern(left) || is_pattern(right)) => {
            let backwards = !is_pattern(left);
            let (from, to) = if backwards { (right, left) } else { (left, right) };
            (from, Kind::Equation { backwards, growth: growth(from, to, &clause.variables) })
        }
        (Head::False, _, Some(denied)) => (denied, Kind::Fact),
        _ => (&clause.conclusion, Kind::Fact),
    };
    Rewrite { pattern: pattern.clone(), kind, clause }
}

pub(super) fn growth(from: &Term, to: &Term, variables: &[Binder]) -> Growth {
    let variables = variables.iter().enumerate();
    let frozen: Vec<_> =
        variables.map(|(index, it)| Expression::variable(usize::MAX / 2 + index, it.sort.clone())).collect();
    let fits = |pattern, term: &Term| matches(pattern, term, &vec![None; frozen.len()], Fit::Exact).is_some();
    let result = to.instantiate(&frozen);
    if fits(from, &result) && fits(to, &from.instantiate(&frozen)) {
        Growth::Permutes
    } else if subexpressions(&result).iter().any(|(part, _)| fits(from, part)) {
        Growth::Recurs
    } else {
        Growth::Harmless
    }
}

/// An order on expressions in which a replacement by a smaller one makes the whole smaller.
pub(super) fn precedes(left: &Formula, right: &Formula) -> bool {
    let (mut left, mut right) = (left, right);
    loop {
        let by_head = match (left.head(), right.head()) {
            (Head::Variable(first, _), Head::Variable(second, _)) => first.cmp(second),
            (first, second) if first == second => Ordering::Equal,
            (first, second) => label(first).cmp(&label(second)),
        };
        let differing = left.parts().iter().zip(right.parts()).find(|(first, second)| first != second);
        match (left.size().cmp(&right.size()).then(by_head), differing) {
            (Ordering::Equal, Some(parts)) => (left, right) = parts,
            (order, _) => return order.is_lt(),
        }
    }
}

/// A key that is the same on every run.
fn label(head: &Head) -> String {
    match head {
        Head::Call(definition) => definition.name().to_string(),
        Head::Parameter(parameter) => parameter.name().to_string(),
        Head::Construct(_, index) => index.to_string(),
        Head::Numeral(value, _) => value.to_string(),
        Head::Operator(operator) => format!("{operator:?}"),
        _ => String::new(),
    }
}
