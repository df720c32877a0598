//! Proofs of the rules that state a decidable fact: the laws, and that a test decides its formula.

use hae_kernel::{Expression, Formula, Head, Law, Sort, deep, unfold_predicates};

use super::code::{Code, apply, code};
use super::expression::Range;
use super::writer::Writer;
use super::{Error, Result};

impl Writer {
    /// A proof of a law's conclusion, from proofs of its premises.
    pub fn law(&mut self, law: Law, arguments: &[Expression], premises: Vec<Code>) -> Result<Code> {
        let first = arguments.first().ok_or(Error::Internal("a law has no argument"))?;
        let by_sort =
            |natural: &'static str, integer| Code::from(if *first.sort() == Sort::Nat { natural } else { integer });
        let lemma = match law {
            Law::Symmetry => code!("@eq_sym ", self.sort(first.sort())?),
            Law::Transitivity => code!("@eq_trans ", self.sort(first.sort())?),
            Law::Zero => "Hae.law_zero".into(),
            Law::Successor => "Hae.law_successor".into(),
            Law::AddZero => "N.add_0_r".into(),
            Law::AddSuccessor => "Hae.law_add_successor".into(),
            Law::MultiplyZero => "N.mul_0_r".into(),
            Law::MultiplySuccessor => "Hae.law_multiply_successor".into(),
            Law::Totality => by_sort("N.le_gt_cases", "Z.le_gt_cases"),
            Law::Subtraction => "Hae.law_subtraction".into(),
            Law::Division => by_sort("Hae.law_nat_division", "Hae.law_int_division"),
            Law::Clamping => "Hae.law_clamping".into(),
            Law::PowerOfSum => by_sort("N.pow_add_r", "Hae.law_int_power_of_sum"),
            Law::PowerOfEmbedding => "Hae.law_power_of_embedding".into(),
            Law::Conditional => {
                let (decides, branches) = (self.decides(&first.parts()[0])?, self.terms(&first.parts()[1..])?);
                return Ok(apply!("Hae.law_conditional", decides).apply(branches));
            }
            Law::Unfold => {
                let (_, proof) = self.unfold(first)?;
                return self.or_reflexivity(proof, first);
            }
            Law::Decide => return Ok(apply!("Hae.either", self.decides(first)?)),
        };
        Ok(lemma.apply(self.terms(arguments)?.into_iter().chain(premises)))
    }

    /// A proof of a true closed formula.
    pub fn computed(&mut self, formula: &Formula) -> Result<Code> {
        Ok(apply!("Hae.holds", self.decides(formula)?, self.verdict(formula, formula, true)?))
    }

    /// A proof that the test of a decidable formula is true exactly when the formula is.
    pub fn decides(&mut self, formula: &Formula) -> Result<Code> {
        let formula = unfold_predicates(formula, &mut self.budget)?;
        self.grow(1)?;
        deep(|| match (formula.head(), formula.parts()) {
            (Head::True, _) => Ok("Hae.decides_true".into()),
            (Head::False, _) => Ok("Hae.decides_false".into()),
            (Head::Equal, sides @ [left, _]) if !left.sort().is_number() => {
                Ok(apply!("Hae.decides_sumbool", self.equality_decider(left.sort())?.apply(self.terms(sides)?)))
            }
            (head @ (Head::Equal | Head::Less | Head::LessEqual), sides @ [left, _]) => {
                let relation = match head {
                    Head::Equal => "equal",
                    Head::Less => "less",
                    _ => "at_most",
                };
                let sort = if *left.sort() == Sort::Nat { "nat_" } else { "int_" };
                Ok(code!("Hae.decides_", sort, relation).apply(self.terms(sides)?))
            }
            (Head::And, [left, right]) => Ok(apply!("Hae.decides_and", self.decides(left)?, self.decides(right)?)),
            (Head::Or, [left, right]) => Ok(apply!("Hae.decides_or", self.decides(left)?, self.decides(right)?)),
            (Head::Implies, [left, right]) => {
                Ok(apply!("Hae.decides_implies", self.decides(left)?, self.decides(right)?))
            }
            _ => {
                let range = Range::of(&formula)?;
                Ok(apply!(code!("Hae.decides_", range.name), self.term(&range.limit)?, self.decides_each(&range.body)?))
            }
        })
    }

    /// The same for every value of the argument of `fun x => formula`.
    pub fn decides_each(&mut self, function: &Expression) -> Result<Code> {
        self.at_any_point(function, Self::decides)
    }

    /// `fun x => proof`, where `prove` is given the body of `function` at `x`.
    pub fn at_any_point(
        &mut self,
        function: &Expression,
        prove: impl FnOnce(&mut Self, &Formula) -> Result<Code>,
    ) -> Result<Code> {
        let binder = function.head().binder().ok_or(Error::Internal("a binder is missing"))?;
        self.nested(|writer| {
            let (variable, binder) = writer.variable(&binder.name, &binder.sort)?;
            Ok(Code::function([binder], prove(writer, &function.parts()[0].instantiate(&[variable]))?))
        })
    }
}
