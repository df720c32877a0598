//! A call of a theorem, as a theorem of its own: the arguments, parameters and hypotheses become rules.

use std::sync::Arc;

use hae_elab::Module;
use hae_extract::driver::Lead;
use hae_kernel::{Budget, Derivation, Expression, Formula, Head, Limits, Parameter, Rule, Theorem, evaluate};
use hae_notation::Printer;
use hae_sequent::replace_variables;

use super::table::Tables;
use crate::call::{Call, CallArguments, ParameterValues, Support, load_for_running, of_kernel};
use crate::shell::{Context, Failure, load};

pub struct Instance {
    pub module: Arc<Module>,
    /// Its statement is the answer, under the hypotheses that are assumed or searched.
    pub theorem: Theorem,
    /// How many those are.
    pub assumed: usize,
    pub tables: Tables,
    pub limits: Limits,
}

impl Instance {
    /// If it `may_be_open` and nothing is given for the leading quantifiers and hypotheses, they stay in the statement.
    pub fn read(arguments: &CallArguments, may_be_open: bool, context: &Context) -> Result<Instance, Failure> {
        let hypotheses = &arguments.hypotheses;
        if may_be_open && arguments.arguments.is_empty() && hypotheses.given.is_empty() && hypotheses.search.is_none() {
            Instance::open(arguments, context)
        } else {
            Instance::closed(Call::prepare(arguments, &[], context)?)
        }
    }

    /// The theorem, with values for those parameters that have one.
    fn open(arguments: &CallArguments, context: &Context) -> Result<Instance, Failure> {
        let (module, limits) = load_for_running(&arguments.file, context)?;
        let mut theorem = load::theorem(&module, &arguments.theorem)?;
        let mut reader = arguments.parameters.reader(&module, context, limits)?;
        let (given, left): (Vec<Parameter>, Vec<Parameter>) =
            theorem.parameters().iter().cloned().partition(|parameter| arguments.parameters.gives(parameter));
        given.iter().try_for_each(|parameter| reader.require(parameter))?;
        let parameters = reader.finish(&theorem)?;
        let tables = Tables::define(&parameters, limits)?;
        if !given.is_empty() {
            let values = Values { parameters: &parameters, tables: &tables, limits };
            let (statement, derivation) = (values.put(theorem.statement())?, values.cite(&theorem)?);
            theorem =
                Theorem::check(theorem.name().clone(), &left, statement, derivation, limits).map_err(of_kernel)?;
        }
        Ok(Instance { module, theorem, assumed: 0, tables, limits })
    }

    fn closed(call: Call) -> Result<Instance, Failure> {
        let (limits, tables) = (call.limits, Tables::define(&call.parameters, call.limits)?);
        let values = Values { parameters: &call.parameters, tables: &tables, limits };
        let arguments = call.arguments.iter().map(|argument| values.evaluate(&values.put(argument)?));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let close = |open: &Expression| values.put(&replace_variables(open, |level, _| arguments[level].clone()));
        let specialize = |universal, term| Derivation::from(Rule::ForallElimination(universal, term));

        let (mut derivation, mut assumptions) = (values.cite(&call.theorem)?, Vec::new());
        let (mut terms, mut hypotheses) = (arguments.iter().cloned(), call.hypotheses.iter());
        for lead in &call.signature.leads {
            if let Lead::Argument(_) = lead {
                derivation = terms.next().into_iter().fold(derivation, specialize);
                continue;
            }
            let Some(hypothesis) = hypotheses.next() else { break };
            let formula = close(&hypothesis.formula)?;
            let proof = match &hypothesis.support {
                Support::Evaluated if *values.evaluate(&formula)?.head() == Head::True => Rule::Compute.into(),
                Support::Evaluated => {
                    let (hypothesis, name) = (call.show(&hypothesis.formula), call.theorem.name());
                    let message = format!("the hypothesis `{hypothesis}` of `{name}` does not hold");
                    return Err(Failure::input("false-hypothesis", message));
                }
                Support::Given(theorem, terms) => {
                    let terms = terms.iter().map(close).collect::<Result<Vec<_>, _>>()?;
                    terms.into_iter().fold(values.cite(theorem)?, specialize)
                }
                Support::Assumed | Support::Searched(_) => {
                    assumptions.push(formula);
                    Rule::Hypothesis(assumptions.len() - 1).into()
                }
            };
            derivation = Rule::ImpliesElimination(derivation, proof).into();
        }

        let (mut statement, assumed) = (close(&call.signature.answer)?, assumptions.len());
        for assumption in assumptions.into_iter().rev() {
            statement = Expression::implies(assumption, statement);
            derivation = Rule::ImpliesIntroduction("assumed".into(), derivation).into();
        }
        let theorem =
            Theorem::check(call.theorem.name().clone(), &[], statement, derivation, limits).map_err(of_kernel)?;
        Ok(Instance { module: call.module, theorem, assumed, tables, limits })
    }

    /// A formula for a message, in the names of the file.
    pub fn show(&self, formula: &Formula) -> String {
        Printer::new(&self.module.names(), &[]).brief(formula)
    }
}

/// The values of the parameters, all as terms.
struct Values<'a> {
    parameters: &'a ParameterValues,
    tables: &'a Tables,
    limits: Limits,
}

impl Values<'_> {
    fn put(&self, expression: &Expression) -> Result<Expression, Failure> {
        let budget = &mut Budget::new(self.limits);
        let with_terms = self.parameters.substitute(expression, budget).map_err(of_kernel)?;
        self.tables.substitute(&with_terms, budget).map_err(of_kernel)
    }

    fn cite(&self, theorem: &Theorem) -> Result<Derivation, Failure> {
        let values = theorem.parameters().iter().map(|parameter| self.put(&parameter.as_value()));
        Ok(Rule::Theorem(theorem.clone(), values.collect::<Result<_, _>>()?).into())
    }

    fn evaluate(&self, expression: &Expression) -> Result<Expression, Failure> {
        evaluate(expression, &mut Budget::new(self.limits))
            .map_err(|error| self.tables.failure(expression, error, self.limits))
    }
}
