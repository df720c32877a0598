//! The names of the reductions, and what is reported of a step.

use std::{collections::BTreeMap, fmt};

use hae_kernel::{Formula, Term, Theorem};

/// A connective or quantifier, by which its elimination rule is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Connective {
    And,
    Or,
    Implies,
    Forall,
    Exists,
}

/// A reduction. It is displayed under its name in the thesis, if it has one there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reduction {
    /// An elimination of what has just been introduced.
    Proper(Connective),
    /// Induction on `Nat`, at zero or at a successor.
    Induction,
    Witness,
    /// An elimination moves into both branches of the EM1 rule.
    ExcludedMiddlePermutation(Connective),
    OrPermutation,
    ExistsPermutation,
    OrSimplification,
    ExistsSimplification,
    ExcludedMiddleSimplification,
    /// ∨E on the EM1 axiom becomes the EM1 rule.
    ExcludedMiddleRule,
    DataInduction,
    CompleteInduction,
    /// A use of a complete induction's hypothesis at a number that is not smaller becomes ⊥E.
    Guard,
    Match,
    MatchPermutation,
    /// A rewrite goes away, or moves to the parts of a compound formula.
    Rewrite,
    /// ⊥E moves to the parts of a compound formula.
    Absurdity,
    /// ⊥E absorbs an elimination.
    AbsurdityPermutation,
    Have,
    /// A theorem, or an instance of one, is replaced by its derivation.
    Lemma,
    /// A closed instance of a law is replaced by its canonical proof.
    Law,
    /// The axiom for a true decidable formula is unfolded by one connective.
    Compute,
    /// A derivation of a closed, true, decidable formula is replaced by the axiom for it.
    Axiom,
    /// A derivation of a closed, false, decidable formula is set against the axiom for its negation.
    Refutation,
    /// A closed instance of an assumed hypothesis is evaluated, or searched.
    Assumption,
}

/// What Wit-red did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every instance tested holds, and the EM1 rule stays: the assumption has other uses, or is left to EM1-simpl.
    Kept,
    /// Every closed instance holds and there is no other use, so the left branch replaces the rule.
    Discharged,
    /// The instance at this counterexample is false.
    Refuted(Term),
}

/// One application of Wit-red.
#[derive(Clone, Debug)]
pub struct Test {
    /// The universal assumption.
    pub claim: Formula,
    /// The closed instances that were evaluated. Each is true, except the last if the claim is refuted.
    pub instances: Vec<Formula>,
    pub outcome: Outcome,
}

/// One step, as an observer sees it.
#[derive(Clone, Debug)]
pub struct Step {
    /// Counts from 1.
    pub number: u64,
    pub reduction: Reduction,
    /// The theorem in which the last rule of the redex was written, and that rule's mark.
    pub place: (Theorem, u32),
    /// What the redex concludes, unless a rule below it binds a variable of that.
    pub conclusion: Option<Formula>,
    pub test: Option<Test>,
    /// The whole derivation after the step, if steps are checked.
    pub theorem: Option<Theorem>,
}

/// How often each reduction was applied, and each outcome of Wit-red reached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub total: u64,
    pub reductions: BTreeMap<Reduction, u64>,
    pub kept: u64,
    pub discharged: u64,
    pub refuted: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, reduction: Reduction, outcome: Option<&Outcome>) {
        self.total += 1;
        *self.reductions.entry(reduction).or_insert(0) += 1;
        match outcome {
            Some(Outcome::Kept) => self.kept += 1,
            Some(Outcome::Discharged) => self.discharged += 1,
            Some(Outcome::Refuted(_)) => self.refuted += 1,
            None => {}
        }
    }
}

impl fmt::Display for Connective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Connective::And => "∧",
            Connective::Or => "∨",
            Connective::Implies => "→",
            Connective::Forall => "∀",
            Connective::Exists => "∃",
        })
    }
}

impl fmt::Display for Reduction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Reduction::Proper(connective) => return write!(formatter, "{connective}-red"),
            Reduction::ExcludedMiddlePermutation(connective) => return write!(formatter, "EM1/{connective}-perm"),
            Reduction::Induction => "Ind-red",
            Reduction::Witness => "Wit-red",
            Reduction::OrPermutation => "∨-perm",
            Reduction::ExistsPermutation => "∃-perm",
            Reduction::OrSimplification => "∨-simpl",
            Reduction::ExistsSimplification => "∃-simpl",
            Reduction::ExcludedMiddleSimplification => "EM1-simpl",
            Reduction::ExcludedMiddleRule => "EM1-rule",
            Reduction::DataInduction => "DataInd-red",
            Reduction::CompleteInduction => "CInd-red",
            Reduction::Guard => "CInd-guard",
            Reduction::Match => "Match-red",
            Reduction::MatchPermutation => "Match-perm",
            Reduction::Rewrite => "Rewrite-red",
            Reduction::Absurdity => "⊥-red",
            Reduction::AbsurdityPermutation => "⊥-perm",
            Reduction::Have => "Have-red",
            Reduction::Lemma => "Lemma-red",
            Reduction::Law => "Law-red",
            Reduction::Compute => "Compute-red",
            Reduction::Axiom => "Axiom-simpl",
            Reduction::Refutation => "Refute-red",
            Reduction::Assumption => "Assumption-red",
        })
    }
}
