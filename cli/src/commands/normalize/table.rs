//! Tables as definitions, since a derivation can mention nothing else.
//!
//! A definition is total, but a table need not be. At a row that it lacks, the definition asks for a number too large to
//! compute, so evaluation stops there, and the row is then traced back from what was being evaluated.

use std::sync::Arc;

use hae_eval::{Stop, Value};
use hae_kernel::{
    Binder, Bounded, Budget, Definition, Error, Expression, Head, Limit, Limits, Operator, Parameter, Sort,
};
use hae_kernel::{Term, constructor_form, evaluate, unfold_predicates};
use hae_table::Table;

use crate::call::{ParameterValues, of_kernel};
use crate::shell::Failure;

#[derive(Default)]
pub struct Tables {
    parameters: Vec<Parameter>,
    /// For each parameter, the call of its definition as a function.
    values: Vec<Expression>,
    definitions: Vec<(Definition, Arc<Table>)>,
}

type Row<'a> = (&'a [Value], &'a Value);

impl Tables {
    pub fn define(parameters: &ParameterValues, limits: Limits) -> Result<Tables, Failure> {
        let mut tables = Tables::default();
        for (parameter, table) in &parameters.tables {
            let definition = define(parameter, table, limits).map_err(of_kernel)?;
            let binders = definition.arguments();
            let call = Expression::new(Head::Call(definition.clone()), arguments(parameter.domain()));
            tables.values.push(binders.iter().cloned().rfold(call, |body, binder| Expression::lambda(binder, body)));
            tables.parameters.push(parameter.clone());
            tables.definitions.push((definition, table.clone()));
        }
        Ok(tables)
    }

    pub fn substitute(&self, expression: &Expression, budget: &mut Budget) -> Result<Expression, Error> {
        expression.instantiate_parameters(&self.parameters, &self.values, budget)
    }

    /// Why a closed expression could not be evaluated.
    pub fn failure(&self, expression: &Expression, error: Error, limits: Limits) -> Failure {
        let may_be_a_row = matches!(error, Error::Limit(Limit::NumberBits(_))) && !self.definitions.is_empty();
        match may_be_a_row.then(|| self.missing_row(expression, &mut Budget::new(limits))).flatten() {
            Some(Stop::Parameter(message)) => Failure::input("table", message),
            _ => of_kernel(error),
        }
    }

    /// Follows an evaluation that fails to the call of a table, if that is where it fails.
    fn missing_row(&self, expression: &Expression, budget: &mut Budget) -> Option<Stop> {
        let mut failing = unfold_predicates(expression, budget).ok()?;
        loop {
            let parts = failing.parts();
            let operands = match failing.head() {
                Head::If | Head::Let(_) | Head::Match => &parts[..1],
                Head::Forall(_) | Head::Exists(_) => &[],
                Head::Call(definition) => &parts[definition.parameters().len()..],
                _ => parts,
            };
            let values: Vec<Term> = operands.iter().map_while(|operand| evaluate(operand, budget).ok()).collect();
            failing = match (operands.get(values.len()), failing.head()) {
                (Some(operand), _) => operand.clone(),
                (_, Head::If) => parts[if *values[0].head() == Head::True { 1 } else { 2 }].clone(),
                (_, Head::Let(_)) => parts[1].instantiate(&values),
                (_, Head::Match) => {
                    let (constructor, fields) = constructor_form(&values[0], budget).ok()??;
                    parts[constructor + 1].apply(&fields)
                }
                (_, Head::Forall(_) | Head::Exists(_)) => {
                    Bounded::of(&failing)?;
                    let mut instances = (0u64..).map(|number| parts[0].instantiate(&[Expression::natural(number)]));
                    instances.find(|instance| evaluate(instance, budget).is_err())?
                }
                (_, Head::Call(definition)) => {
                    if let Some((_, table)) = self.definitions.iter().find(|(defined, _)| defined == definition) {
                        return table.look_up(&values.iter().map(Value::of).collect::<Option<Vec<_>>>()?).err();
                    }
                    let parts = [&parts[..definition.parameters().len()], &values].concat();
                    unfold_predicates(&definition.unfold(&parts, budget).ok()?, budget).ok()?
                }
                _ => return None,
            };
            budget.spend(32).ok()?;
        }
    }
}

fn arguments(domain: &[Sort]) -> Vec<Term> {
    domain
        .iter()
        .enumerate()
        .map(|(position, sort)| Expression::bound(domain.len() - 1 - position, sort.clone()))
        .collect()
}

fn define(parameter: &Parameter, table: &Table, limits: Limits) -> Result<Definition, Error> {
    let (domain, result) = (parameter.domain(), parameter.result());
    let otherwise = match table.default_value() {
        Some(default) => default.to_expression(result),
        None => uncomputable(result, limits)?,
    };
    let mut rows: Vec<Row> = table.rows().collect();
    // Trees have no order of their own; their text gives one, so that the definition is the same on every run.
    let rank = |value: &Value| value.as_number().cloned().ok_or_else(|| value.to_string());
    rows.sort_by_cached_key(|(key, _)| key.iter().map(rank).collect::<Vec<_>>());
    let body = Search { arguments: arguments(domain), result, otherwise }.among(&rows, 0);
    let binders = domain.iter().map(|sort| Binder::new("x", sort.clone())).collect();
    Definition::new(parameter.name().clone(), &[], binders, None, body, limits)
}

/// `missing_row`, which needs `2 ^ 2 ^ 70` for its value.
fn uncomputable(sort: &Sort, limits: Limits) -> Result<Term, Error> {
    let power_of_two = |exponent| Expression::binary(Operator::Power, Expression::natural(2), exponent);
    let test = Expression::equal(power_of_two(power_of_two(Expression::natural(70))), Expression::natural(0));
    let body = Expression::new(Head::If, [test, sort.default_value(), sort.default_value()]);
    Ok(Expression::new(Head::Call(Definition::new("missing_row", &[], Vec::new(), None, body, limits)?), []))
}

/// Builds a binary search on each argument in turn.
struct Search<'a> {
    arguments: Vec<Term>,
    result: &'a Sort,
    otherwise: Term,
}

impl Search<'_> {
    /// The value among `rows`, which are in order and agree on the arguments before `column`.
    fn among(&self, rows: &[Row], column: usize) -> Term {
        let Some(argument) = self.arguments.get(column) else {
            return rows.first().map_or(self.otherwise.clone(), |(_, value)| value.to_expression(self.result));
        };
        let groups: Vec<&[Row]> = rows.chunk_by(|one, other| one.0[column] == other.0[column]).collect();
        self.among_groups(&groups, argument, column)
    }

    fn among_groups(&self, groups: &[&[Row]], argument: &Term, column: usize) -> Term {
        let key = |group: &[Row]| group[0].0[column].to_expression(argument.sort());
        if groups.len() > 1 && argument.sort().is_number() {
            let (low, high) = groups.split_at(groups.len() / 2);
            let [low_half, high_half] = [low, high].map(|half| self.among_groups(half, argument, column));
            return Expression::new(Head::If, [Expression::less(argument.clone(), key(high[0])), low_half, high_half]);
        }
        groups.iter().rfold(self.otherwise.clone(), |rest, group| {
            Expression::new(
                Head::If,
                [Expression::equal(argument.clone(), key(group)), self.among(group, column + 1), rest],
            )
        })
    }
}
