//! The value of a closed term, or the truth of a closed decidable formula.

use std::sync::atomic::Ordering::Relaxed;

use hae_elab::Expected;
use hae_eval::{Evaluated, Parameters, evaluate};
use hae_kernel::{Sort, is_decidable};

use crate::{Failure, Session};

/// Unlike a run, an evaluation has a limit by default: a slip such as `forall i < 10^18` is quickly typed.
const DEFAULT_MAX_STEPS: u64 = 250_000_000;

impl Session<'_> {
    pub fn evaluate(&self, text: &str) -> Result<String, Failure> {
        let expression = self.read("<term>", text.trim_start(), Expected::Anything)?;
        if !expression.is_closed() {
            return Err(Failure::input("not-closed", format!("`{}` depends on a parameter", self.brief(&expression)))
                .help("give a definition's parameters their values, as in `name[f := fun x => x + 1](3)`"));
        }
        if *expression.sort() == Sort::Prop && !is_decidable(&expression, &mut self.budget())? {
            return Err(Failure::input("not-decidable", format!("`{}` is not decidable", self.brief(&expression)))
                .help("each quantifier needs a bound, as in `forall x < 100. …`"));
        }
        let mut control = self.control(None);
        control.limits.max_steps.get_or_insert(DEFAULT_MAX_STEPS);
        let progress = || format!("{} steps", control.steps.load(Relaxed));
        let value = self.host.watch(progress, || evaluate(&expression, &Parameters::default(), &control));
        self.warn_of_failed_guards(&control)?;
        match value.map_err(|stop| self.stop_failure(stop, &control))? {
            Evaluated::Truth(truth) => Ok(truth.to_string()),
            Evaluated::Value(value) => self.show_value(&value, &control),
        }
    }
}
