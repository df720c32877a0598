//! What a theorem must be given before it answers.

use hae_kernel::{Binder, Budget, Delayed, Error, Expression, Formula, Head, deep, is_decidable, unfold_predicates};

/// A statement, split into its leading quantifiers and hypotheses, and the answer. The arguments are `Variable(0)`,
/// `Variable(1)` and so on.
#[derive(Clone, Debug)]
pub struct Signature {
    pub leads: Vec<Lead>,
    pub answer: Formula,
}

#[derive(Clone, Debug)]
pub enum Lead {
    Argument(Binder),
    Hypothesis(Formula),
}

/// What it takes to realize a hypothesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// It is decidable.
    Evaluation,
    /// It is made of `forall`, `/\` and `D ->` over decidable formulas, so its realizer needs no witness.
    Assumption,
    /// A theorem, or a search.
    Witnesses,
}

impl Signature {
    pub fn of(statement: &Formula, budget: &mut Budget) -> Result<Signature, Error> {
        let (mut leads, mut arguments, mut rest) = (Vec::new(), 0, Delayed::from(statement.clone()));
        loop {
            let exposed = rest.clone().expose(budget)?;
            match (exposed.head(), exposed.sides()) {
                (Head::Forall(binder), _) => {
                    leads.push(Lead::Argument(binder.clone()));
                    rest = exposed.open(Expression::variable(arguments, binder.sort.clone())).ok_or(Error::NoGoal)?;
                    arguments += 1;
                }
                // A negation at the end is what the theorem says: its premise could never be supplied.
                (Head::Implies, Some((premise, conclusion))) if *conclusion.head() != Head::False => {
                    leads.push(Lead::Hypothesis(premise.force()));
                    rest = conclusion;
                }
                _ => return Ok(Signature { leads, answer: rest.force() }),
            }
        }
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Binder> {
        self.leads.iter().filter_map(|lead| if let Lead::Argument(binder) = lead { Some(binder) } else { None })
    }

    pub fn hypotheses(&self) -> impl Iterator<Item = &Formula> {
        self.leads.iter().filter_map(|lead| if let Lead::Hypothesis(formula) = lead { Some(formula) } else { None })
    }
}

impl Demand {
    pub fn of(hypothesis: &Formula, budget: &mut Budget) -> Result<Demand, Error> {
        let unfolded = unfold_predicates(hypothesis, budget)?;
        Ok(if is_decidable(&unfolded, budget)? {
            Demand::Evaluation
        } else if is_assumable(&unfolded, budget)? {
            Demand::Assumption
        } else {
            Demand::Witnesses
        })
    }
}

fn is_assumable(formula: &Formula, budget: &mut Budget) -> Result<bool, Error> {
    budget.spend(8)?;
    deep(|| match (formula.head(), formula.parts()) {
        (Head::Forall(_), [body]) => is_assumable(body, budget),
        (Head::And, [a, b]) => Ok(is_assumable(a, budget)? && is_assumable(b, budget)?),
        (Head::Implies, [a, b]) => Ok(is_decidable(a, budget)? && is_assumable(b, budget)?),
        _ => is_decidable(formula, budget),
    })
}
