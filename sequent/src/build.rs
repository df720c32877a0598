//! Short ways to write formulas and derivations over variables that go by level.

use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Law, Rule, Side, Sort, Term};

use crate::abstracted;

/// A variable for each binder, from level `first` on.
pub fn variables(binders: &[Binder], first: usize) -> Vec<Term> {
    binders.iter().zip(first..).map(|(binder, level)| Expression::variable(level, binder.sort.clone())).collect()
}

/// `forall binders. body`, where `variables` stand for the binders in `body`.
pub fn for_all(binders: &[Binder], variables: &[Term], body: &Formula) -> Formula {
    binders.iter().rfold(abstracted(body, variables), |body, binder| Expression::forall(binder.clone(), body))
}

pub fn implying(premises: &[Formula], conclusion: Formula) -> Formula {
    premises.iter().rfold(conclusion, |rest, premise| Expression::implies(premise.clone(), rest))
}

/// Introduces the variables, and then so many premises.
pub fn introducing(binders: &[Binder], premises: usize, body: Derivation) -> Derivation {
    let body = (0..premises).fold(body, |body, _| assuming(body));
    binders.iter().rfold(body, |body, binder| Rule::ForallIntroduction(binder.name.clone(), body).into())
}

/// The reverse: eliminates quantifiers, and then premises.
pub fn applied(major: Derivation, values: &[Term], premises: impl IntoIterator<Item = Derivation>) -> Derivation {
    let major = values.iter().fold(major, |major, value| Rule::ForallElimination(major, value.clone()).into());
    premises.into_iter().fold(major, apply)
}

pub fn hypothesis(level: usize) -> Derivation {
    Rule::Hypothesis(level).into()
}

pub fn stated(formula: Formula, proof: impl Into<Derivation>) -> Derivation {
    Rule::Stated(formula, proof.into()).into()
}

pub fn apply(implication: Derivation, premise: Derivation) -> Derivation {
    Rule::ImpliesElimination(implication, premise).into()
}

pub fn assuming(body: Derivation) -> Derivation {
    Rule::ImpliesIntroduction("h".into(), body).into()
}

pub fn having(lemma: Derivation, body: Derivation) -> Derivation {
    Rule::Have("h".into(), lemma, body).into()
}

pub fn pair(left: Derivation, right: Derivation) -> Derivation {
    Rule::AndIntroduction(left, right).into()
}

pub fn project(side: Side, conjunction: Derivation) -> Derivation {
    Rule::AndElimination(side, conjunction).into()
}

pub fn inject(side: Side, disjunct: Derivation) -> Derivation {
    Rule::OrIntroduction(side, disjunct).into()
}

pub fn cases(disjunction: Derivation, left: Derivation, right: Derivation) -> Derivation {
    Rule::OrElimination(disjunction, ("h".into(), left), ("h".into(), right)).into()
}

/// Anything, from a formula and its denial.
pub fn clash(denial: Derivation, proof: Derivation) -> Derivation {
    Rule::Absurdity(apply(denial, proof)).into()
}

pub fn reflexivity() -> Derivation {
    Rule::Reflexivity.into()
}

/// An instance of a law with one argument and no premise.
pub fn law(law: Law, argument: &Expression) -> Derivation {
    Rule::Law(law, vec![argument.clone()], Vec::new()).into()
}

/// `u = t`, from `t = u`.
pub fn symmetry(t: &Term, u: &Term, equation: Derivation) -> Derivation {
    Rule::Law(Law::Symmetry, vec![t.clone(), u.clone()], vec![equation]).into()
}

pub fn transitivity(terms: [&Term; 3], first: Derivation, second: Derivation) -> Derivation {
    Rule::Law(Law::Transitivity, terms.map(Term::clone).into(), vec![first, second]).into()
}

/// The hole of a motive.
pub fn hole(sort: &Sort) -> Term {
    Expression::bound(0, sort.clone())
}

/// `motive[u]`, from `t = u` and `motive[t]`. The hole of the motive is its one loose variable.
pub fn rewrite(sort: &Sort, motive: Formula, equation: Derivation, premise: Derivation) -> Derivation {
    Rule::Rewrite(Expression::lambda(Binder::new("z", sort.clone()), motive), equation, premise).into()
}

/// The binders of an arm of a `match`, or of a parameter's value.
pub fn binders_of(mut function: &Expression) -> Vec<Binder> {
    let mut binders = Vec::new();
    while let (Head::Lambda(binder), [body]) = (function.head(), function.parts()) {
        binders.push(binder.clone());
        function = body;
    }
    binders
}

pub fn lambdas(binders: &[Binder], body: Expression) -> Expression {
    binders.iter().rfold(body, |body, binder| Expression::lambda(binder.clone(), body))
}

/// `match subject { … }`, with an arm for each constructor that is a function of its index and its fields.
pub fn matching(subject: &Term, arm: impl Fn(usize, &[Term]) -> Term) -> Term {
    let arms = (0..subject.sort().constructor_count()).map(|index| {
        let binders: Vec<_> = subject.sort().fields(index).into_iter().map(|sort| Binder::new("_", sort)).collect();
        let fields = binders.iter().zip((0..binders.len()).rev());
        let fields: Vec<_> = fields.map(|(binder, index)| Expression::bound(index, binder.sort.clone())).collect();
        lambdas(&binders, arm(index, &fields))
    });
    Expression::new(Head::Match, [subject.clone()].into_iter().chain(arms))
}

/// A right-nested conjunction, which is `true` if there are no parts.
pub fn conjunction(parts: impl IntoIterator<Item = Formula, IntoIter: DoubleEndedIterator>) -> Formula {
    parts.into_iter().rev().reduce(|rest, part| Expression::and(part, rest)).unwrap_or(Expression::truth(true))
}

/// Proves a [`conjunction`].
pub fn pairs(parts: impl IntoIterator<Item = Derivation, IntoIter: DoubleEndedIterator>) -> Derivation {
    parts.into_iter().rev().reduce(|rest, part| pair(part, rest)).unwrap_or(Rule::Truth.into())
}

/// The part at `position` of a [`conjunction`] of `count`.
pub fn conjunct(position: usize, count: usize, whole: Derivation) -> Derivation {
    let rest = (0..position).fold(whole, |whole, _| project(Side::Right, whole));
    if position + 1 == count { rest } else { project(Side::Left, rest) }
}

/// States `false`, from a proof of a closed formula that evaluates to false.
pub fn refuted(falsehood: Formula, proof: Derivation) -> Derivation {
    apply(stated(Expression::negation(falsehood), Rule::Compute), proof)
}

/// Anything, from `false`.
pub fn absurd(contradiction: Derivation) -> Derivation {
    Rule::Absurdity(contradiction).into()
}
