use std::collections::HashSet;

use hae_kernel::{Binder, Case, Derivation, Expression, Formula, Law, Limits, Rule, Sort, Theorem};
use hae_sequent::Sequent;

fn last_step(statement: Formula, derivation: Derivation) -> Sequent {
    Sequent::of(&Theorem::check("t", &[], statement, derivation, Limits::default()).unwrap()).unwrap()
}

fn same(term: Expression) -> Formula {
    Expression::equal(term.clone(), term)
}

#[test]
fn an_induction_gives_each_case_its_context_and_goal() {
    let case = |names: &[&str]| {
        let names: Vec<_> = names.iter().map(|&name| name.into()).collect();
        Case { fields: names.clone(), hypotheses: names, body: Rule::Reflexivity.into() }
    };
    let statement = Expression::forall(Binder::new("x", Sort::Nat), same(Expression::bound(0, Sort::Nat)));
    let step = last_step(statement, Rule::Induction(vec![case(&[]), case(&["n"])]).into());
    let (n, [zero, next]) = (Expression::variable(0, Sort::Nat), step.premises()) else { panic!("two cases") };
    assert!(zero.variables.is_empty() && zero.hypotheses.is_empty());
    assert_eq!(zero.formula.force(), same(Expression::natural(0)));
    assert_eq!(next.hypotheses[0].1.force(), same(n.clone()));
    assert_eq!(step.premise(1).unwrap().conclusion().force(), same(Expression::successor(n)));
}

#[test]
fn every_hypothesis_of_a_deep_context_is_found() {
    const DEPTH: usize = 100_000;
    let fact = |level: usize| same(Expression::natural(level));
    let uses = |levels: &mut dyn Iterator<Item = usize>| {
        levels.fold((Expression::truth(true), Derivation::from(Rule::Truth)), |(rest, proof), level| {
            (Expression::and(fact(level), rest), Rule::AndIntroduction(Rule::Hypothesis(level).into(), proof).into())
        })
    };
    let (statement, derivation) = (0..DEPTH).rfold(uses(&mut (0..DEPTH).rev()), |(rest, proof), level| {
        (Expression::implies(fact(level), rest), Rule::ImpliesIntroduction("h".into(), proof).into())
    });
    let mut step = (0..DEPTH).fold(last_step(statement, derivation), |step, _| step.premise(0).unwrap());
    for level in 0..DEPTH {
        assert_eq!(step.premise(0).unwrap().conclusion().force(), fact(level));
        step = step.premise(1).unwrap();
    }
}

#[test]
fn a_long_chain_of_eliminations_needs_no_stack() {
    let all = |body| Expression::forall(Binder::new("x", Sort::Nat), body);
    let (mut formula, mut applied) = (Expression::truth(true), Derivation::from(Rule::Hypothesis(0)));
    for _ in 0..100_000 {
        (formula, applied) = (all(formula), Rule::ForallElimination(applied, Expression::natural(1)).into());
    }
    let statement = Expression::implies(formula, Expression::truth(true));
    let step = last_step(statement, Rule::ImpliesIntroduction("h".into(), applied).into()).premise(0).unwrap();
    assert_eq!(step.conclusion().force(), Expression::truth(true));
}

#[test]
fn a_shared_derivation_has_one_number() {
    let zero = Expression::natural(0);
    let twice = |half: Derivation| Rule::Law(Law::Transitivity, vec![zero.clone(); 3], vec![half.clone(), half]).into();
    let doubled =
        (0..200).fold(Rule::Stated(same(zero.clone()), Rule::Reflexivity.into()).into(), |half, _| twice(half));
    let (mut pending, mut numbers) = (vec![last_step(same(zero.clone()), doubled)], HashSet::new());
    while let Some(step) = pending.pop() {
        if step.number().is_some_and(|number| numbers.insert(number)) {
            pending.extend((0..step.premises().len()).map(|position| step.premise(position).unwrap()));
        }
    }
    assert_eq!(numbers, (0..=200).collect());
}
