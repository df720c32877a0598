//! The tables of a call as definitions, since a derivation can mention nothing else.
//!
//! A definition is total, but a table need not be. So where a table has no default, each evaluation is first followed
//! with the table itself, which says if a row is missing.

use std::sync::Arc;

use hae_eval::{Control, Evaluator, HostFunction, Parameters, Stop, tabulated};
use hae_kernel::{Budget, Definition, Error, Expression, Head, Limit, Limits, Parameter, unfold_predicates};
use hae_normalize::Domain;

use crate::call::ParameterValues;

#[derive(Clone, Default)]
pub struct Tables {
    parameters: Vec<Parameter>,
    /// For each parameter, its definition as a function.
    values: Vec<Expression>,
    /// The definitions that say more than their tables, and those.
    partial: Vec<(Definition, HostFunction)>,
    limits: Limits,
}

impl Tables {
    pub fn define(parameters: &ParameterValues, limits: Limits) -> Result<Tables, Error> {
        let mut tables = Tables { limits, ..Tables::default() };
        for (parameter, table) in parameters.tables.iter().cloned() {
            let rows = table.rows().map(|(arguments, value)| (arguments.to_vec(), value.clone())).collect();
            let value = tabulated(&parameter, rows, table.default_value(), limits)?;
            if let (Head::Call(definition), None) = (value.under_lambdas().head(), table.default_value()) {
                tables.partial.push((definition.clone(), Arc::new(move |row| table.look_up(row))));
            }
            tables.values.push(value);
            tables.parameters.push(parameter);
        }
        Ok(tables)
    }

    /// The same, with the first value of its sort in each missing row.
    pub fn filled(self) -> Tables {
        Tables { partial: Vec::new(), ..self }
    }

    pub fn substitute(&self, expression: &Expression) -> Result<Expression, Error> {
        expression.instantiate_parameters(&self.parameters, &self.values, &mut Budget::new(self.limits))
    }

    /// The test of whether a closed expression can be evaluated without a missing row, if any table may lack one.
    pub fn domain(&self) -> Option<Domain> {
        let Tables { partial, limits, .. } = Some(self).filter(|it| !it.partial.is_empty())?.clone();
        Some(Domain(Arc::new(move |expression| {
            let unfolded = unfold_predicates(expression, &mut Budget::new(limits))?;
            let (max_steps, max_bits) = (Some(limits.steps), limits.number_bits as u64);
            let control = Control::new(hae_eval::Limits { max_steps, max_bits, ..Default::default() });
            let limit =
                match Evaluator::new(&Parameters::default(), &control).overriding(&partial).value(&unfolded, &|_| None)
                {
                    Ok(_) => return Ok(()),
                    Err(Stop::Parameter(missing)) => return Err(hae_normalize::Error::Undefined(missing)),
                    Err(Stop::Limit(hae_eval::Limit::Bits)) => Limit::NumberBits(limits.number_bits),
                    Err(_) => Limit::Steps(limits.steps),
                };
            Err(Error::Limit(limit).into())
        })))
    }
}
