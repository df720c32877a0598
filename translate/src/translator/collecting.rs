//! The lemma that runs a computation at each number below a bound.

use hae_kernel::{Binder, Case, Derivation, Error, Expression, Formula, Head, Integer, Law, Limits, Parameter, Rule};
use hae_kernel::{Sort, Step, Term, Theorem};

use crate::draft::{apply, at, cases, hypothesis};
use crate::image::Answer;

/// `(forall x. T P(x)) -> forall n. T (forall x < n. P(x))`, with the parameters `P` and `G`.
pub(super) fn collecting(answer: &Answer) -> Result<Theorem, Error> {
    let property = Parameter::new("P", vec![Sort::Nat], Sort::Prop)?;
    let for_all = |name: &str, body: Formula| Expression::forall(Binder::new(name, Sort::Nat), body);
    let (inner, outer) = (Expression::bound(0, Sort::Nat), Expression::bound(1, Sort::Nat));
    let holds = Expression::new(Head::Parameter(property.clone()), [inner.clone()]);
    let below = for_all("x", Expression::implies(Expression::less(inner, outer), holds.clone()));
    let statement =
        Expression::implies(for_all("x", answer.computation(holds)), for_all("n", answer.computation(below)));

    let assuming = |name: &str, body| Derivation::from(Rule::ImpliesIntroduction(name.into(), body));
    let below = |body| Derivation::from(Rule::ForallIntroduction("x".into(), assuming("less", body)));
    let variable = |level| -> Term { Expression::variable(level, Sort::Nat) };
    let none = {
        let (continuation, less) = (hypothesis(1), hypothesis(2));
        let refutation = sum_of(Step::Premise(0), Step::Natural(variable(0)));
        let absurd = Rule::Absurdity(Rule::Arithmetic(Expression::truth(false), vec![less], vec![refutation]).into());
        Case { fields: vec![], hypotheses: vec![], body: assuming("k", apply(continuation, below(absurd.into()))) }
    };
    let one_more = {
        let [each, induction, continuation, earlier, last, less, compared] = [0, 1, 2, 3, 4, 5, 6].map(hypothesis);
        let (n, x) = (variable(0), variable(1));
        let refutations = [0, 1].map(|premise| sum_of(Step::Denial, Step::Premise(premise))).to_vec();
        let same = Rule::Arithmetic(Expression::equal(n.clone(), x.clone()), vec![less, compared.clone()], refutations);
        let found = cases(
            Rule::Law(Law::Totality, vec![n.clone(), x.clone()], Vec::new()).into(),
            Rule::Rewrite(property.as_value(), same.into(), last).into(),
            apply(at(earlier, x), compared),
        );
        let rest = apply(at(each, n), assuming("last", apply(continuation, below(found.into()))));
        let body = assuming("k", apply(induction, assuming("earlier", rest)));
        Case { fields: vec!["n".into()], hypotheses: vec!["ih".into()], body }
    };
    let derivation = assuming("each", Rule::Induction(vec![none, one_more]).into());
    Theorem::check("each_below", &[property, answer.parameter.clone()], statement, derivation, Limits::default())
}

/// The refutation that adds two facts.
pub(super) fn sum_of(one: Step, other: Step) -> Vec<Step> {
    vec![one, other, Step::Sum(vec![(Integer::ONE, 0), (Integer::ONE, 1)])]
}
