//! The order of rows that overlap.
//!
//! A pattern cannot both name a value and take it apart. So where a body mentions what the tests before it took apart,
//! its row is wider than its leaf, and has to come after the rows that take the difference.

use hae_kernel::{Expression, Term};

use super::coverage::overlap;
use super::{Pattern, Row};

pub struct Leaf {
    pub row: Row,
    /// The values that come here.
    pub regions: Vec<Vec<Pattern>>,
    pub is_widened: bool,
    /// Whether it counts on earlier rows of its tree to have taken some values.
    pub comes_later: bool,
    /// The leftmost place that is tested between here and the node whose rows are being put together.
    pub leftmost: Option<usize>,
}

/// The leaves of one tree, each before the rows that would take its values, and otherwise as they are.
pub fn arranged(leaves: Vec<Leaf>, failures: &[Vec<Pattern>], fuel: &mut usize) -> Option<Vec<Leaf>> {
    if !leaves.iter().any(|leaf| leaf.is_widened) {
        return Some(leaves);
    }
    *fuel = fuel.checked_sub(leaves.len() * (leaves.len() + failures.len()))?;
    let mut distinct: Vec<Leaf> = Vec::new();
    for leaf in leaves {
        let is_same =
            |other: &&mut Leaf| other.row.patterns == leaf.row.patterns && opened(&other.row) == opened(&leaf.row);
        match distinct.iter_mut().find(is_same) {
            Some(other) => other.regions.extend(leaf.regions),
            None if leaf.is_widened && failures.iter().any(|it| overlap(it, &leaf.row.patterns)) => return None,
            None => distinct.push(leaf),
        }
    }
    let precedes = |one: usize, other: usize| {
        one != other && distinct[one].regions.iter().any(|region| overlap(region, &distinct[other].row.patterns))
    };
    let all = || 0..distinct.len();
    let later: Vec<Vec<usize>> = all().map(|one| all().filter(|other| precedes(one, *other)).collect()).collect();
    let mut waits = vec![0usize; distinct.len()];
    later.iter().flatten().for_each(|other| waits[*other] += 1);
    let (mut left, mut ordered): (Vec<_>, _) = (distinct.into_iter().map(Some).collect(), Vec::new());
    while ordered.len() < left.len() {
        let next = (0..left.len()).find(|at| waits[*at] == 0 && left[*at].is_some())?;
        later[next].iter().for_each(|other| waits[*other] -= 1);
        ordered.extend(left[next].take());
    }
    Some(ordered)
}

/// The body, with each binder as a variable that depends only on its position.
fn opened(row: &Row) -> Term {
    let variables =
        row.binders.iter().enumerate().map(|(at, it)| Expression::variable(usize::MAX / 2 + at, it.sort.clone()));
    row.body.instantiate(&variables.collect::<Vec<_>>())
}
