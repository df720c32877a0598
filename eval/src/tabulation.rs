//! A table as a definition of the logic, for the kernel to evaluate.

use hae_kernel::{Binder, Definition, Error, Expression, Head, Limits, Parameter, Sort, deep};

use crate::Value;

/// Arguments, and the value there.
type Row = (Vec<Value>, Value);

/// A value for `parameter`: a new function with these rows, and elsewhere `default` or that of the sort.
pub fn tabulated(
    parameter: &Parameter,
    mut rows: Vec<Row>,
    default: Option<&Value>,
    limits: Limits,
) -> Result<Expression, Error> {
    sort_rows(&mut rows);
    let result = parameter.result();
    let default = default.map_or_else(|| result.default_value(), |value| value.to_expression(result));
    let binders = parameter.domain().iter().map(|sort| Binder::new("x", sort.clone())).collect();
    define(parameter, binders, decision_tree(parameter, &rows, &default, 0), limits)
}

/// Puts rows in the order of their arguments.
pub fn sort_rows(rows: &mut [Row]) {
    // Trees go by their text, which only has to keep equal ones together.
    let key = |value: &Value| value.as_number().cloned().ok_or_else(|| value.to_string());
    rows.sort_by_cached_key(|(arguments, _)| arguments.iter().map(key).collect::<Vec<_>>());
}

/// A term that gives the values of `rows`, which agree on the arguments before `column`, and the default elsewhere.
fn decision_tree(parameter: &Parameter, rows: &[Row], default: &Expression, column: usize) -> Expression {
    /// Fewer groups than this are listed; more are halved, so that a look-up is logarithmic.
    const LISTED: usize = 16;
    let domain = parameter.domain();
    let Some(sort) = domain.get(column) else {
        return rows.first().map_or(default.clone(), |(_, value)| value.to_expression(parameter.result()));
    };
    let argument = Expression::bound(domain.len() - 1 - column, sort.clone());
    let key = |group: &[Row]| group[0].0[column].to_expression(sort);
    let groups: Vec<&[Row]> = rows.chunk_by(|one, other| one.0[column] == other.0[column]).collect();
    if groups.len() < LISTED || matches!(sort, Sort::Data(_)) {
        return groups.into_iter().rfold(default.clone(), |otherwise, group| {
            let test = Expression::equal(argument.clone(), key(group));
            Expression::new(Head::If, [test, deep(|| decision_tree(parameter, group, default, column + 1)), otherwise])
        });
    }
    let (below, above) = rows.split_at(groups[..groups.len() / 2].iter().map(|group| group.len()).sum());
    let [lower, upper] = [below, above].map(|half| decision_tree(parameter, half, default, column));
    Expression::new(Head::If, [Expression::less(argument, key(above)), lower, upper])
}

/// Defines a function of the parameter's name, and gives it as a value for the parameter.
pub(crate) fn define(
    parameter: &Parameter,
    binders: Vec<Binder>,
    body: Expression,
    limits: Limits,
) -> Result<Expression, Error> {
    let definition = Definition::new(parameter.name().clone(), &[], binders.clone(), None, body, limits)?;
    let arguments = (0..binders.len()).rev().zip(&binders).map(|(index, it)| Expression::bound(index, it.sort.clone()));
    let call = Expression::new(Head::Call(definition), arguments);
    Ok(binders.into_iter().rfold(call, |body, binder| Expression::lambda(binder, body)))
}
