//! A tree is tested by counting its faults, since a sum is zero just if each summand is.
//!
//! Arithmetic shows that, and computes nothing. With a Boolean test, a program that takes a derivation apart would have
//! to evaluate the test of each subtree again.

use hae_kernel::{Derivation, Expression, Formula, Head, Integer, Law, Operator, Rule, Side, Step, Term};
use hae_sequent::Context;
use hae_sequent::build::{absurd, cases, clash, law, project, stated};

pub fn is_zero(term: &Term) -> Formula {
    Expression::equal(term.clone(), Expression::natural(0))
}

pub fn sum(summands: &[Term]) -> Term {
    let add = |sum, summand| Expression::binary(Operator::Add, sum, summand);
    summands.iter().cloned().reduce(add).unwrap_or(Expression::natural(0))
}

/// One fault, unless the decidable formula holds.
pub fn fault(test: Formula) -> Term {
    Expression::new(Head::If, [test, Expression::natural(0), Expression::natural(1)])
}

/// States that a [`fault`] is zero, from its test.
pub fn passes(fault: &Term, test: Derivation, context: &Context) -> Derivation {
    let [verdict, value] = [Side::Left, Side::Right].map(|side| project(side, context.next()));
    stated(is_zero(fault), cases(law(Law::Conditional, fault), value, clash(verdict, test)))
}

/// The reverse.
pub fn has_passed(fault: &Term, zero: Derivation, context: &Context) -> Derivation {
    let [verdict, value] = [Side::Left, Side::Right].map(|side| project(side, context.next()));
    let steps = vec![Step::Premise(0), Step::Premise(1), Step::Sum(vec![(Integer::ONE, 0), (Integer::NEG_ONE, 1)])];
    let both = Rule::Arithmetic(Expression::truth(false), vec![zero, value], vec![steps]).into();
    stated(fault.parts()[0].clone(), cases(law(Law::Conditional, fault), verdict, absurd(both)))
}

/// States that the sum is zero, from derivations that state it of each summand.
pub fn all_zero(summands: &[Term], each: Vec<Derivation>) -> Derivation {
    zero_by(&sum(summands), (0..each.len()).map(Step::Premise).collect(), each)
}

/// The reverse, for one summand.
pub fn one_zero(summands: &[Term], position: usize, all: Derivation) -> Derivation {
    let others = [&summands[..position], &summands[position + 1..]].concat();
    zero_by(&summands[position], vec![Step::Premise(0), Step::Natural(sum(&others))], vec![all])
}

/// `term = 0`, where the `facts` add up to `0 - term >= 0`.
fn zero_by(term: &Term, facts: Vec<Step>, premises: Vec<Derivation>) -> Derivation {
    let refutation = |mut steps: Vec<Step>| {
        steps.push(Step::Denial);
        steps.push(Step::Sum((0..steps.len()).map(|line| (Integer::ONE, line)).collect()));
        steps
    };
    let refutations = vec![refutation(vec![Step::Natural(term.clone())]), refutation(facts)];
    Rule::Arithmetic(is_zero(term), premises, refutations).into()
}
