//! Which of the hypotheses bear on the goal.

use hae_refute::{Sampler, Verdict, levels_in};

use super::branch::{Branch, Fact};
use super::generalise::Conjecture;
use crate::Failure;
use crate::budget::Budget;

/// So many facts cost little, whether they bear on the goal or not.
const FEW: usize = 16;

/// Of many facts, forgets those with variables that no chain of shared ones links with the goal, if that has any.
pub(super) fn keep_linked(root: &mut Branch, budget: &Budget) -> Result<(), Failure> {
    let levels: Vec<_> = root.facts.iter().map(|fact| levels_in([&fact.formula])).collect();
    let (mut pending, mut is_kept) = (levels_in([&root.goal]), Vec::from_iter(levels.iter().map(Vec::is_empty)));
    if pending.is_empty() || levels.len() <= FEW {
        return Ok(());
    }
    while let Some(level) = pending.pop() {
        budget.spend(levels.len())?;
        for (own, is_kept) in levels.iter().zip(&mut is_kept) {
            if !*is_kept && own.contains(&level) {
                *is_kept = true;
                pending.extend(own.iter().filter(|other| **other != level));
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    root.facts.retain(|_| is_kept.next() == Some(true));
    Ok(())
}

/// The root without the facts that the tests can do without, if there are any. A lemma is no such fact: it is always true.
pub(super) fn without_needless(root: &Branch, budget: &Budget) -> Result<Option<Branch>, Failure> {
    let is_lemma = |fact: &Fact| fact.is_law() && !fact.formula.has_parameter();
    let (mut lean, mut sampler) = (root.clone(), Sampler::new(&[]));
    let lemmas: Vec<Fact> = lean.facts.extract_if(.., |fact| is_lemma(fact)).collect();
    for position in (0..lean.facts.len()).rev().take(FEW) {
        let fact = lean.facts.remove(position);
        let matrix = Conjecture::of(&lean).matrix();
        if sampler.test(&matrix) != Verdict::Plausible {
            lean.facts.insert(position, fact);
        }
        budget.charge(sampler.take_steps())?;
    }
    lean.facts.extend(lemmas);
    Ok((lean.facts.len() < root.facts.len()).then_some(lean))
}
