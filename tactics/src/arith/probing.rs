//! Inequalities that hold on every side of a disjunction.
//!
//! Learning can only speak of the comparisons that it has. With no `c <= 1` for `c = 0 \/ c = 1`, bounding a sum of
//! such terms takes a case for every combination. So a search that is going badly proposes such bounds, and settles
//! those that follow quickly.

use hae_kernel::{Expression, Formula, Head, Operator, Sort};

use super::nogoods::Literal;
use super::solver::{Kind, Solver};
use crate::Failure;
use crate::linear::Refutation;

/// Longer disjunctions and conjunctions are left alone.
const MOST_PARTS: usize = 16;

impl Solver<'_> {
    pub fn probe(&mut self) -> Result<(), Failure> {
        self.restart();
        let disjunctions = self.nogoods.trail.iter().filter(|it| it.is_positive()).map(|&it| self.parts(it, &Head::Or));
        let disjunctions: Vec<_> = disjunctions.filter(|sides| (2..=MOST_PARTS).contains(&sides.len())).collect();
        // The law of an inner term was added after that of the term around it, whose bounds may rest on its own.
        for sides in disjunctions.iter().rev() {
            for bound in self.candidates(sides) {
                let bound = self.literal(&bound)?;
                self.try_to_settle(bound, sides)?;
            }
        }
        self.restart();
        Ok(())
    }

    /// Both halves of each equation among the sides, and `t - u <= t`.
    fn candidates(&self, sides: &[Literal]) -> Vec<Formula> {
        let mut candidates = Vec::new();
        for part in sides.iter().flat_map(|&side| self.parts(side, &Head::And)) {
            if part.is_positive() && self.comparison(part.proposition()).is_some_and(|it| it.is_equation) {
                let equation = self.formula(part);
                let (left, right) = (&equation.parts()[0], &equation.parts()[1]);
                let mut pairs = vec![(left, right), (right, left)];
                if *left.head() == Head::Operator(Operator::Subtract) && *left.sort() == Sort::Nat {
                    pairs.push((left, &left.parts()[0]));
                }
                candidates.extend(pairs.into_iter().map(|(t, u)| Expression::less_equal(t.clone(), u.clone())));
            }
        }
        candidates
    }

    /// Denies the bound and tries the sides in turn, over the rationals, for as long as that gives conflicts.
    fn try_to_settle(&mut self, bound: Literal, sides: &[Literal]) -> Result<(), Failure> {
        self.restart();
        while self.contradiction.is_none() {
            if let Some(conflict) = self.nogoods.propagate(self.budget)? {
                self.learn(conflict);
            } else if self.nogoods.value(bound) == Some(true) {
                break;
            } else if self.nogoods.value(bound).is_none() {
                self.nogoods.decide(!bound);
            } else if let Some(combination) = self.check_rationals()? {
                self.refute(Refutation::Farkas(combination));
            } else {
                match sides.iter().find(|&&side| self.nogoods.value(side) != Some(false)) {
                    Some(&side) if self.nogoods.value(side).is_none() => self.nogoods.decide(side),
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// The parts of a disjunction or conjunction that nests to the right, up to one more than `MOST_PARTS`.
    fn parts(&self, mut rest: Literal, connective: &Head) -> Vec<Literal> {
        let mut parts = Vec::new();
        while rest.is_positive() && parts.len() < MOST_PARTS {
            match (&self.propositions[rest.proposition()].kind, connective) {
                (&Kind::Or(left, right), Head::Or) | (&Kind::And(left, right), Head::And) => {
                    parts.push(left);
                    rest = right;
                }
                _ => break,
            }
        }
        parts.push(rest);
        parts
    }
}
