//! Uses of the kernel's arithmetic rule.

use dashu_int::IBig;
use hae_kernel::{Derivation, Expression, Formula, Head, Law, Rule, Sort, Step};

use super::nogoods::Literal;
use super::replay::Replay;
use super::solver::{Product, Solver, Source};
use crate::build::{absurd, cases, hypothesis, law, stated};
use crate::linear::{Combination, Reason, Refutation};

/// `t = u`, from `t <= u` and `u <= t`.
pub(super) fn antisymmetry(equation: &Formula, bounds: Vec<Derivation>) -> Derivation {
    let against = |premise| vec![Step::Premise(premise), Step::Denial, Step::Sum(vec![(IBig::ONE, 0), (IBig::ONE, 1)])];
    Rule::Arithmetic(equation.clone(), bounds, vec![against(1), against(0)]).into()
}

/// `false`, from a comparison that is absurd once it is divided.
pub(super) fn impossible(comparison: Derivation, divisor: &IBig) -> Derivation {
    let cut = (!divisor.is_one()).then(|| Step::Cut(0, divisor.clone()));
    let steps = [Step::Premise(0)].into_iter().chain(cut).collect();
    Rule::Arithmetic(Expression::truth(false), vec![comparison], vec![steps]).into()
}

/// The hypotheses that state comparisons, beyond the evidence for positive literals.
#[derive(Default)]
struct Stock {
    /// For a denied comparison, the hypothesis that states the opposite one.
    opposites: Vec<(Literal, usize)>,
    /// For the depth of each enclosing branch, the hypothesis that states its side.
    branches: Vec<(usize, usize)>,
}

/// One use of the rule, as it is being written.
struct Certificate<'a, 'b> {
    replay: &'b Replay<'a>,
    stock: &'b Stock,
    premises: Vec<Derivation>,
    steps: Vec<Step>,
}

impl Replay<'_> {
    /// `false`, from evidence for the `literals` of a refutation.
    pub fn by_refutation(&mut self, refutation: &Refutation, literals: &[Literal]) -> Derivation {
        // The rule can deny one comparison by itself, which saves a case split.
        if let Some(&denied) = literals.iter().find(|literal| !literal.is_positive())
            && let Some(proof) = self.by_combination(refutation, literals, !denied)
        {
            return self.clash(!denied, proof);
        }
        self.with_opposites(literals, None, &mut Stock::default(), &mut |replay, stock| {
            replay.branch(refutation, stock)
        })
    }

    /// States the comparison `wanted` by one use of the rule, if the refutation of its opposite allows that.
    pub fn by_combination(
        &mut self,
        refutation: &Refutation,
        literals: &[Literal],
        wanted: Literal,
    ) -> Option<Derivation> {
        let (Refutation::Farkas(combination), true) = (refutation, wanted.is_positive()) else { return None };
        let formula = self.solver.formula(wanted);
        let proof = self.with_opposites(literals, Some(!wanted), &mut Stock::default(), &mut |replay, stock| {
            Certificate::new(replay, stock).combine(combination, formula.clone())
        });
        Some(if matches!(proof.rule(), Rule::Arithmetic(..)) { proof } else { stated(formula, proof) })
    }

    /// States `0 <= p` or `0 = p`, where `p` is the polynomial of the product.
    pub fn by_product(&mut self, product: &Product, premises: &[Literal], formula: Formula) -> Derivation {
        let proof = self.with_opposites(premises, None, &mut Stock::default(), &mut |replay, stock| {
            let mut certificate = Certificate::new(replay, stock);
            let (step, signs) = match *product {
                Product::Inequalities(ref sources) => {
                    let [first, middle @ .., last] = &sources[..] else { unreachable!("a product has two factors") };
                    let mut line = certificate.fact(*first);
                    for &source in middle {
                        let step = Step::Product(line, certificate.fact(source));
                        line = certificate.push(step);
                    }
                    (Step::Product(line, certificate.fact(*last)), &[1][..])
                }
                Product::Multiple(equation, unknown) => {
                    let factor = replay.solver.expansion.monomial(&replay.solver.unknowns[unknown].monomial);
                    (Step::Multiple(factor, certificate.fact(Source::Forward(equation))), &[-1, 1][..])
                }
            };
            let (product, denial) = (certificate.push(step), certificate.push(Step::Denial));
            let refutation = |&sign: &i8| {
                let sum = Step::Sum(vec![(sign.into(), product), (IBig::ONE, denial)]);
                certificate.steps.iter().cloned().chain([sum]).collect()
            };
            let refutations = signs.iter().map(refutation).collect();
            Rule::Arithmetic(formula.clone(), certificate.premises, refutations).into()
        });
        stated(formula, proof)
    }

    /// Turns each denied comparison among `literals`, but `spared`, into the opposite comparison.
    fn with_opposites(
        &mut self,
        literals: &[Literal],
        spared: Option<Literal>,
        stock: &mut Stock,
        body: &mut dyn FnMut(&mut Self, &mut Stock) -> Derivation,
    ) -> Derivation {
        let Some(position) = literals.iter().position(|&it| !it.is_positive() && Some(it) != spared) else {
            return body(self, stock);
        };
        let denied = literals[position];
        let excluded = absurd(self.clash(!denied, hypothesis(self.depth)));
        let rest = self.under(|replay, level| {
            stock.opposites.push((denied, level));
            replay.with_opposites(&literals[position + 1..], spared, stock, body)
        });
        let formula = self.solver.formula(!denied);
        match (formula.head(), formula.parts()) {
            (Head::Less, [t, u]) => cases(law(Law::Totality, &[u.clone(), t.clone()]), rest, excluded),
            (_, sides) => cases(law(Law::Totality, sides), excluded, rest),
        }
    }

    fn branch(&mut self, refutation: &Refutation, stock: &mut Stock) -> Derivation {
        let (depth, on, sides) = match refutation {
            Refutation::Farkas(combination) => {
                return Certificate::new(self, stock).combine(combination, Expression::truth(false));
            }
            Refutation::Branch { depth, on, holds, fails } => (*depth, on, [holds, fails]),
        };
        let term = self.solver.expansion.term(&self.solver.polynomial(&on.form, &on.constant), &Sort::Int);
        stock.branches.push((depth, self.depth));
        let [holds, fails] = sides.map(|side| self.under(|replay, _| replay.branch(side, stock)));
        stock.branches.pop();
        cases(law(Law::Totality, &[Expression::numeral(0, Sort::Int), term]), holds, fails)
    }
}

impl<'a, 'b> Certificate<'a, 'b> {
    fn new(replay: &'b Replay<'a>, stock: &'b Stock) -> Self {
        Certificate { replay, stock, premises: Vec::new(), steps: Vec::new() }
    }

    fn combine(mut self, combination: &Combination, conclusion: Formula) -> Derivation {
        let solver = self.replay.solver;
        let summands = combination.iter().map(|(reason, factor)| match *reason {
            Reason::Given(code) => {
                let source = Source::decode(code);
                (if is_reversed_equation(solver, source) { -factor } else { factor.clone() }, self.fact(source))
            }
            Reason::Branch(depth) => {
                let (_, level) = self.stock.branches.iter().rfind(|it| it.0 == depth).expect("the branch encloses it");
                (factor.clone(), self.premise(hypothesis(*level)))
            }
        });
        let sum = Step::Sum(summands.collect());
        self.push(sum);
        Rule::Arithmetic(conclusion, self.premises, vec![self.steps]).into()
    }

    /// The line that has the inequality of `source`, or the whole equation that it is half of.
    fn fact(&mut self, source: Source) -> usize {
        let solver = self.replay.solver;
        let literal = match source {
            Source::Natural(unknown) => {
                return self.push(Step::Natural(solver.expansion.monomial(&solver.unknowns[unknown].monomial)));
            }
            _ => solver.premise(source).expect("a comparison is a literal"),
        };
        let line = match self.stock.opposites.iter().find(|(denied, _)| *denied == literal) {
            Some(&(_, level)) => self.premise(hypothesis(level)),
            None if literal.is_positive() => self.premise(self.replay.evidence(literal)),
            None => self.push(Step::Denial),
        };
        match solver.comparison(literal.proposition()) {
            Some(comparison) if !comparison.divisor.is_one() => self.push(Step::Cut(line, comparison.divisor.clone())),
            _ => line,
        }
    }

    fn premise(&mut self, proof: Derivation) -> usize {
        self.premises.push(proof);
        self.push(Step::Premise(self.premises.len() - 1))
    }

    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }
}

fn is_reversed_equation(solver: &Solver, source: Source) -> bool {
    matches!(source, Source::Backward(number) if solver.comparison(number).is_some_and(|it| it.is_equation))
}
