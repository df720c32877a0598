//! An incremental, conflict-driven SAT solver that logs the premises of every clause that it learns.
//!
//! The SAT crates log either nothing or a stream for an outside checker. The derivation needs, for each of many
//! queries under assumptions, the refuting clause with its premises in order.

mod analysis;
mod order;

use super::clause::{Clause, Literal, Log, Origin};
use super::formula::Node;
use crate::budget::{Exhausted, Steps};
use order::Order;

const CONFLICTS_BETWEEN_RESTARTS: u64 = 100;
const FIRST_LEARNED_LIMIT: usize = 2000;
const LEARNED_LIMIT_GROWTH: usize = 300;
/// A learned clause that spans at most this many decision levels is never forgotten.
const LASTING_SPAN: usize = 2;

pub enum Answer {
    /// The solver's assignment satisfies the clauses and the assumptions.
    Satisfied,
    /// This clause, made of negated assumptions, follows from the clauses.
    Refuted(Clause),
    /// The allowed number of conflicts has passed.
    Undecided,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: Clause,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Literal,
}

#[derive(Clone, Default)]
struct Variable {
    level: usize,
    /// The clause that forced the value. A decision has none.
    reason: Option<Clause>,
    /// A decision repeats the last value. The first is `true`: a world that forces more owes fewer later ones.
    was_false: bool,
    mark: analysis::Mark,
    shortcut: Option<analysis::Shortcut>,
}

pub struct Solver {
    pub log: Log,
    pub steps: Steps,
    /// By literal.
    values: Vec<Option<bool>>,
    /// By literal: the clauses to look at when it becomes false.
    watches: Vec<Vec<Watch>>,
    variables: Vec<Variable>,
    order: Order,
    trail: Vec<Literal>,
    propagated: usize,
    /// For each level above zero: the literal that opened it, and where it starts on the trail.
    levels: Vec<(Literal, usize)>,
    /// The learned clauses that may be forgotten, each after the number of levels that it spans.
    learned: Vec<(usize, Clause)>,
    learned_limit: usize,
    contradiction: Option<Clause>,
}

impl Solver {
    pub fn new(steps: Steps) -> Self {
        Self {
            log: Log::default(),
            steps,
            values: Vec::new(),
            watches: Vec::new(),
            variables: Vec::new(),
            order: Order::default(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            learned: Vec::new(),
            learned_limit: FIRST_LEARNED_LIMIT,
            contradiction: None,
        }
    }

    pub fn grow(&mut self, variables: usize) {
        (self.variables.len()..variables).for_each(|_| self.order.add_variable());
        self.variables.resize(variables, Variable::default());
        self.values.resize(2 * variables, None);
        self.watches.resize(2 * variables, Vec::new());
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.index()]
    }

    pub fn add(&mut self, literals: &[Literal], origin: Origin) {
        let mut literals = literals.to_vec();
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).all(|pair| pair[0] != !pair[1]) {
            let clause = self.log.record(&literals, origin);
            self.attach(clause);
        }
    }

    /// Looks for an assignment that makes the assumptions true. The first should be the one with most consequences.
    pub fn solve(&mut self, assumptions: &[Literal], conflict_limit: u64) -> Result<Answer, Exhausted> {
        let mut conflicts = 0;
        let mut restarts = 0;
        while conflicts < conflict_limit {
            if let Some(refutation) = self.assume(assumptions)? {
                return Ok(Answer::Refuted(refutation));
            }
            restarts += 1;
            let next_restart = conflicts + CONFLICTS_BETWEEN_RESTARTS * luby(restarts);
            while conflicts < next_restart && self.levels.len() >= assumptions.len() {
                match self.propagate()? {
                    Some(_) if self.levels.len() == assumptions.len() => break,
                    Some(conflict) => {
                        conflicts += 1;
                        self.learn(conflict)?;
                    }
                    None => match self.order.next(|node| self.values[Literal::positive(node).index()].is_some()) {
                        Some(node) if self.variables[node.index()].was_false => self.decide(Literal::negative(node)),
                        Some(node) => self.decide(Literal::positive(node)),
                        None => return Ok(Answer::Satisfied),
                    },
                }
            }
            if conflicts < next_restart {
                restarts -= 1;
            }
            self.forget()?;
        }
        Ok(Answer::Undecided)
    }

    /// Makes the assumptions true, each at its own level, and propagates them. If that meets a conflict, learns and
    /// returns a clause of negated assumptions. Work on a prefix shared with the last assumptions is kept.
    pub fn assume(&mut self, assumptions: &[Literal]) -> Result<Option<Clause>, Exhausted> {
        if self.log.is_full() {
            return Err(Exhausted);
        }
        self.steps.spend(assumptions.len())?;
        let shared = self.levels.iter().zip(assumptions).take_while(|((old, _), new)| old == *new).count();
        self.backtrack(shared);
        while self.contradiction.is_none() {
            if let Some(conflict) = self.propagate()? {
                return self.conclude(conflict, Vec::new()).map(Some);
            }
            let Some(&next) = assumptions.get(self.levels.len()) else { break };
            match (self.value(next), self.variables[next.node().index()].reason) {
                (Some(false), Some(reason)) => return self.conclude(reason, vec![!next]).map(Some),
                (Some(false), None) => unreachable!("no query assumes a literal and its negation"),
                (Some(true), _) => self.levels.push((next, self.trail.len())),
                (None, _) => self.decide(next),
            }
        }
        Ok(self.contradiction)
    }

    fn level(&self, literal: Literal) -> usize {
        self.variables[literal.node().index()].level
    }

    fn decide(&mut self, literal: Literal) {
        self.levels.push((literal, self.trail.len()));
        self.assign(literal, None);
    }

    fn assign(&mut self, literal: Literal, reason: Option<Clause>) {
        self.values[literal.index()] = Some(true);
        self.values[(!literal).index()] = Some(false);
        let variable = &mut self.variables[literal.node().index()];
        (variable.level, variable.reason, variable.was_false) = (self.levels.len(), reason, !literal.is_positive());
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&(_, start)) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.values[literal.index()] = None;
            self.values[(!literal).index()] = None;
            self.order.release(literal.node());
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    /// Starts to watch a clause, after backtracking to the level at which it would have been a unit, if any.
    fn attach(&mut self, clause: Clause) {
        let (values, variables) = (&self.values, &self.variables);
        let falsified_at = |literal: Literal| match values[literal.index()] {
            Some(false) => variables[literal.node().index()].level,
            _ => usize::MAX,
        };
        let literals = self.log.literals_mut(clause);
        literals.sort_by_key(|&literal| std::cmp::Reverse(falsified_at(literal)));
        let Some(&first) = literals.first() else {
            self.contradiction = Some(clause);
            return;
        };
        let second = literals.get(1).copied();
        let (first_level, second_level) = (falsified_at(first), second.map_or(0, falsified_at));
        if let Some(second) = second {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
        if first_level == 0 {
            self.backtrack(0);
            let (_, premises) = self.justify(clause, Vec::new());
            self.contradiction.get_or_insert(self.log.resolve(&[], &premises));
        } else if second_level < first_level {
            self.backtrack(second_level);
            if self.value(first).is_none() {
                self.assign(first, Some(clause));
            }
        } else {
            self.backtrack(first_level - 1);
        }
    }

    /// Assigns what the clauses force. Returns a clause that is false, if one is met; it is met again by the next
    /// call, unless the solver backtracks first.
    fn propagate(&mut self) -> Result<Option<Clause>, Exhausted> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.steps.spend(2 + self.watches[(!literal).index()].len())?;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            let mut conflict = None;
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.value(watch.blocker) == Some(true)
                    || self.visit(watch, !literal, &mut conflict)
            });
            self.watches[(!literal).index()] = watches;
            if conflict.is_some() {
                return Ok(conflict);
            }
            self.propagated += 1;
        }
        Ok(None)
    }

    /// Looks at a clause whose watched literal has become false. Returns whether it goes on watching that literal.
    fn visit(&mut self, watch: &mut Watch, falsified: Literal, conflict: &mut Option<Clause>) -> bool {
        let literals = self.log.literals_mut(watch.clause);
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if self.values[other.index()] == Some(true) {
            return true;
        }
        if let Some(free) = (2..literals.len()).find(|&at| self.values[literals[at].index()] != Some(false)) {
            literals.swap(1, free);
            self.watches[literals[1].index()].push(*watch);
            return false;
        }
        match self.value(other) {
            None => self.assign(other, Some(watch.clause)),
            Some(_) => *conflict = Some(watch.clause),
        }
        true
    }

    /// Stops watching the less useful half of the learned clauses, once there are too many. The log keeps them.
    fn forget(&mut self) -> Result<(), Exhausted> {
        if self.learned.len() < self.learned_limit {
            return Ok(());
        }
        self.learned_limit += LEARNED_LIMIT_GROWTH;
        self.learned.sort_unstable_by_key(|&(span, clause)| (span, std::cmp::Reverse(clause)));
        let forgotten: hashbrown::HashSet<Clause> =
            self.learned.drain(self.learned.len() / 2..).map(|(_, clause)| clause).collect();
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| !forgotten.contains(&watch.clause)));
        self.steps.spend(self.watches.len())
    }

    fn variable_mut(&mut self, node: Node) -> &mut Variable {
        &mut self.variables[node.index()]
    }
}

/// Luby's sequence 1, 1, 2, 1, 1, 2, 4, …, from position 1.
fn luby(position: u64) -> u64 {
    let power = 1 << position.ilog2();
    if position == 2 * power - 1 { power } else { luby(position - power + 1) }
}
