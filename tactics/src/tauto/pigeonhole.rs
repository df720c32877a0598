//! Counting arguments, for which resolution alone needs exponentially many steps.
//!
//! A *pigeon* is a disjunction that must hold, and a *hole* is a set of disjuncts of which no two can hold. If some
//! pigeons have fewer holes between them than they number, Cook's reduction refutes them in a polynomial number of
//! steps: it defines, by new formulas, a placement with one pigeon and one hole fewer. This module only suggests the
//! formulas and the lemmas. The solver proves each lemma itself, by propagation.

use super::clause::Literal;
use super::clausify::{Polarity, define};
use super::formula::{Graph, Node, Shape};
use super::solver::Solver;
use crate::budget::Exhausted;
use hashbrown::{HashMap, HashSet};

/// Resolution is quick enough for this many pigeons.
const FEW_PIGEONS: usize = 4;

/// For each pigeon and each hole, the formula that says that it sits there, if it can.
type Placement = Vec<Vec<Option<Node>>>;

/// Teaches the solver a refutation of the assumptions, if they put too many pigeons into too few holes.
pub fn count(graph: &mut Graph, solver: &mut Solver, assumptions: &[Literal]) -> Result<(), Exhausted> {
    if solver.assume(assumptions)?.is_some() {
        return Ok(());
    }
    let pigeons = find_pigeons(graph, solver);
    let mut query = Query { solver, assumptions };
    let Some(mut placement) = overcrowded(&find_holes(&pigeons, &mut query)?) else { return Ok(()) };
    while placement.len() > FEW_PIGEONS {
        placement = reduce(placement, graph, &mut query)?;
    }
    Ok(())
}

struct Query<'a> {
    solver: &'a mut Solver,
    assumptions: &'a [Literal],
}

impl Query<'_> {
    /// Whether propagation refutes the literals under the assumptions. If so, the solver has learned that.
    fn refutes(&mut self, literals: impl IntoIterator<Item = Literal>) -> Result<bool, Exhausted> {
        let mut all = self.assumptions.to_vec();
        for literal in literals {
            if all.contains(&!literal) {
                return Ok(true);
            }
            all.push(literal);
        }
        Ok(self.solver.assume(&all)?.is_some())
    }
}

/// The open disjuncts of disjunctions that are true, but not yet satisfied.
fn find_pigeons(graph: &Graph, solver: &Solver) -> Vec<Vec<Node>> {
    let value = |node| solver.value(Literal::positive(node));
    let mut taken = HashSet::new();
    let mut pigeons = Vec::new();
    for node in graph.nodes().rev().filter(|&node| value(node) == Some(true)) {
        let mut disjuncts = Vec::new();
        let mut pending = vec![node];
        let mut is_pigeon = true;
        while let Some(part) = pending.pop().filter(|_| is_pigeon) {
            match (graph.shape(part), value(part)) {
                (_, Some(false)) => {}
                (Shape::Or(left, right), _) if taken.insert(part) => pending.extend([right, left]),
                (Shape::Or(..), _) | (_, Some(true)) => is_pigeon = false,
                (_, None) => disjuncts.push(part),
            }
        }
        if is_pigeon {
            pigeons.push(disjuncts);
        }
    }
    pigeons
}

/// Puts each disjunct into the first hole all of whose members it excludes. Returns the holes of each pigeon.
fn find_holes(pigeons: &[Vec<Node>], query: &mut Query) -> Result<Vec<Vec<(usize, Node)>>, Exhausted> {
    let mut holes: Vec<Vec<Node>> = Vec::new();
    let mut choices = Vec::new();
    for disjuncts in pigeons {
        let mut own: Vec<(usize, Node)> = Vec::new();
        for &disjunct in disjuncts {
            if query.refutes([Literal::positive(disjunct)])? {
                continue;
            }
            query.solver.steps.spend(holes.len())?;
            let is_excluded = |&other: &Node| query.solver.value(Literal::positive(other)) == Some(false);
            let fits = |hole: &usize| holes[*hole].iter().all(is_excluded) && own.iter().all(|(used, _)| used != hole);
            let hole = (0..holes.len()).find(fits).unwrap_or(holes.len());
            holes.resize(holes.len().max(hole + 1), Vec::new());
            holes[hole].push(disjunct);
            own.push((hole, disjunct));
        }
        choices.push(own);
    }
    Ok(choices)
}

/// Some pigeons with one hole fewer than they number. By Hall's theorem, a failed search for an augmenting path in
/// the matching of pigeons to holes visits just such a set.
fn overcrowded(choices: &[Vec<(usize, Node)>]) -> Option<Placement> {
    let mut occupants: HashMap<usize, usize> = HashMap::new();
    for newcomer in 0..choices.len() {
        // Each pigeon reached, with the hole that it holds and the position of the pigeon that wants that hole.
        let mut reached: Vec<(usize, Option<(usize, usize)>)> = vec![(newcomer, None)];
        let mut columns: HashMap<usize, usize> = HashMap::new();
        let mut position = 0;
        let mut vacancy = 'search: loop {
            let Some(&(pigeon, _)) = reached.get(position) else {
                let row = |&(pigeon, _): &(usize, _)| {
                    let mut row = vec![None; columns.len()];
                    choices[pigeon].iter().for_each(|(hole, disjunct)| row[columns[hole]] = Some(*disjunct));
                    row
                };
                return Some(reached.iter().map(row).collect());
            };
            for &(hole, _) in &choices[pigeon] {
                let Some(&occupant) = occupants.get(&hole) else { break 'search Some((hole, position)) };
                if !columns.contains_key(&hole) {
                    columns.insert(hole, columns.len());
                    reached.push((occupant, Some((hole, position))));
                }
            }
            position += 1;
        };
        while let Some((hole, position)) = vacancy {
            occupants.insert(hole, reached[position].0);
            vacancy = reached[position].1;
        }
    }
    None
}

/// Removes the last pigeon and the last hole: whoever sat in that hole takes the seat of that pigeon.
fn reduce(mut placement: Placement, graph: &mut Graph, query: &mut Query) -> Result<Placement, Exhausted> {
    let (yes, no) = (Literal::positive, Literal::negative);
    let mut connect = |shape| {
        let node = graph.node(shape);
        query.solver.grow(graph.size());
        define(graph, node, Polarity { assumed: true, proved: true }, query.solver);
        node
    };
    let leaver = placement.pop().unwrap_or_default();
    let mut reduced = Vec::new();
    for row in &placement {
        let Some((last, kept)) = row.split_last() else { continue };
        let seats = kept.iter().zip(&leaver).map(|(&stays, vacated)| {
            let moves = last.zip(*vacated).map(|(last, vacated)| connect(Shape::And(last, vacated)));
            stays.zip(moves).map(|(stays, moves)| connect(Shape::Or(stays, moves))).or(stays).or(moves)
        });
        reduced.push(seats.collect::<Vec<_>>());
    }
    for (pigeon, row) in reduced.iter().enumerate() {
        query.refutes(row.iter().flatten().map(|&seat| no(seat)))?;
        for (hole, seat) in row.iter().enumerate() {
            let Some(seat) = *seat else { continue };
            for rival in reduced[..pigeon].iter().filter_map(|row| row[hole]) {
                if let Some(stays) = placement[pigeon][hole] {
                    query.refutes([yes(seat), yes(rival), yes(stays)])?;
                }
                query.refutes([yes(seat), yes(rival)])?;
            }
        }
    }
    Ok(reduced)
}
