//! The search for a solution, which splits cases only where the solution at hand demands it.

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use hae_kernel::{Derivation, Formula, deep};

use super::nogoods::{Literal, Literals, Origin};
use super::solver::{Kind, Model, Solver, Source, Strength, Why};
use crate::Failure;
use crate::linear::{self, Outcome, Reason, Refutation};

/// After so many conflicts on one goal, the disjunctions are probed.
const PATIENCE: usize = 32;

impl Solver<'_> {
    /// A derivation that states the decidable `goal`, or a model of the facts in which it fails.
    pub fn prove(&mut self, goal: &Formula) -> Result<Result<Derivation, Model>, Failure> {
        self.restart();
        self.deriving = false;
        let goal = self.literal(goal)?;
        self.explain_terms()?;
        if self.strength != Strength::Linear {
            self.add_squares()?;
        }
        self.deriving = true;
        let mut conflicts = 0;
        while self.contradiction.is_none() {
            self.explain_terms()?;
            if let Some(conflict) = self.nogoods.propagate(self.budget)? {
                self.learn(conflict);
                conflicts += 1;
                if conflicts == PATIENCE && self.contradiction.is_none() {
                    self.probe()?;
                }
                continue;
            }
            match self.nogoods.value(goal) {
                Some(true) => break,
                // The goal is denied by a decision, so that all that is learned holds for later goals too.
                None => self.nogoods.decide(!goal),
                Some(false) => {
                    if let Some(model) = self.examine()? {
                        return Ok(Err(model));
                    }
                }
            }
        }
        Ok(Ok(self.replay(goal)))
    }

    /// Gives a model if the literals of the trail extend to one. If not, it adds a nogood or a literal.
    fn examine(&mut self) -> Result<Option<Model>, Failure> {
        if let Some(combination) = self.check_rationals()? {
            self.refute(Refutation::Farkas(combination));
            return Ok(None);
        }
        let mut model = Model { point: self.simplex.point(), classes: self.classes() };
        if self.object_to(&model)? {
            return Ok(None);
        }
        if model.point.denominator.is_one() {
            return Ok(Some(model));
        }
        let naturals = (0..self.unknowns.len()).filter(|&it| self.unknowns[it].is_natural).map(Source::Natural);
        let sources = naturals.chain(self.nogoods.trail.iter().flat_map(|&literal| self.sources(literal)));
        let given: Vec<_> = sources.map(|source| (self.inequality(source), source.reason())).collect();
        self.budget.spend(20 * given.len())?;
        match linear::solve(&given, &model.point, self.budget)? {
            Outcome::Refuted(refutation) => {
                self.refute(refutation);
                Ok(None)
            }
            Outcome::Solved(point) => {
                self.simplex.move_to(&point);
                model.point = point;
                Ok((!self.object_to(&model)?).then_some(model))
            }
        }
    }

    /// Looks for something that the model gets wrong, cheapest first, and acts on it.
    fn object_to(&mut self, model: &Model) -> Result<bool, Failure> {
        if self.split_a_case(model)? || self.separate_unequals(model)? {
            return Ok(true);
        }
        let value = |&unknown: &usize| (&model.point.numerators[unknown]).div_euclid(&model.point.denominator);
        self.guesses = self.unknown_of_indeterminate.iter().map(value).collect();
        Ok(self.add_congruences(model)? || self.strength != Strength::Linear && self.add_products(model)?)
    }

    pub fn check_rationals(&mut self) -> Result<Option<linear::Combination>, Failure> {
        while let Some(&literal) = self.nogoods.trail.get(self.marks.len()) {
            let mark = self.simplex.mark();
            for source in self.sources(literal) {
                let side = usize::from(matches!(source, Source::Backward(_)));
                let known = self.comparison(literal.proposition()).and_then(|it| it.bounds[side].clone());
                let bound = known.unwrap_or_else(|| self.simplex.bound(&self.inequality(source)));
                let asserted = self.simplex.assert(&bound, source.reason());
                if let Kind::Comparison(comparison) = &mut self.propositions[literal.proposition()].kind {
                    comparison.bounds[side] = Some(bound);
                }
                if let Err(combination) = asserted {
                    self.simplex.retract(mark);
                    return Ok(Some(combination));
                }
            }
            self.marks.push(mark);
        }
        Ok(self.simplex.check(self.budget)?)
    }

    pub fn refute(&mut self, refutation: Refutation) {
        let mut literals = Literals::new();
        refutation.reasons(&mut |reason| {
            if let Reason::Given(code) = reason {
                literals.extend(self.premise(Source::decode(code)));
            }
        });
        literals.sort_unstable();
        literals.dedup();
        self.nogoods.add(literals, Why::Linear(refutation));
    }

    pub fn learn(&mut self, conflict: usize) {
        if self.nogoods.learn(conflict) {
            self.retract(self.nogoods.trail.len() - 1);
        } else {
            self.contradiction = Some(conflict);
        }
    }

    pub fn restart(&mut self) {
        self.nogoods.backtrack(0);
        self.retract(self.nogoods.trail.len());
    }

    /// Makes the simplex forget all but so many literals of the trail.
    fn retract(&mut self, kept: usize) {
        if let Some(&mark) = self.marks.get(kept) {
            self.simplex.retract(mark);
            self.marks.truncate(kept);
        }
    }

    /// Of the nogoods that hold in the model, denies the open literal that was most active in conflicts.
    fn split_a_case(&mut self, model: &Model) -> Result<bool, Failure> {
        self.budget.spend(self.nogoods.all.len() + 2 * self.propositions.len() + self.unknowns.len())?;
        let (mut known, mut best) = (vec![None; self.propositions.len()], None::<Literal>);
        for (index, nogood) in self.nogoods.all.iter().enumerate() {
            let is_implied = matches!(nogood.origin, Origin::Learned { .. } | Origin::Given(Why::Linear(_)));
            if is_implied
                || nogood.literals.iter().any(|&literal| self.nogoods.value(literal) == Some(false))
                || !nogood.literals.iter().all(|&literal| self.holds(literal, model, &mut known))
            {
                continue;
            }
            let open = || nogood.literals.iter().copied().filter(|&literal| self.nogoods.value(literal).is_none());
            if open().count() < 2 {
                // It was added above the level that the search has since gone back to.
                if self.nogoods.examine(index) {
                    self.learn(index);
                }
                return Ok(true);
            }
            for literal in open().rev() {
                if best.is_none_or(|best| self.nogoods.activity(literal) >= self.nogoods.activity(best)) {
                    best = Some(literal);
                }
            }
        }
        Ok(best.inspect(|&literal| self.nogoods.decide(!literal)).is_some())
    }

    /// The value of a literal on the trail, or else in the model.
    pub fn holds(&self, literal: Literal, model: &Model, known: &mut [Option<bool>]) -> bool {
        let number = literal.proposition();
        let value = self.nogoods.value(Literal::positive(number)).or(known[number]).unwrap_or_else(|| {
            let mut holds = |literal| deep(|| self.holds(literal, model, known));
            match self.propositions[number].kind {
                Kind::And(left, right) => holds(left) && holds(right),
                Kind::Or(left, right) => holds(left) || holds(right),
                Kind::Implies(left, right) => !holds(left) || holds(right),
                _ => self.atom_holds(number, model),
            }
        });
        known[number] = Some(value);
        value == literal.is_positive()
    }

    fn atom_holds(&self, number: usize, model: &Model) -> bool {
        match &self.propositions[number].kind {
            Kind::Constant(value) => *value,
            Kind::Same(left, right) => model.classes[*left] == model.classes[*right],
            Kind::Comparison(comparison) => {
                let value = model.point.scaled(&comparison.inequality.form, &comparison.inequality.constant);
                if comparison.is_equation { value.is_zero() } else { value >= IBig::ZERO }
            }
            _ => false,
        }
    }

    /// Attends to the equations that are denied on the trail and yet hold in the model. To be multiplied, a denied
    /// equation has to become an inequality in any case.
    fn separate_unequals(&mut self, model: &Model) -> Result<bool, Failure> {
        let before = self.nogoods.all.len();
        let denied: Vec<_> =
            self.nogoods.trail.iter().filter(|it| !it.is_positive()).map(|it| it.proposition()).collect();
        for number in denied {
            match self.propositions[number].kind {
                Kind::Comparison(ref comparison) if comparison.is_equation && !comparison.is_split => {
                    let multiplied = self.strength != Strength::Linear && !comparison.is_derived;
                    if multiplied || self.atom_holds(number, model) {
                        self.split_equation(number)?;
                    }
                }
                Kind::Same(left, right) if self.atom_holds(number, model) => self.add_chain(number, left, right)?,
                _ => {}
            }
        }
        Ok(self.nogoods.all.len() > before)
    }
}
