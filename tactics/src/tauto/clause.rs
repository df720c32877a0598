//! Clauses, each with the reason why it holds.
//!
//! A clause is read intuitionistically: the formulas of its negative literals together imply the disjunction of the
//! formulas of its positive ones. Resolution is sound for that reading, so a classical solver derives only clauses
//! that have a constructive proof.

use super::formula::Node;
use std::ops::{Not, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    pub fn positive(node: Node) -> Self {
        Self(node.0 * 2)
    }

    pub fn negative(node: Node) -> Self {
        Self(node.0 * 2 + 1)
    }

    pub fn node(self) -> Node {
        Node(self.0 / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A clause of a [`Log`]. It is numbered after those that it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Clause(u32);

impl Clause {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Why a clause holds. Below, `x` is the node given, and `a` and `b` are its parts.
#[derive(Clone, Debug)]
pub enum Origin {
    /// The hypothesis at this position of the sequent.
    Hypothesis(usize),
    /// `⊢ true`
    Truth,
    /// `false ⊢`
    Falsity(Node),
    /// `a, b ⊢ x`
    Pair(Node),
    /// `x ⊢ a`
    First(Node),
    /// `x ⊢ b`
    Second(Node),
    /// `a ⊢ x`
    Left(Node),
    /// `b ⊢ x`
    Right(Node),
    /// `x ⊢ a, b`
    Cases(Node),
    /// `x, a ⊢ b`
    Application(Node),
    /// `b ⊢ x`, for an implication
    Weakening(Node),
    /// `⊢ a -> a`
    Identity,
    /// `Γ ⊢ x`, from the clause `Γ, a ⊢ b`
    Discharge(Node, Clause),
    /// Denying the clause makes each of these premises a unit in turn, and the last one false.
    Resolution(Range<u32>),
    /// `⊢ a, x`, which only classical logic grants. It never occurs in a proof that is rebuilt.
    Classical,
}

/// Every clause ever stated or derived.
#[derive(Default)]
pub struct Log {
    entries: Vec<(Range<u32>, Origin)>,
    literals: Vec<Literal>,
    premises: Vec<Clause>,
}

impl Log {
    pub fn record(&mut self, literals: &[Literal], origin: Origin) -> Clause {
        self.entries.push((append(&mut self.literals, literals), origin));
        Clause(self.entries.len() as u32 - 1)
    }

    pub fn resolve(&mut self, literals: &[Literal], premises: &[Clause]) -> Clause {
        let premises = append(&mut self.premises, premises);
        self.record(literals, Origin::Resolution(premises))
    }

    pub fn literals(&self, clause: Clause) -> &[Literal] {
        &self.literals[widen(&self.entries[clause.index()].0)]
    }

    /// The literals, for the solver to reorder.
    pub fn literals_mut(&mut self, clause: Clause) -> &mut [Literal] {
        &mut self.literals[widen(&self.entries[clause.index()].0)]
    }

    pub fn origin(&self, clause: Clause) -> &Origin {
        &self.entries[clause.index()].1
    }

    pub fn premises(&self, clause: Clause) -> &[Clause] {
        match self.origin(clause) {
            Origin::Resolution(range) => &self.premises[widen(range)],
            Origin::Discharge(_, premise) => std::slice::from_ref(premise),
            _ => &[],
        }
    }

    /// The clauses that `conclusion` rests on, and itself, premises first.
    pub fn support(&self, conclusion: Clause) -> Vec<Clause> {
        let mut needed = vec![false; conclusion.index() + 1];
        needed[conclusion.index()] = true;
        let mut support = Vec::new();
        for clause in (0..=conclusion.0).rev().map(Clause) {
            if needed[clause.index()] {
                support.push(clause);
                self.premises(clause).iter().for_each(|premise| needed[premise.index()] = true);
            }
        }
        support.reverse();
        support
    }

    /// Whether the positions of further entries might not fit their 32 bits.
    pub fn is_full(&self) -> bool {
        self.literals.len() + self.premises.len() > i32::MAX as usize
    }
}

fn append<T: Copy>(store: &mut Vec<T>, items: &[T]) -> Range<u32> {
    let start = store.len() as u32;
    store.extend_from_slice(items);
    start..store.len() as u32
}

fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
