//! What `nlarith` adds: squares, products of inequalities, and multiples of equations.
//!
//! A product that the model already satisfies cannot help to exclude it, so only the others are added.

use dashu_int::IBig;
use hae_kernel::{Expression, Operator, Rule, Sort, Step, Term};
use smallvec::{SmallVec, smallvec};

use super::nogoods::{Literal, Literals};
use super::solver::{Model, Product, Solver, Source, Strength, Why};
use crate::Failure;
use crate::linear::Inequality;
use crate::polynomial::{Monomial, Polynomial, without};
use crate::write::{at_most, embedded, minus, plus};

/// How many products are added before the model is looked at again.
const BATCH: usize = 40;
/// The greatest degree of a product of more than two inequalities.
const GREATEST_DEGREE: usize = 8;
/// How many values of factors are compared with.
const MOST_TANGENTS: usize = 12;

impl Solver<'_> {
    /// Adds `0 <= t * t` for each square in sight, and for the `x + y` and `x - y` whose squares have all their
    /// monomials in sight.
    pub fn add_squares(&mut self) -> Result<(), Failure> {
        let mut roots = std::mem::take(&mut self.expansion.squared);
        for unknown in self.unknowns.iter().filter(|unknown| !unknown.is_derived) {
            let is_seen = |factor: usize| self.unknown(&Monomial::from_slice(&[factor, factor])).is_some();
            match unknown.monomial[..] {
                [x, y] if x != y && is_seen(x) && is_seen(y) => {
                    let [x, y] = [x, y].map(|factor| self.expansion.factor(factor, &Sort::Int));
                    roots.extend(
                        [Operator::Add, Operator::Subtract].map(|it| Expression::binary(it, x.clone(), y.clone())),
                    );
                }
                ref factors if factors.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]) => {
                    roots.push(self.expansion.monomial(&factors.iter().copied().step_by(2).collect()));
                }
                _ => {}
            }
        }
        if self.strength == Strength::Repeated {
            roots.extend(self.further_roots()?);
        }
        roots.into_iter().try_for_each(|root| self.add_square(root))
    }

    /// The sum and the difference of two monomials, where powers of both are in sight, and a multiple of their product.
    fn further_roots(&self) -> Result<Vec<Term>, Failure> {
        let seen = Vec::from_iter(self.unknowns.iter().filter(|it| !it.is_derived).map(|it| &it.monomial));
        let mut bases = Vec::new();
        for monomial in seen.iter().filter(|monomial| monomial.len() > 1) {
            let is_square = monomial.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]);
            bases.extend(is_square.then(|| Monomial::from_iter(monomial.iter().copied().step_by(2))));
            bases.extend((monomial.first() == monomial.last()).then(|| Monomial::from_slice(&monomial[..1])));
        }
        bases.sort();
        bases.dedup();
        self.budget.spend(bases.len().saturating_pow(2).saturating_mul(seen.len()))?;
        let mut roots = Vec::new();
        for (position, one) in bases.iter().enumerate() {
            for other in bases[..position].iter().filter(|other| other.len() == one.len()) {
                if seen.iter().any(|it| without(it, one).and_then(|rest| without(&rest, other)).is_some()) {
                    let [x, y] = [one, other].map(|it| embedded(&self.expansion.monomial(it)));
                    roots.extend([plus(&x, &y), minus(&x, &y)]);
                }
            }
        }
        Ok(roots)
    }

    /// Adds products that the model violates, and says whether there were any. The comparisons on the trail come
    /// first. Each other is taken the way that it goes in the model.
    pub fn add_products(&mut self, model: &Model) -> Result<bool, Failure> {
        let mut known = vec![None; self.propositions.len()];
        let comparisons =
            (0..self.propositions.len()).filter(|&it| self.comparison(it).is_some_and(|it| !it.is_derived));
        let literals =
            comparisons.map(Literal::positive).map(|it| if self.holds(it, model, &mut known) { it } else { !it });
        let (mut literals, open): (Vec<_>, Vec<_>) = literals.partition(|&it| self.nogoods.value(it).is_some());
        let mut violated = self.violated_products(&literals, model)?;
        if violated.is_empty() && !open.is_empty() {
            literals.extend(open);
            violated = self.violated_products(&literals, model)?;
        }
        // Those that bring the fewest new monomials say the most on the old ones.
        violated.sort_by_cached_key(|(_, polynomial)| {
            polynomial.0.iter().filter(|(monomial, _)| !monomial.is_empty() && self.unknown(monomial).is_none()).count()
        });
        violated.truncate(BATCH);
        for (product, polynomial) in &violated {
            let (zero, term) = (Expression::numeral(0, Sort::Int), self.expansion.term(polynomial, &Sort::Int));
            let (mut literals, conclusion): (Literals, _) = match *product {
                Product::Inequalities(ref sources) => {
                    (sources.iter().filter_map(|&it| self.premise(it)).collect(), Expression::less_equal(zero, term))
                }
                Product::Multiple(equation, _) => {
                    ([Literal::positive(equation)][..].into(), Expression::equal(zero, term))
                }
            };
            literals.dedup();
            literals.push(!self.literal(&conclusion)?);
            self.nogoods.add(literals, Why::Product(product.clone()));
            self.products.insert(product.clone());
        }
        Ok(!violated.is_empty() || self.add_signs(model)?)
    }

    /// As a last resort, compares with zero each factor of a monomial that the model has wrong. Those comparisons are
    /// multiplied like the others, so `k = 0` and `1 <= k` become separate cases. Says whether any is new.
    fn add_signs(&mut self, model: &Model) -> Result<bool, Failure> {
        let originals = (0..self.unknowns.len()).filter(|&it| !self.unknowns[it].is_derived);
        let wrong = originals.filter(|&it| model.point.denominator.is_one() && !self.is_true_product(it, model));
        let factors = wrong.flat_map(|unknown| &self.unknowns[unknown].monomial);
        let factors: Vec<Term> = factors.map(|&factor| self.expansion.indeterminates[factor].clone()).collect();
        let before = self.propositions.len();
        self.deriving = false;
        for factor in factors.iter().cloned() {
            let zero = Expression::numeral(0, factor.sort().clone());
            self.literal(&Expression::less_equal(factor.clone(), zero.clone()))?;
            if *factor.sort() == Sort::Int {
                self.literal(&Expression::less_equal(zero, factor))?;
            }
        }
        if self.propositions.len() == before && self.strength == Strength::Repeated {
            self.add_tangents(&factors)?;
        }
        self.deriving = true;
        Ok(self.propositions.len() > before)
    }

    /// Compares each factor with its present value too. Products of such comparisons are planes that touch the monomial
    /// there, so a few of them settle a product of small numbers.
    fn add_tangents(&mut self, factors: &[Term]) -> Result<(), Failure> {
        for factor in factors {
            let monomial = self.expansion.of(factor, self.budget)?.0.swap_remove(0).0;
            let value = Expression::numeral(self.guess(&monomial), factor.sort().clone());
            if self.tangents < MOST_TANGENTS && self.instances.insert(Expression::equal(factor.clone(), value.clone()))
            {
                self.tangents += 1;
                self.literal(&at_most(factor, &value))?;
                self.literal(&at_most(&value, factor))?;
            }
        }
        Ok(())
    }

    fn add_square(&mut self, root: Term) -> Result<(), Failure> {
        let square = Expression::binary(Operator::Multiply, root.clone(), root.clone());
        let formula = Expression::less_equal(Expression::numeral(0, root.sort().clone()), square);
        if !self.instances.insert(formula.clone()) {
            return Ok(());
        }
        let steps = vec![Step::Square(root), Step::Denial, Step::Sum(vec![(IBig::ONE, 0), (IBig::ONE, 1)])];
        self.assume(&formula, Rule::Arithmetic(formula.clone(), Vec::new(), vec![steps]).into())
    }

    fn violated_products(&self, literals: &[Literal], model: &Model) -> Result<Vec<(Product, Polynomial)>, Failure> {
        let expand = |source| {
            let Inequality { form, constant } = self.inequality(source);
            (source, self.polynomial(&form, &constant))
        };
        let atoms = || (0..self.unknowns.len()).filter(|&unknown| !self.unknowns[unknown].is_derived);
        let is_equation = |literal: &Literal| self.comparison(literal.proposition()).is_some_and(|it| it.is_equation);
        let (equations, mut orders): (Vec<Literal>, Vec<Literal>) = literals.iter().copied().partition(is_equation);
        orders.sort_unstable();
        let naturals = atoms().filter(|&unknown| self.unknowns[unknown].is_natural).map(Source::Natural);
        let factors: Vec<_> = orders.iter().flat_map(|&it| self.sources(it)).chain(naturals).map(expand).collect();

        let mut violated = Vec::new();
        let mut consider = |product: Product, left: &Polynomial, right: &Polynomial| -> Result<(), Failure> {
            if !self.products.contains(&product) {
                let polynomial = left.times(right, self.budget)?;
                let value = self.linearized_value(&polynomial, model);
                if value < IBig::ZERO || matches!(product, Product::Multiple(..)) && !value.is_zero() {
                    violated.push((product, polynomial));
                }
            }
            Ok(())
        };
        for equation in equations.into_iter().filter(|it| it.is_positive()).map(Literal::proposition) {
            let (_, polynomial) = expand(Source::Forward(equation));
            for unknown in atoms() {
                consider(Product::Multiple(equation, unknown), &polynomial, &expand(Source::Natural(unknown)).1)?;
            }
        }
        for (index, (left, first)) in factors.iter().enumerate() {
            for (right, second) in &factors[index..] {
                consider(Product::Inequalities(smallvec![*left, *right]), first, second)?;
            }
        }
        if violated.is_empty() && self.strength == Strength::Repeated {
            return self.longer_products(factors, model);
        }
        Ok(violated)
    }

    /// The violated products of the fewest factors, which are three or more, within the greatest degree in sight.
    fn longer_products(
        &self,
        mut factors: Vec<(Source, Polynomial)>,
        model: &Model,
    ) -> Result<Vec<(Product, Polynomial)>, Failure> {
        let degree = |polynomial: &Polynomial| polynomial.0.iter().map(|(it, _)| it.len()).max().unwrap_or(0);
        let originals = self.unknowns.iter().filter(|unknown| !unknown.is_derived);
        let greatest = originals.map(|unknown| unknown.monomial.len()).max().unwrap_or(0).min(GREATEST_DEGREE);
        factors.retain(|(source, polynomial)| !matches!(source, Source::Natural(_)) || degree(polynomial) == 1);
        // Each product has its factors in order, and the position from which the next may be taken.
        let mut products = vec![(SmallVec::new(), Polynomial::constant(IBig::ONE), 0)];
        for count in 1..=greatest {
            let (mut longer, mut violated) = (Vec::new(), Vec::new());
            for (sources, polynomial, first) in &products {
                let room = greatest - degree(polynomial);
                for (position, (source, factor)) in
                    factors.iter().enumerate().skip(*first).filter(|(_, it)| degree(&it.1) <= room)
                {
                    let polynomial = polynomial.times(factor, self.budget)?;
                    self.budget.spend(20 + 10 * polynomial.0.len())?;
                    let sources: SmallVec<_> = sources.iter().copied().chain([*source]).collect();
                    let product = Product::Inequalities(sources.clone());
                    if count > 2
                        && !self.products.contains(&product)
                        && self.linearized_value(&polynomial, model) < IBig::ZERO
                    {
                        violated.push((product, polynomial.clone()));
                    }
                    longer.push((sources, polynomial, position));
                }
            }
            if !violated.is_empty() {
                return Ok(violated);
            }
            products = longer;
        }
        Ok(Vec::new())
    }

    /// The value, times the denominator of the model. A monomial that is no unknown yet has its first guess.
    fn linearized_value(&self, polynomial: &Polynomial, model: &Model) -> IBig {
        let value = |monomial: &Monomial| match self.unknown(monomial) {
            Some(unknown) => model.point.numerators[unknown].clone(),
            None => self.guess(monomial) * &model.point.denominator,
        };
        polynomial.0.iter().map(|(monomial, coefficient)| value(monomial) * coefficient).sum()
    }
}
