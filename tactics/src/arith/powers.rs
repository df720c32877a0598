//! Powers with an exponent that is no numeral. Each is equated with a product of the simplest powers, and so is each
//! monomial that it is a factor of.

use dashu_int::IBig;
use hae_kernel::Operator::{Add, Embed, Multiply, Power};
use hae_kernel::{Derivation, Expression, Head, Law, Rule, Sort, Step, Term};

use super::solver::Solver;
use crate::Failure;
use crate::build::{identity, law, rewrite, symmetry};
use crate::polynomial::{Monomial, Polynomial};
use crate::write::embedded;

/// Up to this `k`, `t ^ (k * u)` is a product of `k` powers.
const LARGEST_MULTIPLE: u8 = 16;
/// Up to this `k`, `t ^ (u + k)` is multiplied out even if `t` is no numeral.
const LARGEST_DEGREE: u16 = 256;

impl Solver<'_> {
    /// Adds an equation that takes the power one step towards its normal form, unless it is there already.
    pub fn expand_power(&mut self, power: &Term) -> Result<(), Failure> {
        let (base, exponent) = (&power.parts()[0], &power.parts()[1]);
        let step = match self.natural_base(base)? {
            Some(natural) => Some(through_naturals(base, &natural, exponent)),
            None => self.split_exponent(base, exponent)?,
        };
        let Some((value, proof)) = step else { return Ok(()) };
        let equation = Expression::equal(power.clone(), value.clone());
        self.assume(&equation, proof.clone())?;
        self.expansions.insert(power.clone(), (value, proof));
        Ok(())
    }

    /// Multiplies the equation of the first factor that has one by the other factors.
    pub fn expand_product(&mut self, unknown: usize) -> Result<(), Failure> {
        let mut others = self.unknowns[unknown].monomial.clone();
        let Some(position) = self.expandable_factor(&others).filter(|_| others.len() > 1) else { return Ok(()) };
        let power = &self.expansion.indeterminates[others.remove(position)];
        let ((value, proof), rest) = (&self.expansions[power], self.expansion.monomial(&others));
        let times_rest = |term| Expression::binary(Multiply, embedded(&rest), embedded(term));
        let equation = Expression::equal(times_rest(power), times_rest(value));
        let refutation = |sign: i8| {
            let sum = Step::Sum(vec![(sign.into(), 1), (IBig::ONE, 2)]);
            vec![Step::Premise(0), Step::Multiple(rest.clone(), 0), Step::Denial, sum]
        };
        let proof = Rule::Arithmetic(equation.clone(), vec![proof.clone()], vec![refutation(-1), refutation(1)]);
        self.assume(&equation, proof.into())
    }

    pub fn expandable_factor(&self, monomial: &Monomial) -> Option<usize> {
        monomial.iter().position(|&factor| self.expansions.contains_key(&self.expansion.indeterminates[factor]))
    }

    /// The `Nat` that an `Int` base embeds, if that is plain to see.
    fn natural_base(&mut self, base: &Term) -> Result<Option<Term>, Failure> {
        if *base.sort() == Sort::Nat {
            return Ok(None);
        }
        if let (Head::Operator(Embed), [natural]) = (base.head(), base.parts()) {
            return Ok(Some(natural.clone()));
        }
        let polynomial = self.expansion.of(base, self.budget)?;
        Ok(self.expansion.is_natural_sum(&polynomial).then(|| self.expansion.term(&polynomial, &Sort::Nat)))
    }

    /// Takes one summand off the exponent, or else writes the exponent in its normal form.
    fn split_exponent(&mut self, base: &Term, exponent: &Term) -> Result<Option<(Term, Derivation)>, Failure> {
        let mut rest = self.expansion.of(exponent, self.budget)?;
        let raised = |exponent: &Term| Expression::binary(Power, base.clone(), exponent.clone());
        let hole = Expression::bound(0, Sort::Nat);
        if matches!(&rest.0[..], [(one, degree), ..] if one.is_empty() && *degree > LARGEST_DEGREE.into() && !base.is_value())
        {
            return Ok(None);
        }
        let whole = self.expansion.term(&rest, &Sort::Nat);
        let first = rest.0.pop().map(|(monomial, count)| {
            let taken = if monomial.is_empty() || count > LARGEST_MULTIPLE.into() { count.clone() } else { IBig::ONE };
            rest.0.extend((taken != count).then(|| (monomial.clone(), count - &taken)));
            self.expansion.term(&Polynomial(vec![(monomial, taken)]), &Sort::Nat)
        });
        let (regrouped, value, proof) = match first {
            Some(u) if !rest.0.is_empty() => {
                let v = self.expansion.term(&rest, &Sort::Nat);
                let value = Expression::binary(Multiply, raised(&u), raised(&v));
                (Expression::binary(Add, u.clone(), v.clone()), value, law(Law::PowerOfSum, &[base.clone(), u, v]))
            }
            _ if whole == *exponent => return Ok(None),
            _ => (whole.clone(), raised(&whole), Rule::Reflexivity.into()),
        };
        let same = identity(Expression::equal(regrouped, exponent.clone()));
        Ok(Some((value.clone(), rewrite(&Sort::Nat, Expression::equal(raised(&hole), value), same, proof))))
    }
}

/// `int(natural ^ exponent)`, and why `base ^ exponent` equals it.
fn through_naturals(base: &Term, natural: &Term, exponent: &Term) -> (Term, Derivation) {
    let raised = |base: Term| Expression::binary(Power, base, exponent.clone());
    let value = embedded(&raised(natural.clone()));
    let instance = law(Law::PowerOfEmbedding, &[natural.clone(), exponent.clone()]);
    let proof = symmetry(&value, &raised(embedded(natural)), instance);
    let motive = Expression::equal(raised(Expression::bound(0, Sort::Int)), value.clone());
    let proof = rewrite(&Sort::Int, motive, identity(Expression::equal(embedded(natural), base.clone())), proof);
    (value, proof)
}
