//! Polynomials and powers modulo a numeral: which moduli get a table, and how the powers of a numeral repeat.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_int::ops::{Abs, Gcd, RemEuclid};
use hae_kernel::{Binder, Expression, Formula, Head, Sort, Term};
use hae_sequent::build::{applied, conjunction, implying, stated};
use hashbrown::HashSet;

use super::lemmas::by_induction;
use super::powers::{MOST_POWERS, is_open_power};
use super::tables::{Column, MOST_POINTS, indeterminates};
use super::workspace::Workspace;
use crate::Failure;
use crate::arith::{Decider, Strength};
use crate::build::is_comparison;
use crate::compute::normalize;
use crate::sequent::Context;
use crate::write::{at_most, embedded, equal, minus, power, remainder};

/// How many remainders the powers of a numeral may go through before they repeat.
const LONGEST_CYCLE: usize = 24;
/// How many of the moduli in sight get a table of their own.
const MOST_TABLES: usize = 6;
/// Few residues of these are squares or cubes, so they often show that an equation has no solution.
const TELLING_MODULI: [usize; 5] = [3, 8, 5, 9, 7];

/// The tables that are left for when all else has failed.
pub(super) struct Spare {
    pub moduli: Vec<usize>,
    /// The terms that are known to be zero, and are not linear.
    pub equations: Vec<Term>,
}

impl Workspace<'_> {
    /// Adds one table for all the moduli in sight or, if that is too large, one for each.
    pub fn explain_residues(&mut self) -> Result<Spare, Failure> {
        self.ideal.rewrites_products = false;
        let (mut moduli, mut equations) = (Vec::from_iter(self.divided().into_iter().map(|(_, it)| it)), Vec::new());
        let facts = self.context.facts[..self.factors].iter().map(|fact| &fact.formula);
        for equation in facts.filter(|it| *it.head() == Head::Equal && is_comparison(it)) {
            let difference = minus(&embedded(&equation.parts()[0]), &embedded(&equation.parts()[1]));
            let (polynomial, _) = self.ideal.rewrite(&difference)?;
            if self.is_curved(&polynomial) {
                let scales = polynomial.0.iter().filter(|(monomial, _)| !monomial.is_empty());
                moduli.extend(scales.filter_map(|(_, scale)| modulus_of(scale)));
                equations.push(difference);
            }
        }
        let multiple = |common: usize, &it: &usize| Some(common / common.gcd(it) * it).filter(|&it| it <= MOST_POINTS);
        let common = moduli.iter().try_fold(1, multiple).filter(|&it| it > 1);
        let (mut seen, mut spare) = (BTreeSet::new(), Vec::new());
        for modulus in common.into_iter().chain(moduli).filter(|&it| seen.insert(it)).take(MOST_TABLES) {
            if !self.add_table(modulus, &equations)? {
                spare.extend(prime_powers(modulus));
            } else if Some(modulus) == common {
                break;
            }
        }
        spare.extend(TELLING_MODULI.into_iter().filter(|_| !equations.is_empty()));
        spare.retain(|&modulus| seen.insert(modulus));
        Ok(Spare { moduli: spare, equations })
    }

    /// Tabulates the dividends in sight, and terms that are zero. Says whether the table was small enough.
    pub fn add_table(&mut self, modulus: usize, equations: &[Term]) -> Result<bool, Failure> {
        let divided = self.divided().into_iter().map(|(dividend, own)| (dividend, own.gcd(modulus)));
        let dividends = divided.filter(|(_, own)| *own > 1).chain(equations.iter().map(|it| (it.clone(), modulus)));
        let mut columns = dividends.map(|(term, own)| self.column(term, own)).collect::<Result<Vec<_>, _>>()?;
        self.add_cycles(&mut columns)?;
        self.tabulate(columns, modulus)
    }

    fn divided(&self) -> Vec<(Term, usize)> {
        let by_numeral = |(dividend, divisor): (Term, Term)| match divisor.head() {
            Head::Numeral(value, _) if *value > IBig::ZERO => Some((dividend, modulus_of(value)?)),
            _ => None,
        };
        self.divisions().into_iter().filter_map(by_numeral).collect()
    }

    /// Adds how the remainders of each power of a numeral repeat, and a column for those that the table depends on.
    fn add_cycles(&mut self, columns: &mut Vec<Column>) -> Result<(), Failure> {
        let (mut seen, mut powers) = (HashSet::new(), Vec::new());
        for column in columns.iter() {
            let factors = indeterminates(&column.reduced).map(|it| (&self.ideal.expansion.indeterminates[it], true));
            // A given power may have been rewritten away, even by the equation that is to be refuted.
            let all = factors.chain(self.terms[..self.given].iter().map(|it| (it, false)));
            let new = all.filter(|(term, _)| is_open_power(term) && seen.insert((*term, column.modulus)));
            powers.extend(new.map(|(term, is_factor)| (term.clone(), column.modulus, is_factor)));
        }
        drop(seen);
        for (term, modulus, is_factor) in powers.into_iter().take(MOST_POWERS) {
            let Some(statement) = cycle(&term.parts()[0], modulus) else { continue };
            let decide = |context: Context, goal: &Formula| {
                let goal = normalize(goal, self.budget)?;
                Ok(Decider::new(Strength::Linear, self.budget).decide(&context, &goal)?.ok())
            };
            let Some(proof) = by_induction(self.context.without_facts(), &statement, self.budget, decide)? else {
                continue;
            };
            let (instance, exponent) = (statement.parts()[0].instantiate(&term.parts()[1..]), &term.parts()[1..]);
            let proof = applied(stated(statement, proof), exponent, []);
            self.block.have(&mut self.context, &instance, proof, self.budget)?;
            if is_factor {
                columns.push(self.column(term, modulus)?);
            }
        }
        Ok(())
    }
}

fn modulus_of(value: &IBig) -> Option<usize> {
    usize::try_from(value.abs()).ok().filter(|it| (2..=MOST_POINTS).contains(it))
}

/// The greatest power of each prime that divides a number.
fn prime_powers(number: usize) -> Vec<usize> {
    let (mut rest, mut found) = (number, Vec::new());
    for prime in 2..=number {
        let before = rest;
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
        found.extend((rest < before).then_some(before / rest));
    }
    found
}

/// `forall n. …`, which gives `base ^ n % modulus` for each small `n`, and then for each remainder by the period.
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
