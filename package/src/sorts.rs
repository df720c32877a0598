//! The sorts that need no declaration: sort variables, `Bool` and tuples. To the kernel each is a data sort.

use std::sync::{LazyLock, Mutex, PoisonError};

use hae_kernel::{Binder, Constructor, DataType, Expression, Field, Formula, Head, Limits, Name, Sort, Term};
use hashbrown::HashMap;

use crate::{Generic, MOST_SORT_NODES, Refusal, Role, instance, role};

fn built_in(name: &str, role: Role, variables: Vec<Sort>, constructors: &[(&str, &[Sort])]) -> DataType {
    let constructor = |(name, fields): &(&str, &[Sort])| Constructor {
        name: Name::new(name),
        fields: fields.iter().cloned().map(Field::Of).collect(),
    };
    let data = DataType::new(name, constructors.iter().map(constructor).collect()).expect("no field is recursive");
    data.declare(variables, role, Limits::default());
    data
}

/// A new arbitrary sort. The second constructor keeps a tactic from concluding that it has few values.
pub fn sort_variable(name: &str) -> Sort {
    Sort::Data(built_in(name, Role::Variable, Vec::new(), &[("default", &[]), ("other", &[Sort::Nat])]))
}

#[inline]
pub fn is_variable(sort: &Sort) -> bool {
    role(sort) == Some(Role::Variable)
}

pub fn bool_sort() -> &'static Sort {
    static BOOL: LazyLock<Sort> =
        LazyLock::new(|| Sort::Data(built_in("Bool", Role::Bool, Vec::new(), &[("false", &[]), ("true", &[])])));
    &BOOL
}

/// `true` or `false`, as a term.
pub fn boolean(value: bool) -> Term {
    bool_sort().construct(usize::from(value), &[])
}

pub fn as_bool(term: &Term) -> Option<bool> {
    if let Head::Construct(_, index) = term.head() { (term.sort() == bool_sort()).then_some(*index == 1) } else { None }
}

/// The formula that a `Bool` stands for: `b = true`.
pub fn holds(term: Term) -> Formula {
    Expression::equal(term, boolean(true))
}

/// The `Bool` that a decidable formula stands for: `if D then true else false`, unless there is a shorter way.
pub fn truth_of(formula: Formula) -> Term {
    match (formula.head(), formula.parts()) {
        (Head::True | Head::False, _) => boolean(*formula.head() == Head::True),
        _ => Expression::new(Head::If, [formula, boolean(true), boolean(false)]),
    }
}

/// The `D` of `if D then true else false`.
pub fn as_truth_of(term: &Term) -> Option<&Formula> {
    let (Head::If, [formula, yes, no]) = (term.head(), term.parts()) else { return None };
    (as_bool(yes) == Some(true) && as_bool(no) == Some(false)).then_some(formula)
}

/// The sort of tuples with these components, of which there are two or more.
pub fn tuple_sort(components: &[Sort]) -> Result<Sort, Refusal> {
    static TEMPLATES: LazyLock<Mutex<HashMap<usize, DataType>>> = LazyLock::new(Mutex::default);
    if components.len() >= MOST_SORT_NODES {
        return Err(Refusal::SortTooLarge);
    }
    let mut templates = TEMPLATES.lock().unwrap_or_else(PoisonError::into_inner);
    let template = templates.entry(components.len()).or_insert_with_key(|&count| {
        let variables: Vec<Sort> = (1..=count).map(|number| sort_variable(&format!("A{number}"))).collect();
        built_in(&format!("Tuple{count}"), Role::Tuple, variables.clone(), &[(&format!("tuple{count}"), &variables)])
    });
    let template = template.clone();
    drop(templates);
    instance(&template, components).map(Sort::Data)
}

pub fn tuple_components(sort: &Sort) -> Option<&[Sort]> {
    if let (Sort::Data(data), Some(Role::Tuple)) = (sort, role(sort)) { Some(data.sort_arguments()) } else { None }
}

pub fn tuple(components: &[Term]) -> Result<Term, Refusal> {
    let sorts: Vec<Sort> = components.iter().map(|component| component.sort().clone()).collect();
    Ok(tuple_sort(&sorts)?.construct(0, components))
}

/// The components of `(a, b, …)`.
pub fn as_tuple(term: &Term) -> Option<&[Term]> {
    (matches!(term.head(), Head::Construct(..)) && role(term.sort()) == Some(Role::Tuple)).then(|| term.parts())
}

/// A component of a tuple, from 0: `t.1` is `match t { (a, _) => a }`.
pub fn projection(tuple: Term, index: usize) -> Term {
    let components = tuple.sort().fields(0);
    let chosen = Expression::bound(components.len() - 1 - index, components[index].clone());
    let arm = components.into_iter().rfold(chosen, |body, sort| Expression::lambda(Binder::new("part", sort), body));
    Expression::new(Head::Match, [tuple, arm])
}

/// The tuple of a projection, and the index of the component, from 0.
pub fn as_projection(term: &Term) -> Option<(&Term, usize)> {
    let (Head::Match, [tuple, arm]) = (term.head(), term.parts()) else { return None };
    let Head::Bound(index, _) = arm.under_lambdas().head() else { return None };
    Some((tuple, tuple_components(tuple.sort())?.len().checked_sub(index + 1)?))
}

/// The positions of `nil` and `cons`, if the sort is a list made of just those. Brackets can stand for its values.
pub fn list_constructors(data: &DataType) -> Option<[usize; 2]> {
    let constructors @ [_, _] = data.constructors() else { return None };
    let nil = constructors.iter().position(|it| it.name == "nil" && it.fields.is_empty())?;
    let Constructor { name, fields } = &constructors[1 - nil];
    (name == "cons" && matches!(fields[..], [Field::Of(_), Field::Recursive])).then_some([nil, 1 - nil])
}

/// `fails | gives(result)`.
pub fn attempt_sort(result: &Sort) -> Result<Sort, Refusal> {
    static TEMPLATE: LazyLock<DataType> = LazyLock::new(|| {
        let variables = vec![sort_variable("A")];
        built_in("Attempt", Role::Attempt, variables.clone(), &[("fails", &[]), ("gives", &variables)])
    });
    instance(&*TEMPLATE, std::slice::from_ref(result)).map(Sort::Data)
}
