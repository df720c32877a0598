//! What a derivation uses, and copies of it for another context.

use std::collections::BTreeSet;
use std::rc::Rc;

use hae_kernel::{Budget, Derivation, Error, Expression, Rule, deep};
use hae_sequent::build::hypothesis;
use hae_sequent::{children, children_mut};
use hashbrown::HashMap;

/// The levels of the hypotheses that a derivation uses, or `None` if it has a rule that may not be copied.
type Uses = Option<Rc<BTreeSet<usize>>>;

/// It remembers derivations by their address, so they must outlive it.
pub struct Survey {
    allows_induction: bool,
    known: HashMap<(usize, usize), Uses>,
}

impl Survey {
    /// It never allows `em`.
    pub fn new(allows_induction: bool) -> Self {
        Survey { allows_induction, known: HashMap::new() }
    }

    /// `depth` is the number of hypotheses in the derivation's context.
    pub fn uses(&mut self, derivation: &Derivation, depth: usize, budget: &mut Budget) -> Result<Uses, Error> {
        if let Some(known) = self.known.get(&(derivation.address(), depth)) {
            return Ok(known.clone());
        }
        let uses = deep(|| self.uses_by_rule(derivation.rule(), depth, budget))?;
        budget.spend(16 + uses.as_ref().map_or(0, |levels| levels.len()))?;
        self.known.insert((derivation.address(), depth), uses.clone());
        Ok(uses)
    }

    fn uses_by_rule(&mut self, rule: &Rule, depth: usize, budget: &mut Budget) -> Result<Uses, Error> {
        let mut levels = BTreeSet::new();
        match rule {
            Rule::Hypothesis(level) => _ = levels.insert(*level),
            Rule::ExcludedMiddle(_) => return Ok(None),
            Rule::Induction(_) | Rule::CompleteInduction(..) if !self.allows_induction => return Ok(None),
            Rule::Theorem(theorem, _) if theorem.uses_excluded_middle() => return Ok(None),
            Rule::Theorem(theorem, _) if !self.allows_induction => {
                return self.uses(theorem.derivation().ok_or(Error::NoGoal)?, 0, budget);
            }
            _ => {}
        }
        for premise in children(rule).premises {
            let Some(used) = self.uses(premise.derivation, depth + premise.hypotheses.len(), budget)? else {
                return Ok(None);
            };
            levels.extend(used.range(..depth));
        }
        Ok(Some(Rc::new(levels)))
    }
}

/// Rebuilds derivations with other hypotheses and expressions. It keeps their sharing.
pub struct Copier<'a> {
    /// A derivation that states the hypothesis of a level.
    hypothesis: &'a dyn Fn(usize) -> Derivation,
    expression: &'a dyn Fn(&Expression, &mut Budget) -> Result<Expression, Error>,
    known: HashMap<usize, Derivation>,
}

impl Copier<'_> {
    pub fn copy(
        derivation: &Derivation,
        hypothesis: &dyn Fn(usize) -> Derivation,
        expression: &dyn Fn(&Expression, &mut Budget) -> Result<Expression, Error>,
        budget: &mut Budget,
    ) -> Result<Derivation, Error> {
        Copier { hypothesis, expression, known: HashMap::new() }.visit(derivation, budget)
    }

    fn visit(&mut self, derivation: &Derivation, budget: &mut Budget) -> Result<Derivation, Error> {
        if let Rule::Hypothesis(level) = derivation.rule() {
            return Ok((self.hypothesis)(*level));
        }
        if let Some(known) = self.known.get(&derivation.address()) {
            return Ok(known.clone());
        }
        budget.spend(32)?;
        let mut rule = derivation.rule().clone();
        for expression in children_mut(&mut rule).expressions {
            *expression = (self.expression)(expression, budget)?;
        }
        for premise in children_mut(&mut rule).premises {
            *premise.derivation = deep(|| self.visit(premise.derivation, budget))?;
        }
        Ok(self.known.entry(derivation.address()).or_insert(rule.into()).clone())
    }
}

/// The same derivation, with a new level for each of the hypotheses of its context, in a context that has `depth`.
pub fn relevelled(
    derivation: &Derivation,
    levels: &[usize],
    depth: usize,
    budget: &mut Budget,
) -> Result<Derivation, Error> {
    let moved = |level: usize| hypothesis(levels.get(level).copied().unwrap_or_else(|| level - levels.len() + depth));
    Copier::copy(derivation, &moved, &|expression, _| Ok(expression.clone()), budget)
}
