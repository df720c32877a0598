//! Decides how each leading hypothesis is to be met.

use hae_extract::driver::{Demand, Lead};
use hae_kernel::{Budget, Delayed, Error, Expression, Formula, Head, Parameter, Theorem, convertible};
use hae_notation::Printer;
use hae_package::StandIns;
use hae_sequent::parameters_of;
use hae_tactics::{Failure as Refusal, Problem};

use super::Call;
use crate::Failure;

pub(crate) struct Hypothesis {
    /// It may mention the arguments, as variables.
    pub formula: Formula,
    pub support: Support,
}

pub(crate) enum Support {
    Evaluated,
    Assumed,
    /// The theorem, at these of the arguments.
    Given(Theorem, Vec<Expression>),
    Searched(u64),
}

impl Call<'_> {
    /// Each hypothesis that the answer rests on, after what is done with it: `assumed` or `searched`.
    pub fn unproved(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.unproved_formulas().map(|(how, formula)| (how, self.show(formula)))
    }

    pub(crate) fn unproved_formulas(&self) -> impl Iterator<Item = (&'static str, &Formula)> {
        self.hypotheses.iter().filter_map(|hypothesis| match hypothesis.support {
            Support::Assumed => Some(("assumed", &hypothesis.formula)),
            Support::Searched(_) => Some(("searched", &hypothesis.formula)),
            Support::Evaluated | Support::Given(..) => None,
        })
    }

    pub(super) fn support_hypotheses(
        &self,
        given: &[Theorem],
        search: Option<u64>,
    ) -> Result<Vec<Hypothesis>, Failure> {
        let budget = &mut self.session.budget();
        let (mut hypotheses, mut earlier, mut unused) = (Vec::new(), Vec::new(), given.to_vec());
        for lead in &self.signature.leads {
            let formula = match lead {
                Lead::Hypothesis(formula) => formula,
                Lead::Argument(binder) => {
                    earlier.push(Expression::variable(earlier.len(), binder.sort.clone()));
                    continue;
                }
            };
            let mut proof = None;
            for theorem in given.iter().rev() {
                let terms = self.instance_proving(theorem, formula, &earlier, budget)?;
                proof = terms.map(|terms| (theorem, terms)).or(proof);
            }
            unused.retain(|theorem| proof.as_ref().is_none_or(|(used, _)| *used != theorem));
            let support = match (Demand::of(formula, budget)?, proof, search) {
                (Demand::Evaluation, ..) => Support::Evaluated,
                (_, Some((theorem, terms)), _) => Support::Given(theorem.clone(), terms),
                (Demand::Assumption, ..) => Support::Assumed,
                (Demand::Witnesses, _, Some(bound)) if StandIns::default().mentions_relation(formula) => {
                    Support::Given(self.derived(formula, bound, budget)?, Vec::new())
                }
                (Demand::Witnesses, _, Some(bound)) => Support::Searched(bound),
                (Demand::Witnesses, ..) => {
                    let message = format!(
                        "`{}` has a hypothesis that needs witnesses: {}",
                        self.theorem.name(),
                        self.show(formula)
                    );
                    let failure = unused
                        .iter()
                        .fold(Failure::call("missing-given", message), |failure, it| failure.note(self.stating(it)));
                    return Err(
                        failure.help("name a theorem that proves it with `--given THEOREM`, or try `--search N`")
                    );
                }
            };
            hypotheses.push(Hypothesis { formula: formula.clone(), support });
        }
        match unused.first() {
            None => Ok(hypotheses),
            Some(theorem) => {
                let message =
                    format!("`{}` is given, but no hypothesis of `{}` needs it", theorem.name(), self.theorem.name());
                Err(Failure::call("missing-given", message).note(self.stating(theorem)))
            }
        }
    }

    /// An inductive hypothesis at the arguments, by a search through its rules. Other numbers are tried below `bound`.
    fn derived(&self, hypothesis: &Formula, bound: u64, budget: &mut Budget) -> Result<Theorem, Failure> {
        let (goal, limits) =
            (&self.parameters.substitute(&self.at_arguments(hypothesis), budget)?, self.session.limits);
        let (printer, mut parameters) = (&Printer::default(), parameters_of(goal));
        let problem = Problem {
            variables: &[],
            hypotheses: &[],
            listed: 0,
            goal,
            printer,
            limits: limits.kernel,
            budget: limits.tactic_budget,
            classical: false,
        };
        let reason = match (goal.variable_range() == 0).then(|| hae_tactics::by_rules_alone(&problem, bound)) {
            Some(Ok(derivation)) => {
                parameters.sort_by_key(Parameter::identity);
                parameters.dedup();
                return Ok(Theorem::check("hypothesis", &parameters, goal.clone(), derivation, limits.kernel)?);
            }
            None => "it needs the arguments of a run".to_owned(),
            Some(Err(Refusal::Limit(limit))) => return Err(Error::Limit(limit).into()),
            Some(Err(Refusal::Budget)) => "it ran out of steps, which `--tactic-budget` raises".to_owned(),
            Some(Err(_)) if !parameters.is_empty() => "it cannot look into a table, or an arbitrary formula".to_owned(),
            Some(Err(_)) => format!("it applied the rules, with numbers below {bound} where they left one open"),
        };
        let message = format!("`--search` found no derivation of {}", self.show(hypothesis));
        Err(Failure::limit("search-limit", message)
            .note(reason)
            .help("if it is true, name a theorem that proves it with `--given THEOREM`"))
    }

    fn stating(&self, theorem: &Theorem) -> String {
        format!("the given `{}` proves: {}", theorem.name(), self.show(theorem.statement()))
    }

    /// The arguments at which `theorem` is `hypothesis`: none, those that the hypothesis mentions, or the first or last few.
    fn instance_proving(
        &self,
        theorem: &Theorem,
        hypothesis: &Formula,
        earlier: &[Expression],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Expression>>, Error> {
        let mut levels = std::collections::BTreeSet::new();
        hae_sequent::replace_variables(hypothesis, |level, _| earlier[levels.replace(level).unwrap_or(level)].clone());
        let mentioned: Vec<_> = levels.into_iter().map(|level| earlier[level].clone()).collect();
        let ends = (1..=earlier.len()).flat_map(|count| [&earlier[..count], &earlier[earlier.len() - count..]]);

        let statement = self.parameters.statement_of(theorem, budget)?;
        let wanted = self.parameters.substitute(&self.at_arguments(hypothesis), budget)?;
        'candidates: for terms in [&[], &mentioned[..]].into_iter().chain(ends) {
            let mut instance = Delayed::from(statement.clone());
            for term in terms {
                instance = instance.expose(budget)?;
                match (instance.head(), instance.open(term.clone())) {
                    (Head::Forall(binder), Some(body)) if binder.sort == *term.sort() => instance = body,
                    _ => continue 'candidates,
                }
            }
            if convertible(
                &self.parameters.substitute(&self.at_arguments(&instance.force()), budget)?,
                &wanted,
                budget,
            )? {
                return Ok(Some(terms.to_vec()));
            }
        }
        Ok(None)
    }
}
