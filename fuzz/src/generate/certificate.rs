//! Uses of the arithmetic rule. Each line of a certificate is made together with a term that has its polynomial, and
//! the conclusion says exactly what the last line does, so that any mutation that strengthens it is wrong.

use hae_kernel::Operator::{Add, Embed, Multiply, Subtract};
use hae_kernel::{Derivation, Expression, Formula, Head, Integer, Name, Rule, Sort, Step, Term};

use super::{Derived, Generator};

/// An inequality whose denial, added to the premises and to one more line if given, is absurd.
pub(super) fn by_adding(conclusion: Formula, premises: Vec<Derivation>, more: Option<Step>) -> Derived {
    let mut steps: Vec<Step> = (0..premises.len()).map(Step::Premise).chain(more).chain([Step::Denial]).collect();
    steps.push(Step::Sum((0..steps.len()).map(|line| (Integer::ONE, line)).collect()));
    Derived { derivation: Rule::Arithmetic(conclusion.clone(), premises, vec![steps]).into(), formula: conclusion }
}

/// `term >= 0`, or `term = 0`, on `Int`.
#[derive(Clone)]
struct Line {
    term: Term,
    is_equation: bool,
}

#[derive(Default)]
struct Certificate {
    premises: Vec<Derivation>,
    /// The premises that were not in scope, and so become antecedents.
    assumed: Vec<(Name, Formula)>,
    steps: Vec<Step>,
    lines: Vec<Line>,
    is_absurd: bool,
}

impl Certificate {
    fn push(&mut self, step: Step, term: Term, is_equation: bool) {
        self.steps.push(step);
        self.lines.push(Line { term, is_equation });
    }

    fn cite(&mut self, Derived { derivation, formula }: Derived) {
        let difference = Expression::binary(Subtract, as_int(&formula.parts()[1]), as_int(&formula.parts()[0]));
        let term = if *formula.head() == Head::Less { plus(difference, -1) } else { difference };
        self.push(Step::Premise(self.premises.len()), term, *formula.head() == Head::Equal);
        self.premises.push(derivation);
    }

    /// The steps, and then the sum of the denial and this multiple of the last line.
    fn refutation(&self, factor: i32) -> Vec<Step> {
        let denial = self.steps.len();
        let sum = Step::Sum(vec![(factor.into(), denial - 1), (Integer::ONE, denial)]);
        self.steps.iter().cloned().chain([Step::Denial, sum]).collect()
    }
}

impl Generator<'_, '_> {
    pub(super) fn arithmetic(&mut self) -> Derived {
        let mut certificate = Certificate::default();
        self.part(|it| {
            it.first_line(&mut certificate);
            for _ in 0..it.choices.below(4) {
                if !certificate.is_absurd {
                    it.next_line(&mut certificate);
                }
            }
        });
        let Line { term, is_equation } = certificate.lines[certificate.lines.len() - 1].clone();
        let (conclusion, refutations) = if certificate.is_absurd {
            (Expression::truth(false), vec![certificate.steps.clone()])
        } else if is_equation {
            (Expression::equal(term, int(0)), vec![certificate.refutation(1), certificate.refutation(-1)])
        } else if self.choices.one_in(2) {
            (Expression::less(int(-1), term), vec![certificate.refutation(1)])
        } else {
            (Expression::less_equal(int(0), term), vec![certificate.refutation(1)])
        };
        let derivation = Rule::Arithmetic(conclusion.clone(), certificate.premises, refutations).into();
        let fact = Derived { derivation, formula: conclusion };
        certificate.assumed.into_iter().fold(fact, |fact, (name, premise)| fact.discharge(name, premise))
    }

    /// A line that refers to no other.
    fn first_line(&mut self, certificate: &mut Certificate) {
        let sort = self.number_sort();
        let term = match self.term(&sort, 1) {
            // The rule must tell the two subtractions apart.
            minuend if self.choices.one_in(4) => Expression::binary(Subtract, minuend, self.term(&sort, 0)),
            term => term,
        };
        match self.choices.below(6) {
            0 | 1 if sort == Sort::Nat => certificate.push(Step::Natural(term.clone()), as_int(&term), false),
            0..3 => certificate.push(Step::Square(term.clone()), times(as_int(&term), as_int(&term)), false),
            3 | 4 => match self.hypothesis_that(is_comparison) {
                Some(hypothesis) => certificate.cite(hypothesis),
                None => {
                    let relation = self.choices.among([Head::Less, Head::LessEqual, Head::Equal]);
                    let comparison = Expression::new(relation, [term, self.term(&sort, 0)]);
                    self.suppose(certificate, comparison);
                }
            },
            _ => {
                let (divisor, constant) = (self.choices.within(1..=3), self.choices.within(-4..=4));
                let is_equation = self.choices.one_in(2);
                let relation = if is_equation { Head::Equal } else { Head::LessEqual };
                self.suppose(
                    certificate,
                    Expression::new(relation, [int(-constant), times(int(divisor), as_int(&term))]),
                );
                let cut = Step::Cut(certificate.steps.len() - 1, divisor.into());
                certificate.push(cut, plus(as_int(&term), constant.div_euclid(divisor)), is_equation);
                certificate.is_absurd = is_equation && constant % divisor != 0;
            }
        }
    }

    fn next_line(&mut self, certificate: &mut Certificate) {
        let [(first, one), (second, other)] = [(); 2].map(|()| {
            let position = certificate.lines.len() - 1 - self.choices.below(certificate.lines.len());
            (position, certificate.lines[position].clone())
        });
        match self.choices.below(6) {
            2 if one.is_equation => {
                let sort = self.number_sort();
                let factor = self.term(&sort, 0);
                certificate.push(Step::Multiple(factor.clone(), first), times(as_int(&factor), one.term), true);
            }
            3 => {
                let is_equation = one.is_equation || other.is_equation;
                certificate.push(Step::Product(first, second), times(one.term, other.term), is_equation);
            }
            4 | 5 => {
                let [a, b] =
                    [&one, &other].map(|line| self.choices.within(if line.is_equation { -2..=2 } else { 0..=3 }));
                let sum = Expression::binary(Add, times(int(a), one.term), times(int(b), other.term));
                let step = Step::Sum(vec![(a.into(), first), (b.into(), second)]);
                certificate.push(step, sum, one.is_equation && other.is_equation);
            }
            _ => self.first_line(certificate),
        }
    }

    fn suppose(&mut self, certificate: &mut Certificate, comparison: Formula) {
        let (name, hypothesis) = self.assume(comparison.clone());
        certificate.assumed.push((name, comparison));
        certificate.cite(hypothesis);
    }
}

fn is_comparison(formula: &Formula) -> bool {
    matches!(formula.head(), Head::Equal | Head::Less | Head::LessEqual) && formula.parts()[0].sort().is_number()
}

fn int(value: i32) -> Term {
    Expression::numeral(value, Sort::Int)
}

fn as_int(term: &Term) -> Term {
    if *term.sort() == Sort::Nat { Expression::unary(Embed, term.clone()) } else { term.clone() }
}

fn plus(term: Term, constant: i32) -> Term {
    Expression::binary(Add, term, int(constant))
}

fn times(left: Term, right: Term) -> Term {
    Expression::binary(Multiply, left, right)
}
