//! The given-clause loop: it takes the lightest or the oldest clause, simplifies it, and draws all its conclusions.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use hashbrown::HashSet;

use super::clause::{Clause, Draft, Literal, Premise, Subsumption};
use super::inference::{Active, Strategy};
use super::terms::{HEAVIEST, Kind, Substitution, Term};
use crate::Failure;
use crate::budget::{Budget, Exhausted};

/// One clause in so many is the oldest, so that each has its turn.
const PERIOD: usize = 6;
/// The variables of the given clause are numbered from here, apart from those of the others.
const APART: u32 = 1 << 24;

/// Each run, with its fraction of the steps that are left.
const RUNS: [(Strategy, u64); 3] = [(Strategy::Ordered, 16), (Strategy::Directed, 4), (Strategy::Ordered, 1)];

/// Clauses of which the last is empty or is the goal. Gives nothing if no such clause follows.
pub(super) fn saturate(
    drafts: &[Draft],
    is_false: &mut dyn FnMut(&Literal) -> bool,
    is_lossy: &Cell<bool>,
    budget: &Budget,
) -> Result<Option<Vec<Rc<Clause>>>, Failure> {
    for (strategy, share) in RUNS {
        let (clauses, is_taken, seen, lightest, oldest, active, rewrites) = Default::default();
        let mut saturation = Saturation {
            strategy,
            clauses,
            is_taken,
            seen,
            lightest,
            oldest,
            active,
            rewrites,
            is_false,
            is_lossy,
            budget,
        };
        match budget.within(budget.remaining() / share, || Ok(saturation.run(drafts.to_vec())?))? {
            Some(true) => return Ok(Some(saturation.clauses)),
            Some(false) if strategy == Strategy::Ordered => break,
            _ => {}
        }
    }
    Ok(None)
}

struct Saturation<'a> {
    strategy: Strategy,
    /// All that were ever kept, by number.
    clauses: Vec<Rc<Clause>>,
    is_taken: Vec<bool>,
    seen: HashSet<(Vec<Literal>, bool)>,
    lightest: BinaryHeap<Reverse<(usize, usize)>>,
    oldest: usize,
    active: Vec<Active<'a>>,
    /// The active unit equations, in each direction that may descend, and whether it always does.
    rewrites: Vec<(Rc<Clause>, Term, Term, bool)>,
    /// Whether arithmetic refutes a ground literal.
    is_false: &'a mut dyn FnMut(&Literal) -> bool,
    /// Whether a clause or a unifier was dropped for its weight.
    is_lossy: &'a Cell<bool>,
    budget: &'a Budget,
}

impl Saturation<'_> {
    /// Says whether it found its last clause before the conclusions came to an end.
    fn run(&mut self, mut drafts: Vec<Draft>) -> Result<bool, Exhausted> {
        for turn in 1.. {
            if self.keep(&mut drafts)? {
                return Ok(true);
            }
            let Some(given) = self.take(turn % PERIOD == 0) else { break };
            if self.is_replaced(&given, &mut drafts)? {
                continue;
            }
            self.activate(&given, &mut drafts)?;
            let apart = Active::new(given, APART, self.strategy, self.is_lossy);
            for other in &self.active {
                if self.strategy == Strategy::Directed {
                    match (apart.clause.is_supported, other.clause.is_supported) {
                        (false, false) => continue,
                        (true, false) => apart.demand(&other.clause, &mut drafts),
                        _ => {}
                    }
                }
                let tries = apart.combine(other, &mut drafts) + other.combine(&apart, &mut drafts);
                self.budget.spend(2 + tries * (15 + apart.clause.weight + other.clause.weight))?;
            }
        }
        Ok(false)
    }

    /// Adds clauses, up to one that ends the search. Says whether there was one.
    fn keep(&mut self, drafts: &mut Vec<Draft>) -> Result<bool, Exhausted> {
        for mut draft in drafts.drain(..) {
            if draft.literals.iter().any(|it| it.atom.weight > HEAVIEST) {
                self.is_lossy.set(true);
                continue;
            }
            let weight: usize = draft.literals.iter().map(|it| it.atom.weight as usize + draft.literals.len()).sum();
            self.budget.spend(200 + weight * (6 + weight / 24))?;
            if !matches!(draft.premises[..], [Premise::Discharge(..)]) {
                self.rewrite(&mut draft)?;
            }
            let Some(clause) =
                draft.finish(self.clauses.len()).filter(|it| self.seen.insert((it.literals.clone(), it.is_supported)))
            else {
                continue;
            };
            let penalty = match self.strategy {
                _ if clause.is_supported => 2,
                Strategy::Ordered => 3,
                Strategy::Directed => 0,
            };
            let (number, weight) = (clause.number, clause.shared_weight * penalty);
            let is_last = clause.literals.iter().all(|it| it.atom.is(Kind::Shown) && it.atom.arguments.is_empty());
            self.clauses.push(Rc::new(clause));
            if is_last {
                return Ok(true);
            }
            self.is_taken.push(false);
            self.lightest.push(Reverse((weight, number)));
        }
        Ok(false)
    }

    fn take(&mut self, by_age: bool) -> Option<Rc<Clause>> {
        loop {
            let number = if by_age { self.oldest } else { self.lightest.pop()?.0.1 };
            self.oldest += usize::from(by_age);
            if !std::mem::replace(self.is_taken.get_mut(number)?, true) {
                return Some(self.clauses[number].clone());
            }
        }
    }

    /// Whether a clause is redundant, once the simpler one that it may add to `drafts` is kept.
    fn is_replaced(&mut self, given: &Clause, drafts: &mut Vec<Draft>) -> Result<bool, Exhausted> {
        self.budget.spend(200 + self.active.len() + 4 * given.weight * given.literals.len())?;
        let instance =
            |left, right| Substitution::unifying(left, right, self.is_lossy).map(|it| Draft::instance(given, &it));
        // A judgement has one conclusion.
        let mut shown = given.literals.iter().filter(|it| it.atom.is(Kind::Shown));
        if let Some((one, other)) = shown.next().zip(shown.next()) {
            drafts.extend(instance(&one.atom, &other.atom));
            return Ok(true);
        }
        let mut denied = given.literals.iter().filter(|it| !it.is_positive).flat_map(Literal::sides);
        if let Some((variable, value)) = denied.find(|(it, value)| it.is(Kind::Variable) && !value.contains(it)) {
            drafts.extend(instance(variable, value));
            return Ok(true);
        }
        for other in &self.active {
            if self.subsumes(&other.clause, given, drafts)? {
                return Ok(true);
            }
        }
        let mut draft = Draft::instance(given, &Substitution::default());
        self.rewrite(&mut draft)?;
        let refuted = draft.literals.extract_if(.., |it| it.atom.is_ground && (self.is_false)(it));
        draft.premises.extend(refuted.map(Premise::Arithmetic));
        let is_simpler = draft.premises.len() > 1;
        drafts.extend(is_simpler.then_some(draft));
        Ok(is_simpler)
    }

    /// The same, for what one clause does to another.
    fn subsumes(&self, general: &Clause, specific: &Clause, drafts: &mut Vec<Draft>) -> Result<bool, Exhausted> {
        let Some(found) = Subsumption::find(general, specific, self.budget)? else { return Ok(false) };
        // The directed search needs its hypotheses as they are, and the instances that it demands of those with tags.
        let is_needed = match (general.is_supported, specific.is_supported) {
            (true, false) => true,
            (false, true) => general.literals.iter().any(|it| it.atom.is_tag()),
            _ => false,
        };
        // Where two tags have come to be of one formula, a discharge may apply that did not before.
        let is_factor = specific.literals.iter().all(|it| it.atom.is_tag()) && formulas(specific) < formulas(general);
        if is_factor || self.strategy == Strategy::Directed && is_needed {
            return Ok(false);
        }
        if let Some(position) = found.opposite {
            let draft = drafts.push_mut(Draft::instance(specific, &Substitution::default()));
            draft.literals.remove(position);
            draft.cite(general, &general.variables, &found.substitution);
        }
        Ok(true)
    }

    /// Makes a clause active, in place of those that it simplifies.
    fn activate(&mut self, given: &Rc<Clause>, drafts: &mut Vec<Draft>) -> Result<(), Exhausted> {
        // With the new equation alone in force, whatever is rewritten is due to it.
        let mut earlier = std::mem::take(&mut self.rewrites);
        if let [literal @ Literal { is_positive: true, .. }] = &given.literals[..] {
            let sides = literal.sides().filter(|(from, to)| !to.is_greater(from) && from.has_variables_of(to));
            self.rewrites
                .extend(sides.map(|(from, to)| (given.clone(), from.clone(), to.clone(), from.is_greater(to))));
        }
        for other in std::mem::take(&mut self.active) {
            let mut is_redundant = self.subsumes(given, &other.clause, drafts)?;
            if !is_redundant && !self.rewrites.is_empty() {
                let mut draft = Draft::instance(&other.clause, &Substitution::default());
                self.rewrite(&mut draft)?;
                is_redundant = draft.premises.len() > 1;
                drafts.extend(is_redundant.then_some(draft));
            }
            match is_redundant {
                true => earlier.retain(|(clause, ..)| clause.number != other.clause.number),
                false => self.active.push(other),
            }
        }
        self.rewrites.splice(..0, earlier);
        self.active.push_mut(Active::new(given.clone(), 0, self.strategy, self.is_lossy)).factor(drafts);
        Ok(())
    }

    /// Rewrites by the unit equations until none applies.
    fn rewrite(&self, draft: &mut Draft) -> Result<(), Exhausted> {
        let (mut position, mut matcher) = (0, Substitution::default());
        while let Some(Literal { atom, .. }) = draft.literals.get(position).filter(|_| !self.rewrites.is_empty()) {
            let mut places = Vec::new();
            atom.arguments.iter().filter(|_| !atom.is_tag()).for_each(|it| it.gather_places(&mut places));
            self.budget.spend(10 + places.len() * (10 + places.len() + self.rewrites.len()) / 2)?;
            let redex = places.iter().find_map(|place| {
                self.rewrites.iter().find_map(|(clause, from, to, descends)| {
                    matcher.0.clear();
                    let value = matcher.matches(from, place).then(|| matcher.apply(to))?;
                    (*descends || place.is_greater(&value)).then_some((clause, place, value))
                })
            });
            match redex {
                Some((clause, place, value)) => {
                    draft.cite(clause, &clause.variables, &matcher);
                    draft.rewrite(position, place, &value);
                }
                None => position += 1,
            }
        }
        Ok(())
    }
}

/// How many formulas the tags of a clause are of.
fn formulas(clause: &Clause) -> usize {
    clause.literals.iter().map(|it| &it.atom.arguments).collect::<HashSet<_>>().len()
}
