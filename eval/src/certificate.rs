//! The certificate of one result: a theorem that states the instance computed, and proves it from its witnesses alone.

use std::sync::{Arc, Mutex, PoisonError};

use hae_kernel::{Budget, Delayed, Derivation, Error, Formula, Head, Limits, Parameter};
use hae_kernel::{Rule, Side, Theorem, deep, is_decidable, unfold_predicates};
use hashbrown::HashMap;

use crate::tabulation::{define, tabulated};
use crate::{Answer, Control, Evaluator, HostFunction, Meaning, Parameters, Stop, Value, Witness};

#[derive(Debug)]
pub enum CertificateError {
    /// This part of the answer cannot be evaluated.
    Undecidable(Formula),
    /// This part of a provisional answer is false.
    False(Formula),
    Kernel(Error),
    Stopped(Stop),
}

impl From<Error> for CertificateError {
    fn from(error: Error) -> Self {
        CertificateError::Kernel(error)
    }
}

/// A part of `answer` that stands in the way of a certificate, whichever disjuncts a run takes.
pub fn obstacle(answer: &Formula, budget: &mut Budget) -> Result<Option<Formula>, Error> {
    fn within(formula: Delayed, budget: &mut Budget) -> Result<Option<Formula>, Error> {
        budget.spend(8)?;
        let exposed = formula.clone().expose(budget)?;
        deep(|| match (exposed.head(), exposed.sides()) {
            (Head::Exists(binder), _) => {
                within(exposed.open(binder.sort.default_value()).ok_or(Error::NoGoal)?, budget)
            }
            (Head::And, Some((a, b))) => Ok(within(a, budget)?.or(within(b, budget)?)),
            (Head::Or, Some((a, b))) => Ok(within(a, budget)?.and(within(b, budget)?)),
            _ => Ok((!is_decidable(&formula.force(), budget)?).then(|| formula.force())),
        })
    }
    within(answer.clone().into(), budget)
}

/// Has the kernel check `statement`, which has no variable, from the witnesses and choices of `answer`.
///
/// Each parameter becomes a definition. A table or host function is defined where the evaluation asks for it.
pub fn certify(
    name: &str,
    statement: &Formula,
    answer: &Answer,
    parameters: &Parameters,
    control: &Control,
    limits: Limits,
) -> Result<Theorem, CertificateError> {
    let (recording, records) = record(parameters);
    let mut prover = Prover {
        witnesses: answer.witnesses.iter(),
        derivations: answer.derivations.iter(),
        choices: answer.choices.iter(),
        parameters: &recording,
        control,
        budget: Budget::new(limits),
    };
    let derivation = prover.prove(statement.clone().into())?;

    let (mut defined, mut values) = (Vec::new(), Vec::new());
    for (parameter, rows) in records {
        let rows = std::mem::take(&mut *rows.lock().unwrap_or_else(PoisonError::into_inner));
        values.push(tabulated(&parameter, rows.into_iter().collect(), None, limits)?);
        defined.push(parameter);
    }
    let mut terms: Vec<_> = parameters.iter().collect();
    terms.sort_by_key(|(parameter, _)| parameter.identity());
    for (parameter, meaning) in terms {
        let Meaning::Term(term) = meaning else { continue };
        let term = term.instantiate_parameters(&defined, &values, &mut prover.budget)?;
        let lambdas = std::iter::successors(Some(&term), |it| it.parts().last()).take(parameter.domain().len());
        let binders = lambdas.filter_map(|lambda| lambda.head().binder().cloned()).collect();
        values.push(define(parameter, binders, term.under_lambdas().clone(), limits)?);
        defined.push(parameter.clone());
    }
    let statement = statement.instantiate_parameters(&defined, &values, &mut prover.budget)?;
    Ok(Theorem::check(name, &[], statement, derivation, limits)?)
}

struct Prover<'a> {
    witnesses: std::slice::Iter<'a, Witness>,
    derivations: std::slice::Iter<'a, Witness>,
    choices: std::slice::Iter<'a, Side>,
    parameters: &'a Parameters,
    control: &'a Control,
    budget: Budget,
}

impl Prover<'_> {
    fn prove(&mut self, formula: Delayed) -> Result<Derivation, CertificateError> {
        let exposed = formula.clone().expose(&mut self.budget)?;
        let rule = match (exposed.head(), exposed.sides()) {
            (Head::Exists(binder), _) => {
                let found =
                    if hae_package::is_derivation(&binder.sort) { &mut self.derivations } else { &mut self.witnesses };
                let witness = found.next().ok_or(Error::NoGoal)?.value.to_expression(&binder.sort);
                let instance = exposed.open(witness.clone()).ok_or(Error::NoGoal)?;
                Rule::ExistsIntroduction(witness, deep(|| self.prove(instance))?)
            }
            (Head::And, Some((a, b))) => Rule::AndIntroduction(deep(|| self.prove(a))?, deep(|| self.prove(b))?),
            (Head::Or, Some(disjuncts)) => {
                let side = *self.choices.next().ok_or(Error::NoGoal)?;
                Rule::OrIntroduction(side, deep(|| self.prove(side.choose(disjuncts)))?)
            }
            _ => {
                let unfolded = unfold_predicates(&exposed.force(), &mut self.budget)?;
                if !is_decidable(&unfolded, &mut self.budget)? {
                    return Err(CertificateError::Undecidable(formula.force()));
                }
                if !Evaluator::new(self.parameters, self.control)
                    .holds(&unfolded, &|_| None)
                    .map_err(CertificateError::Stopped)?
                {
                    return Err(CertificateError::False(formula.force()));
                }
                Rule::Compute
            }
        };
        Ok(rule.into())
    }
}

type Rows = Arc<Mutex<HashMap<Vec<Value>, Value>>>;

/// The same parameters, but with each host function noting what it is asked.
fn record(parameters: &Parameters) -> (Parameters, Vec<(Parameter, Rows)>) {
    let (mut recording, mut records) = (parameters.clone(), Vec::new());
    for (parameter, meaning) in parameters.iter() {
        let Meaning::Function(function) = meaning.clone() else { continue };
        let rows = Rows::default();
        records.push((parameter.clone(), rows.clone()));
        let noting: HostFunction = Arc::new(move |arguments| {
            let value = function(arguments)?;
            rows.lock().unwrap_or_else(PoisonError::into_inner).insert(arguments.to_vec(), value.clone());
            Ok(value)
        });
        recording.insert(parameter.clone(), Meaning::Function(noting));
    }
    records.sort_by_key(|(parameter, _)| parameter.identity());
    (recording, records)
}
