//! Propagation, backjumping and learning over *nogoods*: sets of literals that cannot all hold.
//!
//! Every forced literal keeps the nogood that forced it, and every learned nogood keeps how it was found, so a
//! derivation can be read off afterwards.

use std::ops::Not;

use smallvec::SmallVec;

use crate::budget::{Budget, Exhausted};

/// A proposition or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(pub usize);

pub(super) type Literals = SmallVec<[Literal; 4]>;

pub(super) struct Nogood<Why> {
    pub literals: Literals,
    pub origin: Origin<Why>,
}

pub(super) enum Origin<Why> {
    Given(Why),
    /// With the settled literals, its own force each of `steps` in turn, by the nogood beside it, and then all of
    /// `conflict`.
    Learned {
        steps: Vec<(Literal, usize)>,
        conflict: usize,
    },
}

/// A literal that holds at level 0, before any decision, is *settled*.
pub(super) struct Nogoods<Why> {
    pub all: Vec<Nogood<Why>>,
    /// The literals that hold, oldest first.
    pub trail: Vec<Literal>,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    propositions: Vec<Proposition>,
    /// For each literal, the nogoods that contain it.
    occurrences: Vec<SmallVec<[usize; 2]>>,
    /// How many literals of the trail, and how many nogoods, propagation has seen.
    seen: (usize, usize),
    bump: f64,
}

#[derive(Default)]
struct Proposition {
    value: Option<bool>,
    level: usize,
    reason: usize,
    /// How much it took part in recent conflicts.
    activity: f64,
    marked: bool,
}

impl Literal {
    pub fn positive(proposition: usize) -> Self {
        Literal(2 * proposition)
    }

    pub fn proposition(self) -> usize {
        self.0 / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Literal(self.0 ^ 1)
    }
}

impl<Why> Nogoods<Why> {
    pub fn new() -> Self {
        Nogoods {
            all: Vec::with_capacity(32),
            trail: Vec::with_capacity(32),
            decisions: Vec::new(),
            propositions: Vec::with_capacity(32),
            occurrences: Vec::with_capacity(64),
            seen: (0, 0),
            bump: 1.0,
        }
    }

    pub fn add_proposition(&mut self) -> Literal {
        self.propositions.push(Proposition::default());
        self.occurrences.extend([SmallVec::new(), SmallVec::new()]);
        Literal::positive(self.propositions.len() - 1)
    }

    pub fn add(&mut self, literals: Literals, why: Why) -> usize {
        self.push(Nogood { literals, origin: Origin::Given(why) })
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.propositions[literal.proposition()].value.map(|value| value == literal.is_positive())
    }

    /// The nogood that forced a literal which is no decision.
    pub fn reason(&self, literal: Literal) -> usize {
        self.propositions[literal.proposition()].reason
    }

    pub fn activity(&self, literal: Literal) -> f64 {
        self.propositions[literal.proposition()].activity
    }

    pub fn decide(&mut self, literal: Literal) {
        self.decisions.push(self.trail.len());
        self.assign(literal, usize::MAX);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.decisions.get(level) else { return };
        self.decisions.truncate(level);
        for literal in self.trail.drain(length..) {
            self.propositions[literal.proposition()].value = None;
        }
        self.seen.0 = self.seen.0.min(length);
    }

    /// Assigns the literals that are forced. Stops at a nogood whose literals all hold.
    pub fn propagate(&mut self, budget: &Budget) -> Result<Option<usize>, Exhausted> {
        loop {
            if self.seen.1 < self.all.len() {
                self.seen.1 += 1;
                if self.examine(self.seen.1 - 1) {
                    return Ok(Some(self.seen.1 - 1));
                }
            } else if let Some(&Literal(literal)) = self.trail.get(self.seen.0) {
                budget.spend(1 + self.occurrences[literal].len())?;
                for index in 0..self.occurrences[literal].len() {
                    if self.examine(self.occurrences[literal][index]) {
                        return Ok(Some(self.occurrences[literal][index]));
                    }
                }
                self.seen.0 += 1;
            } else {
                return Ok(None);
            }
        }
    }

    /// Learns from a nogood whose literals all hold, and jumps back to where the lesson forces a literal.
    /// Gives false if they are all settled, so that there is nowhere to jump to.
    pub fn learn(&mut self, conflict: usize) -> bool {
        let level = self.highest_level(self.all[conflict].literals.iter());
        self.backtrack(level);
        if level == 0 {
            return false;
        }
        let (mut literals, mut steps) = (Literals::new(), Vec::new());
        let (mut nogood, mut forced, mut open, mut position) = (conflict, None, 0, self.trail.len());
        // Resolve away the literals of this level, latest first, until one is left.
        let last = loop {
            for &literal in self.all[nogood].literals.iter().filter(|&&literal| Some(!literal) != forced) {
                let proposition = &mut self.propositions[literal.proposition()];
                if proposition.level > 0 && !std::mem::replace(&mut proposition.marked, true) {
                    proposition.activity += self.bump;
                    if proposition.level == level { open += 1 } else { literals.push(literal) }
                }
            }
            let literal = loop {
                position -= 1;
                if std::mem::take(&mut self.propositions[self.trail[position].proposition()].marked) {
                    break self.trail[position];
                }
            };
            open -= 1;
            if open == 0 {
                break literal;
            }
            (nogood, forced) = (self.reason(literal), Some(literal));
            steps.push((literal, nogood));
        };
        literals.iter().for_each(|literal| self.propositions[literal.proposition()].marked = false);
        self.backtrack(self.highest_level(literals.iter()));
        literals.push(last);
        steps.reverse();
        let lesson = if steps.is_empty() {
            conflict
        } else {
            self.push(Nogood { literals, origin: Origin::Learned { steps, conflict } })
        };
        self.assign(!last, lesson);
        self.age();
        true
    }

    fn push(&mut self, nogood: Nogood<Why>) -> usize {
        nogood.literals.iter().for_each(|literal| self.occurrences[literal.0].push(self.all.len()));
        self.all.push(nogood);
        self.all.len() - 1
    }

    fn assign(&mut self, literal: Literal, reason: usize) {
        let proposition = &mut self.propositions[literal.proposition()];
        (proposition.value, proposition.level) = (Some(literal.is_positive()), self.decisions.len());
        proposition.reason = reason;
        self.trail.push(literal);
    }

    /// Says whether all the literals hold. If all but one do, denies that one.
    pub fn examine(&mut self, nogood: usize) -> bool {
        let mut open = None;
        for &literal in &self.all[nogood].literals {
            match self.value(literal) {
                Some(true) => {}
                None if open.is_none_or(|other| other == literal) => open = Some(literal),
                _ => return false,
            }
        }
        open.inspect(|&literal| self.assign(!literal, nogood)).is_none()
    }

    fn highest_level<'a>(&self, literals: impl Iterator<Item = &'a Literal>) -> usize {
        literals.map(|literal| self.propositions[literal.proposition()].level).max().unwrap_or(0)
    }

    fn age(&mut self) {
        self.bump *= 1.05;
        if self.bump > 1e100 {
            self.propositions.iter_mut().for_each(|proposition| proposition.activity /= self.bump);
            self.bump = 1.0;
        }
    }
}
