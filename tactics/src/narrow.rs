//! Shows a tactic only the hypotheses near its goal, so that its cost does not grow with the others.
//!
//! With fewer hypotheses a tactic may find another derivation, and a derivation is a program. One that applies a
//! hypothesis may test a guess, and so decide what is learned. So nothing is left out while the tactic could apply a
//! hypothesis that holds a guess, except what cannot change its derivation at all. Otherwise neither derivation tests
//! anything, and they can differ only in the witnesses and disjuncts that they give, which [`Likeness`] reports.
//! Normalising also sees which hypotheses are used: from a false atom it goes on to the first of them that is false.

use std::collections::{BTreeSet, VecDeque};
use std::convert::Infallible;

use dashu_int::IBig;
use hae_kernel::{Derivation, Expression, Formula, Head, Limits, deep};
use hae_sequent::{is_atom, replace_variables};
use hashbrown::{HashMap, HashSet};

use crate::Problem;
use crate::budget::Budget;
use crate::build::is_comparison;
use crate::compute::{decidable, normalize};
use crate::matching::subexpressions;
use crate::polynomial::Expansion;
use crate::prune::relocate;
use crate::tactic::{Sight, Tactic};

/// What may be computed to classify a formula. One that needs more is taken at its worst.
const GLANCE: Limits = Limits { steps: 100_000, number_bits: 65_536 };
/// An attempt of width `w` follows each term to its `w` oldest and `w` newest hypotheses, until it has about `w` times
/// this many. It gets `w` times these steps.
const HYPOTHESES_FOR_A_WIDTH: usize = 8;
const STEPS_FOR_A_WIDTH: u64 = 200_000;
/// Each attempt is this much wider than the last, and has at most this fraction of the hypotheses. So all that fail
/// cost little beside the search with every hypothesis.
const GROWTH: usize = 4;

/// How a derivation from a few hypotheses compares with the one from all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Identical,
    /// It may use other hypotheses, but runs the same. A guess from outside the proof has only one way into it.
    SameProgram,
    /// It tests no guess either, but may give other witnesses or disjuncts, or rest on another of a caller's guesses.
    SameEffects,
}

/// The hypotheses in scope, by what they mention.
#[derive(Default)]
pub struct Index {
    /// Those of each hypothesis, by level.
    keys: Vec<Vec<Key>>,
    /// This and the lists below hold levels in increasing order.
    mentions: HashMap<Key, Vec<usize>>,
    /// The hypotheses that are not [evident](is_evident).
    informative: Vec<usize>,
    /// Those that may rest on a guess, each as often as it has [ways in](ways_in).
    doubtful: Vec<usize>,
    /// Those that may test a guess when they are applied, and those of them that `arith` would look at.
    guessing: Vec<usize>,
    guessing_in_arithmetic: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A variable, an application or an atom.
    Part(Expression),
    /// A parameter by identity, or a definition by rank, which the instances of a generic one share.
    Symbol(u64),
}

impl Index {
    /// How many hypotheses it has.
    pub fn height(&self) -> usize {
        self.keys.len()
    }

    /// Adds the next hypothesis. `is_doubtful` says that its proof is unknown, or may hold a guess.
    pub fn push(&mut self, formula: &Formula, is_doubtful: bool) {
        let (level, budget) = (self.height(), &glance());
        let normal = normalize(formula, budget).ok();
        let keys = keys(normal.as_ref().unwrap_or(formula));
        keys.iter().for_each(|key| self.mentions.entry(key.clone()).or_default().push(level));
        self.keys.push(keys);
        if !normal.as_ref().is_some_and(|normal| is_evident(normal, budget)) {
            self.informative.push(level);
        }
        if is_doubtful {
            self.doubtful.extend(std::iter::repeat_n(level, ways_in(normal.as_ref().unwrap_or(formula))));
        }
        if is_doubtful && normal.as_ref().is_none_or(can_be_applied) {
            self.guessing.push(level);
            if normal.is_none_or(|normal| can_be_applied_by_arith(&normal, budget)) {
                self.guessing_in_arithmetic.push(level);
            }
        }
    }

    pub fn truncate(&mut self, height: usize) {
        for key in self.keys.drain(height.min(self.height())..).flatten() {
            self.mentions.get_mut(&key).and_then(Vec::pop);
        }
        for levels in [&mut self.informative, &mut self.doubtful, &mut self.guessing, &mut self.guessing_in_arithmetic]
        {
            levels.truncate(levels.partition_point(|level| *level < height));
        }
    }

    /// Whether using this hypothesis may test a guess.
    pub fn holds_guess(&self, level: usize) -> bool {
        self.guessing.binary_search(&level).is_ok()
    }

    /// Looks for a derivation from a few of the hypotheses of `problem`, which are the indexed ones. To find none says
    /// nothing on the goal.
    pub fn attempt(&self, tactic: &Tactic, problem: &Problem) -> Option<(Derivation, Likeness)> {
        let identical = |levels| Some((search(tactic, problem, levels, None)?, Likeness::Identical));
        let (budget, is_few) = (&glance(), |count: usize| count * GROWTH <= self.height());
        let guessing = match tactic.sight {
            Sight::Nothing => return identical(&[]),
            Sight::Decidable => &self.guessing_in_arithmetic,
            Sight::Everything => &self.guessing,
        };
        let goal = normalize(problem.goal, budget).ok()?;
        // Propagation settles such a goal before any search begins, and an evident hypothesis propagates nothing.
        if tactic.sight == Sight::Decidable && is_few(self.informative.len()) && is_evident(&goal, budget) {
            return identical(&self.informative);
        }
        if !guessing.is_empty() {
            return None;
        }
        let widths = std::iter::successors(Some(1), |width| Some(width * GROWTH));
        let derivation = widths.take_while(|width| is_few(width * HYPOTHESES_FOR_A_WIDTH)).find_map(|width| {
            let levels = self.near(&goal, problem.listed, width);
            search(tactic, problem, &levels, Some(STEPS_FOR_A_WIDTH * width as u64))
        })?;
        let is_same = has_one_program(&goal) && self.doubtful.len() + ways_into_premises(&goal) <= 1;
        Some((derivation, if is_same { Likeness::SameProgram } else { Likeness::SameEffects }))
    }

    /// The listed facts, the newest hypotheses, and those that a breadth-first search reaches from the goal.
    fn near(&self, goal: &Formula, listed: usize, width: usize) -> Vec<usize> {
        let (first_listed, goal_keys) = (self.height() - listed, keys(goal));
        let mut pending: VecDeque<&Key> = goal_keys.iter().chain(self.keys[first_listed..].iter().flatten()).collect();
        let (mut chosen, mut followed) = (BTreeSet::from_iter(first_listed..self.height()), HashSet::new());
        while chosen.len() < listed + width * HYPOTHESES_FOR_A_WIDTH
            && let Some(key) = pending.pop_front()
        {
            let Some(levels) = self.mentions.get(key).filter(|_| followed.insert(key)) else { continue };
            let levels = &levels[..levels.partition_point(|level| *level < first_listed)];
            for &level in levels.iter().take(width).chain(levels.iter().rev().take(width)) {
                if chosen.insert(level) {
                    pending.extend(&self.keys[level]);
                }
            }
        }
        chosen.extend(first_listed.saturating_sub(width)..first_listed);
        chosen.into_iter().collect()
    }
}

/// Runs a tactic on the hypotheses at these levels and the variables in sight, perhaps with fewer steps.
fn search(tactic: &Tactic, problem: &Problem, levels: &[usize], steps: Option<u64>) -> Option<Derivation> {
    let mut mentioned = BTreeSet::new();
    for formula in levels.iter().map(|&level| &problem.hypotheses[level].1).chain([problem.goal]) {
        mentioned.extend(subexpressions(formula).into_iter().filter_map(|(part, _)| match part.head() {
            Head::Variable(level, _) => Some(*level),
            _ => None,
        }));
    }
    let mentioned = Vec::from_iter(mentioned);
    let variables = mentioned.iter().map(|&level| problem.variables.get(level).cloned()).collect::<Option<Vec<_>>>()?;
    let renumbered = |formula| {
        let position = |level| mentioned.partition_point(|other| *other < level);
        replace_variables(formula, |level, sort| Expression::variable(position(level), sort.clone()))
    };
    let hypotheses = levels.iter().map(|&level| &problem.hypotheses[level]);
    let hypotheses: Vec<_> = hypotheses.map(|(name, formula)| (name.clone(), renumbered(formula))).collect();
    let steps = steps.unwrap_or(u64::MAX);
    let derivation = (tactic.search)(&Problem {
        variables: &variables,
        hypotheses: &hypotheses,
        listed: levels.iter().filter(|&&level| level + problem.listed >= problem.hypotheses.len()).count(),
        goal: &renumbered(problem.goal),
        printer: &problem.printer.over(&variables),
        limits: Limits { steps: problem.limits.steps.min(steps), ..problem.limits },
        budget: problem.budget.min(steps),
        // The hypotheses that are left out might have made the excluded middle needless.
        classical: false,
    });
    Some(relocate(&derivation.ok()?, &mentioned, levels, [problem.variables.len(), problem.hypotheses.len()]))
}

fn glance() -> Budget {
    Budget::new(GLANCE.steps, GLANCE)
}

/// The parts come before the symbols, which more hypotheses share.
fn keys(formula: &Formula) -> Vec<Key> {
    let (mut parts, mut symbols) = (Vec::new(), BTreeSet::new());
    for (part, _) in subexpressions(formula) {
        match part.head() {
            Head::Call(definition) => _ = symbols.insert(definition.rank()),
            Head::Parameter(parameter) => _ = symbols.insert(parameter.identity()),
            Head::Variable(..) | Head::Forall(_) | Head::Exists(_) | Head::Equal | Head::Less | Head::LessEqual => {}
            _ => continue,
        }
        parts.extend((part.loose_range() == 0).then(|| Key::Part(part.clone())));
    }
    parts.into_iter().chain(symbols.into_iter().map(Key::Symbol)).collect()
}

/// Whether a comparison holds once its sides cancel, and has no term for which `arith` or `nlarith` adds a law.
fn is_evident(formula: &Formula, budget: &Budget) -> bool {
    let ([left, right], true) = (formula.parts(), is_comparison(formula)) else { return false };
    let mut expansion = Expansion::default();
    let gap = expansion.difference(left, right, budget).ok().and_then(|difference| difference.as_constant());
    let holds = |gap: IBig| match formula.head() {
        Head::Equal => gap == IBig::ZERO,
        Head::Less => gap > IBig::ZERO,
        _ => gap >= IBig::ZERO,
    };
    let is_plain = |term: &Expression| {
        matches!(term.head(), Head::Variable(..) | Head::Parameter(_))
            && term.parts().iter().all(|it| it.sort().is_number() && it.parts().is_empty())
    };
    gap.is_some_and(holds) && expansion.squared.is_empty() && expansion.indeterminates.iter().all(is_plain)
}

/// Whether a proof of this normal formula has a function in it. Any other is a finished value.
fn can_be_applied(formula: &Formula) -> bool {
    let Ok(verdict) = formula.fold::<bool, Infallible>(
        |part, _| match part.head() {
            Head::And | Head::Or | Head::Exists(_) => None,
            head => Some(matches!(head, Head::Implies | Head::Forall(_))),
        },
        |_, parts, _| Ok(parts.contains(&true)),
    );
    verdict
}

fn can_be_applied_by_arith(formula: &Formula, budget: &Budget) -> bool {
    let is_applied = |part| can_be_applied(part) && decidable(part, budget).unwrap_or(true);
    let (mut pending, mut seen) = (vec![formula], HashSet::new());
    while let Some(part) = pending.pop() {
        match part.head() {
            Head::And => pending.extend(part.parts().iter().filter(|it| seen.insert(it.address()))),
            _ if is_applied(part) => return true,
            _ => {}
        }
    }
    false
}

/// How many guesses a proof of this normal formula may bring with it. Two stands for any more.
fn ways_in(formula: &Formula) -> usize {
    if is_comparison(formula) { 1 } else { 2 }
}

/// The same for the premises that any one conclusion of a normal goal has.
fn ways_into_premises(goal: &Formula) -> usize {
    let Ok(count) = goal.fold::<usize, Infallible>(
        |part, _| (!matches!(part.head(), Head::And | Head::Forall(_) | Head::Implies)).then_some(0),
        |part, counts, _| match part.head() {
            Head::Implies => Ok(ways_in(&part.parts()[0]) + counts[1]),
            _ => Ok(counts.iter().copied().max().unwrap_or(0)),
        },
    );
    count
}

/// Whether all proofs of this normal formula that test no guess run alike: it asks for no choice, and its premises
/// bring no guess.
fn has_one_program(formula: &Formula) -> bool {
    fn visit(formula: &Formula, seen: &mut HashSet<usize>) -> bool {
        !seen.insert(formula.address())
            || deep(|| match (formula.head(), formula.parts()) {
                (Head::Implies, [premise, conclusion]) => !can_be_applied(premise) && visit(conclusion, seen),
                (Head::And | Head::Forall(_), parts) => parts.iter().all(|part| visit(part, seen)),
                _ => is_atom(formula),
            })
    }
    visit(formula, &mut HashSet::new())
}
