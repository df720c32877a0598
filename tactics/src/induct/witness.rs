//! Chooses a side of a disjunction, or the witnesses of an `exists`: the smallest terms that pass the tests.

use hae_kernel::{Formula, Head, Rule, Side, Sort, Term};
use hae_refute::Verdict;
use hae_sequent::build::inject;
use hae_sequent::variables_in;

use super::branch::Branch;
use super::generalise::Conjecture;
use super::terms::{Terms, symbols};
use super::{Found, Prover};
use crate::Failure;
use crate::auto::briefly;

/// The size of the largest witness, and how much larger than variables several may be together.
const LARGEST: usize = 5;
/// How many witnesses that pass the tests are tried.
const MOST_TRIED: usize = 3;
/// One search for witnesses may take this fraction of the budget.
const SHARE: u64 = 100;

impl Prover<'_> {
    pub(super) fn by_choice(&mut self, branch: &Branch, depth: usize) -> Found {
        let share = self.problem.budget / SHARE;
        if let (Head::Or, [left, right]) = (branch.goal.head(), branch.goal.parts()) {
            for (side, disjunct) in [(Side::Left, left), (Side::Right, right)] {
                if let Some(proof) = self.solve(branch.with_goal(disjunct.clone()), depth)? {
                    return Ok(Some(inject(side, proof)));
                }
            }
        }
        if !matches!(branch.goal.head(), Head::Exists(_)) {
            return Ok(None);
        }
        let mut found = Vec::new();
        self.within(share, |prover| prover.witnesses(branch, &mut found).map(Some))?;
        for (witnesses, instance) in found {
            if let Some(proof) = self.solve(branch.with_goal(instance), depth)? {
                let introduce = |proof, witness| Rule::ExistsIntroduction(witness, proof).into();
                return Ok(Some(witnesses.into_iter().rfold(proof, introduce)));
            }
        }
        // `auto` solves comparisons for a witness, which may be too large to be listed.
        let found =
            self.budget.within(share / 4, || briefly(self.problem, self.context(branch)?, &branch.goal, self.budget));
        Ok(found?.flatten())
    }

    fn witnesses(&mut self, branch: &Branch, found: &mut Vec<(Vec<Term>, Formula)>) -> Result<(), Failure> {
        let (known, mut body, mut sorts) = (Conjecture::of(branch), &branch.goal, Vec::new());
        while let (Head::Exists(binder), [rest]) = (body.head(), body.parts()) {
            sorts.push(binder.sort.clone());
            body = rest;
        }
        let matrix = known.matrix();
        let symbols = symbols(self, vec![matrix.clone()], sorts.clone())?;
        let mut terms = Terms::new(self, symbols, &variables_in(&matrix))?;
        for extra in 0..LARGEST {
            if extra > 0 {
                terms.grow(self, &mut Vec::new())?;
            }
            let mut pending = vec![(Vec::new(), extra)];
            while let Some((chosen, left)) = pending.pop() {
                self.budget.spend(10 + 4 * body.size().min(65_536))?;
                if let Some(sort) = sorts.get(chosen.len()) {
                    let least = if chosen.len() + 1 == sorts.len() { left } else { 0 };
                    pending.extend(extended(&terms, &chosen, sort, least, left).into_iter().rev());
                    continue;
                }
                let instance = body.instantiate(&chosen);
                if self.test(&known.concluding(instance.clone()).matrix())? == Verdict::Plausible {
                    found.push((chosen, instance));
                    if found.len() == MOST_TRIED {
                        return Ok(());
                    }
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

/// The ways to choose one more witness that is from `least` to `left` larger than a variable, with what is then left.
fn extended(terms: &Terms, chosen: &[Term], sort: &Sort, least: usize, left: usize) -> Vec<(Vec<Term>, usize)> {
    let with = |extra: usize| {
        terms.of_size(extra + 1, sort).map(move |it| ([chosen, std::slice::from_ref(it)].concat(), left - extra))
    };
    (least..=left).flat_map(with).collect()
}
