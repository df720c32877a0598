//! In a proof with many hypotheses and many tactics, each tactic first tries a few hypotheses.
//!
//! That never changes what the theorem computes. A short cut that could is kept only as the proof of a lemma that
//! nothing uses. If one turns out to be used, the proof is elaborated again without it.

use hae_kernel::{Derivation, Rule, deep};
use hae_sequent::children;
use hae_syntax::Span;
use hae_tactics::{Index, Likeness, Problem, Tactic};
use hashbrown::{HashMap, HashSet};

use super::{Elaborator, Ground, Pending, step};
use crate::diagnostic::Fallible;

/// The tactics of a proof are shown this many hypotheses in all before any takes a short cut.
const PATIENCE: usize = 4_096;

#[derive(Default)]
pub(super) struct Shortcuts {
    shown: usize,
    index: Index,
    /// Those that the full search might not have found, by address, each with the start of its tactic.
    taken: HashMap<usize, (Derivation, Likeness, u32)>,
    /// The tactics whose short cuts were used in the first pass.
    barred: HashSet<u32>,
    /// The passes that are over. The second may come to use other short cuts, so the third takes none that could matter.
    passes: usize,
    is_classical: bool,
}

impl Shortcuts {
    /// A derivation from a few of the hypotheses, if one is found and allowed.
    pub fn attempt(&mut self, tactic: &Tactic, problem: &Problem, span: Span) -> Option<Derivation> {
        let (derivation, likeness) = (self.shown > PATIENCE).then(|| self.index.attempt(tactic, problem))??;
        if self.may_matter(likeness) && (self.passes > 1 || self.barred.contains(&span.start)) {
            return None;
        }
        let derivation = step(derivation.rule().clone(), span);
        self.taken.insert(derivation.address(), (derivation.clone(), likeness, span.start));
        Some(derivation)
    }

    /// Whether the finished proof has to be elaborated again. If so, it bars the short cuts that are at fault.
    pub fn must_redo(&mut self, proof: &Derivation) -> bool {
        let mut taken = std::mem::take(&mut self.taken);
        if taken.is_empty() {
            return false;
        }
        self.is_classical = mentions_guess(proof, &|_| false);
        taken.retain(|_, (_, likeness, _)| self.may_matter(*likeness));
        let mut uses = Uses { taken: &taken, lemmas: Vec::new(), used: HashSet::new() };
        uses.need(proof);
        (self.barred, self.shown, self.passes) = (uses.used, 0, self.passes + 1);
        !self.barred.is_empty()
    }

    /// Normalising finds its witnesses in the hypotheses that are used, so with `em` even those matter.
    fn may_matter(&self, likeness: Likeness) -> bool {
        likeness == Likeness::SameEffects || likeness == Likeness::SameProgram && self.is_classical
    }
}

impl Elaborator<'_> {
    /// Brings what the next tactic is shown up to date.
    pub(super) fn write_out_hypotheses(&mut self) -> Fallible<()> {
        let Shortcuts { shown, index, .. } = &mut self.shortcuts;
        index.truncate(self.written_out.len());
        for hypothesis in &self.hypotheses[self.written_out.len()..] {
            self.written_out
                .push((hypothesis.name.clone(), self.stand_ins.hide(&hypothesis.formula.force(), &mut self.budget)?));
        }
        *shown += self.hypotheses.len();
        if *shown <= PATIENCE {
            return Ok(());
        }
        for level in index.height()..self.hypotheses.len() {
            let is_doubtful = match self.hypotheses[level].ground {
                Ground::Canonical => false,
                Ground::Pending(position)
                    if let Some((Pending::Have(_, proof) | Pending::ExistsElimination(proof, ..), _)) =
                        self.pending.get(position) =>
                {
                    mentions_guess(proof, &|used| index.holds_guess(used))
                }
                _ => true,
            };
            index.push(&self.written_out[level].1, is_doubtful);
        }
        Ok(())
    }
}

fn mentions_guess(derivation: &Derivation, holds_guess: &dyn Fn(usize) -> bool) -> bool {
    deep(|| match derivation.rule() {
        Rule::ExcludedMiddle(_) => true,
        Rule::Theorem(theorem, _) => theorem.uses_excluded_middle(),
        Rule::Hypothesis(level) => holds_guess(*level),
        rule => children(rule).premises.iter().any(|premise| mentions_guess(premise.derivation, holds_guess)),
    })
}

/// Finds the short cuts that a proof uses.
struct Uses<'a> {
    taken: &'a HashMap<usize, (Derivation, Likeness, u32)>,
    /// For each hypothesis, the short cut that proves it.
    lemmas: Vec<Option<u32>>,
    used: HashSet<u32>,
}

impl Uses<'_> {
    fn need(&mut self, derivation: &Derivation) {
        let last = self.last_step(derivation);
        self.used.extend(last);
    }

    /// The short cut that a derivation ends in. That is used only if the derivation is.
    fn last_step(&mut self, derivation: &Derivation) -> Option<u32> {
        if let Some((_, _, tactic)) = self.taken.get(&derivation.address()) {
            return Some(*tactic);
        }
        let outside = self.lemmas.len();
        let last = deep(|| match derivation.rule() {
            Rule::Hypothesis(level) => self.lemmas.get(*level).copied().flatten(),
            Rule::Stated(_, premise) => self.last_step(premise),
            Rule::Have(_, lemma, body) => {
                let lemma = self.last_step(lemma);
                self.lemmas.push(lemma);
                self.last_step(body)
            }
            rule => {
                for premise in children(rule).premises {
                    self.lemmas.resize(outside + premise.hypotheses.len(), None);
                    self.need(premise.derivation);
                }
                None
            }
        });
        self.lemmas.truncate(outside);
        last
    }
}
