//! Branch and bound, made complete by the choice of what to branch on.
//!
//! Branching on the unknowns is quick when it works, but can go on for ever in an unbounded polyhedron. So after a few
//! nodes the search changes to a basis of the lattice that separates the directions in which the polyhedron is
//! bounded from the rest. Bounded coordinates take finitely many values. Once they are integers, what is left
//! contains cubes of every size, and so an integer point. As in Lenstra's algorithm, the basis is also reduced, which
//! finds the directions in which the polyhedron is thin even if its coefficients are huge.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};
use hae_kernel::deep;

use super::lattice::{Basis, dot};
use super::{Combination, Form, Inequality, Point, Reason, Refutation, Simplex, opposite};
use crate::budget::{Budget, Exhausted};

/// How many nodes branching on the unknowns gets.
const PLAIN_NODES: usize = 16;

pub(crate) enum Outcome {
    Solved(Point),
    Refuted(Refutation),
}

/// Decides inequalities that `start` satisfies over the rationals. Groups of them that share no unknown are solved
/// apart, and those for which `start` is integral already are left alone.
pub(crate) fn solve(given: &[(Inequality, Reason)], start: &Point, budget: &Budget) -> Result<Outcome, Exhausted> {
    let dimension = start.numerators.len();
    let mut numerators: Vec<IBig> = start.numerators.iter().map(|value| value.div_euclid(&start.denominator)).collect();
    let mut occurrences = vec![Vec::new(); dimension];
    for (index, (inequality, _)) in given.iter().enumerate() {
        inequality.form.iter().for_each(|(unknown, _)| occurrences[*unknown].push(index));
    }
    for seed in (0..dimension).filter(|&unknown| !start.is_integral_at(unknown)) {
        let (unknowns, members) = take_group(seed, given, &mut occurrences);
        let local = |(unknown, factor): &(usize, IBig)| (unknowns.partition_point(|u| u < unknown), factor.clone());
        let mut search = Search { dimension: unknowns.len(), simplex: Simplex::default(), held: Vec::new(), budget };
        for &unknown in &unknowns {
            search.simplex.add_unknown(numerators[unknown].clone(), None);
        }
        for (Inequality { form, constant }, reason) in members.into_iter().map(|index| &given[index]) {
            let inequality = Inequality { form: form.iter().map(local).collect(), constant: constant.clone() };
            if let Err(combination) = search.hold(inequality, *reason) {
                return Ok(Outcome::Refuted(Refutation::Farkas(combination)));
            }
        }
        match search.decide()? {
            Outcome::Solved(point) => {
                unknowns.iter().zip(point.numerators).for_each(|(&unknown, value)| numerators[unknown] = value);
            }
            Outcome::Refuted(mut refutation) => {
                rename(&mut refutation, &unknowns);
                return Ok(Outcome::Refuted(refutation));
            }
        }
    }
    Ok(Outcome::Solved(Point { numerators, denominator: IBig::ONE }))
}

/// The unknowns and inequalities connected with `seed`, both sorted. They are struck from `occurrences`.
fn take_group(seed: usize, given: &[(Inequality, Reason)], occurrences: &mut [Vec<usize>]) -> (Vec<usize>, Vec<usize>) {
    let (mut unknowns, mut members, mut pending) = (Vec::new(), std::collections::BTreeSet::new(), vec![seed]);
    while let Some(unknown) = pending.pop() {
        let found = std::mem::take(&mut occurrences[unknown]);
        if !found.is_empty() {
            unknowns.push(unknown);
        }
        for index in found.into_iter().filter(|&index| members.insert(index)) {
            pending.extend(given[index].0.form.iter().map(|(other, _)| *other));
        }
    }
    unknowns.sort_unstable();
    (unknowns, members.into_iter().collect())
}

fn rename(refutation: &mut Refutation, unknowns: &[usize]) {
    if let Refutation::Branch { on, holds, fails, .. } = refutation {
        on.form.iter_mut().for_each(|(unknown, _)| *unknown = unknowns[*unknown]);
        deep(|| [holds, fails].into_iter().for_each(|side| rename(side, unknowns)));
    }
}

struct Search<'a> {
    dimension: usize,
    simplex: Simplex,
    /// The given inequalities, then those of the branches taken.
    held: Vec<Inequality>,
    budget: &'a Budget,
}

/// A basis to branch in.
struct Frame {
    basis: Basis,
    /// The coordinates to branch on, thinnest first. They are the first ones of the basis, in some order.
    order: Vec<usize>,
    /// The depth at which the polyhedron has changed enough to deserve a new frame.
    stale_at: usize,
    /// How many more frames this path may have. The last one is kept to the end, so the search stops.
    renewals: usize,
}

impl Search<'_> {
    fn hold(&mut self, inequality: Inequality, reason: Reason) -> Result<(), Combination> {
        let bound = self.simplex.bound(&inequality);
        self.held.push(inequality);
        self.simplex.assert(&bound, reason)
    }

    fn decide(&mut self) -> Result<Outcome, Exhausted> {
        let basis = Basis::standard(self.dimension);
        let mut frame = Frame { basis, order: (0..self.dimension).collect(), stale_at: usize::MAX, renewals: 0 };
        let start = self.simplex.clone();
        if let Some(outcome) = self.explore(&frame, &mut Some(PLAIN_NODES))? {
            return Ok(outcome);
        }
        self.simplex = start;
        (frame.stale_at, frame.renewals) = (0, self.dimension + 1);
        Ok(self.explore(&frame, &mut None)?.expect("a search with no limit on its nodes has an outcome"))
    }

    /// Gives nothing if it runs out of `nodes`.
    fn explore(&mut self, frame: &Frame, nodes: &mut Option<usize>) -> Result<Option<Outcome>, Exhausted> {
        if let Some(combination) = self.simplex.check(self.budget)? {
            return Ok(Some(Outcome::Refuted(Refutation::Farkas(combination))));
        }
        let point = self.simplex.point();
        self.budget.spend(50 + 4 * self.dimension)?;
        if point.denominator.is_one() {
            return Ok(Some(Outcome::Solved(point)));
        }
        let depth = self.held.len();
        if depth >= frame.stale_at && frame.renewals > 0 {
            let renewed = self.frame(frame.renewals - 1)?;
            return deep(|| self.explore(&renewed, nodes));
        }
        let forms = frame.order.iter().map(|&index| &frame.basis.coordinates[index]);
        let mut values = forms.map(|form| (form, point.scaled(form, &IBig::ZERO)));
        let Some((form, value)) = values.find(|(_, value)| !(value % &point.denominator).is_zero()) else {
            return Ok(Some(Outcome::Solved(self.round(frame, &point)?)));
        };
        match nodes {
            Some(0) => return Ok(None),
            Some(left) => *left -= 1,
            None => {}
        }
        // The side towards zero comes first, which keeps counterexamples small.
        let above = Inequality { form: form.clone(), constant: -(&value).div_euclid(&point.denominator) - IBig::ONE };
        let on = if value < IBig::ZERO { above } else { above.negated() };
        let mut sides = Vec::new();
        for side in [on.clone(), on.negated()] {
            let mark = self.simplex.mark();
            let outcome = match self.hold(side, Reason::Branch(depth)) {
                Ok(()) => deep(|| self.explore(frame, nodes))?,
                Err(combination) => Some(Outcome::Refuted(Refutation::Farkas(combination))),
            };
            self.simplex.retract(mark);
            self.held.truncate(depth);
            let Some(Outcome::Refuted(refutation)) = outcome else { return Ok(outcome) };
            let (mut needed, mut size) = (false, 0);
            refutation.reasons(&mut |reason| (needed, size) = (needed || reason == Reason::Branch(depth), size + 1));
            self.budget.spend(size)?;
            if !needed {
                return Ok(Some(Outcome::Refuted(refutation)));
            }
            sides.push(Box::new(refutation));
        }
        let (fails, holds) = (sides.remove(1), sides.remove(0));
        Ok(Some(Outcome::Refuted(Refutation::Branch { depth, on, holds, fails })))
    }

    /// A basis whose first coordinates are constant on the polyhedron, and whose next are bounded on it and reduced.
    fn frame(&self, renewals: usize) -> Result<Frame, Exhausted> {
        let mut probe = self.simplex.clone();
        let (mut constant, mut bounded) = (Vec::new(), Vec::new());
        for inequality in &self.held {
            let bound = probe.bound(inequality);
            let Some([high, high_unit]) = probe.extreme(&bound, true, self.budget)? else { continue };
            let Some([low, low_unit]) = probe.extreme(&bound, false, self.budget)? else { continue };
            let (width, unit) = (high * &low_unit - low * &high_unit, high_unit * low_unit);
            if width.is_zero() {
                constant.push(&inequality.form);
            } else {
                bounded.push((&inequality.form, width * 16u8 / unit + IBig::ONE));
            }
        }
        let mut basis = Basis::standard(self.dimension);
        let fixed = constant.iter().try_fold(0, |start, form| basis.isolate(form, start, self.budget))?;
        let free = bounded.iter().try_fold(fixed, |start, (form, _)| basis.isolate(form, start, self.budget))?;
        // Measured in units of its own widths, the polyhedron is roughly a ball.
        let widest = bounded.iter().map(|(_, width)| width * 4u8).max().unwrap_or_default();
        let scaled = |(form, width): &(&Form, IBig)| -> Form {
            form.iter().map(|(unknown, factor)| (*unknown, &widest / width * factor)).collect()
        };
        basis.reduce(fixed..free, &bounded.iter().map(scaled).collect::<Vec<_>>(), self.budget)?;
        let order = (0..fixed).chain((fixed..free).rev()).collect();
        Ok(Frame { basis, order, stale_at: self.held.len() + 4 + free, renewals })
    }

    /// An integer solution with the same bounded coordinates as `point`: a solution so far from every face that its
    /// other coordinates can be rounded down.
    fn round(&self, frame: &Frame, point: &Point) -> Result<Point, Exhausted> {
        let Basis { vectors, coordinates } = &frame.basis;
        let floor = |point: &Point, form| point.scaled(form, &IBig::ZERO).div_euclid(&point.denominator);
        let mut inner = self.simplex.clone();
        let fixed = coordinates[..frame.order.len()].iter().flat_map(|form| {
            let value = floor(point, form);
            [Inequality { form: form.clone(), constant: -&value }, Inequality { form: opposite(form), constant: value }]
        });
        let shrunk = self.held.iter().map(|Inequality { form, constant }| {
            let rates = vectors[frame.order.len()..].iter().map(|vector| dot(form, vector).abs());
            Inequality { form: form.clone(), constant: constant - rates.sum::<IBig>() }
        });
        let consistent = fixed.chain(shrunk).all(|inequality| {
            let bound = inner.bound(&inequality);
            inner.assert(&bound, Reason::Branch(0)).is_ok()
        });
        assert!(consistent && inner.check(self.budget)?.is_none(), "a full-dimensional cone contains every cube");
        let centre = inner.point();
        let mut numerators = vec![IBig::ZERO; self.dimension];
        for (vector, form) in vectors.iter().zip(coordinates) {
            let times = floor(&centre, form);
            vector.iter().for_each(|(unknown, entry)| numerators[*unknown] += &times * entry);
        }
        Ok(Point { numerators, denominator: IBig::ONE })
    }
}
