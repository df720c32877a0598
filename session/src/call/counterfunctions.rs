//! Challenges that are functions of the witnesses before them.

use std::collections::{HashMap, HashSet};

use hae_elab::Expected;
use hae_eval::Parameters;
use hae_extract::driver::Ask;
use hae_kernel::{Budget, Error, Expression, Formula, Head, Name, Parameter, Sort, deep};

use super::parameters::sort_checked;
use super::request::Closure;
use crate::{Failure, Problem, Session};

/// The name and the sort of each of the latest witnesses.
type Passed = Vec<(Name, Sort)>;

/// Finds where an answer can meet a function of `arity` witnesses, as the walk will.
struct Survey {
    arity: usize,
    /// Each `forall` that has so many before it: those, and its own sort.
    places: Vec<(Passed, Sort)>,
    witnesses: HashSet<Name>,
    /// For a part and what is passed before it, what is passed after it.
    known: HashMap<(usize, Passed), Passed>,
    budget: Budget,
}

impl Survey {
    fn visit(&mut self, formula: &Formula, passed: Passed) -> Result<Passed, Error> {
        self.budget.spend(32 * (self.arity + 1))?;
        let key = (formula.address(), passed.clone());
        if let Some(after) = self.known.get(&key) {
            return Ok(after.clone());
        }
        let after = deep(|| match (formula.head(), formula.parts()) {
            (Head::And, [left, right]) => self.visit(left, passed).and_then(|passed| self.visit(right, passed)),
            (Head::Exists(binder), [body]) => {
                self.witnesses.insert(binder.name.clone());
                let all = [&passed[..], &[(binder.name.clone(), binder.sort.clone())]].concat();
                self.visit(body, all[all.len().saturating_sub(self.arity)..].to_vec())
            }
            (Head::Forall(binder), [body]) => {
                self.places.extend((passed.len() == self.arity).then(|| (passed.clone(), binder.sort.clone())));
                self.visit(body, passed.clone()).map(|_| passed)
            }
            (Head::Or, entered) | (Head::Implies, [_, entered @ ..]) => {
                entered.iter().try_for_each(|part| self.visit(part, passed.clone()).map(drop)).map(|()| passed)
            }
            _ => Ok(passed),
        })?;
        self.known.insert(key, after.clone());
        Ok(after)
    }

    /// A parameter for each signature that the function may need.
    fn signatures(&self) -> Result<Vec<Parameter>, Error> {
        let (mut met, sorts) = (HashSet::new(), |passed: &Passed| Vec::from_iter(passed.iter().map(|it| it.1.clone())));
        let signatures = self.places.iter().map(|(passed, sort)| (sorts(passed), sort.clone()));
        signatures
            .filter(|it| met.insert(it.clone()))
            .map(|(domain, sort)| Parameter::new("ask", domain, sort))
            .collect()
    }

    /// Binders go by position, so one that is named like a witness may stand for another.
    fn misnamed(&self, function: &Expression) -> Option<Problem> {
        Ask::binders(function).enumerate().find_map(|(position, binder)| {
            let (name, mut taken) = (&binder.name, self.places.iter().map(|(passed, _)| &passed[position].0));
            let other = taken.clone().next().filter(|_| self.witnesses.contains(name) && taken.all(|it| it != name))?;
            let message =
                format!("`{name}` in this `--ask` stands for the witness `{other}`, not for the witness `{name}`");
            let help = "a function takes the latest witnesses, one for each binder; pass over one with `_`";
            Some(Problem { help: Some(help.to_owned()), ..Problem::new("misnamed-witness", message) })
        })
    }
}

impl Session<'_> {
    /// The readings of a function of `arity` witnesses: one for each signature that fits both it and a `forall`.
    pub(super) fn read_counterfunction(
        &self,
        text: &str,
        arity: usize,
        answer: &Formula,
    ) -> Result<Vec<Expression>, Failure> {
        let survey = self.survey(&format!("`{text}`"), arity, answer)?;
        let signatures = survey.signatures()?;
        let fits = |signature: &&Parameter| self.module.value("<ask>", text, signature).is_ok();
        // This one reading tells of the warnings, or of why none fits.
        let first =
            self.read("<ask>", text, Expected::Value(signatures.iter().find(fits).unwrap_or(&signatures[0])))?;
        let is_written_out = self.module.find(text.trim()).is_none();
        self.host.warn(survey.misnamed(&first).filter(|_| is_written_out).into_iter().collect())?;
        Ok(signatures.iter().filter_map(|signature| self.module.value("<ask>", text, signature).ok()).collect())
    }

    /// An ask whose one value is a function of the host program. `meanings` learns how to call it.
    pub(super) fn closure_as_ask(
        &self,
        (arity, closure): &(usize, Closure),
        answer: &Formula,
        meanings: &mut Parameters,
    ) -> Result<Ask, Failure> {
        let signatures = self.survey("a closure", *arity, answer)?.signatures()?;
        for parameter in &signatures {
            meanings.insert(parameter.clone(), sort_checked(closure, parameter, self.show_sort(parameter.result())));
        }
        Ok(Ask(vec![signatures.iter().map(Parameter::as_value).collect()]))
    }

    /// It has at least one place.
    fn survey(&self, function: &str, arity: usize, answer: &Formula) -> Result<Survey, Failure> {
        let (places, witnesses, known) = Default::default();
        let mut survey = Survey { arity, places, witnesses, known, budget: self.budget() };
        let unfolded = hae_package::unfolded_as_written(answer, &mut survey.budget)?;
        survey.visit(&unfolded, Vec::new())?;
        if survey.places.is_empty() {
            let count = if arity == 1 { "a witness".to_owned() } else { format!("{arity} witnesses") };
            let message = format!("no `forall` of the answer comes after {count}, so none can meet {function}");
            return Err(Failure::input("unfit-ask", message));
        }
        Ok(survey)
    }
}
