//! From a sequent to clauses.
//!
//! A formula that may be assumed gets the clauses of its elimination rule, and one that may have to be proved those
//! of its introduction rule. Only the introduction of an implication is no clause: it is left to the search.

use super::clause::{Literal, Origin};
use super::formula::{Graph, Node, Sequent, Shape};
use super::solver::Solver;

/// An implication that may have to be proved.
#[derive(Clone, Copy)]
pub struct Implication {
    pub node: Node,
    pub antecedent: Node,
    pub consequent: Node,
}

#[derive(Clone, Copy, Default)]
pub struct Polarity {
    pub assumed: bool,
    pub proved: bool,
}

/// Gives the solver the clauses of the sequent. Returns the implications that they leave out, inner ones first.
pub fn clausify(sequent: &Sequent, solver: &mut Solver) -> Vec<Implication> {
    let graph = &sequent.graph;
    solver.grow(graph.size());
    let mut implications = Vec::new();
    for (node, polarity) in graph.nodes().zip(polarities(sequent)) {
        define(graph, node, polarity, solver);
        if let (Shape::Implies(antecedent, consequent), true) = (graph.shape(node), polarity.proved) {
            implications.push(Implication { node, antecedent, consequent });
        }
    }
    for (position, &hypothesis) in sequent.hypotheses.iter().enumerate() {
        solver.add(&[Literal::positive(hypothesis)], Origin::Hypothesis(position));
    }
    implications
}

pub fn define(graph: &Graph, node: Node, polarity: Polarity, solver: &mut Solver) {
    let (yes, no) = (Literal::positive, Literal::negative);
    if polarity.assumed {
        match graph.shape(node) {
            Shape::Atom(_) | Shape::True => {}
            Shape::False => solver.add(&[no(node)], Origin::Falsity(node)),
            Shape::And(a, b) => {
                solver.add(&[no(node), yes(a)], Origin::First(node));
                solver.add(&[no(node), yes(b)], Origin::Second(node));
            }
            Shape::Or(a, b) => solver.add(&[no(node), yes(a), yes(b)], Origin::Cases(node)),
            Shape::Implies(a, b) => solver.add(&[no(node), no(a), yes(b)], Origin::Application(node)),
        }
    }
    if polarity.proved {
        match graph.shape(node) {
            Shape::Atom(_) | Shape::False => {}
            Shape::True => solver.add(&[yes(node)], Origin::Truth),
            Shape::And(a, b) => solver.add(&[no(a), no(b), yes(node)], Origin::Pair(node)),
            Shape::Or(a, b) => {
                solver.add(&[no(a), yes(node)], Origin::Left(node));
                solver.add(&[no(b), yes(node)], Origin::Right(node));
            }
            Shape::Implies(a, b) if a == b => solver.add(&[yes(node)], Origin::Identity),
            Shape::Implies(_, b) => solver.add(&[no(b), yes(node)], Origin::Weakening(node)),
        }
    }
}

fn polarities(sequent: &Sequent) -> Vec<Polarity> {
    let graph = &sequent.graph;
    let mut polarities = vec![Polarity::default(); graph.size()];
    sequent.hypotheses.iter().for_each(|hypothesis| polarities[hypothesis.index()].assumed = true);
    polarities[sequent.goal.index()].proved = true;
    for node in graph.nodes().rev() {
        let same = polarities[node.index()];
        let opposite = Polarity { assumed: same.proved, proved: same.assumed };
        let parts = match graph.shape(node) {
            Shape::And(a, b) | Shape::Or(a, b) => [(a, same), (b, same)],
            Shape::Implies(a, b) => [(a, opposite), (b, same)],
            // No world forces `false`, wherever it occurs.
            Shape::False => [(node, same), (node, opposite)],
            Shape::Atom(_) | Shape::True => continue,
        };
        for (part, polarity) in parts {
            polarities[part.index()].assumed |= polarity.assumed;
            polarities[part.index()].proved |= polarity.proved;
        }
    }
    polarities
}
