//! The uses of the excluded middle on which a theorem rests.

use std::collections::HashSet;

use hae_kernel::{Derivation, Rule, Theorem};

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
                rule if visited.insert(step.address()) => pending.extend(premises(rule).into_iter().rev()),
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

fn premises(rule: &Rule) -> Vec<&Derivation> {
    use Rule::*;
    match rule {
        Hypothesis(_) | Theorem(..) | ExcludedMiddle(_) | Truth | Reflexivity | Compute => Vec::new(),
        Stated(_, only) | AndElimination(_, only) | ForallElimination(only, _) | Absurdity(only) => vec![only],
        OrIntroduction(_, only) | ImpliesIntroduction(_, only) | ForallIntroduction(_, only) => vec![only],
        ExistsIntroduction(_, only) | CompleteInduction(_, _, only) => vec![only],
        ImpliesElimination(first, second) | Rewrite(_, first, second) | Have(_, first, second) => vec![first, second],
        AndIntroduction(first, second) | ExistsElimination(first, _, _, second) => vec![first, second],
        OrElimination(major, (_, left), (_, right)) => vec![major, left, right],
        Law(_, _, premises) | Arithmetic(_, premises, _) => premises.iter().collect(),
        Match(_, cases) | Induction(cases) => cases.iter().map(|case| &case.body).collect(),
    }
}
