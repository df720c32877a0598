//! The uses of the excluded middle on which a theorem rests.

use std::collections::HashSet;

use hae_kernel::{Rule, Theorem};
use hae_sequent::children;

/// Each `em`, as the theorem that it stands in and its mark there. The theorem's own come first.
pub fn excluded_middles(theorem: &Theorem) -> Vec<(&Theorem, u32)> {
    let (mut theorems, mut found, mut next) = (vec![theorem], Vec::new(), 0);
    let (mut cited, mut visited) = (HashSet::new(), HashSet::new());
    while let Some(&theorem) = theorems.get(next) {
        let (mut pending, mut marks) = (Vec::from_iter(theorem.derivation()), Vec::new());
        while let Some(step) = pending.pop() {
            match step.rule() {
                Rule::ExcludedMiddle(_) => marks.push(step.mark()),
                Rule::Theorem(lemma, _) if lemma.uses_excluded_middle() && cited.insert(lemma) => theorems.push(lemma),
                rule if visited.insert(step.address()) => {
                    pending.extend(children(rule).premises.iter().rev().map(|premise| premise.derivation))
                }
                _ => {}
            }
        }
        marks.sort_unstable();
        marks.dedup();
        found.extend(marks.into_iter().map(|mark| (theorem, mark)));
        next += 1;
    }
    found
}
