//! What each rule holds, for the traversals that need no formula.

use std::slice;

use hae_kernel::{Case, Derivation, Expression, Name, Rule, Step};
use smallvec::{SmallVec, smallvec};

/// The expressions and the premises of a rule, in the order in which it holds them.
pub struct Children<E, N, D> {
    pub expressions: SmallVec<[E; 2]>,
    pub premises: SmallVec<[Child<N, D>; 3]>,
}

/// A premise, with the names that the rule binds in it.
pub struct Child<N, D> {
    pub variables: N,
    pub hypotheses: N,
    pub derivation: D,
}

/// One list for both kinds of reference, given how that kind reads a name as a slice, iterates, and reads a case.
macro_rules! children {
    ($rule:expr, $one:path, $each:ident, $case:ident) => {{
        let under = |variables, hypotheses, derivation| Child { variables, hypotheses, derivation };
        let assuming = |name, derivation| under(Default::default(), $one(name), derivation);
        let plain = |derivation| under(Default::default(), Default::default(), derivation);
        let (expressions, premises) = match $rule {
            Rule::Hypothesis(_) | Rule::Truth | Rule::Reflexivity | Rule::Compute => (smallvec![], smallvec![]),
            Rule::Theorem(_, values) => (values.$each().collect(), smallvec![]),
            Rule::ExcludedMiddle(formula) => (smallvec![formula], smallvec![]),
            Rule::Stated(expression, premise)
            | Rule::ForallElimination(premise, expression)
            | Rule::ExistsIntroduction(expression, premise) => (smallvec![expression], smallvec![plain(premise)]),
            Rule::AndElimination(_, premise) | Rule::Absurdity(premise) | Rule::OrIntroduction(_, premise) => {
                (smallvec![], smallvec![plain(premise)])
            }
            Rule::ImpliesElimination(first, second) | Rule::AndIntroduction(first, second) => {
                (smallvec![], smallvec![plain(first), plain(second)])
            }
            Rule::Rewrite(motive, equation, premise) => (smallvec![motive], smallvec![plain(equation), plain(premise)]),
            Rule::Law(_, arguments, premises) => (arguments.$each().collect(), premises.$each().map(plain).collect()),
            Rule::Arithmetic(conclusion, premises, refutations) => {
                let terms = refutations.$each().flatten().filter_map(|step| match step {
                    Step::Natural(term) | Step::Square(term) | Step::Multiple(term, _) => Some(term),
                    _ => None,
                });
                ([conclusion].into_iter().chain(terms).collect(), premises.$each().map(plain).collect())
            }
            Rule::Have(name, lemma, body) => (smallvec![], smallvec![plain(lemma), assuming(name, body)]),
            Rule::OrElimination(major, (left, first), (right, second)) => {
                (smallvec![], smallvec![plain(major), assuming(left, first), assuming(right, second)])
            }
            Rule::ImpliesIntroduction(name, body) => (smallvec![], smallvec![assuming(name, body)]),
            Rule::ForallIntroduction(name, body) => {
                (smallvec![], smallvec![under($one(name), Default::default(), body)])
            }
            Rule::ExistsElimination(major, variable, hypothesis, body) => {
                (smallvec![], smallvec![plain(major), under($one(variable), $one(hypothesis), body)])
            }
            Rule::Match(subject, cases) => (smallvec![subject], cases.$each().map($case).collect()),
            Rule::Induction(cases) => (smallvec![], cases.$each().map($case).collect()),
            Rule::CompleteInduction(variable, hypothesis, body) => {
                (smallvec![], smallvec![under($one(variable), $one(hypothesis), body)])
            }
        };
        Children { expressions, premises }
    }};
}

pub fn children(rule: &Rule) -> Children<&Expression, &[Name], &Derivation> {
    fn case(case: &Case) -> Child<&[Name], &Derivation> {
        Child { variables: &case.fields, hypotheses: &case.hypotheses, derivation: &case.body }
    }
    children!(rule, slice::from_ref, iter, case)
}

/// The same, for replacing them in a copy of a rule.
pub fn children_mut(rule: &mut Rule) -> Children<&mut Expression, &mut [Name], &mut Derivation> {
    fn case(case: &mut Case) -> Child<&mut [Name], &mut Derivation> {
        Child { variables: &mut case.fields, hypotheses: &mut case.hypotheses, derivation: &mut case.body }
    }
    children!(rule, slice::from_mut, iter_mut, case)
}

/// Whether the rule states its conclusion. Any other is checked against a goal.
pub fn states_conclusion(rule: &Rule) -> bool {
    use Rule::*;
    matches!(rule, Hypothesis(_) | Theorem(..) | Stated(..) | ExcludedMiddle(_) | Law(..) | Arithmetic(..))
        || matches!(rule, AndElimination(..) | ImpliesElimination(..) | ForallElimination(..) | Rewrite(..))
}
