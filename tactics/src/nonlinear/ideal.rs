//! Rewriting polynomials with equations. Each result comes with the multiples of the equations that justify it.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use hae_kernel::{Derivation, Formula, Head, Operator, Rule, Sort, Step, Term};

use crate::Failure;
use crate::budget::Budget;
use crate::polynomial::{Expansion, Monomial, Polynomial, without};
use crate::write::{embedded, equal};

/// Rules whose heads are products are not completed to a Gröbner basis, and might rewrite for ever.
const MOST_PASSES: usize = 64;

pub(super) struct Ideal<'a> {
    pub expansion: Expansion,
    /// Whether products are rewritten, as well as indeterminates.
    pub rewrites_products: bool,
    /// The proofs of the equations that were added.
    premises: Vec<Derivation>,
    rules: Vec<Rewriting>,
    budget: &'a Budget,
}

/// A polynomial that is zero, in which `head` has the coefficient 1.
struct Rewriting {
    head: Monomial,
    zero: Polynomial,
    origin: Multiples,
}

/// A factor for each premise. Later premises have the factor zero.
type Multiples = Vec<Polynomial>;

impl<'a> Ideal<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let expansion = Expansion::default();
        Ideal { expansion, rewrites_products: true, premises: Vec::new(), rules: Vec::new(), budget }
    }

    pub fn term(&self, polynomial: &Polynomial) -> Term {
        self.expansion.term(polynomial, &Sort::Int)
    }

    /// Adds an equation, which `proof` states, as a rule for `preferred` if that can be, or else for some monomial.
    pub fn add(&mut self, equation: &Formula, proof: Derivation, preferred: Option<&Term>) -> Result<(), Failure> {
        let difference = self.expansion.difference(&equation.parts()[0], &equation.parts()[1], self.budget)?;
        let (zero, used) = self.reduce(difference)?;
        let Some((head, sign)) = self.head_of(&zero, preferred).cloned() else { return Ok(()) };
        let mut origin: Multiples = used.iter().map(|factor| factor.scaled(&-&sign)).collect();
        origin.push(Polynomial::constant(sign.clone()));
        self.premises.push(proof);
        self.rules.push(Rewriting { head, zero: zero.scaled(&sign), origin });
        Ok(())
    }

    /// The normal form of a term and, if a rule applied, their equation on `Int` with the proof that states it.
    pub fn rewrite(&mut self, term: &Term) -> Result<(Polynomial, Option<(Formula, Derivation)>), Failure> {
        let polynomial = self.expansion.of(term, self.budget)?;
        let (normal, used) = self.reduce(polynomial.clone())?;
        let equation = (normal != polynomial).then(|| equal(&embedded(term), &self.term(&normal)));
        Ok((normal, equation.map(|equation| (equation.clone(), self.certificate(equation, &used, 1)))))
    }

    /// States `left = right`, if their difference rewrites to zero.
    pub fn equate(&mut self, left: &Term, right: &Term) -> Result<Option<Derivation>, Failure> {
        let difference = self.expansion.difference(left, right, self.budget)?;
        let (rest, used) = self.reduce(difference)?;
        Ok(rest.0.is_empty().then(|| self.certificate(equal(left, right), &used, -1)))
    }

    /// The sum of the multiples is the left side less the right, times `sign`.
    fn certificate(&self, equation: Formula, used: &Multiples, sign: i8) -> Derivation {
        let (mut premises, mut steps) = (Vec::new(), vec![Step::Denial]);
        for (premise, factor) in self.premises.iter().zip(used).filter(|(_, factor)| !factor.0.is_empty()) {
            steps.extend([Step::Premise(premises.len()), Step::Multiple(self.term(factor), steps.len())]);
            premises.push(premise.clone());
        }
        let refutation = |sign: i8| {
            let multiples = (2..steps.len()).step_by(2).map(|line| (IBig::from(sign), line));
            steps.iter().cloned().chain([Step::Sum(multiples.chain([(IBig::ONE, 0)]).collect())]).collect()
        };
        Rule::Arithmetic(equation, premises, vec![refutation(sign), refutation(-sign)]).into()
    }

    /// What is left of a polynomial, and the multiples of the premises that were taken from it.
    fn reduce(&self, mut polynomial: Polynomial) -> Result<(Polynomial, Multiples), Failure> {
        let mut used = vec![Polynomial::default(); self.premises.len()];
        for _ in 0..MOST_PASSES {
            let mut is_changed = false;
            self.budget.spend(self.rules.len() * (1 + polynomial.0.len()))?;
            for rule in self.rules.iter().filter(|rule| self.rewrites_products || rule.head.len() == 1) {
                let fits =
                    polynomial.0.iter().filter_map(|(it, scale)| Some((without(it, &rule.head)?, scale.clone())));
                let factor = Polynomial::collect(fits.collect());
                if factor.0.is_empty() {
                    continue;
                }
                is_changed = true;
                polynomial = polynomial.minus(&factor.times(&rule.zero, self.budget)?);
                for (sum, origin) in used.iter_mut().zip(&rule.origin).filter(|(_, origin)| !origin.0.is_empty()) {
                    *sum = sum.plus(&factor.times(origin, self.budget)?);
                }
            }
            if !is_changed {
                break;
            }
        }
        Ok((polynomial, used))
    }

    /// The best is an indeterminate that occurs once, is no quotient, and has a value with no negative coefficient.
    fn head_of<'p>(&self, zero: &'p Polynomial, preferred: Option<&Term>) -> Option<&'p (Monomial, IBig)> {
        let is_alone = |summand: &&(Monomial, IBig)| matches!(summand.0[..], [it] if zero.0.iter().filter(|(other, _)| other.contains(&it)).count() == 1);
        let merit = |(monomial, sign): &&(Monomial, IBig)| {
            let term = &self.expansion.indeterminates[monomial[0]];
            let is_natural = zero.0.iter().filter(|(_, other)| other.signum() == *sign).count() == 1;
            (Some(term) == preferred, *term.head() != Head::Operator(Operator::Divide), is_natural)
        };
        let is_unit = |summand: &&(Monomial, IBig)| (&summand.1).abs().is_one();
        let alone = zero.0.iter().filter(is_unit).filter(is_alone).max_by_key(merit);
        let is_plain = |summand: &&(Monomial, IBig)| {
            summand.0.iter().all(|&it| *self.expansion.indeterminates[it].head() != Head::Operator(Operator::Divide))
        };
        let greatest = zero.0.iter().filter(is_plain).max_by_key(|(monomial, _)| monomial.len());
        alone.or(greatest.filter(is_unit).filter(|(monomial, _)| monomial.len() > 1))
    }
}
