//! `by induct`, which also needs the equations and the inductions of the functions that it meets.

use std::cell::RefCell;

use hae_kernel::{Definition, Derivation, Expression, Formula, Theorem};
use hae_package::{Generic, Group, instance};
use hae_tactics::{Failure as Refusal, Problem, Recursions, induct};
use hashbrown::HashSet;

use super::Elaborator;
use super::unfolding::{Applied, Guards};
use crate::diagnostic::Fallible;

struct Known<'e, 'a> {
    elaborator: &'e Elaborator<'a>,
    /// The theorems that the tactic was given.
    lent: RefCell<HashSet<Theorem>>,
}

impl Elaborator<'_> {
    /// It unfolds every function by itself, so it is not shown the equations of those that are listed.
    pub(super) fn automatic_induction(
        &mut self,
        listed: usize,
        equations: &[(usize, Applied)],
        goal: &Formula,
    ) -> Fallible<Result<Derivation, Refusal>> {
        self.with_stand_ins(goal, |this, goal| {
            let mut hypotheses = this.written_out.clone();
            equations.iter().for_each(|(level, _)| hypotheses[*level].1 = Expression::truth(true));
            let known = Known { elaborator: this, lent: RefCell::default() };
            let found = this.pose(listed, goal, |it| induct(&Problem { hypotheses: &hypotheses, ..*it }, &known));
            this.instances.extend(known.lent.into_inner());
            Ok(found)
        })
    }
}

impl Known<'_, '_> {
    fn lend(&self, template: &Theorem, function: &Definition) -> Option<Theorem> {
        let theorem = instance(template, function.sort_arguments()).ok()?;
        self.lent.borrow_mut().insert(theorem.clone());
        Some(theorem)
    }
}

impl Recursions for Known<'_, '_> {
    fn equation(&self, function: &Definition) -> Option<Theorem> {
        self.lend(self.elaborator.own_equation(function, Guards::Dropped)?, function)
    }

    fn induction(&self, function: &Definition) -> Option<(Theorem, Vec<(usize, usize)>)> {
        let recursive = self.elaborator.recursion_of(function).filter(|_| Group::of(function).is_none())?;
        let principle = recursive.theory.principle().ok()?;
        Some((self.lend(&principle.theorem, function)?, principle.cases.clone()))
    }
}
