//! How often each rule, reduction and check was met. What was never met is listed too, with zero.

use std::collections::BTreeMap;

use hae_kernel::{Rule, Step};
use hae_normalize::{Connective, Counts, Reduction};
use hae_notation::LAWS;

macro_rules! named_variants {
    ($list:ident, $function:ident, $kind:ident: $($variant:ident)*) => {
        const $list: &[&str] = &[$(stringify!($variant)),*];

        /// The position in the list. The match is exhaustive, so a new variant cannot be left out.
        fn $function(value: &$kind) -> usize {
            enum Position { $($variant),* }
            match value { $($kind::$variant { .. } => Position::$variant as usize),* }
        }
    };
}

named_variants!(RULES, rule_position, Rule:
    Hypothesis Theorem Stated AndElimination ImpliesElimination ForallElimination Rewrite ExcludedMiddle Law Arithmetic
    Truth Reflexivity Compute Absurdity Have AndIntroduction OrIntroduction OrElimination ImpliesIntroduction
    ForallIntroduction ExistsIntroduction ExistsElimination Match Induction CompleteInduction);
named_variants!(STEPS, step_position, Step: Premise Denial Natural Square Product Multiple Sum Cut);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    rules: [u64; RULES.len()],
    laws: [u64; LAWS.len()],
    steps: [u64; STEPS.len()],
    reductions: Counts,
    checks: BTreeMap<&'static str, u64>,
}

impl Coverage {
    /// The rules of the valid derivations, then each law, then each step of a certificate.
    pub fn rules(&self) -> Vec<(String, u64)> {
        let rules = RULES.iter().map(|name| name.to_string()).zip(self.rules);
        let laws = LAWS.iter().map(|(name, _)| format!("Law.{name}")).zip(self.laws);
        rules.chain(laws).chain(STEPS.iter().map(|name| format!("Arithmetic.{name}")).zip(self.steps)).collect()
    }

    /// The reductions, then the outcomes of Wit-red.
    pub fn reductions(&self) -> Vec<(String, u64)> {
        let Counts { reductions, kept, discharged, refuted, .. } = &self.reductions;
        let outcomes = [("kept", kept), ("discharged", discharged), ("refuted", refuted)];
        let outcomes = outcomes.map(|(name, count)| (format!("{}.{name}", Reduction::Witness), *count));
        all_reductions().map(|it| (it.to_string(), *reductions.get(&it).unwrap_or(&0))).chain(outcomes).collect()
    }

    /// What the properties did, such as the mutants that they tried.
    pub fn checks(&self) -> Vec<(String, u64)> {
        self.checks.iter().map(|(name, count)| (name.to_string(), *count)).collect()
    }

    pub(crate) fn count_rule(&mut self, rule: &Rule) {
        self.rules[rule_position(rule)] += 1;
        match rule {
            Rule::Law(law, ..) if let Some(position) = LAWS.iter().position(|(_, known)| known == law) => {
                self.laws[position] += 1
            }
            Rule::Arithmetic(_, _, steps) => {
                steps.iter().flatten().for_each(|step| self.steps[step_position(step)] += 1)
            }
            _ => {}
        }
    }

    pub(crate) fn count_reductions(&mut self, counts: &Counts) {
        add(&mut self.reductions.reductions, &counts.reductions);
        self.reductions.kept += counts.kept;
        self.reductions.discharged += counts.discharged;
        self.reductions.refuted += counts.refuted;
    }

    pub(crate) fn count(&mut self, check: &'static str) {
        *self.checks.entry(check).or_default() += 1;
    }

    pub(crate) fn merge(&mut self, other: Self) {
        let sums = self.rules.iter_mut().chain(&mut self.laws).chain(&mut self.steps);
        sums.zip(other.rules.iter().chain(&other.laws).chain(&other.steps)).for_each(|(sum, count)| *sum += count);
        add(&mut self.checks, &other.checks);
        self.count_reductions(&other.reductions);
    }
}

fn add<Key: Ord + Copy>(sums: &mut BTreeMap<Key, u64>, counts: &BTreeMap<Key, u64>) {
    counts.iter().for_each(|(key, count)| *sums.entry(*key).or_default() += count);
}

fn all_reductions() -> impl Iterator<Item = Reduction> {
    use Reduction::*;
    let connectives = [Connective::And, Connective::Or, Connective::Implies, Connective::Forall, Connective::Exists];
    let permutations = [OrPermutation, ExistsPermutation, MatchPermutation, AbsurdityPermutation];
    let simplifications = [OrSimplification, ExistsSimplification, ExcludedMiddleSimplification, Axiom];
    let inductions = [Induction, DataInduction, CompleteInduction, Guard, Match];
    let others = [Witness, ExcludedMiddleRule, Rewrite, Absurdity, Have, Lemma, Law, Compute, Refutation, Assumption];
    let indexed = connectives.map(Proper).into_iter().chain(connectives.map(ExcludedMiddlePermutation));
    indexed.chain(permutations).chain(simplifications).chain(inductions).chain(others)
}
