//! From one solution of a formula to a term that solves it, there and in every model of the same kind.
//!
//! The comparisons that make the formula true in the model are a linear system. Its unknowns are the variable, and the
//! quotients and `if`s that hold it. Each in turn is solved for, or moved to its nearest bound. One formula gives
//! only finitely many terms in this way, whatever the models are.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};
use hae_kernel::{Expression, Formula, Head, Operator, Term, deep};
use hashbrown::{HashMap, HashSet};
use smallvec::smallvec;

use super::flatten::Flattener;
use crate::Failure;
use crate::arith::{Counterexample, Decider};
use crate::linear::weight;
use crate::polynomial::{Monomial, Polynomial};

/// `polynomial = 0`, or `polynomial >= 0`.
struct Constraint {
    polynomial: Polynomial,
    is_equation: bool,
}

/// Every constraint holds at `values`, throughout.
struct Projection<'a, 'b, 'c> {
    flattener: &'a mut Flattener<'b>,
    decider: &'a mut Decider<'c>,
    model: &'a Counterexample,
    seen: HashSet<Formula>,
    constraints: Vec<Constraint>,
    values: HashMap<Monomial, IBig>,
    /// The variable, in the unknowns that remain.
    witness: Polynomial,
}

/// A value for `variable` at which a flat formula, which the decider has read, still holds in the model.
pub(super) fn witness(
    formula: &Formula,
    variable: &Term,
    flattener: &mut Flattener,
    decider: &mut Decider,
    model: &Counterexample,
) -> Result<Polynomial, Failure> {
    let (witness, values) = (flattener.polynomial(variable)?, HashMap::from([(Monomial::new(), IBig::ONE)]));
    let mut projection =
        Projection { flattener, decider, model, seen: HashSet::new(), constraints: Vec::new(), values, witness };
    projection.gather(formula)?;
    while projection.step()? {}
    Ok(projection.witness)
}

impl Projection<'_, '_, '_> {
    /// Adds constraints under which a formula keeps the truth value that it has in the model.
    fn gather(&mut self, formula: &Formula) -> Result<(), Failure> {
        if !self.flattener.has_variable(formula) || !self.seen.insert(formula.clone()) {
            return Ok(());
        }
        let deciding = match formula.head() {
            Head::And => [false, false],
            Head::Or => [true, true],
            Head::Implies => [false, true],
            relation => return self.gather_comparison(relation, &formula.parts()[1]),
        };
        let mut enough = Vec::new();
        for (side, truth) in formula.parts().iter().zip(deciding) {
            enough.extend((self.decider.holds(self.model, side)? == truth).then_some(side));
        }
        deep(|| match enough.into_iter().min_by_key(|side| self.flattener.has_variable(side)) {
            Some(side) => self.gather(side),
            None => formula.parts().iter().try_for_each(|side| self.gather(side)),
        })
    }

    fn gather_comparison(&mut self, relation: &Head, term: &Term) -> Result<(), Failure> {
        let polynomial = self.read(term)?;
        let (value, one) = (self.value(&polynomial), Polynomial::constant(IBig::ONE));
        let is_equation = *relation == Head::Equal && value.is_zero();
        let is_met = is_equation || *relation == Head::LessEqual && value >= IBig::ZERO;
        let polynomial = if is_met { polynomial } else { polynomial.scaled(&value.signum()).minus(&one) };
        self.constraints.push(Constraint { polynomial, is_equation });
        Ok(())
    }

    /// Multiplies a term out. Each new monomial gets its value, and each unknown the constraints that define it.
    fn read(&mut self, term: &Term) -> Result<Polynomial, Failure> {
        let polynomial = self.flattener.polynomial(term)?;
        for (monomial, _) in &polynomial.0 {
            if !self.values.contains_key(monomial) {
                let term = self.flattener.expansion.monomial(monomial);
                self.values.insert(monomial.clone(), self.decider.number(self.model, &term)?);
                if self.flattener.has_variable(&term) {
                    deep(|| self.define(&term, Polynomial(vec![(monomial.clone(), IBig::ONE)])))?;
                }
            }
        }
        Ok(polynomial)
    }

    fn define(&mut self, term: &Expression, own: Polynomial) -> Result<(), Failure> {
        match (term.head(), term.parts()) {
            (Head::Operator(Operator::Divide), [dividend, divisor])
                if let Head::Numeral(divisor, _) = divisor.head() =>
            {
                let remainder = self.read(dividend)?.minus(&own.scaled(divisor));
                let room = Polynomial::constant(divisor - 1u8).minus(&remainder);
                self.constraints.extend([remainder, room].map(|it| Constraint { polynomial: it, is_equation: false }));
            }
            (Head::If, [test, yes, no]) => {
                self.gather(test)?;
                let taken = if self.decider.holds(self.model, test)? { yes } else { no };
                let polynomial = self.read(taken)?.minus(&own);
                self.constraints.push(Constraint { polynomial, is_equation: true });
            }
            _ => {}
        }
        Ok(())
    }

    /// Eliminates an unknown, or comes closer to that. Says whether there was one.
    fn step(&mut self) -> Result<bool, Failure> {
        let mut constraints = std::mem::take(&mut self.constraints);
        constraints.retain(|it| self.unknowns(&it.polynomial).next().is_some());
        self.constraints = constraints;
        let all = || self.constraints.iter().map(|it| &it.polynomial).chain([&self.witness]);
        let mut unknowns = Vec::from_iter(all().flat_map(|it| self.unknowns(it)).map(|(unknown, _)| unknown));
        unknowns.sort_unstable();
        unknowns.dedup();
        let size: usize = all().flat_map(|it| &it.0).map(|(_, scale)| 10 + weight(scale)).sum();
        self.flattener.budget.spend(size.saturating_mul(1 + unknowns.len()))?;
        if let Some(equation) = self.constraints.iter().find(|it| it.is_equation) {
            return self.solve(equation.polynomial.clone()).map(|()| true);
        }
        let sides = [1, -1].into_iter().flat_map(|sign| unknowns.iter().map(move |&unknown| (unknown, sign)));
        let nearest = sides.filter_map(|(unknown, sign)| Some((unknown, self.nearest_bound(unknown, sign)?)));
        let cost = |(unknown, bound): &(usize, &Polynomial)| {
            (!self.is_solvable(bound, *unknown)).then(|| coefficient(bound, *unknown).abs())
        };
        match (nearest.min_by_key(cost).map(|(unknown, bound)| (unknown, bound.clone())), unknowns.first()) {
            (Some((unknown, bound)), _) if self.is_solvable(&bound, unknown) => self.settle(unknown, &bound)?,
            (Some((unknown, bound)), _) => self.approach(unknown, &bound),
            (None, Some(&free)) => self.substitute(free, &Polynomial::default()),
            (None, None) => return Ok(false),
        }
        Ok(true)
    }

    /// Solves for the unknown with the least coefficient, or else changes it so that the other coefficients shrink, as
    /// in Euclid's algorithm. So an equation never needs cases.
    fn solve(&mut self, equation: Polynomial) -> Result<(), Failure> {
        let least = self.unknowns(&equation).min_by_key(|(_, scale)| scale.abs());
        let (unknown, scale) = least.expect("a constraint has an unknown");
        if self.is_solvable(&equation, unknown) {
            return self.settle(unknown, &equation);
        }
        let others = self.unknowns(&equation).filter(|(other, _)| *other != unknown);
        let shift = Polynomial::collect(others.map(|(other, it)| (smallvec![other], it / scale)).collect());
        let moved = self.value(&shift);
        *self.values.entry(smallvec![unknown]).or_default() += moved;
        self.substitute(unknown, &single(unknown).minus(&shift));
        Ok(())
    }

    /// The first constraint that stops the unknown as it falls, or as it rises if `sign` is negative.
    fn nearest_bound(&self, unknown: usize, sign: i8) -> Option<&Polynomial> {
        let all = self.constraints.iter().map(|it| &it.polynomial);
        let bounds = all.filter(|it| coefficient(it, unknown).signum() == sign.into());
        bounds.min_by_key(|it| (self.value(it) / coefficient(it, unknown).abs(), !self.is_solvable(it, unknown)))
    }

    /// Whether dividing by the coefficient of this unknown leaves no other under a quotient.
    fn is_solvable(&self, polynomial: &Polynomial, unknown: usize) -> bool {
        let divisor = coefficient(polynomial, unknown);
        self.unknowns(polynomial).all(|(_, scale)| (scale % &divisor).is_zero())
    }

    /// Gives the unknown the last value at which `bound` is not negative.
    fn settle(&mut self, unknown: usize, bound: &Polynomial) -> Result<(), Failure> {
        let scale = coefficient(bound, unknown);
        let (rest, size) = (bound.minus(&single(unknown).scaled(&scale)), (&scale).abs());
        let floor = self.flattener.quotient(&rest, &size)?;
        let missing = self.value(&rest).div_euclid(&size) - self.value(&floor);
        if let Some((quotient, _)) = floor.0.iter().find(|(monomial, _)| !self.values.contains_key(monomial)) {
            self.values.insert(quotient.clone(), missing);
        }
        self.substitute(unknown, &floor.scaled(&-scale.signum()));
        Ok(())
    }

    /// Moves the unknown to its bound, and makes an equation of the gap that is left, which is below its coefficient.
    fn approach(&mut self, unknown: usize, bound: &Polynomial) {
        let distance = self.value(bound) / coefficient(bound, unknown);
        *self.values.entry(smallvec![unknown]).or_default() -= distance;
        let polynomial = bound.minus(&Polynomial::constant(self.value(bound)));
        self.constraints.push(Constraint { polynomial, is_equation: true });
    }

    fn substitute(&mut self, unknown: usize, value: &Polynomial) {
        let change = value.minus(&single(unknown));
        for polynomial in self.constraints.iter_mut().map(|it| &mut it.polynomial).chain([&mut self.witness]) {
            *polynomial = polynomial.plus(&change.scaled(&coefficient(polynomial, unknown)));
        }
    }

    /// With their coefficients.
    fn unknowns<'p>(&self, polynomial: &'p Polynomial) -> impl Iterator<Item = (usize, &'p IBig)> {
        let is_unknown = |it: usize| self.flattener.has_variable(&self.flattener.expansion.indeterminates[it]);
        polynomial.0.iter().filter_map(move |(it, scale)| Some((*it.first().filter(|&&it| is_unknown(it))?, scale)))
    }

    fn value(&self, polynomial: &Polynomial) -> IBig {
        polynomial.0.iter().filter_map(|(monomial, scale)| Some(self.values.get(monomial)? * scale)).sum()
    }
}

fn single(unknown: usize) -> Polynomial {
    Polynomial(vec![(smallvec![unknown], IBig::ONE)])
}

fn coefficient(polynomial: &Polynomial, unknown: usize) -> IBig {
    polynomial.0.iter().find(|(monomial, _)| monomial[..] == [unknown]).map_or(IBig::ZERO, |(_, scale)| scale.clone())
}
