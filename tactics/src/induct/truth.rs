//! Tells whether a formula holds, where simplification and the facts make that plain.

use hae_kernel::{Derivation, Expression, Formula, Head, Rule, Side, Term, deep, evaluate};
use hae_sequent::build::*;
use hae_sequent::constructors::{Verdict, verdict};

use super::rewriter::{Change, Obstacle, Rewriter, as_constructor, from_premises};
use super::splits::is_finite;
use crate::Failure;

pub(super) enum Truth {
    /// With a derivation to be checked against the formula, or against its denial.
    Known(bool, Derivation),
    Open(Obstacle),
}

impl Rewriter<'_> {
    pub fn truth(&mut self, formula: &Formula) -> Result<Truth, Failure> {
        self.theory.budget.spend(10 + self.facts.len())?;
        match (formula.head(), formula.parts()) {
            (Head::And | Head::Or | Head::Implies, [left, right]) => deep(|| self.connective(formula, left, right)),
            (Head::Forall(_) | Head::Exists(_), _) => self.evident(formula),
            _ => {
                let (atom, changes) = self.parts(formula)?;
                Ok(match self.evident(&atom)? {
                    Truth::Known(holds, proof) => Truth::Known(holds, backwards(changes, holds, proof)),
                    open => open,
                })
            }
        }
    }

    fn connective(&mut self, whole: &Formula, left: &Formula, right: &Formula) -> Result<Truth, Failure> {
        use Truth::{Known, Open};
        let depth = self.depth;
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|offset| hypothesis(depth + offset));
        let derived = |holds: bool, premises: Vec<(Formula, Derivation)>, body: Derivation| {
            Known(holds, from_premises(premises, signed(whole, holds), assuming(body)))
        };
        let denial = |side: &Formula, proof| (signed(side, false), proof);
        let ours = match (whole.head(), self.truth(left)?) {
            (Head::Or, Known(true, proof)) => return Ok(Known(true, inject(Side::Left, proof))),
            (Head::And, Known(false, proof)) => {
                return Ok(derived(false, vec![denial(left, proof)], apply(first, project(Side::Left, second))));
            }
            (Head::Implies, Known(false, proof)) => {
                return Ok(derived(true, vec![denial(left, proof)], clash(first, second)));
            }
            (_, truth) => truth,
        };
        Ok(match (whole.head(), ours, self.truth(right)?) {
            (Head::Or, _, Known(true, proof)) => Known(true, inject(Side::Right, proof)),
            (Head::And, _, Known(false, proof)) => {
                derived(false, vec![denial(right, proof)], apply(first, project(Side::Right, second)))
            }
            (Head::Implies, _, Known(true, proof)) => derived(true, vec![(right.clone(), proof)], first),
            (_, Open(obstacle), _) | (_, _, Open(obstacle)) => Open(obstacle),
            (Head::And, Known(_, ours), Known(_, theirs)) => Known(true, pair(ours, theirs)),
            (Head::Or, Known(_, ours), Known(_, theirs)) => {
                let body = cases(third, apply(first, fourth.clone()), apply(second, fourth));
                derived(false, vec![denial(left, ours), denial(right, theirs)], body)
            }
            (_, Known(_, ours), Known(_, theirs)) => {
                derived(false, vec![(left.clone(), ours), denial(right, theirs)], apply(second, apply(third, first)))
            }
        })
    }

    /// The same for an atom whose terms are simplified, or for a quantified formula.
    pub fn evident(&mut self, atom: &Formula) -> Result<Truth, Failure> {
        let (budget, assumed) = (self.theory.budget, hypothesis(self.depth));
        match (atom.head(), atom.parts()) {
            (Head::True, _) => return Ok(Truth::Known(true, Rule::Truth.into())),
            (Head::False, _) => return Ok(Truth::Known(false, assuming(assumed))),
            (Head::Equal, [left, right]) if left == right => return Ok(Truth::Known(true, reflexivity())),
            (Head::Equal | Head::Less | Head::LessEqual, _) if atom.is_closed() => {
                let holds = *budget.compute(|budget| evaluate(atom, budget))?.head() == Head::True;
                return Ok(Truth::Known(holds, stated(signed(atom, holds), Rule::Compute)));
            }
            (Head::Equal, [left, right]) if begin_differently(left, right) => {
                if let Verdict::Absurd(proof) = budget.compute(|budget| verdict(left, right, &assumed, budget))? {
                    return Ok(Truth::Known(false, assuming(proof)));
                }
            }
            _ => {}
        }
        self.watched.insert(atom.clone());
        for fact in self.facts.iter().filter(|fact| fact.reading.is_some()) {
            match (denied(&fact.formula), equated(atom)) {
                _ if fact.formula == *atom => return Ok(Truth::Known(true, fact.proof.clone())),
                (Some(denied), _) if denied == atom => return Ok(Truth::Known(false, fact.proof.clone())),
                (Some(denied), Some([left, right])) if equated(denied) == Some([right, left]) => {
                    let proof = assuming(apply(fact.proof.clone(), symmetry(left, right, assumed)));
                    return Ok(Truth::Known(false, proof));
                }
                _ => {}
            }
        }
        let is_constant = |term: &Term| matches!(term.head(), Head::Construct(..)) && term.parts().is_empty();
        Ok(Truth::Open(match equated(atom) {
            Some([one, other]) if is_finite(one.sort()) && is_constant(one) => Obstacle::Cases(other.clone()),
            Some([one, other]) if is_finite(one.sort()) && is_constant(other) => Obstacle::Cases(one.clone()),
            _ => Obstacle::Condition(atom.clone()),
        }))
    }
}

/// A proof of the simplified atom, or of its denial, from one of the original.
pub(super) fn forwards(changes: Vec<Change>, holds: bool, proof: Derivation) -> Derivation {
    changes.into_iter().fold(proof, |so_far, it| rewrite(it.from.sort(), signed(&it.motive, holds), it.proof, so_far))
}

pub(super) fn backwards(changes: Vec<Change>, holds: bool, proof: Derivation) -> Derivation {
    changes.into_iter().rfold(proof, |so_far, Change { motive, from, to, proof }| {
        rewrite(from.sort(), signed(&motive, holds), symmetry(&from, &to, proof), so_far)
    })
}

pub(super) fn signed(formula: &Formula, holds: bool) -> Formula {
    if holds { formula.clone() } else { Expression::negation(formula.clone()) }
}

/// The `A` of `~A`.
pub(super) fn denied(formula: &Formula) -> Option<&Formula> {
    let (Head::Implies, [premise, conclusion]) = (formula.head(), formula.parts()) else { return None };
    (*conclusion.head() == Head::False).then_some(premise)
}

/// The sides of an equation.
pub(super) fn equated(formula: &Formula) -> Option<[&Term; 2]> {
    if let (Head::Equal, [left, right]) = (formula.head(), formula.parts()) { Some([left, right]) } else { None }
}

fn begin_differently(left: &Term, right: &Term) -> bool {
    as_constructor(left).zip(as_constructor(right)).is_some_and(|(ours, theirs)| ours.0 != theirs.0)
}
