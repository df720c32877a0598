//! The excluded middle beyond EM1: a proof, from `Hae.EM`, of the disjunction of two opposite formulas.

use hae_kernel::{Formula, Head};

use super::code::{Code, apply};
use super::expression::matrix;
use super::sequent::at;
use super::writer::Writer;
use super::{Error, Result};

/// The hypothesis `Hae.EM` of a classical theorem.
pub const EXCLUDED_MIDDLE: &str = "the'em";

impl Writer {
    /// A proof of `one \/ other`, by the cases of [`hae_kernel::are_opposite`].
    pub fn opposites(&mut self, one: &Formula, other: &Formula) -> Result<Code> {
        let (one, other) = (self.expose(one)?, self.expose(other)?);
        self.grow(1)?;
        if self.denies(&other, &one)? {
            return Ok(apply!(EXCLUDED_MIDDLE, self.term(&one)?));
        }
        let is_reversed = self.denies(&one, &other)?;
        self.nested(|writer| match (one.head(), one.parts(), other.head(), other.parts()) {
            (head, _, other_head, _) if is_reversed || is_positive(head) && !is_positive(other_head) => {
                Ok(apply!("Hae.opposite_swap", writer.opposites(&other, &one)?))
            }
            (Head::Forall(binder), _, Head::Exists(_), _) => {
                let (variable, typed) = writer.variable(&binder.name, &binder.sort)?;
                let each = writer.opposites(&at(&matrix(&one), &variable), &at(&matrix(&other), &variable))?;
                Ok(apply!("Hae.opposite_all", EXCLUDED_MIDDLE, Code::function([typed], each)))
            }
            (Head::Implies, [premise, a], Head::And, [_, b]) => {
                Ok(apply!("Hae.opposite_implies", EXCLUDED_MIDDLE, writer.term(premise)?, writer.opposites(a, b)?))
            }
            (Head::Or, [a, b], Head::And, [c, d]) => {
                Ok(apply!("Hae.opposite_or", writer.opposites(a, c)?, writer.opposites(b, d)?))
            }
            _ => Err(Error::Internal("two formulas are not opposite")),
        })
    }

    /// Whether `denial` is `~formula`.
    fn denies(&mut self, denial: &Formula, formula: &Formula) -> Result<bool> {
        Ok(match (denial.head(), denial.parts()) {
            (Head::Implies, [denied, absurdity]) => {
                *absurdity.head() == Head::False && self.expose(denied)? == *formula
            }
            _ => false,
        })
    }
}

/// The prelude's lemmas have these connectives on the right.
fn is_positive(head: &Head) -> bool {
    matches!(head, Head::Exists(_) | Head::And)
}
