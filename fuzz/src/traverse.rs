//! Uniform access to the parts of rules and expressions.

use std::convert::Infallible;

use hae_kernel::{Case, Derivation, Expression, Name, Rule, Step};

/// What a rule holds, for reading or replacing.
pub struct Slots<'a> {
    pub expressions: Vec<&'a mut Expression>,
    pub premises: Vec<Premise<'a>>,
}

/// A premise, with the names that the rule binds in it.
pub struct Premise<'a> {
    pub variables: &'a mut [Name],
    pub hypotheses: &'a mut [Name],
    pub derivation: &'a mut Derivation,
}

pub fn slots(rule: &mut Rule) -> Slots<'_> {
    use std::slice::from_mut as one;
    let under = |variables, hypotheses, derivation| Premise { variables, hypotheses, derivation };
    let plain = |derivation| under(&mut [], &mut [], derivation);
    fn case(case: &mut Case) -> Premise<'_> {
        Premise { variables: &mut case.fields, hypotheses: &mut case.hypotheses, derivation: &mut case.body }
    }
    let (expressions, premises) = match rule {
        Rule::Hypothesis(_) | Rule::Truth | Rule::Reflexivity | Rule::Compute => (vec![], vec![]),
        Rule::Theorem(_, values) => (values.iter_mut().collect(), vec![]),
        Rule::ExcludedMiddle(formula) => (vec![formula], vec![]),
        Rule::Stated(expression, premise)
        | Rule::ForallElimination(premise, expression)
        | Rule::ExistsIntroduction(expression, premise) => (vec![expression], vec![plain(premise)]),
        Rule::AndElimination(_, premise) | Rule::Absurdity(premise) | Rule::OrIntroduction(_, premise) => {
            (vec![], vec![plain(premise)])
        }
        Rule::ImpliesElimination(first, second) | Rule::AndIntroduction(first, second) => {
            (vec![], vec![plain(first), plain(second)])
        }
        Rule::Rewrite(motive, equation, premise) => (vec![motive], vec![plain(equation), plain(premise)]),
        Rule::Law(_, arguments, premises) => (arguments.iter_mut().collect(), premises.iter_mut().map(plain).collect()),
        Rule::Arithmetic(conclusion, premises, refutations) => {
            let terms = refutations.iter_mut().flatten().filter_map(|step| match step {
                Step::Natural(term) | Step::Square(term) | Step::Multiple(term, _) => Some(term),
                _ => None,
            });
            (std::iter::once(conclusion).chain(terms).collect(), premises.iter_mut().map(plain).collect())
        }
        Rule::Have(name, lemma, body) => (vec![], vec![plain(lemma), under(&mut [], one(name), body)]),
        Rule::OrElimination(major, (left, first), (right, second)) => {
            (vec![], vec![plain(major), under(&mut [], one(left), first), under(&mut [], one(right), second)])
        }
        Rule::ImpliesIntroduction(name, body) => (vec![], vec![under(&mut [], one(name), body)]),
        Rule::ForallIntroduction(name, body) => (vec![], vec![under(one(name), &mut [], body)]),
        Rule::ExistsElimination(major, variable, hypothesis, body) => {
            (vec![], vec![plain(major), under(one(variable), one(hypothesis), body)])
        }
        Rule::Match(subject, cases) => (vec![subject], cases.iter_mut().map(case).collect()),
        Rule::Induction(cases) => (vec![], cases.iter_mut().map(case).collect()),
        Rule::CompleteInduction(variable, hypothesis, body) => {
            (vec![], vec![under(one(variable), one(hypothesis), body)])
        }
    };
    Slots { expressions, premises }
}

/// Every step of a derivation, and every expression that those hold.
pub fn contents(derivation: &Derivation) -> (Vec<Derivation>, Vec<Expression>) {
    let (mut steps, mut expressions) = (vec![derivation.clone()], Vec::new());
    let mut next = 0;
    while let Some(step) = steps.get(next) {
        let mut rule = step.rule().clone();
        let slots = slots(&mut rule);
        expressions.extend(slots.expressions.into_iter().map(|expression| expression.clone()));
        steps.extend(slots.premises.into_iter().map(|premise| premise.derivation.clone()));
        next += 1;
    }
    (steps, expressions)
}

pub fn map_expressions(derivation: &Derivation, change: &impl Fn(&Expression) -> Expression) -> Derivation {
    let mut rule = derivation.rule().clone();
    let slots = slots(&mut rule);
    slots.expressions.into_iter().for_each(|expression| *expression = change(expression));
    slots.premises.into_iter().for_each(|premise| *premise.derivation = map_expressions(premise.derivation, change));
    rule.into()
}

/// The expression and all its parts, at any depth.
pub fn subexpressions(expression: &Expression) -> Vec<&Expression> {
    let mut all = vec![expression];
    let mut next = 0;
    while let Some(&part) = all.get(next) {
        all.extend(part.parts());
        next += 1;
    }
    all
}

/// Replaces each outermost part for which `replacement` answers. It is told how many binders stand over the part.
pub fn replace(expression: &Expression, replacement: impl Fn(&Expression, usize) -> Option<Expression>) -> Expression {
    let Ok(replaced) = expression.fold::<Expression, Infallible>(replacement, |part, parts, _| {
        let is_same = parts.iter().map(Expression::address).eq(part.parts().iter().map(Expression::address));
        Ok(if is_same { part.clone() } else { part.with_parts(parts) })
    });
    replaced
}
