//! A call of a theorem, as a theorem of its own: the arguments, parameters and hypotheses become rules.

use hae_extract::driver::Lead;
use hae_kernel::{Derivation, Expression, Head, Rule, Theorem, evaluate};
use hae_sequent::replace_variables;

use crate::call::{Call, ParameterValues, Request, Support};
use crate::tables::Tables;
use crate::{Failure, Session};

pub struct Instance {
    /// Its statement is the answer, under the hypotheses that are assumed or searched.
    pub theorem: Theorem,
    /// How many those are.
    pub assumed: usize,
    pub tables: Tables,
}

impl Instance {
    /// The theorem, with values for those parameters that have one.
    pub fn open(session: &Session, request: &Request) -> Result<Instance, Failure> {
        let (mut theorem, limits) = (request.theorem.clone(), session.limits.kernel);
        let parameters = session.values_given(request)?;
        let tables = Tables::define(&parameters, limits)?;
        let left = Vec::from_iter(
            theorem.parameters().iter().filter(|it| request.parameters.get(it.name()).is_none()).cloned(),
        );
        if left.len() < theorem.parameters().len() {
            let values = Values { session, parameters: &parameters, tables: &tables };
            let (statement, derivation) = (values.put(theorem.statement())?, values.cite(&theorem)?);
            theorem = Theorem::check_classically(theorem.name().clone(), &left, statement, derivation, limits)?;
        }
        Ok(Instance { theorem: session.within_em1(theorem)?, assumed: 0, tables })
    }

    pub fn closed(call: &Call, tables: Tables) -> Result<Instance, Failure> {
        let limits = call.session.limits.kernel;
        let values = Values { session: &call.session, parameters: &call.parameters, tables: &tables };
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
        let theorem = Theorem::check_classically(call.theorem.name().clone(), &[], statement, derivation, limits)?;
        Ok(Instance { theorem: call.session.within_em1(theorem)?, assumed, tables })
    }
}

/// The values of the parameters, all as terms.
struct Values<'a> {
    session: &'a Session<'a>,
    parameters: &'a ParameterValues,
    tables: &'a Tables,
}

impl Values<'_> {
    fn put(&self, expression: &Expression) -> Result<Expression, Failure> {
        Ok(self.tables.substitute(&self.parameters.substitute(expression, &mut self.session.budget())?)?)
    }

    fn cite(&self, theorem: &Theorem) -> Result<Derivation, Failure> {
        let values = theorem.parameters().iter().map(|parameter| self.put(&parameter.as_value()));
        Ok(Rule::Theorem(theorem.clone(), values.collect::<Result<_, _>>()?).into())
    }

    fn evaluate(&self, expression: &Expression) -> Result<Expression, Failure> {
        let defined = self.tables.domain().map_or(Ok(()), |domain| domain.0(expression));
        defined.map_err(|error| self.session.reduction_failure(error))?;
        Ok(evaluate(expression, &mut self.session.budget())?)
    }
}
