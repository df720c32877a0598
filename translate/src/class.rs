//! How much of the translation a formula needs.

use hae_kernel::{Bounded, Budget, Error, Expression, Formula, Head, deep, is_decidable};
use hae_sequent::exposed;
use hashbrown::HashMap;

use crate::Obstacle;

#[derive(Clone, Copy)]
pub(crate) struct Class {
    pub is_decidable: bool,
    /// It is its own image: `exists`, `/\` and `\/` over decidable or arbitrary formulas.
    pub is_stable: bool,
    /// It implies its image, so a constructive proof of it serves as it is. Each of its premises is stable.
    pub is_liftable: bool,
    /// It may be a hypothesis of a concrete statement.
    pub is_concrete_hypothesis: bool,
}

/// Remembers the class of each formula that it has met.
#[derive(Default)]
pub(crate) struct Classes(HashMap<Formula, Class>);

impl Classes {
    pub fn of(&mut self, formula: &Formula, budget: &mut Budget) -> Result<Class, Error> {
        const DECIDABLE: Class =
            Class { is_decidable: true, is_stable: true, is_liftable: true, is_concrete_hypothesis: true };
        if hae_sequent::is_atom(formula) {
            return Ok(DECIDABLE);
        }
        if let Some(&known) = self.0.get(formula) {
            return Ok(known);
        }
        budget.spend(16)?;
        let class = deep(|| match (formula.head(), formula.parts()) {
            (Head::Call(predicate), parts) => self.of(&predicate.unfold(parts, budget)?, budget),
            (Head::And | Head::Or, [a, b]) => {
                let (a, b) = (self.of(a, budget)?, self.of(b, budget)?);
                Ok(Class {
                    is_decidable: a.is_decidable && b.is_decidable,
                    is_stable: a.is_stable && b.is_stable,
                    is_liftable: a.is_liftable && b.is_liftable,
                    is_concrete_hypothesis: a.is_concrete_hypothesis && b.is_concrete_hypothesis,
                })
            }
            (Head::Implies, [a, b]) => {
                let (a, b) = (self.of(a, budget)?, self.of(b, budget)?);
                Ok(Class {
                    is_decidable: a.is_decidable && b.is_decidable,
                    is_stable: a.is_decidable && b.is_decidable,
                    is_liftable: a.is_stable && b.is_liftable,
                    is_concrete_hypothesis: a.is_decidable && b.is_concrete_hypothesis,
                })
            }
            (Head::Forall(_) | Head::Exists(_), [body]) => {
                let body = self.of(body, budget)?;
                let is_decidable = body.is_decidable
                    && if formula.has_predicate() {
                        is_decidable(formula, budget)?
                    } else {
                        Bounded::of(formula).is_some()
                    };
                let is_stable = if let Head::Exists(_) = formula.head() { body.is_stable } else { is_decidable };
                Ok(Class { is_decidable, is_stable, ..body })
            }
            _ => Ok(Class { is_decidable: false, is_concrete_hypothesis: false, ..DECIDABLE }),
        })?;
        self.0.insert(formula.clone(), class);
        Ok(class)
    }
}

/// What keeps a statement from being concrete, if anything does.
///
/// After its leading `forall`s and hypotheses, a concrete statement has an answer that `exists`, `/\` and `\/` build
/// from decidable formulas. Its hypotheses may also have `forall`, and `->` after a decidable formula.
pub fn obstacle(statement: &Formula, budget: &mut Budget) -> Result<Option<Obstacle>, Error> {
    let (mut classes, mut variables, mut rest) = (Classes::default(), Vec::new(), statement.clone());
    loop {
        budget.spend(rest.size().min(65_536))?;
        let opened = exposed(rest.clone(), budget)?;
        rest = match (opened.head(), opened.parts()) {
            (Head::Forall(binder), [body]) => {
                variables.push(binder.clone());
                body.instantiate(&[Expression::variable(variables.len() - 1, binder.sort.clone())])
            }
            (Head::Implies, [hypothesis, _]) if !classes.of(hypothesis, budget)?.is_concrete_hypothesis => {
                return Ok(Some(Obstacle { part: hypothesis.clone(), variables, is_answer: false }));
            }
            (Head::Implies, [_, conclusion]) => conclusion.clone(),
            _ => {
                let Class { is_stable, is_concrete_hypothesis, .. } = classes.of(&rest, budget)?;
                let is_concrete = is_stable && is_concrete_hypothesis;
                return Ok((!is_concrete).then_some(Obstacle { part: rest, variables, is_answer: true }));
            }
        };
    }
}
