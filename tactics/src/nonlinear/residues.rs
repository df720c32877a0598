//! Polynomials and powers modulo a numeral.
//!
//! The remainder of a polynomial depends only on those of its indeterminates. So a table of the remainders that occur
//! together is one bounded formula, which the kernel evaluates.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_int::ops::{Abs, RemEuclid};
use hae_kernel::{Binder, Derivation, Expression, Formula, Head, Operator, Rule, Sort, Term};
use hae_sequent::build::{applied, conjunction, implying, transitivity};

use super::ideal::Ideal;
use super::lemmas::{Lemma, by_induction};
use super::powers::is_open_power;
use super::workspace::Workspace;
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::build::{apply, is_comparison, stated};
use crate::compute::normalize;
use crate::polynomial::{Polynomial, product};
use crate::sequent::Context;
use crate::write::{
    at_most, disjunction, embedded, equal, integer, less, minus, plus, power, quotient, remainder, times,
};

/// How many combinations of residues a table may have.
const MOST_POINTS: usize = 20_000;
/// About how many nodes the kernel may have to evaluate for a table.
const MOST_WORK: usize = 4_000_000;
/// How many remainders the powers of a numeral may go through before they repeat.
const LONGEST_CYCLE: usize = 24;
/// How many moduli get a table of their own.
const MOST_TABLES: usize = 6;

/// A term that is divided by a numeral.
#[derive(Clone)]
struct Column {
    dividend: Term,
    modulus: usize,
    /// What the dividend rewrites to, with its coefficients reduced.
    reduced: Polynomial,
}

impl Workspace<'_> {
    pub fn explain_residues(&mut self) -> Result<(), Failure> {
        self.ideal.rewrites_products = false;
        let (mut moduli, mut equations) = (Vec::from_iter(self.divided().into_iter().map(|(_, it)| it)), Vec::new());
        for fact in &self.context.facts[..self.factors] {
            if let (Head::Equal, [left, right], true) =
                (fact.formula.head(), fact.formula.parts(), is_comparison(&fact.formula))
            {
                let difference = minus(&embedded(left), &embedded(right));
                let (polynomial, _) = self.ideal.rewrite(&difference)?;
                if polynomial.0.iter().any(|(monomial, _)| self.is_curved(monomial)) {
                    moduli.extend(
                        polynomial.0.iter().filter(|(it, _)| !it.is_empty()).filter_map(|(_, it)| modulus_of(it)),
                    );
                    equations.push(difference);
                }
            }
        }
        let common = moduli
            .iter()
            .try_fold(1, |common, &it| Some(common / divisor_of_both(common, it) * it).filter(|&it| it <= MOST_POINTS));
        let mut seen = BTreeSet::new();
        for modulus in
            common.filter(|&it| it > 1).into_iter().chain(moduli).filter(|&it| seen.insert(it)).take(MOST_TABLES)
        {
            let mut dividends = self.divided();
            dividends.retain(|(_, own)| modulus.is_multiple_of(*own));
            dividends.extend(equations.iter().map(|it| (it.clone(), modulus)));
            let mut columns =
                dividends.into_iter().map(|(term, own)| self.column(term, own)).collect::<Result<Vec<_>, _>>()?;
            self.add_cycles(&mut columns)?;
            if self.tabulate(columns, modulus)? && Some(modulus) == common {
                break;
            }
        }
        Ok(())
    }

    fn divided(&self) -> Vec<(Term, usize)> {
        let by_numeral = |(dividend, divisor): (Term, Term)| match divisor.head() {
            Head::Numeral(value, _) if *value > IBig::ZERO => Some((dividend, modulus_of(value)?)),
            _ => None,
        };
        self.divisions().into_iter().filter_map(by_numeral).collect()
    }

    /// Whether it is a product or a power.
    fn is_curved(&self, monomial: &[usize]) -> bool {
        monomial.len() > 1 || monomial.iter().any(|&it| is_open_power(&self.ideal.expansion.indeterminates[it]))
    }

    fn column(&mut self, dividend: Term, modulus: usize) -> Result<Column, Failure> {
        let summands = self
            .rewritten(&dividend)?
            .0
            .into_iter()
            .map(|(it, scale)| (it, scale.rem_euclid(IBig::from(modulus)).into()));
        Ok(Column { dividend, modulus, reduced: Polynomial::collect(summands.collect()) })
    }

    /// Adds how the remainders of each power of a numeral repeat, and a column for that power.
    fn add_cycles(&mut self, columns: &mut Vec<Column>) -> Result<(), Failure> {
        let pairs = columns.iter().flat_map(|it| indeterminates(&it.reduced).map(|factor| (factor, it.modulus)));
        for (factor, modulus) in pairs.collect::<BTreeSet<_>>() {
            let term = self.ideal.expansion.indeterminates[factor].clone();
            if is_open_power(&term)
                && let Some(statement) = cycle(&term.parts()[0], modulus)
            {
                let bare = Context { facts: Vec::new(), ..self.context.clone() };
                let decide = |context: Context, goal: &Formula| {
                    Ok(Decider::new(Strength::Linear, self.budget)
                        .decide(&context, &normalize(goal, self.budget)?)?
                        .ok())
                };
                let Some(proof) = by_induction(bare, &statement, self.budget, decide)? else { continue };
                let (instance, exponent) = (statement.parts()[0].instantiate(&term.parts()[1..]), &term.parts()[1..]);
                self.block.have(
                    &mut self.context,
                    &instance,
                    applied(stated(statement, proof), exponent, []),
                    self.budget,
                )?;
                columns.push(self.column(term, modulus)?);
            }
        }
        Ok(())
    }

    /// Adds the table, with all residues taken by `modulus`. Says whether it was small enough.
    fn tabulate(&mut self, mut columns: Vec<Column>, modulus: usize) -> Result<bool, Failure> {
        let curved = columns.iter().filter(|it| it.reduced.0.iter().any(|(monomial, _)| self.is_curved(monomial)));
        let factors = Vec::from_iter(curved.flat_map(|it| indeterminates(&it.reduced)).collect::<BTreeSet<_>>());
        let (flat, tied): (Vec<_>, Vec<_>) = columns.drain(..).partition(|it| it.reduced.as_constant().is_some());
        for column in flat {
            self.link(&column, &[], &[], modulus)?;
        }
        columns.extend(tied.into_iter().filter(|it| indeterminates(&it.reduced).all(|it| factors.contains(&it))));
        let points = factors.iter().try_fold(1, |points, _| Some(points * modulus).filter(|&it| it <= MOST_POINTS));
        let Some(points) = points else { return Ok(false) };
        if columns.is_empty() {
            return Ok(true);
        }
        let size: usize = columns.iter().flat_map(|it| &it.reduced.0).map(|(monomial, _)| 2 + 3 * monomial.len()).sum();
        self.budget.spend(points * size)?;
        let rows = rows(&columns, &factors, modulus, points);
        if points * size * rows.len() / columns.len() > MOST_WORK {
            return Ok(false);
        }
        let count = factors.len();
        let holes = Vec::from_iter((0..count).rev().map(|index| Expression::bound(index, Sort::Nat)));
        let entries = Vec::from_iter(
            columns.iter().map(|it| remainder(&at_residues(&it.reduced, &factors, &holes), &integer(it.modulus))),
        );
        let row = |row: &Vec<usize>| {
            conjunction(entries.iter().zip(row).map(|(entry, &value)| equal(entry, &integer(value))))
        };
        let (matrix, limit) = (disjunction(rows.iter().map(row)), Expression::natural(modulus));
        let table = (0..count).fold(matrix.clone(), |body, _| {
            Expression::forall(
                Binder::new("r", Sort::Nat),
                implying(&[less(&Expression::bound(0, Sort::Nat), &limit)], body),
            )
        });
        let (mut proof, mut residues) = (stated(table, Rule::Compute), Vec::new());
        for &factor in &factors {
            let residue = residue(&self.ideal.expansion.indeterminates[factor], modulus);
            let Some(is_small) = self.derive(&less(&residue, &limit))? else { return Ok(false) };
            proof = applied(proof, std::slice::from_ref(&residue), [is_small]);
            residues.push(residue);
        }
        self.block.have(&mut self.context, &matrix.instantiate(&residues), proof, self.budget)?;
        columns.iter().try_for_each(|column| self.link(column, &factors, &residues, modulus))?;
        Ok(true)
    }

    /// Adds that a column has the remainder that its polynomial has at the residues.
    fn link(&mut self, column: &Column, factors: &[usize], residues: &[Term], modulus: usize) -> Result<(), Failure> {
        let mut ideal = Ideal::new(self.budget);
        for (&factor, residue) in factors.iter().zip(residues) {
            let term = self.ideal.expansion.indeterminates[factor].clone();
            let whole = quotient(&term, &Expression::numeral(modulus, term.sort().clone()));
            let equation =
                equal(&embedded(&term), &plus(&times(&integer(modulus), &embedded(&whole)), &embedded(residue)));
            let Some(proof) = self.derive(&equation)? else { return Ok(()) };
            ideal.add(&equation, proof, Some(&term))?;
        }
        let (dividend, divisor) = (embedded(&column.dividend), integer(column.modulus));
        let (normal, _) = self.ideal.rewrite(&dividend)?;
        let (normal, small) = (self.ideal.term(&normal), at_residues(&column.reduced, factors, residues));
        let (difference, _) = ideal.rewrite(&minus(&normal, &small))?;
        let (multiple, _) = difference.divided(&Polynomial::constant(column.modulus.into()), self.budget)?;
        let multiple = ideal.term(&multiple);
        let shifted = plus(&small, &times(&divisor, &multiple));
        let steps: [Option<Derivation>; 2] = [self.ideal.equate(&dividend, &normal)?, ideal.equate(&normal, &shifted)?];
        if let [Some(first), Some(second)] = steps
            && let Some((formula, lemma)) = self.instance(Lemma::Shift, &[dividend.clone(), small, divisor, multiple])
        {
            let proof = apply(lemma, transitivity([&dividend, &normal, &shifted], first, second));
            self.block.have(&mut self.context, &formula.parts()[1], proof, self.budget)?;
        }
        Ok(())
    }
}

fn modulus_of(value: &IBig) -> Option<usize> {
    usize::try_from(value.abs()).ok().filter(|it| (2..=MOST_POINTS).contains(it))
}

fn divisor_of_both(one: usize, other: usize) -> usize {
    if other == 0 { one } else { divisor_of_both(other, one % other) }
}

fn indeterminates(polynomial: &Polynomial) -> impl Iterator<Item = usize> {
    polynomial.0.iter().flat_map(|(monomial, _)| monomial).copied()
}

/// `term % modulus`, as a `Nat`.
fn residue(term: &Term, modulus: usize) -> Term {
    let residue = remainder(term, &Expression::numeral(modulus, term.sort().clone()));
    if *term.sort() == Sort::Nat { residue } else { Expression::unary(Operator::Clamp, residue) }
}

/// The polynomial as an `Int`, with each of the sorted `factors` replaced by its residue.
fn at_residues(polynomial: &Polynomial, factors: &[usize], residues: &[Term]) -> Term {
    let summand = |(monomial, coefficient): &(_, IBig)| {
        let residue = |factor: &usize| embedded(&residues[factors.partition_point(|it| it < factor)]);
        let monomial: &crate::polynomial::Monomial = monomial;
        product([integer(coefficient.clone())].into_iter().chain(monomial.iter().map(residue)), &Sort::Int)
    };
    polynomial.0.iter().map(summand).reduce(|sum, it| plus(&sum, &it)).unwrap_or_else(|| integer(0))
}

/// The remainders that the columns have together, at some residues of the factors.
fn rows(columns: &[Column], factors: &[usize], modulus: usize, points: usize) -> BTreeSet<Vec<usize>> {
    let entry = |column: &Column, point: usize| {
        let residue = |factor: &usize| point / modulus.pow(factors.partition_point(|it| it < factor) as u32) % modulus;
        let summands = column.reduced.0.iter().map(|(monomial, coefficient)| {
            let coefficient = usize::try_from(coefficient).expect("the coefficients are reduced");
            monomial.iter().map(residue).fold(coefficient, |product, it| product * it % column.modulus)
        });
        summands.sum::<usize>() % column.modulus
    };
    (0..points).map(|point| columns.iter().map(|column| entry(column, point)).collect()).collect()
}

/// `forall n. …`, which gives `base ^ n % modulus` for each small `n`, and then for each remainder of `n` by the period.
fn cycle(base: &Term, modulus: usize) -> Option<Formula> {
    let Head::Numeral(value, sort) = base.head() else { return None };
    let factor = usize::try_from(value.rem_euclid(IBig::from(modulus))).ok()?;
    let (mut values, mut next) = (Vec::new(), 1);
    while !values.contains(&next) && values.len() < LONGEST_CYCLE {
        values.push(next);
        next = next * factor % modulus;
    }
    let start = values.iter().position(|&it| it == next)?;
    let (n, period, natural) = (&Expression::bound(0, Sort::Nat), values.len() - start, Expression::natural);
    let own = remainder(&power(base, n), &Expression::numeral(modulus, sort.clone()));
    let case = |(step, &value): (usize, &usize)| {
        let conditions = match step < start {
            true => vec![equal(n, &natural(step))],
            false => vec![at_most(&natural(start), n), equal(&remainder(n, &natural(period)), &natural(step % period))],
        };
        implying(&conditions, equal(&own, &Expression::numeral(value, sort.clone())))
    };
    Some(Expression::forall(Binder::new("n", Sort::Nat), conjunction(values.iter().enumerate().map(case))))
}
