//! What `auto` adds in a classical theorem: it refutes the dual of the goal, and takes cases on compound premises.
//!
//! Every fact then comes apart into atoms, and implications from atoms. On those, forward steps and case splits need no
//! choice, so the search is a tableau.

use hae_kernel::{Expression, Formula, Head, Side};
use hae_package::{Dilemma, Refusal, dilemma};

use super::branch::Branch;
use super::{Found, Search};
use crate::Failure;
use crate::build::{absurd, cases, hypothesis};
use crate::finish::is_arithmetic;
use crate::sequent::{Block, Context};

impl Search<'_> {
    pub(super) fn refute_dual(&self, mut context: Context, goal: &Formula, fuel: usize) -> Found {
        let (block, goal) = context.introduce(goal, self.budget)?;
        let Some(Dilemma { formula, side, derivation, .. }) = self.dilemma(&context, &goal)? else { return Ok(None) };
        let granted = hypothesis(context.depth);
        context.assume(&formula.parts()[side.choose((1, 0))], self.budget)?;
        let denied = self.solve(&Branch::new(context), &Expression::truth(false), fuel)?.map(absurd);
        Ok(denied.map(|denied| match side {
            Side::Left => block.around(cases(derivation, granted, denied)),
            Side::Right => block.around(cases(derivation, denied, granted)),
        }))
    }

    /// Adds the fact that the premise of an implication holds or fails, unless forward steps can tell.
    pub(super) fn question(&self, premise: &Formula, context: &mut Context, block: &mut Block) -> Result<(), Failure> {
        let is_compound =
            matches!(premise.head(), Head::And | Head::Or | Head::Implies | Head::Forall(_) | Head::Exists(_));
        if is_compound
            && !is_arithmetic(premise)
            && let Some(Dilemma { formula, derivation, .. }) = self.dilemma(context, premise)?
        {
            block.have(context, &formula, derivation, self.budget)?;
        }
        Ok(())
    }

    /// `em(claim)`, unless its variables are too many for a tuple.
    fn dilemma(&self, context: &Context, claim: &Formula) -> Result<Option<Dilemma>, Failure> {
        let levels = [context.variables.len(), context.depth];
        self.budget.compute(|budget| match dilemma(claim, levels, 0, budget) {
            Err(Refusal::Kernel(error)) => Err(error),
            made => Ok(made.ok()),
        })
    }
}
