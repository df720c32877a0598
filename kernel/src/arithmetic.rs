//! The one arithmetic rule: a comparison follows from others by a polynomial combination, which is only replayed here.
//!
//! Every step stays correct when terms are put for variables, so an instance of a certificate is a certificate.

use crate::error::expect_count;
use crate::formation::Formation;
use crate::polynomial::{Expansion, Polynomial};
use crate::{Budget, Error, Expression, Formula, Head, Integer, Sort, Term};

/// A line of a refutation. Each gives a fact `p >= 0` or `p = 0` on a polynomial, and refers to earlier lines by
/// position. The last must give a false fact on a constant.
///
/// Numerals, `+`, `*`, negation, `-` on `Int`, `int` and numeral powers are multiplied out. Any other term is an
/// indeterminate, and is not computed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The premise at this position: `t <= u` is `u - t >= 0`, `t < u` is `u - t - 1 >= 0`, and `t = u` is `u - t = 0`.
    Premise(usize),
    /// The comparison being refuted, read like a premise. There is none when the conclusion is `false`.
    Denial,
    /// `t >= 0`, for a term of sort `Nat`.
    Natural(Term),
    /// `t * t >= 0`.
    Square(Term),
    /// The product of two facts, which is an equation if either is.
    Product(usize, usize),
    /// An equation, multiplied by a term.
    Multiple(Term, usize),
    /// A sum of multiples of facts, which is an equation if all are. Only an equation may have a negative factor.
    Sum(Vec<(Integer, usize)>),
    /// A fact divided by a positive number that divides each coefficient but the constant, which is rounded down. An
    /// equation whose constant it does not divide gives `-1 >= 0`.
    Cut(usize, Integer),
}

#[derive(Clone)]
struct Line {
    polynomial: Polynomial,
    is_equation: bool,
}

/// Checks that the well-formed `premises` give the well-formed `conclusion`.
pub(crate) fn check(
    conclusion: &Formula,
    premises: &[Formula],
    refutations: &[Vec<Step>],
    scope: &mut Formation,
    budget: &mut Budget,
) -> Result<(), Error> {
    let less = |t: &Term, u: &Term| Expression::less(t.clone(), u.clone());
    let denials = match (conclusion.head(), conclusion.parts()) {
        (Head::False, _) => vec![None],
        (Head::Less, [t, u]) => vec![Some(Expression::less_equal(u.clone(), t.clone()))],
        (Head::LessEqual, [t, u]) => vec![Some(less(u, t))],
        (Head::Equal, [t, u]) if t.sort().is_number() => vec![Some(less(t, u)), Some(less(u, t))],
        _ => return Err(not_a_comparison(conclusion)),
    };
    expect_count(denials.len(), refutations.len())?;
    let mut replay = Replay { expansion: Expansion::default(), scope, budget };
    let premises = premises.iter().map(|premise| replay.read(premise)).collect::<Result<Vec<_>, _>>()?;
    for (denial, steps) in denials.iter().zip(refutations) {
        let denial = denial.as_ref().map(|denial| replay.read(denial)).transpose()?;
        let mut facts = Vec::new();
        for step in steps {
            facts.push(replay.step(step, &premises, denial.as_ref(), &facts)?);
        }
        if !facts.last().is_some_and(Line::is_absurd) {
            return Err(Error::Certificate("it does not end in a contradiction"));
        }
    }
    Ok(())
}

struct Replay<'a, 'scope> {
    expansion: Expansion,
    scope: &'a mut Formation<'scope>,
    budget: &'a mut Budget,
}

impl Replay<'_, '_> {
    fn step(&mut self, step: &Step, premises: &[Line], denial: Option<&Line>, facts: &[Line]) -> Result<Line, Error> {
        let missing = || Error::Certificate("a step refers to a fact that is not there");
        let earlier = |position: &usize| facts.get(*position).ok_or_else(missing);
        let (polynomial, is_equation) = match step {
            Step::Premise(position) => return premises.get(*position).cloned().ok_or_else(missing),
            Step::Denial => return denial.cloned().ok_or_else(missing),
            Step::Natural(term) => (self.expand(term, &Sort::Nat)?, false),
            Step::Square(term) => {
                let root = self.expand_number(term)?;
                (root.multiply(&root, self.budget)?, false)
            }
            Step::Product(left, right) => {
                let (left, right) = (earlier(left)?, earlier(right)?);
                (left.polynomial.multiply(&right.polynomial, self.budget)?, left.is_equation || right.is_equation)
            }
            Step::Multiple(term, position) => match earlier(position)? {
                Line { polynomial, is_equation: true } => {
                    (self.expand_number(term)?.multiply(polynomial, self.budget)?, true)
                }
                _ => return Err(Error::Certificate("an inequality is multiplied by a term")),
            },
            Step::Sum(multiples) => {
                let (mut summands, mut is_equation) = (Vec::new(), true);
                for (factor, position) in multiples {
                    let fact = earlier(position)?;
                    if *factor < Integer::ZERO && !fact.is_equation {
                        return Err(Error::Certificate("an inequality has a negative factor"));
                    }
                    is_equation &= fact.is_equation;
                    summands.push((factor, &fact.polynomial));
                }
                (Polynomial::combine(summands, self.budget)?, is_equation)
            }
            Step::Cut(_, divisor) if *divisor <= Integer::ZERO => {
                return Err(Error::Certificate("a cut's divisor is not positive"));
            }
            Step::Cut(position, divisor) => {
                let fact = earlier(position)?;
                match fact.polynomial.divide(divisor, self.budget)? {
                    (_, false) if fact.is_equation => (Polynomial::constant(Integer::NEG_ONE), false),
                    (quotient, _) => (quotient, fact.is_equation),
                }
            }
        };
        Ok(Line { polynomial, is_equation })
    }

    fn read(&mut self, comparison: &Formula) -> Result<Line, Error> {
        let (gap, left, right) = match (comparison.head(), comparison.parts()) {
            (Head::Less, [left, right]) => (Integer::ONE, left, right),
            (Head::LessEqual | Head::Equal, [left, right]) if left.sort().is_number() => (Integer::ZERO, left, right),
            _ => return Err(not_a_comparison(comparison)),
        };
        let (left, right) = (self.expansion.of(left, self.budget)?, self.expansion.of(right, self.budget)?);
        let (plus, minus, gap) = (&Integer::ONE, &Integer::NEG_ONE, Polynomial::constant(gap));
        let polynomial = Polynomial::combine([(plus, &right), (minus, &left), (minus, &gap)], self.budget)?;
        Ok(Line { polynomial, is_equation: *comparison.head() == Head::Equal })
    }

    fn expand(&mut self, term: &Term, sort: &Sort) -> Result<Polynomial, Error> {
        self.scope.expect(term, sort, self.budget)?;
        self.expansion.of(term, self.budget)
    }

    fn expand_number(&mut self, term: &Term) -> Result<Polynomial, Error> {
        self.expand(term, if *term.sort() == Sort::Nat { &Sort::Nat } else { &Sort::Int })
    }
}

impl Line {
    fn is_absurd(&self) -> bool {
        let constant = self.polynomial.as_constant();
        constant.is_some_and(|value| if self.is_equation { !value.is_zero() } else { value < Integer::ZERO })
    }
}

fn not_a_comparison(formula: &Formula) -> Error {
    Error::WrongShape { needed: "a comparison of numbers", found: formula.clone() }
}
