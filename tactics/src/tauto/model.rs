//! Finite Kripke models: checking that one refutes a sequent, and making it small.

use super::formula::{Node, NodeSet, Sequent, Shape};
use crate::budget::{Exhausted, Steps};
use std::ops::Range;

/// A Kripke model. The first world is its root.
#[derive(Clone)]
pub struct Model {
    pub worlds: Vec<World>,
}

#[derive(Clone)]
pub struct World {
    /// The atoms that it forces, in increasing order.
    pub atoms: Vec<usize>,
    /// Every world strictly after it, in increasing order.
    pub later: Vec<usize>,
}

impl Model {
    /// The model of these sets of formulas, ordered by inclusion.
    pub fn new(sequent: &Sequent, sets: &[NodeSet]) -> Self {
        let graph = &sequent.graph;
        let world = |(position, set): (usize, &NodeSet)| {
            let atoms = graph.nodes().filter(|&node| set.contains(node)).filter_map(|node| match graph.shape(node) {
                Shape::Atom(atom) => Some(atom),
                _ => None,
            });
            let mut atoms: Vec<usize> = atoms.collect();
            atoms.sort_unstable();
            let is_later = |&other: &usize| set.is_subset(&sets[other]) && (other > position || *set != sets[other]);
            World { atoms, later: (0..sets.len()).filter(is_later).collect() }
        };
        Self { worlds: sets.iter().enumerate().map(world).collect() }
    }

    /// Whether this is a Kripke model whose root forces the hypotheses and not the goal.
    pub fn refutes(&self, sequent: &Sequent) -> bool {
        let includes = |all: &[usize], some: &[usize]| some.iter().all(|item| all.binary_search(item).is_ok());
        let is_monotone = |world: &World| {
            let mut later = world.later.iter().map(|&position| &self.worlds[position]);
            later.all(|next| includes(&next.atoms, &world.atoms) && includes(&world.later, &next.later))
        };
        self.worlds.iter().all(is_monotone) && self.root_refutes(sequent)
    }

    /// Drops runs of worlds, longest first, then atoms, for as long as the model still refutes the sequent and the steps last.
    pub fn shrink(&mut self, sequent: &Sequent, steps: &Steps) {
        // The model is a countermodel at every moment, so running out only leaves it larger.
        self.try_shrink(sequent, steps).unwrap_or_default();
    }

    fn try_shrink(&mut self, sequent: &Sequent, steps: &Steps) -> Result<(), Exhausted> {
        let attempt = |model: &mut Self, smaller: Self| {
            let edges: usize = model.worlds.iter().map(|world| 1 + world.later.len()).sum();
            steps.spend(edges * sequent.graph.size())?;
            let refutes = smaller.root_refutes(sequent);
            if refutes {
                *model = smaller;
            }
            Ok(refutes)
        };
        let mut shrunk = true;
        while std::mem::take(&mut shrunk) {
            for width in (0..=self.worlds.len().ilog2()).rev().map(|power| 1 << power) {
                for start in (0..self.worlds.len()).step_by(width).rev() {
                    let dropped = start..self.worlds.len().min(start + width);
                    shrunk |= dropped.len() < self.worlds.len() && attempt(self, self.without_worlds(dropped))?;
                }
            }
            for world in 0..self.worlds.len() {
                for atom in self.worlds[world].atoms.clone() {
                    shrunk |= attempt(self, self.without_atom(world, atom))?;
                }
            }
        }
        Ok(())
    }

    /// The worlds that come right after `world`.
    pub fn successors(&self, world: usize) -> Vec<usize> {
        let later = &self.worlds[world].later;
        let is_next = |&next: &usize| later.iter().all(|&other| self.worlds[other].later.binary_search(&next).is_err());
        later.iter().copied().filter(is_next).collect()
    }

    fn root_refutes(&self, sequent: &Sequent) -> bool {
        let count = self.worlds.len();
        let mut forced = Vec::with_capacity(sequent.graph.size() * count);
        for node in sequent.graph.nodes() {
            for (here, world) in self.worlds.iter().enumerate() {
                let holds = |part: Node, at: usize| forced[part.index() * count + at];
                let value = match sequent.graph.shape(node) {
                    Shape::Atom(atom) => world.atoms.binary_search(&atom).is_ok(),
                    Shape::True => true,
                    Shape::False => false,
                    Shape::And(a, b) => holds(a, here) && holds(b, here),
                    Shape::Or(a, b) => holds(a, here) || holds(b, here),
                    Shape::Implies(a, b) => world.later.iter().chain([&here]).all(|&at| !holds(a, at) || holds(b, at)),
                };
                forced.push(value);
            }
        }
        let at_root = |node: &Node| forced[node.index() * count];
        self.worlds[0].later.len() == count - 1 && sequent.hypotheses.iter().all(at_root) && !at_root(&sequent.goal)
    }

    fn without_worlds(&self, dropped: Range<usize>) -> Self {
        let mut smaller = self.clone();
        smaller.worlds.drain(dropped.clone());
        for world in &mut smaller.worlds {
            world.later.retain(|position| !dropped.contains(position));
            world
                .later
                .iter_mut()
                .filter(|position| **position >= dropped.end)
                .for_each(|position| *position -= dropped.len());
        }
        smaller
    }

    /// The model in which neither `at` nor any world before it forces the atom.
    fn without_atom(&self, at: usize, atom: usize) -> Self {
        let mut smaller = self.clone();
        for (position, world) in smaller.worlds.iter_mut().enumerate() {
            if position == at || world.later.contains(&at) {
                world.atoms.retain(|&other| other != atom);
            }
        }
        smaller
    }
}
