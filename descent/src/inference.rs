//! Finding a lexicographic measure.
//!
//! A number that no remaining call raises, and that one lowers, can be the next component, and the calls that lower it
//! are settled. Taking any such number never loses a measure, so the search does not backtrack.

use hae_kernel::{Expression, Head, Term};
use hae_package::tuple;

use crate::candidates::candidates;
use crate::prover::Prover;
use hae_sequent::build::matching;

/// No measure was found.
pub struct NoMeasure {
    /// That of the call most likely at fault.
    pub mark: Option<usize>,
    /// Whether it does descend by itself, but in nothing that the other calls leave alone.
    pub clashes: bool,
    /// Whether the search was cut short.
    pub is_cut_short: bool,
}

impl Prover {
    /// A measure under the binders of the arguments, for which [`Prover::prove`] succeeds.
    pub fn infer(&mut self) -> Result<Term, NoMeasure> {
        let mut candidates = candidates(&self.calls).unwrap_or_default();
        let (mut open, mut chosen) = (Vec::from_iter(0..self.calls.all.len()), Vec::new());
        while !open.is_empty() {
            let mut positions = 0..candidates.len();
            let Some((position, left)) = positions.find_map(|it| Some((it, self.settle(&open, &candidates[it])?)))
            else {
                return Err(self.blame(&open, &candidates));
            };
            chosen.push(candidates.remove(position));
            open = left;
        }
        let chosen: Vec<Term> =
            chosen.chunk_by(|one, next| subject(one).is_some() && subject(one) == subject(next)).map(joined).collect();
        match &chosen[..] {
            [only] => Ok(only.clone()),
            _ => tuple(&chosen).map_err(|_| NoMeasure { mark: None, clashes: false, is_cut_short: true }),
        }
    }

    /// The calls that stay open, if the candidate can come next.
    fn settle(&mut self, open: &[usize], candidate: &Term) -> Option<Vec<usize>> {
        let mut left = Vec::new();
        for &call in open {
            self.steps = self.steps.checked_sub(50)?;
            if !self.lowers(call, candidate) {
                self.keeps(call, candidate).then(|| left.push(call))?;
            }
        }
        (left.len() < open.len()).then_some(left)
    }

    fn lowers(&mut self, call: usize, candidate: &Term) -> bool {
        let (new, old) = self.sides(call, candidate);
        // A call that is never reached lowers anything, and one question settles that for all candidates.
        let goal = if new == old { Expression::truth(false) } else { Expression::less(new, old) };
        self.decide(call, &goal).is_some()
    }

    fn keeps(&mut self, call: usize, candidate: &Term) -> bool {
        let (new, old) = self.sides(call, candidate);
        new == old || self.decide(call, &Expression::less_equal(new, old)).is_some()
    }

    /// A call that lowers nothing, or else one that raises the first candidate which another lowers.
    fn blame(&mut self, open: &[usize], candidates: &[Term]) -> NoMeasure {
        let is_cut_short = self.steps < 1_000;
        let tried = if is_cut_short { &[] } else { candidates };
        let hopeless = open.iter().find(|&&call| !tried.iter().any(|it| self.lowers(call, it)));
        let raising = || {
            let promising = tried.iter().find(|it| open.iter().any(|&call| self.lowers(call, it)))?;
            open.iter().find(|&&call| !self.keeps(call, promising))
        };
        let call = hopeless.or_else(raising).unwrap_or(&open[0]);
        NoMeasure { mark: self.calls.all[*call].mark, clashes: hopeless.is_none(), is_cut_short }
    }
}

/// The term whose constructor decides a component, if nothing else does.
fn subject(component: &Term) -> Option<&Term> {
    let (Head::Match, [subject, arms @ ..]) = (component.head(), component.parts()) else { return None };
    arms.iter().all(|arm| arm.under_lambdas().is_value()).then_some(subject)
}

/// One component for several in a row that one constructor decides: its rank in the order that they give.
fn joined(components: &[Term]) -> Term {
    let (Some(subject), [_, _, ..]) = (subject(&components[0]), components) else { return components[0].clone() };
    let is_high =
        |index: usize, component: &Term| *component.parts()[1 + index].under_lambdas() != Expression::natural(0);
    let key = |index| components.iter().map(|component| is_high(index, component)).collect::<Vec<_>>();
    let keys: Vec<_> = (0..subject.sort().constructor_count()).map(key).collect();
    matching(subject, |index, _| Expression::natural(keys.iter().filter(|other| **other < keys[index]).count()))
}
