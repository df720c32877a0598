//! Learning from a conflict: which clause follows, and from which premises.
//!
//! Levels 0 and 1, the facts and the first assumption, are the *ground*. It is large and seldom changes, so a ground
//! literal gets a lemma of its own, a *shortcut*, and no learned clause or list of premises repeats its history.

use super::{LASTING_SPAN, Solver};
use crate::budget::Exhausted;
use crate::tauto::clause::{Clause, Literal};
use crate::tauto::formula::Node;

const GROUND: usize = 1;
/// How far minimisation follows reasons.
const MINIMISATION_DEPTH: usize = 64;
/// What it costs to keep a literal or a premise in the log. This bounds the memory by the steps.
const STEPS_FOR_AN_ENTRY: usize = 8;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mark {
    #[default]
    Unseen,
    /// The variable is in the clause being learned, or its value follows from denying that clause.
    Covered,
    Uncovered,
}

/// A lemma that gives a ground literal outright, or from the first assumption alone.
#[derive(Clone, Copy)]
pub struct Shortcut {
    literal: Literal,
    assumption: Option<Literal>,
    lemma: Clause,
}

impl Solver {
    /// Learns the clause of the first unique implication point, and backtracks to where it is a unit.
    pub(super) fn learn(&mut self, conflict: Clause) -> Result<(), Exhausted> {
        let mut seen = Vec::new();
        let mut literals = Vec::new();
        let mut pending = 0;
        let mut clause = conflict;
        let mut position = self.trail.len();
        let implication_point = loop {
            for &literal in self.log.literals(clause) {
                let variable = &mut self.variables[literal.node().index()];
                if variable.mark == Mark::Unseen && variable.level > GROUND {
                    variable.mark = Mark::Covered;
                    seen.push(literal.node());
                    if variable.level == self.levels.len() { pending += 1 } else { literals.push(literal) }
                }
            }
            position -= 1;
            while self.variables[self.trail[position].node().index()].mark == Mark::Unseen {
                position -= 1;
            }
            pending -= 1;
            match self.variables[self.trail[position].node().index()].reason {
                Some(reason) if pending > 0 => clause = reason,
                _ => break self.trail[position],
            }
        };
        self.order.promote(&mut seen);
        literals.retain(|literal| !self.follows_from_covered(literal.node(), MINIMISATION_DEPTH, &mut seen));
        literals.push(!implication_point);
        self.unmark(&seen);

        let mut levels: Vec<usize> = literals.iter().map(|&literal| self.level(literal)).collect();
        levels.sort_unstable();
        levels.dedup();
        let learned = self.conclude(conflict, literals)?;
        if levels.len() > LASTING_SPAN {
            self.learned.push((levels.len(), learned));
        }
        Ok(())
    }

    /// Derives from `conflict` a clause of `literals` and negated decisions, and attaches it.
    pub(super) fn conclude(&mut self, conflict: Clause, literals: Vec<Literal>) -> Result<Clause, Exhausted> {
        let (literals, premises) = self.justify(conflict, literals);
        if literals.len() == self.log.literals(conflict).len() && premises == [conflict] {
            return Ok(conflict);
        }
        self.steps.spend(STEPS_FOR_AN_ENTRY * (literals.len() + premises.len()))?;
        let clause = self.log.resolve(&literals, &premises);
        self.attach(clause);
        Ok(clause)
    }

    /// Follows reasons back from `conflict` as far as `literals`. Returns them with the negation of every other
    /// decision that was reached, and the reasons that were passed, each after those that make it a unit.
    pub(super) fn justify(&mut self, conflict: Clause, mut literals: Vec<Literal>) -> (Vec<Literal>, Vec<Clause>) {
        let mut seen: Vec<Node> = literals.iter().map(|literal| literal.node()).collect();
        seen.iter().for_each(|&node| self.variable_mut(node).mark = Mark::Covered);
        let mut premises = Vec::new();
        let mut path = vec![(conflict, 0)];
        while let Some((clause, next)) = path.last_mut() {
            let Some(&literal) = self.log.literals(*clause).get(*next) else {
                premises.push(*clause);
                path.pop();
                continue;
            };
            *next += 1;
            let variable = self.variable_mut(literal.node());
            if std::mem::replace(&mut variable.mark, Mark::Covered) == Mark::Unseen {
                seen.push(literal.node());
                match variable.reason {
                    None => literals.push(literal),
                    Some(_) if variable.level <= GROUND => path.push((self.shortcut(!literal), 0)),
                    Some(reason) => path.push((reason, 0)),
                }
            }
        }
        self.unmark(&seen);
        (literals, premises)
    }

    fn follows_from_covered(&mut self, node: Node, depth: usize, seen: &mut Vec<Node>) -> bool {
        let Some(reason) = self.variables[node.index()].reason.filter(|_| depth > 0) else { return false };
        (0..self.log.literals(reason).len()).all(|at| {
            let cause = self.log.literals(reason)[at].node();
            if cause == node || self.variables[cause.index()].level <= GROUND {
                return true;
            }
            if self.variables[cause.index()].mark == Mark::Unseen {
                let covered = self.follows_from_covered(cause, depth - 1, seen);
                self.variable_mut(cause).mark = if covered { Mark::Covered } else { Mark::Uncovered };
                seen.push(cause);
            }
            self.variables[cause.index()].mark == Mark::Covered
        })
    }

    fn unmark(&mut self, nodes: &[Node]) {
        nodes.iter().for_each(|&node| self.variable_mut(node).mark = Mark::Unseen);
    }

    /// The shortcut to a true ground literal that is no decision, made after those of its causes.
    fn shortcut(&mut self, wanted: Literal) -> Clause {
        let mut pending = Vec::new();
        loop {
            if let Some(lemma) = self.known_shortcut(wanted) {
                return lemma;
            }
            let literal = pending.pop().unwrap_or(wanted);
            let assumption = self.assumption_behind(literal);
            let (None, Some(reason)) = (self.known_shortcut(literal), self.variables[literal.node().index()].reason)
            else {
                continue;
            };
            let causes = self.log.literals(reason).iter().map(|&other| !other);
            let causes = causes.filter(|&cause| cause != !literal && Some(cause) != assumption);
            let Some(mut premises) = causes.clone().map(|cause| self.known_shortcut(cause)).collect::<Option<Vec<_>>>()
            else {
                pending.push(literal);
                pending.extend(causes);
                continue;
            };
            premises.push(reason);
            let literals: Vec<Literal> = std::iter::once(literal).chain(assumption.map(|first| !first)).collect();
            let lemma = if premises.len() == 1 { reason } else { self.log.resolve(&literals, &premises) };
            self.variable_mut(literal.node()).shortcut = Some(Shortcut { literal, assumption, lemma });
        }
    }

    fn known_shortcut(&self, literal: Literal) -> Option<Clause> {
        let shortcut = self.variables[literal.node().index()].shortcut?;
        (shortcut.literal == literal && shortcut.assumption == self.assumption_behind(literal))
            .then_some(shortcut.lemma)
    }

    fn assumption_behind(&self, ground: Literal) -> Option<Literal> {
        (self.level(ground) == GROUND).then(|| self.levels[0].0)
    }
}
