//! A finite stand-in for the standard model, in which unbounded quantifiers range over a few samples.

use hae_kernel::{Bounded, Budget, Expression, Formula, Head, Limits, Sort, Term, evaluate, is_decidable};
use hae_package::{Role, role};

pub fn budget() -> Budget {
    Budget::new(Limits::default())
}

/// Values to try, the more telling ones first.
pub fn samples(sort: &Sort) -> Vec<Term> {
    match (sort, role(sort)) {
        (Sort::Nat, _) => [4u8, 3, 2, 5, 1, 0, 6, 8, 12].map(Expression::natural).to_vec(),
        (Sort::Int, _) => [3, -2, 1, 0, -7, 6].map(|value| Expression::numeral(value, Sort::Int)).to_vec(),
        (_, Some(Role::List)) => lists(sort),
        (Sort::Data(data), _) if data.name() == "RealTerm" => real_terms(sort),
        (Sort::Data(data), _) => (0..data.constructors().len()).rev().flat_map(|it| built_with(sort, it)).collect(),
        _ => panic!("{sort} has no values"),
    }
}

/// Lists with and without a repeated element, of which two are permutations of each other.
fn lists(sort: &Sort) -> Vec<Term> {
    let elements = match &sort.fields(1)[0] {
        Sort::Nat => [0u8, 1, 2, 3].map(Expression::natural).to_vec(),
        other => samples(other),
    };
    let list = |positions: &[usize]| {
        let items = positions.iter().map(|position| elements[position % elements.len()].clone());
        items.rfold(sort.construct(0, &[]), |rest, item| sort.construct(1, &[item, rest]))
    };
    vec![list(&[2, 0, 1, 2]), list(&[2, 3]), list(&[2, 2, 1, 0]), list(&[3]), list(&[])]
}

/// A constructor that is not recursive, on a few rows of samples.
fn built_with(sort: &Sort, constructor: usize) -> Vec<Term> {
    let fields: Vec<_> = sort.fields(constructor).iter().map(samples).collect();
    let row = |row: usize| {
        let parts = fields.iter().enumerate().map(|(column, values)| values[(row + column) % values.len()].clone());
        sort.construct(constructor, &parts.collect::<Vec<_>>())
    };
    (0..if fields.is_empty() { 1 } else { 4 }).map(row).collect()
}

/// Between them, these have each constructor and each sign.
fn real_terms(sort: &Sort) -> Vec<Term> {
    let [given, whole, minus, plus, times] =
        [0, 1, 2, 3, 4].map(|index| move |fields: &[Term]| sort.construct(index, fields));
    let member = |index: u8| given(&[Expression::natural(index)]);
    let negative = whole(&[Expression::numeral(-2, Sort::Int)]);
    vec![plus(&[member(0), negative.clone()]), member(2), minus(&[member(3)]), times(&[member(1), negative])]
}

pub fn open(quantified: &Formula, value: &Term) -> Formula {
    quantified.parts()[0].instantiate(std::slice::from_ref(value))
}

/// The truth of a closed formula without predicates. It is exact on a decidable formula.
pub fn holds(formula: &Formula) -> bool {
    if is_decidable(formula, &mut budget()).unwrap() {
        return *evaluate(formula, &mut budget()).unwrap().head() == Head::True;
    }
    let range = |sort: &Sort| match Bounded::of(formula) {
        Some(Bounded { limit, .. }) => {
            let Head::Numeral(limit, _) = evaluate(limit, &mut budget()).unwrap().head().clone() else {
                unreachable!()
            };
            (0..=u32::try_from(limit).unwrap()).map(Expression::natural).collect()
        }
        None => samples(sort),
    };
    match (formula.head(), formula.parts()) {
        (Head::And, [a, b]) => holds(a) && holds(b),
        (Head::Or, [a, b]) => holds(a) || holds(b),
        (Head::Implies, [a, b]) => !holds(a) || holds(b),
        (Head::Forall(binder), _) => range(&binder.sort).iter().all(|value| holds(&open(formula, value))),
        (Head::Exists(binder), _) => {
            let further = (7..40u8).filter(|_| binder.sort == Sort::Nat).map(Expression::natural);
            range(&binder.sort).into_iter().chain(further).any(|value| holds(&open(formula, &value)))
        }
        _ => panic!("{formula:?} is not closed"),
    }
}

/// Values for the leading quantifiers that meet the hypotheses, starting with those `given`, and what then remains.
pub fn satisfy(formula: &Formula, given: &[Term]) -> Option<(Vec<Term>, Formula)> {
    match (formula.head(), formula.parts()) {
        (Head::Forall(binder), _) => {
            let (candidates, rest) =
                given.split_first().map_or((samples(&binder.sort), given), |(first, rest)| (vec![first.clone()], rest));
            candidates.into_iter().find_map(|value| {
                let (later, answer) = satisfy(&open(formula, &value), rest)?;
                Some(([vec![value], later].concat(), answer))
            })
        }
        (Head::Implies, [hypothesis, rest]) if *rest.head() != Head::False => {
            holds(hypothesis).then(|| satisfy(rest, given))?
        }
        _ => Some((Vec::new(), formula.clone())),
    }
}

/// Whether a proof of the formula gives a witness or makes a choice. That is, whether it is not a Harrop formula.
pub fn has_content(formula: &Formula) -> bool {
    match (formula.head(), formula.parts()) {
        (Head::Or | Head::Exists(_), _) => true,
        (Head::And, parts) => parts.iter().any(has_content),
        (Head::Implies | Head::Forall(_), [.., last]) => has_content(last),
        _ => false,
    }
}

/// Whether the answer's content lies outside every `forall` and `->`, where a run shows it.
pub fn shows_content(answer: &Formula) -> bool {
    matches!(answer.head(), Head::Or | Head::Exists(_))
        || *answer.head() == Head::And && answer.parts().iter().any(shows_content)
}
