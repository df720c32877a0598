//! The knowledge state: the counterexamples learned so far.

use std::hash::BuildHasher;

use hae_extract::{Claim, Program};
use hae_kernel::{Expression, Formula};
use hae_sequent::replace_variables;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Value;

/// A claim, with these values in its holes, fails at `counterexample`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub claim: Claim,
    pub holes: Box<[Value]>,
    pub counterexample: Value,
}

impl Fact {
    /// The claim, with the values in its holes.
    pub fn formula(&self, program: &Program) -> Formula {
        fill(&program.claim(self.claim).formula, &self.holes)
    }

    pub fn refutes(&self, claim: Claim, holes: &[Value]) -> bool {
        self.claim == claim && *self.holes == *holes
    }
}

/// A partial map from claims to counterexamples.
#[derive(Clone, Debug, Default)]
pub struct Knowledge {
    facts: Vec<Fact>,
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Knowledge {
    pub fn counterexample(&self, claim: Claim, holes: &[Value]) -> Option<&Value> {
        let hash = self.hasher.hash_one((claim, holes));
        let position = self.positions.find(hash, |&position| self.facts[position].refutes(claim, holes))?;
        Some(&self.facts[*position].counterexample)
    }

    /// Adds a fact, unless its claim is refuted already. Says whether the state grew.
    pub fn learn(&mut self, fact: Fact) -> bool {
        if self.counterexample(fact.claim, &fact.holes).is_some() {
            return false;
        }
        let hash = |fact: &Fact| self.hasher.hash_one((fact.claim, &*fact.holes));
        self.positions.insert_unique(hash(&fact), self.facts.len(), |&position| hash(&self.facts[position]));
        self.facts.push(fact);
        true
    }

    /// Forgets the facts that are not to be kept.
    pub fn retain(&mut self, keep: impl Fn(&Fact) -> bool) {
        if !self.facts.iter().all(&keep) {
            std::mem::take(self).facts.into_iter().filter(keep).for_each(|fact| _ = self.learn(fact));
        }
    }

    /// In the order in which they were learned.
    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }
}

/// Puts `values` for `Variable(0)`, `Variable(1)` and so on.
pub fn fill(expression: &Expression, values: &[Value]) -> Expression {
    replace_variables(expression, |level, sort| values[level].to_expression(sort))
}
