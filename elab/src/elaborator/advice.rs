//! What would have proved a goal on which a tactic failed. A search has succeeded with the facts that it
//! names, but the text that it prints has not been checked in the tactic's place.

use hae_kernel::{Delayed, Formula};
use hae_tactics::{Lemma, Problem};

use super::Elaborator;
use super::tactic::{Call, known_tactic};
use crate::Declaration;

/// Advice only improves a message, so a tactic gets this fraction of its budget for it, and that with a lemma.
const SHARE: u64 = 100;
const LEMMA_SHARE: u64 = 500;
/// How many of the library's theorems are tried.
const MOST_TRIED: usize = 12;
/// On a sequent with more symbols, so small a budget would not go far.
const LARGEST: usize = 4_000;

pub(super) struct Advice {
    pub note: String,
    /// What can stand in the tactic's place as the file is.
    pub proof: Option<String>,
}

impl<'a> Elaborator<'a> {
    #[cold]
    pub(super) fn advice_on(&mut self, call: &Call<'_, 'a>, goal: &Formula) -> Option<Advice> {
        let options = &self.scope.module.options;
        let size = self.written_out.iter().map(|(_, it)| it.size()).fold(goal.size(), usize::saturating_add);
        if !options.advises || size > LARGEST || self.scope.module.in_library || options.is_cancelled() {
            return None;
        }
        self.trial_steps = Some(options.tactic_budget / SHARE);
        // `induct` has covered what the later searches of `auto` could find in so few steps.
        let found = ((call.name != "induct" && self.succeeds("auto", call, goal)).then(|| ("auto", Vec::new())))
            .or_else(|| self.closing_lemmas(call, goal))
            .or_else(|| self.succeeds("induct", call, goal).then(|| ("induct", Vec::new())));
        self.trial_steps = None;
        let (tactic, lemmas) = found?;
        let mut facts = Vec::from_iter(call.facts.iter().map(|fact| self.text[fact.span.range()].to_owned()));
        let mut imports = String::new();
        for lemma in lemmas {
            let (name, import) = (lemma.name(), format!(" `import std.{};`", lemma.module.qualifier()));
            let is_it = |found: Option<Declaration>| found.is_some_and(|it| std::ptr::eq(it.module, lemma.module));
            let is_imported = self.find(Some(lemma.module.qualifier()), name, call.span).is_ok_and(is_it);
            let is_plain = self.find(None, name, call.span).is_ok_and(|found| found.is_none() || is_it(found));
            facts.push(if is_plain && self.locals.find(name).is_none() { name.into() } else { lemma.qualified_name() });
            imports += if is_imported || imports.contains(&import) { "" } else { &import };
        }
        let list = if facts.is_empty() && !call.only { String::new() } else { format!(" [{}]", facts.join(", ")) };
        let proof = format!("by {tactic}{}{list}", if call.only { " only" } else { "" });
        let note = format!("`{proof}` proves it{}{imports}", if imports.is_empty() { "" } else { ", after" });
        Some(Advice { note, proof: imports.is_empty().then_some(proof) })
    }

    /// Whether another tactic proves the goal from the same facts.
    fn succeeds(&mut self, name: &'static str, failed: &Call, goal: &Formula) -> bool {
        let call = &Call { name, ..*failed };
        name != failed.name
            && match self.attempt(call, goal) {
                Ok(Err(refusal)) => matches!(self.persist(call, goal, refusal), Ok(Ok(_))),
                found => found.is_ok(),
            }
    }

    /// A tactic and the library's theorems with which it succeeds: one if that is enough, and else as few as it finds.
    fn closing_lemmas(&mut self, call: &Call, goal: &Formula) -> Option<(&'static str, Vec<Declaration<'a>>)> {
        let (shown, mut tried) = (&Delayed::from(goal.clone()), Vec::new());
        let goal = &self.stand_ins.hide(goal, &mut self.budget).ok()?;
        let likely = Some(self.likely_lemmas(shown, MOST_TRIED)).filter(|it| !it.is_empty())?;
        if let Some(tactic) = self.closes_with(call, goal, &[]) {
            // The proof that failed is no advice, though its bare search succeeds.
            return (tactic != call.name).then(|| (tactic, Vec::new()));
        }
        for theorem in likely {
            tried.push((theorem, self.instances_of(theorem, shown, call.span, true)));
            if let Some(tactic) = self.closes_with(call, goal, &tried[tried.len() - 1..]) {
                return Some((tactic, vec![theorem]));
            }
        }
        let mut tactic = self.closes_with(call, goal, &tried)?;
        for position in (0..tried.len()).rev() {
            let left_out = tried.remove(position);
            match self.closes_with(call, goal, &tried) {
                Some(other) => tactic = other,
                None => tried.insert(position, left_out),
            }
        }
        Some((tactic, tried.into_iter().map(|(theorem, _)| theorem).collect()))
    }

    fn closes_with(
        &mut self,
        call: &Call,
        goal: &Formula,
        theorems: &[(Declaration, Vec<Lemma>)],
    ) -> Option<&'static str> {
        let facts =
            Vec::from_iter(theorems.iter().flat_map(|it| &it.1).map(|(fact, _)| ("lemma".into(), fact.clone())));
        let budget = self.scope.module.options.tactic_budget / LEMMA_SHARE;
        self.hiding(call.first, |this| {
            let hypotheses = &[&this.written_out[..], &facts].concat();
            ["simp", "auto"].into_iter().find(|name| {
                let search = |it: &Problem| (known_tactic(name).search)(&Problem { hypotheses, budget, ..*it });
                this.pose(call.listed + facts.len(), goal, search).is_ok()
            })
        })
    }
}
