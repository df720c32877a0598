//! The arithmetic rule, restated.

use std::collections::BTreeMap;

use hae_kernel::{Expression, Head, Operator, Sort, Step};
use num_bigint::{BigInt, Sign};

use super::evaluator::operate;
use super::formation::NaiveFormation;
use super::tree::{Tree, big};
use super::{Checked, Naive, Refusal, require};

/// The coefficient, other than zero, of each sorted list of indeterminates.
#[derive(Clone, Default)]
struct Polynomial(BTreeMap<Vec<usize>, BigInt>);

/// `polynomial >= 0`, or `polynomial = 0`.
#[derive(Clone)]
struct NaiveLine {
    polynomial: Polynomial,
    is_equation: bool,
}

pub struct Replay<'a, 'scope> {
    pub naive: &'a Naive,
    pub scope: &'a mut NaiveFormation<'scope>,
    pub indeterminates: Vec<Tree>,
}

impl Replay<'_, '_> {
    pub fn check(&mut self, conclusion: &Tree, premises: &[Tree], refutations: &[Vec<Step>]) -> Checked {
        let denials = match conclusion {
            Tree::Apply(Head::False, _) => vec![None],
            Tree::Apply(Head::Less, sides) => vec![Some(Tree::apply(Head::LessEqual, [&sides[1], &sides[0]]))],
            Tree::Apply(Head::LessEqual, sides) => vec![Some(Tree::apply(Head::Less, [&sides[1], &sides[0]]))],
            Tree::Apply(Head::Equal, sides) => {
                [0, 1].map(|it| Some(Tree::apply(Head::Less, [&sides[it], &sides[1 - it]]))).into()
            }
            _ => return Err(Refusal::Wrong("arithmetic concludes no comparison")),
        };
        require(denials.len() == refutations.len(), "each way to fail needs one refutation")?;
        let premises = premises.iter().map(|premise| self.fact(premise)).collect::<Checked<Vec<_>>>()?;
        for (denial, steps) in denials.iter().zip(refutations) {
            let denial = denial.as_ref().map(|denial| self.fact(denial)).transpose()?;
            let mut lines = Vec::new();
            for step in steps {
                lines.push(self.line(step, &premises, denial.as_slice(), &lines)?);
            }
            let is_absurd =
                |NaiveLine { polynomial, is_equation }: &NaiveLine| match polynomial.0.iter().collect::<Vec<_>>()[..] {
                    [(monomial, constant)] => monomial.is_empty() && (*is_equation || constant.sign() == Sign::Minus),
                    _ => false,
                };
            require(lines.last().is_some_and(is_absurd), "a refutation ends in no contradiction")?;
        }
        Ok(())
    }

    fn line(
        &mut self,
        step: &Step,
        premises: &[NaiveLine],
        denial: &[NaiveLine],
        lines: &[NaiveLine],
    ) -> Checked<NaiveLine> {
        let get = |facts: &[NaiveLine], position: usize| {
            facts.get(position).cloned().ok_or(Refusal::Wrong("a line is missing"))
        };
        let (polynomial, is_equation) = match step {
            Step::Premise(position) => return get(premises, *position),
            Step::Denial => return get(denial, 0),
            Step::Natural(term) => {
                self.scope.of_sort(term, &Sort::Nat)?;
                (self.operand(term)?, false)
            }
            Step::Square(term) => {
                let root = self.operand(term)?;
                (self.product(&root, &root)?, false)
            }
            Step::Product(left, right) => {
                let (left, right) = (get(lines, *left)?, get(lines, *right)?);
                (self.product(&left.polynomial, &right.polynomial)?, left.is_equation || right.is_equation)
            }
            Step::Multiple(term, line) => {
                let (factor, line) = (self.operand(term)?, get(lines, *line)?);
                require(line.is_equation, "an inequality is multiplied by a term")?;
                (self.product(&factor, &line.polynomial)?, true)
            }
            Step::Sum(multiples) => {
                multiples.iter().try_fold((Polynomial::default(), true), |(sum, all), (factor, line)| {
                    let (factor, line) = (big(factor), get(lines, *line)?);
                    require(line.is_equation || factor.sign() != Sign::Minus, "an inequality has a negative factor")?;
                    Ok((sum.plus(factor, &line.polynomial), all && line.is_equation))
                })?
            }
            Step::Cut(line, divisor) => return cut(get(lines, *line)?, &big(divisor)),
        };
        Ok(NaiveLine { polynomial, is_equation })
    }

    fn fact(&mut self, comparison: &Tree) -> Checked<NaiveLine> {
        let Tree::Apply(relation @ (Head::Equal | Head::Less | Head::LessEqual), sides) = comparison else {
            return Err(Refusal::Wrong("a premise of arithmetic is no comparison"));
        };
        let gap = Polynomial::constant(u8::from(*relation == Head::Less));
        let polynomial = self.expand(&sides[1])?.plus(-1, &self.expand(&sides[0])?).plus(-1, &gap);
        Ok(NaiveLine { polynomial, is_equation: *relation == Head::Equal })
    }

    fn operand(&mut self, term: &Expression) -> Checked<Polynomial> {
        let term = self.scope.term(term)?;
        self.expand(&term)
    }

    fn expand(&mut self, term: &Tree) -> Checked<Polynomial> {
        require(matches!(term.sort(), Sort::Nat | Sort::Int), "arithmetic is used on trees")?;
        let (operator, operands) = match term {
            Tree::Number(number, _) => return Ok(Polynomial::constant(number.clone())),
            Tree::Apply(Head::Operator(operator), operands) => (Some(*operator), &operands[..]),
            _ => (None, &[][..]),
        };
        Ok(match (operator, operands) {
            (Some(Operator::Embed), [t]) => self.expand(t)?,
            (Some(Operator::Negate), [t]) => Polynomial::default().plus(-1, &self.expand(t)?),
            (Some(Operator::Add), [t, u]) => self.expand(t)?.plus(1, &self.expand(u)?),
            (Some(Operator::Subtract), [t, u]) if term.sort() == Sort::Int => {
                self.expand(t)?.plus(-1, &self.expand(u)?)
            }
            (Some(Operator::Multiply), [t, u]) => {
                let (left, right) = (self.expand(t)?, self.expand(u)?);
                self.product(&left, &right)?
            }
            (Some(Operator::Power), [t, Tree::Number(exponent, _)]) => {
                let (base, exponent) = (self.expand(t)?, u8::try_from(exponent).map_err(|_| Refusal::OutOfFuel)?);
                (0..exponent).try_fold(Polynomial::constant(1), |power, _| self.product(&power, &base))?
            }
            _ => {
                self.indeterminates.push(term.clone());
                let first = self.indeterminates.iter().position(|known| known.is_alike(term));
                Polynomial(BTreeMap::from([(Vec::from_iter(first), BigInt::from(1))]))
            }
        })
    }

    fn product(&self, left: &Polynomial, right: &Polynomial) -> Checked<Polynomial> {
        let mut product = Polynomial::default();
        for (first, a) in &left.0 {
            for (second, b) in &right.0 {
                self.naive.burn()?;
                let mut monomial = [&first[..], second].concat();
                monomial.sort_unstable();
                product.add(monomial, a * b);
            }
        }
        Ok(product)
    }
}

fn cut(fact: NaiveLine, divisor: &BigInt) -> Checked<NaiveLine> {
    require(divisor.sign() == Sign::Plus, "a cut's divisor is not positive")?;
    let (mut quotient, mut is_exact) = (Polynomial::default(), true);
    for (monomial, coefficient) in fact.polynomial.0 {
        let divides = &coefficient % divisor == BigInt::ZERO;
        require(divides || monomial.is_empty(), "a cut's divisor does not divide a coefficient")?;
        is_exact &= divides;
        quotient.add(monomial, operate(Operator::Divide, coefficient, divisor.clone()).ok_or(Refusal::OutOfFuel)?);
    }
    Ok(match fact.is_equation {
        true if !is_exact => NaiveLine { polynomial: Polynomial::constant(-1), is_equation: false },
        is_equation => NaiveLine { polynomial: quotient, is_equation },
    })
}

impl Polynomial {
    fn constant(number: impl Into<BigInt>) -> Self {
        let mut constant = Self::default();
        constant.add(Vec::new(), number.into());
        constant
    }

    fn plus(mut self, factor: impl Into<BigInt>, other: &Self) -> Self {
        let factor = factor.into();
        other.0.iter().for_each(|(monomial, coefficient)| self.add(monomial.clone(), coefficient * &factor));
        self
    }

    fn add(&mut self, monomial: Vec<usize>, coefficient: BigInt) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if sum != BigInt::ZERO {
            self.0.insert(monomial, sum);
        }
    }
}
