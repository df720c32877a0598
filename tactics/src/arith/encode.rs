//! Formulas as literals, with the nogoods that give the connectives their meaning.

use dashu_int::IBig;
use hae_kernel::{Derivation, Expression, Formula, Head, Rule, Side, Step, Term, deep};
use smallvec::smallvec;

use super::nogoods::Literal;
use super::solver::{Comparison, Kind, Proposition, Solver, Why};
use crate::Failure;
use crate::build::{is_comparison, stated};
use crate::linear::Inequality;

impl Solver<'_> {
    /// Adds a decidable formula in normal form, which `proof` states.
    pub fn assume(&mut self, formula: &Formula, proof: Derivation) -> Result<(), Failure> {
        let literal = self.literal(formula)?;
        self.nogoods.add(smallvec![!literal], Why::Fact(proof));
        Ok(())
    }

    pub fn equation(&mut self, left: &Term, right: &Term) -> Result<Literal, Failure> {
        self.literal(&Expression::equal(left.clone(), right.clone()))
    }

    /// The literal whose formula is exactly this one.
    pub fn literal(&mut self, formula: &Formula) -> Result<Literal, Failure> {
        if let Some(&literal) = self.literals.get(formula) {
            return Ok(literal);
        }
        self.budget.spend(40)?;
        let kind = match (formula.head(), formula.parts()) {
            (_, [left, right]) if is_comparison(formula) => return self.compare(formula, left, right),
            (Head::Equal, [left, right]) => Kind::Same(self.tree(left), self.tree(right)),
            (Head::True | Head::False, _) => Kind::Constant(*formula.head() == Head::True),
            (head @ (Head::And | Head::Or | Head::Implies), [left, right]) => {
                let first = deep(|| self.literal(left))?;
                if *head == Head::Implies && *right.head() == Head::False && first.is_positive() {
                    return Ok(!first);
                }
                let second = deep(|| self.literal(right))?;
                match head {
                    Head::And => Kind::And(first, second),
                    Head::Or => Kind::Or(first, second),
                    _ => Kind::Implies(first, second),
                }
            }
            _ => Kind::Opaque,
        };
        let whole = self.add_proposition(formula, kind);
        let mut add = |literals: &[Literal], why| _ = self.nogoods.add(literals.into(), why);
        match self.propositions[whole.proposition()].kind {
            Kind::Constant(true) => add(&[!whole], Why::Fact(stated(formula.clone(), Rule::Truth))),
            Kind::Constant(false) => add(&[whole], Why::Falsity),
            Kind::And(left, right) => {
                add(&[whole, !left], Why::Projection(Side::Left));
                add(&[whole, !right], Why::Projection(Side::Right));
                add(&[left, right, !whole], Why::Pair);
            }
            Kind::Or(left, right) => {
                add(&[left, !whole], Why::Injection(Side::Left));
                add(&[right, !whole], Why::Injection(Side::Right));
                add(&[whole, !left, !right], Why::Disjunction);
            }
            Kind::Implies(premise, conclusion) => {
                add(&[whole, premise, !conclusion], Why::ModusPonens);
                add(&[conclusion, !whole], Why::TrueConclusion);
                add(&[!premise, !whole], Why::FalsePremise);
            }
            Kind::Opaque if formula.is_closed() => self.evaluate_closed(formula)?,
            _ => {}
        }
        Ok(whole)
    }

    /// Adds that `left = right`, the equation with this number, follows from `left <= right` and `right <= left`.
    pub fn split_equation(&mut self, number: usize) -> Result<(), Failure> {
        let Proposition { formula, kind: Kind::Comparison(comparison) } = &mut self.propositions[number] else {
            return Ok(());
        };
        comparison.is_split = true;
        let (left, right) = (formula.parts()[0].clone(), formula.parts()[1].clone());
        let deriving = std::mem::replace(&mut self.deriving, comparison.is_derived);
        let below = self.literal(&Expression::less_equal(left.clone(), right.clone()))?;
        let above = self.literal(&Expression::less_equal(right, left))?;
        self.deriving = deriving;
        self.nogoods.add(smallvec![below, above, !Literal::positive(number)], Why::Antisymmetry);
        Ok(())
    }

    fn compare(&mut self, formula: &Formula, left: &Term, right: &Term) -> Result<Literal, Failure> {
        let is_equation = *formula.head() == Head::Equal;
        let difference = self.expansion.difference(left, right, self.budget)?;
        let (form, constant) = self.linearize(difference);
        let constant = constant - u8::from(*formula.head() == Head::Less);
        let (inequality, divisor) = Inequality::tightened(form, constant.clone());
        let verdict = match (inequality.form.is_empty(), is_equation) {
            (true, true) => Some(constant.is_zero()),
            (true, false) => Some(constant >= IBig::ZERO),
            (false, _) => (is_equation && &inequality.constant * &divisor != constant).then_some(false),
        };
        let Some(holds) = verdict else {
            let (is_derived, bounds) = (self.deriving, [None, None]);
            let comparison = Comparison { inequality, divisor, is_equation, is_split: false, is_derived, bounds };
            return Ok(self.add_proposition(formula, Kind::Comparison(comparison)));
        };
        let literal = self.add_proposition(formula, Kind::Constant(holds));
        if holds {
            let refutations = vec![vec![Step::Denial]; 1 + usize::from(is_equation)];
            self.assume(formula, Rule::Arithmetic(formula.clone(), Vec::new(), refutations).into())?;
        } else {
            self.nogoods.add(smallvec![literal], Why::Impossible(divisor));
        }
        Ok(literal)
    }

    fn evaluate_closed(&mut self, formula: &Formula) -> Result<(), Failure> {
        let holds = *self.budget.compute(|budget| hae_kernel::evaluate(formula, budget))?.head() == Head::True;
        let truth = if holds { formula.clone() } else { Expression::negation(formula.clone()) };
        self.assume(&truth, stated(truth.clone(), Rule::Compute))
    }

    fn add_proposition(&mut self, formula: &Formula, kind: Kind) -> Literal {
        let literal = self.nogoods.add_proposition();
        self.propositions.push(Proposition { formula: formula.clone(), kind });
        self.literals.insert(formula.clone(), literal);
        literal
    }
}
