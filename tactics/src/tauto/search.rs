//! The decision procedure, after Claessen and Rosén's `intuit` and Fiorentini's `intuitR`.
//!
//! The solver proposes worlds of a Kripke model in which the goal fails. A world that denies an implication owes a
//! later world that has the antecedent and lacks the consequent. Where the solver shows that there is none, the
//! implication follows from part of the world: that is a new clause, and the worlds that it refutes are withdrawn.

use super::clause::{Clause, Literal, Log, Origin};
use super::clausify::{Implication, clausify};
use super::formula::{Graph, Node, NodeSet, Sequent};
use super::pigeonhole;
use super::solver::{Answer, Solver};
use crate::budget::{Exhausted, Steps};

/// After this many conflicts in one query, it pays to look for a counting argument.
const CONFLICTS_BEFORE_COUNTING: u64 = 1000;
/// The search for implications that propagation alone proves gets this fraction of the steps.
const PROBING_SHARE: u64 = 100;

pub enum Verdict {
    Proved(Proof),
    /// The worlds of a countermodel, ordered by inclusion. The goal fails in the first.
    Refuted(Vec<NodeSet>),
}

pub struct Proof {
    /// The graph of the sequent, with any formulas that the proof adds.
    pub graph: Graph,
    pub log: Log,
    /// The clause of the goal alone, or the empty clause.
    pub conclusion: Clause,
}

pub fn decide(sequent: &Sequent, steps: &Steps) -> Result<Verdict, Exhausted> {
    let mut search = Search::new(sequent, Steps::new(steps.remaining()));
    search.probe()?;
    let outcome = search.run(sequent.goal)?;
    steps.set(search.solver.steps.remaining());
    Ok(match outcome {
        Ok(worlds) => Verdict::Refuted(worlds),
        Err(conclusion) => Verdict::Proved(Proof { graph: search.graph, log: search.solver.log, conclusion }),
    })
}

/// A row of the truth table that refutes the sequent, if there is one.
pub fn refute_classically(sequent: &Sequent, steps: Steps) -> Result<Option<NodeSet>, Exhausted> {
    let mut search = Search::new(sequent, steps);
    for Implication { node, antecedent, .. } in &search.implications {
        search.solver.add(&[Literal::positive(*antecedent), Literal::positive(*node)], Origin::Classical);
    }
    Ok(search.find_world(&[Literal::negative(sequent.goal)])?.ok())
}

struct Search {
    graph: Graph,
    /// The number of nodes of the sequent. A world speaks of those only.
    size: usize,
    solver: Solver,
    implications: Vec<Implication>,
    /// Worlds that owe nothing. They form a Kripke model whatever is learned later, so they are never withdrawn.
    settled: Vec<NodeSet>,
}

/// A world that may still owe later ones.
struct Candidate {
    world: NodeSet,
    /// The implications from this position on are dealt with. Outer ones go first: their worlds serve for many.
    open: usize,
    /// The positions of the settled worlds that include this one, among the first `compared`.
    later: Vec<usize>,
    compared: usize,
}

impl Search {
    fn new(sequent: &Sequent, steps: Steps) -> Self {
        let mut solver = Solver::new(steps);
        let implications = clausify(sequent, &mut solver);
        Self { graph: sequent.graph.clone(), size: sequent.graph.size(), solver, implications, settled: Vec::new() }
    }

    /// Proves the implications that need no search. Finding a whole world for each would be quadratic.
    fn probe(&mut self) -> Result<(), Exhausted> {
        let floor = self.solver.steps.remaining() - self.solver.steps.remaining() / PROBING_SHARE;
        for position in 0..self.implications.len() {
            let implication = self.implications[position];
            if self.solver.steps.remaining() < floor || self.solver.assume(&[])?.is_some() {
                break;
            }
            if self.solver.value(Literal::positive(implication.node)) != Some(true)
                && let Some(lemma) = self.solver.assume(&denial(implication))?
            {
                self.discharge(implication, lemma);
            }
        }
        Ok(())
    }

    /// The worlds of a countermodel, or else the clause that proves the goal.
    fn run(&mut self, goal: Node) -> Result<Result<Vec<NodeSet>, Clause>, Exhausted> {
        let mut chain: Vec<Candidate> = Vec::new();
        loop {
            let Some(candidate) = chain.last_mut() else {
                match self.find_world(&[Literal::negative(goal)])? {
                    Ok(world) => chain.push(self.candidate(world)),
                    Err(conclusion) => return Ok(Err(conclusion)),
                }
                continue;
            };
            let Some(implication) = self.next_debt(candidate)? else {
                self.settled.extend(chain.pop().map(|candidate| candidate.world));
                if chain.is_empty() {
                    return self.countermodel().map(Ok);
                }
                continue;
            };
            let inherited = (0..self.size as u32).map(Node).filter(|&node| candidate.world.contains(node));
            let assumptions: Vec<Literal> =
                denial(implication).into_iter().chain(inherited.rev().map(Literal::positive)).collect();
            match self.find_world(&assumptions)? {
                Ok(world) => chain.push(self.candidate(world)),
                Err(lemma) => {
                    let grounds = self.discharge(implication, lemma);
                    chain.retain(|candidate| !grounds.iter().all(|&node| candidate.world.contains(node)));
                }
            }
        }
    }

    fn candidate(&self, world: NodeSet) -> Candidate {
        Candidate { world, open: self.implications.len(), later: Vec::new(), compared: 0 }
    }

    /// An implication that the candidate denies, and that neither it nor a settled world refutes.
    fn next_debt(&mut self, candidate: &mut Candidate) -> Result<Option<Implication>, Exhausted> {
        let unseen = candidate.compared..self.settled.len();
        self.solver.steps.spend(unseen.len() * (1 + self.size / 512))?;
        candidate.later.extend(unseen.filter(|&position| candidate.world.is_subset(&self.settled[position])));
        candidate.compared = self.settled.len();
        while let Some(&implication) = self.implications[..candidate.open].last() {
            let refutes =
                |world: &NodeSet| world.contains(implication.antecedent) && !world.contains(implication.consequent);
            if !candidate.world.contains(implication.node) && !refutes(&candidate.world) {
                self.solver.steps.spend(1 + candidate.later.len() / 4)?;
                if !candidate.later.iter().any(|&position| refutes(&self.settled[position])) {
                    return Ok(Some(implication));
                }
            }
            candidate.open -= 1;
        }
        Ok(None)
    }

    fn find_world(&mut self, assumptions: &[Literal]) -> Result<Result<NodeSet, Clause>, Exhausted> {
        self.solver.steps.spend(self.graph.size())?;
        let mut conflict_limit = CONFLICTS_BEFORE_COUNTING;
        loop {
            match self.solver.solve(assumptions, conflict_limit)? {
                Answer::Satisfied => {
                    let nodes = (0..self.size as u32).map(Node);
                    let forced = nodes.filter(|&node| self.solver.value(Literal::positive(node)) == Some(true));
                    return Ok(Ok(NodeSet::new(self.size, forced)));
                }
                Answer::Refuted(lemma) => return Ok(Err(lemma)),
                Answer::Undecided => pigeonhole::count(&mut self.graph, &mut self.solver, assumptions)?,
            }
            conflict_limit = u64::MAX;
        }
    }

    /// From the lemma `Γ, a ⊢ b`, learns `Γ ⊢ a -> b`. Returns `Γ`.
    fn discharge(&mut self, implication: Implication, lemma: Clause) -> Vec<Node> {
        let denied = denial(implication);
        let mut literals = self.solver.log.literals(lemma).to_vec();
        literals.retain(|&literal| !denied.contains(&!literal));
        let grounds = literals.iter().map(|literal| literal.node()).collect();
        literals.push(Literal::positive(implication.node));
        self.solver.add(&literals, Origin::Discharge(implication.node, lemma));
        grounds
    }

    /// The world settled last, which is the root, and those that include it.
    fn countermodel(&mut self) -> Result<Vec<NodeSet>, Exhausted> {
        let mut worlds = std::mem::take(&mut self.settled);
        worlds.reverse();
        let root = worlds[0].clone();
        worlds.retain(|world| root.is_subset(world));
        // Ordering the worlds, and checking the order, compares each two of them.
        self.solver.steps.spend(worlds.len().saturating_pow(2))?;
        Ok(worlds)
    }
}

fn denial(implication: Implication) -> [Literal; 2] {
    [Literal::negative(implication.consequent), Literal::positive(implication.antecedent)]
}
