//! Derivations in natural deduction.
//!
//! A sequent `Γ ⊢ A` has a stack of variables and a stack of hypotheses. A rule refers to either by its de Bruijn
//! level, and a rule that binds one pushes it, so eigenvariable conditions hold by construction. Names are only hints.

use std::{fmt, mem, sync::Arc};

use crate::{Expression, Formula, Law, Name, Step, Term, Theorem, deep};

/// A rule applied to its premises. Clones share it.
#[derive(Clone)]
pub struct Derivation(Arc<Inference>);

struct Inference {
    rule: Rule,
    mark: u32,
}

/// The rules. Those up to `Arithmetic` *state* their conclusion. The others are *checked* against a goal.
///
/// A premise written `Γ ⊢ A ↑` must state its formula. Every other is checked, up to computation.
#[derive(Clone, Debug)]
pub enum Rule {
    /// `Γ ⊢ A`, where `A` is the hypothesis at this level.
    Hypothesis(usize),
    /// `Γ ⊢ A[values]`, for a theorem `A` and a value for each of its parameters.
    Theorem(Theorem, Vec<Expression>),
    /// `Γ ⊢ A` gives `Γ ⊢ A ↑`.
    Stated(Formula, Derivation),
    /// `Γ ⊢ A /\ B ↑` gives `Γ ⊢ A`, or `Γ ⊢ B`.
    AndElimination(Side, Derivation),
    /// `Γ ⊢ A -> B ↑` and `Γ ⊢ A` give `Γ ⊢ B`.
    ImpliesElimination(Derivation, Derivation),
    /// `Γ ⊢ forall x. A ↑` gives `Γ ⊢ A[t]`.
    ForallElimination(Derivation, Term),
    /// For the motive `fun x => A`, `Γ ⊢ t = u ↑` and `Γ ⊢ A[t]` give `Γ ⊢ A[u]`.
    Rewrite(Expression, Derivation, Derivation),
    /// EM1, at `forall y. D` or `exists y. D`. See [`excluded_middle`](crate::excluded_middle).
    ///
    /// In a classical theorem it also holds, and concludes, `A \/ B`, where the two [are opposite](crate::are_opposite).
    ExcludedMiddle(Formula),
    /// A law at these arguments, with a derivation of each of its premises.
    Law(Law, Vec<Expression>, Vec<Derivation>),
    /// Comparisons of numbers `Γ ⊢ Pᵢ ↑` give this conclusion, by one refutation of each way that it could fail.
    ///
    /// The conclusion is `false`, `t < u` or `t <= u`, with one refutation, or else `t = u`, with a refutation of
    /// `t < u` and then one of `u < t`.
    Arithmetic(Formula, Vec<Derivation>, Vec<Vec<Step>>),

    /// `Γ ⊢ true`.
    Truth,
    /// `Γ ⊢ t = u`, where the two are the same up to computation.
    Reflexivity,
    /// `Γ ⊢ D`, for a closed decidable `D` that evaluates to true.
    Compute,
    /// `Γ ⊢ false` gives `Γ ⊢ C`.
    Absurdity(Derivation),
    /// `Γ ⊢ A ↑` and `Γ, A ⊢ C` give `Γ ⊢ C`.
    Have(Name, Derivation, Derivation),
    /// `Γ ⊢ A` and `Γ ⊢ B` give `Γ ⊢ A /\ B`.
    AndIntroduction(Derivation, Derivation),
    /// `Γ ⊢ A`, or `Γ ⊢ B`, gives `Γ ⊢ A \/ B`.
    OrIntroduction(Side, Derivation),
    /// `Γ ⊢ A \/ B ↑`, `Γ, A ⊢ C` and `Γ, B ⊢ C` give `Γ ⊢ C`.
    OrElimination(Derivation, (Name, Derivation), (Name, Derivation)),
    /// `Γ, A ⊢ B` gives `Γ ⊢ A -> B`.
    ImpliesIntroduction(Name, Derivation),
    /// `Γ, y ⊢ A[y]` gives `Γ ⊢ forall x. A`.
    ForallIntroduction(Name, Derivation),
    /// `Γ ⊢ A[t]` gives `Γ ⊢ exists x. A`.
    ExistsIntroduction(Term, Derivation),
    /// `Γ ⊢ exists x. A ↑` and `Γ, y, A[y] ⊢ C` give `Γ ⊢ C`. The names are those of `y` and of the hypothesis.
    ExistsElimination(Derivation, Name, Name, Derivation),
    /// `Γ, fields, t = c(fields) ⊢ C`, for each constructor `c`, give `Γ ⊢ C`.
    Match(Term, Vec<Case>),
    /// `Γ, fields, A[field] for each recursive field ⊢ A[c(fields)]`, for each constructor `c`, give
    /// `Γ ⊢ forall x. A`.
    Induction(Vec<Case>),
    /// `Γ, n, forall m < n. A[m] ⊢ A[n]` gives `Γ ⊢ forall x. A`. The names are those of `n` and of the hypothesis.
    CompleteInduction(Name, Name, Derivation),
}

/// One side of a conjunction or disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// The premise of [`Rule::Match`] or [`Rule::Induction`] for one constructor.
#[derive(Clone, Debug)]
pub struct Case {
    /// A name for each field.
    pub fields: Vec<Name>,
    /// A name for each hypothesis that the rule adds.
    pub hypotheses: Vec<Name>,
    /// The derivation under them.
    pub body: Derivation,
}

impl Derivation {
    /// A derivation that ends in `rule`. The kernel ignores `mark`; it can record a place in a source text.
    pub fn new(rule: Rule, mark: u32) -> Self {
        Derivation(Arc::new(Inference { rule, mark }))
    }

    /// The last rule.
    #[inline]
    pub fn rule(&self) -> &Rule {
        &self.0.rule
    }

    /// The mark that it was given, or zero.
    pub fn mark(&self) -> u32 {
        self.0.mark
    }

    /// The same for a derivation and its clones, and for no other derivation that is alive.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl Side {
    /// The one on this side.
    pub fn choose<T>(self, (left, right): (T, T)) -> T {
        match self {
            Side::Left => left,
            Side::Right => right,
        }
    }
}

impl From<Rule> for Derivation {
    fn from(rule: Rule) -> Self {
        Derivation::new(rule, 0)
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| self.rule().fmt(formatter))
    }
}

impl Drop for Inference {
    fn drop(&mut self) {
        deep(|| drop(mem::replace(&mut self.rule, Rule::Truth)));
    }
}
