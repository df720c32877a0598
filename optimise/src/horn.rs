//! The least model of Horn clauses with one or two premises, kept up to date in linear time as clauses are added.

use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flag(u32);

impl Flag {
    pub const ALWAYS: Self = Self(0);
}

pub struct Clauses {
    holds: Vec<bool>,
    /// For each flag that does not hold yet, the other premise and the conclusion of the clauses that wait for it.
    waiting: Vec<SmallVec<[(Flag, Flag); 2]>>,
    agenda: Vec<(Flag, Flag)>,
}

impl Clauses {
    pub fn new() -> Self {
        Self { holds: vec![true], waiting: vec![SmallVec::new()], agenda: Vec::new() }
    }

    pub fn flag(&mut self) -> Flag {
        self.holds.push(false);
        self.waiting.push(SmallVec::new());
        Flag(u32::try_from(self.holds.len() - 1).expect("the size of a module is limited"))
    }

    pub fn holds(&self, flag: Flag) -> bool {
        self.holds[flag.0 as usize]
    }

    pub fn assert(&mut self, conclusion: Flag) {
        self.implies(Flag::ALWAYS, conclusion);
    }

    pub fn implies(&mut self, premise: Flag, conclusion: Flag) {
        self.both_imply(premise, Flag::ALWAYS, conclusion);
    }

    pub fn equate(&mut self, one: Flag, other: Flag) {
        self.implies(one, other);
        self.implies(other, one);
    }

    pub fn both_imply(&mut self, first: Flag, second: Flag, conclusion: Flag) {
        if !self.holds(first) {
            self.waiting[first.0 as usize].push((second, conclusion));
            return;
        }
        self.agenda.push((second, conclusion));
        while let Some((premise, conclusion)) = self.agenda.pop() {
            if !self.holds(premise) {
                self.waiting[premise.0 as usize].push((Flag::ALWAYS, conclusion));
            } else if !self.holds(conclusion) {
                self.holds[conclusion.0 as usize] = true;
                self.agenda.extend(std::mem::take(&mut self.waiting[conclusion.0 as usize]));
            }
        }
    }
}
