//! The numbers that an inferred measure may consist of.

use std::convert::Infallible;

use hae_kernel::{Budget, Error, Expression, Formula, Head, Operator, Sort, Term, unfold_predicates};
use hae_package::{Role, is_variable, projection, role, tuple_components};
use hae_sequent::{abstracted, replace_variables};
use hashbrown::{HashMap, HashSet};

use crate::calls::{Call, Calls};
use crate::prover::GLANCE;
use hae_package::{Count, Sizes, has_size};
use hae_sequent::build::{matching, variables};

/// Tuples are taken apart until there are so many parts.
const MOST_PARTS: usize = 64;
/// The sizes are added in pairs if there are at most so many.
const MOST_PAIRED: usize = 12;
/// A sort with at most so many constructors, none recursive, is ordered by them.
const LARGEST_ENUMERATION: usize = 16;
const MOST_DIFFERENCES: usize = 128;

/// Each under the binders of the arguments, with those that are likely and cheap first.
pub(crate) fn candidates(calls: &Calls) -> Result<Vec<Term>, Error> {
    let (arguments, sizes) = (variables(&calls.arguments, 0), &mut Sizes::default());
    let (mut plain, mut whole, mut signed, mut indicators) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for part in parts(&arguments) {
        let (sort, count) = (part.sort().clone(), part.sort().constructor_count());
        let fields: Vec<Sort> = (0..count).flat_map(|index| sort.fields(index)).collect();
        if sort == Sort::Int {
            let both = [part.clone(), Expression::unary(Operator::Negate, part)];
            let [up, down] = both.map(|it| Expression::unary(Operator::Clamp, it));
            plain.push(up.clone());
            signed.extend([down.clone(), sum(up, down)]);
            continue;
        }
        if fields.contains(&sort) {
            plain.push(sizes.of(part.clone(), Count::Spine)?);
        } else if !is_variable(&sort) && (count <= LARGEST_ENUMERATION || role(&sort) == Some(Role::Tag)) {
            for is_own in [true, false] {
                let indicator =
                    |own| matching(&part, |index, _| Expression::natural(usize::from((index == own) == is_own)));
                indicators.extend((0..count).map(indicator));
            }
        }
        if !is_variable(&sort) && fields.iter().any(|field| *field != sort && has_size(field)) {
            whole.push(sizes.of(part, Count::Contents)?);
        } else if fields.contains(&sort) {
            whole.extend(plain.last().cloned());
        }
    }
    let mut all = plain.clone();
    all.extend(differences(calls));
    all.extend(sums(&plain).chain(indicators).chain(signed).chain(whole.iter().cloned()).chain(sums(&whole)));
    let mut seen = HashSet::new();
    Ok(all.iter().filter(|it| seen.insert(*it)).map(|it| abstracted(it, &arguments)).collect())
}

/// The arguments, with the components of each tuple in its place.
fn parts(arguments: &[Term]) -> Vec<Term> {
    let (mut pending, mut parts): (Vec<Term>, _) = (arguments.iter().rev().cloned().collect(), Vec::new());
    while let Some(part) = pending.pop() {
        match tuple_components(part.sort()).filter(|it| parts.len() + pending.len() + it.len() <= MOST_PARTS) {
            Some(components) => pending.extend((0..components.len()).rev().map(|it| projection(part.clone(), it))),
            None => parts.push(part),
        }
    }
    parts
}

fn sum(left: Term, right: Term) -> Term {
    Expression::binary(Operator::Add, left, right)
}

/// Of each two, and of all.
fn sums(sizes: &[Term]) -> impl Iterator<Item = Term> {
    let paired = if sizes.len() <= MOST_PAIRED { sizes } else { &[] };
    let with_later = |(position, first): (usize, &Term)| {
        paired[position + 1..].iter().map(|second| sum(first.clone(), second.clone())).collect::<Vec<_>>()
    };
    paired.iter().enumerate().flat_map(with_later).chain(sizes.iter().cloned().reduce(sum))
}

/// For each two numbers that a test compares, how far each is beyond the other, with and without the tie.
fn differences(calls: &Calls) -> Vec<Term> {
    let (mut found, mut seen, budget) = (Vec::new(), HashSet::new(), &mut Budget::new(GLANCE));
    for call in &calls.all {
        let known = in_arguments(call, calls.arguments.len());
        let is_usable =
            |term: &Term| term.variable_range() <= calls.arguments.len() && !term.has_recursion() && !term.is_large();
        for condition in call.conditions.iter().filter(|it| seen.insert((*it).clone())) {
            let condition = replace_variables(condition, |level, _| known.get(&level).cloned());
            for (left, right) in comparisons(&unfold_predicates(&condition, budget).unwrap_or(condition)) {
                if is_usable(&left) && is_usable(&right) && left != right && found.len() < MOST_DIFFERENCES {
                    found.extend([beyond(&right, &left), beyond(&left, &right)].into_iter().flatten());
                }
            }
        }
    }
    found.retain(|difference| difference.variable_range() > 0);
    found
}

fn beyond(high: &Term, low: &Term) -> [Term; 2] {
    let difference = |high: Term| match high.sort() {
        Sort::Int => Expression::unary(Operator::Clamp, Expression::binary(Operator::Subtract, high, low.clone())),
        _ if *low == Expression::natural(0) => high,
        _ => Expression::binary(Operator::Subtract, high, low.clone()),
    };
    [high.clone(), sum(high.clone(), Expression::numeral(1, high.sort().clone()))].map(difference)
}

/// The variables of a call that `let`s, tuples and successors determine, in terms of earlier ones.
fn in_arguments(call: &Call, arity: usize) -> HashMap<usize, Term> {
    let (mut known, mut next): (HashMap<usize, Term>, _) = (HashMap::new(), arity);
    for condition in call.conditions.iter().filter(|it| *it.head() == Head::Equal) {
        let [left, right] = [0, 1].map(|side| &condition.parts()[side]);
        let new = |term: &Term| {
            if let Head::Variable(level, _) = term.head() { Some(*level).filter(|it| *it >= next) } else { None }
        };
        let pairs: Vec<(&Term, Term)> = match right.head() {
            _ if new(left).is_some() => vec![(left, right.clone())],
            Head::Construct(..) if role(right.sort()) == Some(Role::Tuple) => {
                right.parts().iter().zip(0..).map(|(field, index)| (field, projection(left.clone(), index))).collect()
            }
            Head::Operator(Operator::Add) => {
                vec![(
                    &right.parts()[0],
                    Expression::binary(Operator::Subtract, left.clone(), right.parts()[1].clone()),
                )]
            }
            _ => Vec::new(),
        };
        for (level, value) in pairs.into_iter().filter_map(|(variable, value)| Some((new(variable)?, value))) {
            known.insert(level, replace_variables(&value, |level, _| known.get(&level).cloned()));
        }
        next = next.max(condition.variable_range());
    }
    known
}

/// The two sides of each comparison of numbers in a condition.
fn comparisons(condition: &Formula) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    let Ok(()) = condition.fold::<(), Infallible>(
        |part, _| (part.variable_range() == 0).then_some(()),
        |part, _, _| {
            match (part.head(), part.parts()) {
                _ if part.loose_range() > 0 => {}
                (Head::Equal | Head::Less | Head::LessEqual, [left, right]) if left.sort().is_number() => {
                    found.push((left.clone(), right.clone()));
                    // A `match` on `n - i` compares it with zero.
                    if *part.head() == Head::Equal && *left.sort() == Sort::Nat {
                        found.push((Expression::natural(0), left.clone()));
                    }
                }
                _ => {}
            }
            Ok(())
        },
    );
    found
}
