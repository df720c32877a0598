//! The values that are tried for a parameter.

use fastrand::Rng;
use hae_kernel::{Binder, Expression, Formula, Head, Operator, Parameter, Sort, Term};
use hae_package::{bool_sort, is_variable, truth_of};
use hae_sequent::build::{conjunction, lambdas};

use crate::values::Values;

/// The arguments beyond these are ignored.
const ARGUMENTS_USED: usize = 3;

/// Constants, arguments, and one or two operations on those, the plainest first.
pub fn simple_functions(parameter: &Parameter, values: &mut Values) -> Vec<Expression> {
    let (result, all) = (parameter.result(), arguments(parameter));
    let arguments = &all[..all.len().min(ARGUMENTS_USED)];
    let mut bodies = constants(result, if arguments.is_empty() { 12 } else { 3 }, values);
    let own: Vec<Term> = arguments.iter().filter(|it| it.sort() == result).cloned().collect();
    bodies.extend(own.iter().cloned());
    if result.is_number() {
        let embedded = arguments.iter().filter(|it| *it.sort() == Sort::Nat && *result == Sort::Int);
        bodies.extend(embedded.map(|it| Expression::unary(Operator::Embed, it.clone())));
        bodies.extend(arithmetic(&own));
    }
    for constructor in (0..result.constructor_count()).filter(|_| !result.is_number() && !is_variable(result)).take(8) {
        let field = |sort: &Sort| arguments.iter().find(|it| it.sort() == sort).cloned();
        let fields: Vec<Term> =
            result.fields(constructor).iter().map(|it| field(it).unwrap_or(it.default_value())).collect();
        bodies.extend(Some(result.construct(constructor, &fields)).filter(|it| !it.is_value()));
    }
    let [no, yes] = two_values(result, values);
    for test in tests(arguments, values) {
        bodies.push(conditional(test.clone(), yes.clone(), no.clone()));
        bodies.push(conditional(test, no.clone(), yes.clone()));
    }
    bodies.into_iter().map(|body| function(parameter, body)).collect()
}

/// A function that gives random results at a few small arguments, and one more elsewhere.
pub(crate) fn random_table(parameter: &Parameter, values: &mut Values, random: &mut Rng) -> Expression {
    let pick = |sort: &Sort, values: &mut Values, random: &mut Rng| {
        let mut choices = constants(sort, 5, values);
        choices.swap_remove(random.u32(0..choices.len() as u32) as usize)
    };
    let mut entries = Vec::new();
    for _ in 0..if parameter.domain().is_empty() { 0 } else { random.u32(1..=4) } {
        let point = parameter.domain().iter().map(|sort| pick(sort, values, random)).collect();
        entries.push((point, pick(parameter.result(), values, random)));
    }
    table(parameter, &entries, pick(parameter.result(), values, random))
}

/// The function with these results at these arguments. The first entry for a point counts.
pub(crate) fn table(parameter: &Parameter, entries: &[(Vec<Term>, Term)], otherwise: Term) -> Expression {
    let body = entries.iter().rfold(otherwise, |rest, (point, result)| {
        let tests: Vec<_> =
            arguments(parameter).into_iter().zip(point).map(|(x, t)| Expression::equal(x, t.clone())).collect();
        if tests.is_empty() { result.clone() } else { conditional(conjunction(tests), result.clone(), rest) }
    });
    function(parameter, body)
}

/// A table without one of its entries, for each entry.
pub(crate) fn shorter_tables(parameter: &Parameter, table: &Expression) -> Vec<Expression> {
    fn without_one(body: &Expression) -> Vec<Expression> {
        let (Head::If | Head::Or | Head::And, [first @ .., rest]) = (body.head(), body.parts()) else {
            return Vec::new();
        };
        let again = |rest| Expression::new(body.head().clone(), first.iter().cloned().chain([rest]));
        [rest.clone()].into_iter().chain(hae_kernel::deep(|| without_one(rest)).into_iter().map(again)).collect()
    }
    without_one(table.under_lambdas()).into_iter().map(|body| function(parameter, body)).collect()
}

fn function(parameter: &Parameter, body: Expression) -> Expression {
    let names = ["x", "y", "z"].into_iter().cycle();
    lambdas(&Vec::from_iter(names.zip(parameter.domain()).map(|(name, sort)| Binder::new(name, sort.clone()))), body)
}

fn arguments(parameter: &Parameter) -> Vec<Term> {
    let indices = (0..parameter.domain().len()).rev();
    indices.zip(parameter.domain()).map(|(index, sort)| Expression::bound(index, sort.clone())).collect()
}

fn constants(sort: &Sort, count: usize, values: &mut Values) -> Vec<Expression> {
    match sort {
        Sort::Prop => [false, true].map(Expression::truth).into(),
        _ => values.smallest(sort, count).into_iter().map(|value| values.term(value, sort)).collect(),
    }
}

fn two_values(sort: &Sort, values: &mut Values) -> [Expression; 2] {
    let found = constants(sort, 2, values);
    [found[0].clone(), found[found.len() - 1].clone()]
}

/// `if test then yes else no`, for terms and for formulas, in its plainest form.
fn conditional(test: Formula, yes: Expression, no: Expression) -> Expression {
    match (yes.head(), no.head()) {
        _ if yes == no => no,
        (Head::True, Head::False) => test,
        (Head::False, Head::True) => Expression::negation(test),
        (Head::True, _) => Expression::or(test, no),
        (Head::False, _) => Expression::and(Expression::negation(test), no),
        (Head::Construct(_, 0), Head::Construct(..)) if yes.sort() == bool_sort() => {
            truth_of(Expression::negation(test))
        }
        _ => Expression::new(Head::If, [test, yes, no]),
    }
}

fn arithmetic(numbers: &[Term]) -> Vec<Term> {
    use Operator::{Add, Divide, Multiply, Remainder, Subtract};
    let mut found = Vec::new();
    for (position, x) in numbers.iter().enumerate() {
        let number = |value: u8| Expression::numeral(value, x.sort().clone());
        let with = |operator, value| Expression::binary(operator, x.clone(), number(value));
        let after = |value, operator| Expression::binary(operator, number(value), x.clone());
        found.extend([with(Add, 1), with(Subtract, 1), after(2, Multiply), with(Remainder, 2), with(Divide, 2)]);
        found.extend([after(1, Subtract), after(9, Subtract), Expression::binary(Multiply, x.clone(), x.clone())]);
        for y in &numbers[position + 1..] {
            found.extend([Add, Multiply, Subtract].map(|operator| Expression::binary(operator, x.clone(), y.clone())));
            let lower = Expression::less(x.clone(), y.clone());
            found.extend([(x, y), (y, x)].map(|(yes, no)| conditional(lower.clone(), yes.clone(), no.clone())));
        }
    }
    found
}

fn tests(arguments: &[Term], values: &mut Values) -> Vec<Formula> {
    let mut found = Vec::new();
    for (position, x) in arguments.iter().enumerate() {
        found.extend(constants(x.sort(), 2, values).into_iter().map(|it| Expression::equal(x.clone(), it)));
        if x.sort().is_number() {
            let [zero, two] = [0, 2].map(|value| Expression::numeral(value, x.sort().clone()));
            found.push(Expression::equal(Expression::binary(Operator::Remainder, x.clone(), two), zero));
        }
        for y in arguments[position + 1..].iter().filter(|y| y.sort() == x.sort()) {
            found.push(Expression::equal(x.clone(), y.clone()));
            let orders = [Expression::less, Expression::less_equal].into_iter().filter(|_| x.sort().is_number());
            found.extend(orders.map(|order| order(x.clone(), y.clone())));
        }
    }
    found
}
