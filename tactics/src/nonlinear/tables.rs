//! The remainder of a polynomial by a numeral depends only on those of its indeterminates. So a table of the remainders
//! that occur together is one bounded formula, which the kernel evaluates.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use hae_kernel::{Binder, Derivation, Expression, Head, Operator, Rule, Sort, Term};
use hae_sequent::build::{applied, apply, conjunction, implying, stated, transitivity};

use super::ideal::Ideal;
use super::lemmas::Lemma;
use super::powers::is_open_power;
use super::workspace::Workspace;
use crate::Failure;
use crate::polynomial::{Monomial, Polynomial, product};
use crate::write::{disjunction, embedded, equal, integer, less, minus, plus, quotient, remainder, times};

/// How many combinations of residues a table may have.
pub(super) const MOST_POINTS: usize = 20_000;
/// About how many nodes the kernel may have to evaluate for a table.
const MOST_WORK: usize = 4_000_000;
/// How many numerals a coarse table tells apart.
const MOST_MARKS: usize = 4;

/// A remainder for each column. In a coarse table, `None` is any that it does not tell apart.
type Row = Vec<Option<usize>>;

/// A term that is divided by a numeral.
pub(super) struct Column {
    pub dividend: Term,
    pub modulus: usize,
    /// What the dividend rewrites to, with its coefficients reduced.
    pub reduced: Polynomial,
}

impl Workspace<'_> {
    pub fn column(&mut self, dividend: Term, modulus: usize) -> Result<Column, Failure> {
        let reduce = |(monomial, scale): (Monomial, IBig)| (monomial, scale.rem_euclid(IBig::from(modulus)).into());
        let reduced = Polynomial::collect(self.rewritten(&dividend)?.0.into_iter().map(reduce).collect());
        Ok(Column { dividend, modulus, reduced })
    }

    /// Whether it has a product or a power.
    pub fn is_curved(&self, polynomial: &Polynomial) -> bool {
        polynomial.0.iter().any(|(monomial, _)| monomial.len() > 1)
            || indeterminates(polynomial).any(|it| is_open_power(&self.ideal.expansion.indeterminates[it]))
    }

    /// Adds the table, with all residues taken by `modulus`. Says whether it was small enough.
    pub fn tabulate(&mut self, mut columns: Vec<Column>, modulus: usize) -> Result<bool, Failure> {
        let curved = columns.iter().filter(|it| self.is_curved(&it.reduced));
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
        let work = points.saturating_mul(size);
        self.budget.spend(work)?;
        let (mut rows, marks) = (rows(&columns, &factors, modulus, points), self.marks(modulus));
        let is_small = |rows: &BTreeSet<Row>| (work / columns.len()).saturating_mul(rows.len()) <= MOST_WORK;
        if !is_small(&rows) {
            let coarse = |row: Row| row.into_iter().map(|entry| entry.filter(|it| marks.contains(it))).collect();
            rows = rows.into_iter().map(coarse).collect();
        }
        if !is_small(&rows) {
            return Ok(false);
        }
        let count = factors.len();
        let holes = Vec::from_iter((0..count).rev().map(|index| Expression::bound(index, Sort::Nat)));
        let entries = Vec::from_iter(
            columns.iter().map(|it| remainder(&at_residues(&it.reduced, &factors, &holes), &integer(it.modulus))),
        );
        let cell = |(entry, value): (&Term, &Option<usize>)| match value {
            Some(value) => equal(entry, &integer(*value)),
            None => conjunction(marks.iter().map(|&mark| Expression::negation(equal(entry, &integer(mark))))),
        };
        let row = |row: &Row| conjunction(entries.iter().zip(row).map(cell));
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
        for (position, column) in columns.iter().enumerate() {
            let mut values = rows.iter().map(|row| row[position]);
            if let Some(Some(value)) = values.next().filter(|&first| values.all(|it| it == first)) {
                self.pin(column, value)?;
            }
        }
        Ok(true)
    }

    /// The remainders that a coarse table tells apart: zero, and the first numerals in sight.
    fn marks(&self, modulus: usize) -> BTreeSet<usize> {
        let numerals = self.terms[..self.given].iter().filter_map(|term| match term.head() {
            Head::Numeral(value, _) => usize::try_from(value).ok().filter(|it| *it < modulus),
            _ => None,
        });
        numerals.take(MOST_MARKS).chain([0]).collect()
    }

    /// Lets products use that a remainder has only one value, so that its quotient is exact.
    fn pin(&mut self, column: &Column, value: usize) -> Result<(), Failure> {
        let [divisor, value] =
            [column.modulus, value].map(|it| Expression::numeral(it, column.dividend.sort().clone()));
        let before = self.context.facts.len();
        self.derive(&equal(&remainder(&column.dividend, &divisor), &value))?;
        self.multiply_facts_from(before);
        Ok(())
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

pub(super) fn indeterminates(polynomial: &Polynomial) -> impl Iterator<Item = usize> {
    polynomial.0.iter().flat_map(|(monomial, _)| monomial).copied()
}

/// `term % modulus`, as a `Nat`.
fn residue(term: &Term, modulus: usize) -> Term {
    let residue = remainder(term, &Expression::numeral(modulus, term.sort().clone()));
    if *term.sort() == Sort::Nat { residue } else { Expression::unary(Operator::Clamp, residue) }
}

/// The polynomial as an `Int`, with each of the sorted `factors` replaced by its residue.
fn at_residues(polynomial: &Polynomial, factors: &[usize], residues: &[Term]) -> Term {
    let summand = |(monomial, coefficient): &(Monomial, IBig)| {
        let residue = |factor: &usize| embedded(&residues[factors.partition_point(|it| it < factor)]);
        product([integer(coefficient.clone())].into_iter().chain(monomial.iter().map(residue)), &Sort::Int)
    };
    polynomial.0.iter().map(summand).reduce(|sum, it| plus(&sum, &it)).unwrap_or_else(|| integer(0))
}

/// The remainders that the columns have together, at some residues of the factors.
fn rows(columns: &[Column], factors: &[usize], modulus: usize, points: usize) -> BTreeSet<Row> {
    let entry = |column: &Column, point: usize| {
        let residue = |factor: &usize| point / modulus.pow(factors.partition_point(|it| it < factor) as u32) % modulus;
        let summands = column.reduced.0.iter().map(|(monomial, coefficient)| {
            let coefficient = usize::try_from(coefficient).expect("the coefficients are reduced");
            monomial.iter().map(residue).fold(coefficient, |product, it| product * it % column.modulus)
        });
        Some(summands.sum::<usize>() % column.modulus)
    };
    (0..points).map(|point| columns.iter().map(|column| entry(column, point)).collect()).collect()
}
