//! Finds the parts of a derivation that need no translation. A *pure* one has no `em`, and uses only *plain*
//! hypotheses, whose images have no `T`.

use hae_kernel::{Budget, Derivation, Error, Rule, deep};
use hae_sequent::children;
use hashbrown::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Purity {
    /// For each hypothesis in scope.
    is_plain: Vec<bool>,
    /// Why steps were found impure, by address. So the steps on the way to one culprit are searched once.
    culprits: HashMap<usize, Culprit>,
}

#[derive(Clone, Copy)]
enum Culprit {
    ExcludedMiddle,
    Hypothesis(usize),
}

impl Purity {
    /// `level` is that of a hypothesis in scope, or the next.
    pub fn set(&mut self, level: usize, is_plain: bool) {
        self.is_plain.resize(self.is_plain.len().max(level + 1), true);
        self.is_plain[level] = is_plain;
    }

    pub fn truncate(&mut self, hypotheses: usize) {
        self.is_plain.truncate(hypotheses);
    }

    /// Whether a step is known to be impure without a search.
    pub fn rules_out(&self, step: &Derivation) -> bool {
        self.known_culprit(step).is_some()
    }

    pub fn holds_of(&mut self, step: &Derivation, budget: &mut Budget) -> Result<bool, Error> {
        Ok(self.culprit(step, &mut HashSet::new(), budget)?.is_none())
    }

    fn known_culprit(&self, step: &Derivation) -> Option<Culprit> {
        let suspect = match step.rule() {
            Rule::Hypothesis(level) => Culprit::Hypothesis(*level),
            Rule::ExcludedMiddle(_) => Culprit::ExcludedMiddle,
            Rule::Theorem(theorem, _) if theorem.uses_excluded_middle() => Culprit::ExcludedMiddle,
            _ => *self.culprits.get(&step.address())?,
        };
        match suspect {
            // A hypothesis that is not yet in scope is the step's own.
            Culprit::Hypothesis(level) if self.is_plain.get(level) != Some(&false) => None,
            culprit => Some(culprit),
        }
    }

    fn culprit(
        &mut self,
        step: &Derivation,
        seen: &mut HashSet<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Culprit>, Error> {
        budget.spend(2)?;
        let known = self.known_culprit(step);
        if known.is_some() || !seen.insert(step.address()) {
            return Ok(known);
        }
        for premise in children(step.rule()).premises {
            if let Some(culprit) = deep(|| self.culprit(premise.derivation, seen, budget))? {
                self.culprits.insert(step.address(), culprit);
                return Ok(Some(culprit));
            }
        }
        Ok(None)
    }
}
