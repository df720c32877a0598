//! The value of a term, or the truth of a decidable formula, at given values of its parameters.

use std::sync::atomic::Ordering::Relaxed;

use hae_elab::Expected;
use hae_eval::{EngineKind, Evaluated, HAS_NATIVE_CODE, evaluate};
use hae_kernel::{Sort, is_decidable};

use crate::call::{Bindings, Reader, parameters_of};
use crate::{Failure, Session};

/// Unlike a run, an evaluation has a limit by default: a slip such as `forall i < 10^18` is quickly typed. Ordinary
/// work reaches it in about ten seconds.
fn default_max_steps(engine: EngineKind) -> u64 {
    match engine {
        EngineKind::Fast | EngineKind::Native if HAS_NATIVE_CODE => 2_500_000_000,
        EngineKind::Reference => 250_000_000,
        _ => 500_000_000,
    }
}

impl Session<'_> {
    pub fn evaluate(&self, text: &str, bindings: &Bindings, engine: EngineKind) -> Result<String, Failure> {
        let expression = self.read("<term>", text.trim_start(), Expected::Anything)?;
        let expression = self.with_given_sorts(&expression, bindings)?;
        let mut parameters = parameters_of(&expression);
        parameters.sort_by(|one, other| one.name().cmp(other.name()));
        parameters.dedup();
        if let Some(name) = parameters.iter().map(|it| it.name()).find(|name| bindings.get(name).is_none()) {
            return Err(Failure::input("not-closed", format!("`{}` depends on a parameter", self.brief(&expression)))
                .help(format!("give it a value with `--param '{name}=…'`, or as in `name[{name} := …](3)`")));
        }
        let signatures = parameters.iter().flat_map(|it| it.domain().iter().chain([it.result()]));
        signatures.chain([expression.sort()]).try_for_each(|sort| self.expect_definite(sort))?;
        let mut reader = Reader::new(self, bindings)?;
        parameters.iter().try_for_each(|parameter| reader.require(parameter))?;
        let values = reader.finish(&self.brief(&expression), &[], &parameters)?;
        let expression = values.substitute(&expression, &mut self.budget())?;
        if *expression.sort() == Sort::Prop && !is_decidable(&expression, &mut self.budget())? {
            return Err(Failure::input("not-decidable", format!("`{}` is not decidable", self.brief(&expression)))
                .help("each quantifier needs a bound, as in `forall x < 100. …`, and nothing evaluates an inductive relation"));
        }
        let mut control = self.control(None);
        control.limits.max_steps.get_or_insert(default_max_steps(engine));
        let progress = || format!("{} steps", control.steps.load(Relaxed));
        let value = self.host.watch(progress, || evaluate(engine, &expression, &values.meanings, &control));
        self.warn_of_failed_guards(&control)?;
        match value.map_err(|stop| self.stop_failure(stop, &control))? {
            Evaluated::Truth(truth) => Ok(truth.to_string()),
            Evaluated::Value(value) => self.show_value(&value, &control),
        }
    }
}
