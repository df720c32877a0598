//! Short ways to write the derivations that tactics need most.

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Law, Rule, Side, Sort, Step, Term};

pub(crate) fn hypothesis(level: usize) -> Derivation {
    Rule::Hypothesis(level).into()
}

pub(crate) fn stated(formula: Formula, proof: impl Into<Derivation>) -> Derivation {
    Rule::Stated(formula, proof.into()).into()
}

pub(crate) fn apply(implication: Derivation, premise: Derivation) -> Derivation {
    Rule::ImpliesElimination(implication, premise).into()
}

pub(crate) fn project(side: Side, conjunction: Derivation) -> Derivation {
    Rule::AndElimination(side, conjunction).into()
}

pub(crate) fn assuming(body: Derivation) -> Derivation {
    Rule::ImpliesIntroduction("h".into(), body).into()
}

pub(crate) fn absurd(contradiction: Derivation) -> Derivation {
    Rule::Absurdity(contradiction).into()
}

pub(crate) fn cases(disjunction: Derivation, left: Derivation, right: Derivation) -> Derivation {
    Rule::OrElimination(disjunction, ("h".into(), left), ("h".into(), right)).into()
}

/// An instance of a law that has no premise.
pub(crate) fn law(law: Law, arguments: &[Expression]) -> Derivation {
    Rule::Law(law, arguments.to_vec(), Vec::new()).into()
}

/// An equation whose sides have one polynomial.
pub(crate) fn identity(equation: Formula) -> Derivation {
    Rule::Arithmetic(equation, Vec::new(), vec![vec![Step::Denial]; 2]).into()
}

/// `u = t`, from `t = u`.
pub(crate) fn symmetry(t: &Term, u: &Term, equation: Derivation) -> Derivation {
    Rule::Law(Law::Symmetry, vec![t.clone(), u.clone()], vec![equation]).into()
}

/// `motive[u]`, from `t = u` and `motive[t]`. The hole of the motive is its one loose variable.
pub(crate) fn rewrite(sort: &Sort, motive: Formula, equation: Derivation, premise: Derivation) -> Derivation {
    Rule::Rewrite(Expression::lambda(Binder::new("z", sort.clone()), motive), equation, premise).into()
}

/// Proves each of `lemmas` in turn, and then `body`.
pub(crate) fn having(lemmas: Vec<Derivation>, body: Derivation) -> Derivation {
    lemmas.into_iter().rfold(body, |body, lemma| Rule::Have("h".into(), lemma, body).into())
}

pub(crate) fn is_comparison(formula: &Formula) -> bool {
    matches!(formula.head(), Head::Equal | Head::Less | Head::LessEqual) && formula.parts()[0].sort().is_number()
}
