//! The arms of a `match`.
//!
//! The kernel's `match` is one constructor deep, and has an arm for each. Nested patterns become a tree of those, in
//! which a field that the user did not name is called `_`. Two things keep each arm written once:
//!
//! - Constructors that share an arm have the same body, which mentions none of their fields.
//! - Where several places of a tree would go on with the same later arms, the tree only makes an *attempt*, with
//!   `gives(body)` and `fails` at its leaves, and `match attempt { fails => later arms, gives(v) => v }` stands over it.

use hae_kernel::{Binder, Expression, Head, Sort, Term, deep};
use hashbrown::HashMap;

use crate::{Refusal, Role, attempt_sort, role};

/// An arm of the kernel's `match`, or several with one body.
pub struct Arm {
    /// In order. There are several only if the body mentions no field.
    pub constructors: Vec<usize>,
    /// For one constructor, a function of its fields. For several, the body alone, outside their binders.
    pub function: Expression,
}

/// The arms of a `match`, with those of one body joined. The largest group comes last, as a `_` would.
pub fn arms(matching: &Term) -> Vec<Arm> {
    let written = &matching.parts()[1..];
    let (mut groups, mut bodies): (Vec<Arm>, HashMap<Expression, usize>) = Default::default();
    // Those with one body and as many fields are equal as they stand, and are taken out of their binders once.
    let mut seen: HashMap<(&Expression, usize), Option<usize>> = HashMap::new();
    for (index, arm) in written.iter().enumerate() {
        let (body, fields) = (arm.under_lambdas(), matching.parts()[0].sort().fields(index));
        let group = *seen.entry((body, fields.len())).or_insert_with(|| {
            let is_alone = written.len() < 3 || (0..fields.len()).any(|field| body.mentions_bound(field));
            let outside = || body.instantiate(&fields.iter().map(Sort::default_value).collect::<Vec<_>>());
            (!is_alone).then(|| *bodies.entry(outside()).or_insert(groups.len()))
        });
        match group.and_then(|group| groups.get_mut(group)) {
            Some(group) => group.constructors.push(index),
            None => groups.push(Arm { constructors: vec![index], function: arm.clone() }),
        }
    }
    for (body, group) in bodies {
        if groups[group].constructors.len() > 1 {
            groups[group].function = body;
        }
    }
    let largest = (0..groups.len()).max_by_key(|group| groups[*group].constructors.len());
    groups[largest.unwrap_or(0)..].rotate_left(1);
    groups
}

/// The nodes that an expression takes to write out, with each shared arm written once.
pub fn written_size(expression: &Expression) -> usize {
    // Each expression is kept with its size, so that the address stays its own.
    fn measure(expression: &Expression, known: &mut HashMap<usize, (Expression, usize)>) -> usize {
        if !expression.is_large() {
            return expression.size();
        }
        if let Some((_, size)) = known.get(&expression.address()) {
            return *size;
        }
        let written: Vec<&Expression> = match (expression.head(), expression.parts()) {
            (Head::Match, [subject, all @ ..]) => {
                arms(expression).iter().map(|arm| &all[arm.constructors[0]]).chain([subject]).collect()
            }
            (_, parts) => parts.iter().collect(),
        };
        let own = 1 + expression.parts().len() - written.len();
        let size = deep(|| written.into_iter().map(|part| measure(part, known)).fold(own, usize::saturating_add));
        known.insert(expression.address(), (expression.clone(), size));
        size
    }
    measure(expression, &mut HashMap::new())
}

/// The leaf of an attempt at which an arm fits.
pub fn success(body: Term) -> Result<Term, Refusal> {
    Ok(attempt_sort(body.sort())?.construct(1, &[body]))
}

/// The leaf of an attempt at which none does.
pub fn failure(result: &Sort) -> Result<Term, Refusal> {
    Ok(attempt_sort(result)?.construct(0, &[]))
}

pub fn as_success(term: &Term) -> Option<&Term> {
    (matches!(term.head(), Head::Construct(_, 1)) && role(term.sort()) == Some(Role::Attempt)).then(|| &term.parts()[0])
}

pub fn is_failure(term: &Term) -> bool {
    matches!(term.head(), Head::Construct(_, 0)) && role(term.sort()) == Some(Role::Attempt)
}

/// The result of `attempt`, or else `rest`.
pub fn or_else(attempt: Term, rest: Term) -> Term {
    let result =
        Expression::lambda(Binder::new("result", rest.sort().clone()), Expression::bound(0, rest.sort().clone()));
    Expression::new(Head::Match, [attempt, rest, result])
}

/// The attempt and the rest. The attempt is a tree of `match`, `if` and `let`, whose leaves succeed or fail.
pub fn as_or_else(term: &Term) -> Option<(&Term, &Term)> {
    let (Head::Match, [attempt, rest, result]) = (term.head(), term.parts()) else { return None };
    let is_identity = matches!(result.under_lambdas().head(), Head::Bound(0, _));
    (is_identity && role(attempt.sort()) == Some(Role::Attempt)).then_some((attempt, rest))
}
