//! The knowledge state: the counterexamples learned so far.

use std::hash::BuildHasher;

use hae_extract::{Claim, Program};
use hae_kernel::{Expression, Formula};
use hae_sequent::replace_variables;
use hashbrown::hash_table::Entry;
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
    /// Each with half its hash, so that the table can grow without visiting the facts.
    positions: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Knowledge {
    pub fn counterexample(&self, claim: Claim, holes: &[Value]) -> Option<&Value> {
        let half = self.half_hash(claim, holes);
        let refutes =
            |&(other, position): &(u32, u32)| other == half && self.facts[position as usize].refutes(claim, holes);
        Some(&self.facts[self.positions.find(doubled(half), refutes)?.1 as usize].counterexample)
    }

    /// Adds a fact, unless its claim is refuted already. Says whether the state grew.
    pub fn learn(&mut self, fact: Fact) -> bool {
        let (half, facts) = (self.half_hash(fact.claim, &fact.holes), &self.facts);
        let refutes = |&(other, position): &(u32, u32)| {
            other == half && facts[position as usize].refutes(fact.claim, &fact.holes)
        };
        let entry = self.positions.entry(doubled(half), refutes, |&(half, _)| doubled(half));
        let (Entry::Vacant(entry), Ok(position)) = (entry, u32::try_from(facts.len())) else { return false };
        entry.insert((half, position));
        self.facts.push(fact);
        true
    }

    /// Claims that follow each other often end in neighbouring numbers. Those are kept on one line of the cache.
    fn half_hash(&self, claim: Claim, holes: &[Value]) -> u32 {
        match holes {
            [others @ .., Value::Number(last)] if let Ok(last) = i64::try_from(last) => {
                (self.hasher.hash_one((claim, others, last >> 3)) as u32) ^ (last & 7) as u32
            }
            _ => self.hasher.hash_one((claim, holes)) as u32,
        }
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

/// The table looks at both ends of a hash.
fn doubled(half: u32) -> u64 {
    u64::from(half.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(half)
}

/// Puts `values` for `Variable(0)`, `Variable(1)` and so on.
pub fn fill(expression: &Expression, values: &[Value]) -> Expression {
    replace_variables(expression, |level, sort| values[level].to_expression(sort))
}
