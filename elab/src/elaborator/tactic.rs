//! `by tactic [facts]`

use hae_kernel::{Delayed, Derivation, Expression, Formula, Limits, Name};
use hae_notation::Printer;
use hae_syntax::Span;
use hae_syntax::tree;
use hae_tactics::{Failure as Refusal, Problem, TACTICS, Tactic, auto_thoroughly, simp_thoroughly};

use super::listed::Mention;
use super::names::{path_of, unfinished_hint};
use super::unfolding::{Applied, Guards};
use super::{Elaborator, Ground, Node, Pending, placeholder, step};
use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};

type Found = Result<Derivation, Refusal>;

/// A use of a tactic, once its facts are hypotheses.
#[derive(Clone, Copy)]
pub(super) struct Call<'c, 'a> {
    pub span: Span,
    pub name: &'a str,
    pub only: bool,
    pub facts: &'a [Node<'a>],
    /// The level of the first hypothesis that it sees, and how many of the last are listed.
    pub first: usize,
    pub listed: usize,
    pub equations: &'c [(usize, Applied)],
    /// Whether tests have already failed to refute the goal.
    pub is_tested: bool,
}

impl Call<'_, '_> {
    fn levels(&self) -> Vec<usize> {
        self.equations.iter().map(|(level, _)| *level).collect()
    }

    fn placed(&self, derivation: Derivation) -> Derivation {
        step(derivation.rule().clone(), self.span)
    }
}

pub(super) fn known_tactic(name: &str) -> &'static Tactic {
    TACTICS.iter().find(|(known, _)| *known == name).map(|(_, tactic)| tactic).expect("the name has been checked")
}

/// Unfolds the defining equations at these levels where they are needed, and failing that gives them to the tactic whole.
pub(super) fn with_equations(tactic: &Tactic, problem: &Problem, equations: &[usize]) -> Found {
    match tactic.by_cases(problem, equations, false) {
        Some(Err(refusal)) if equations.is_empty() => (tactic.search)(problem).map_err(|_| refusal),
        Some(Err(refusal)) => (tactic.search)(&Problem { budget: problem.budget / 8, ..*problem }).map_err(|_| refusal),
        Some(found) => found,
        None => (tactic.search)(problem),
    }
}

impl<'a> Elaborator<'a> {
    /// The listed facts are bound first, so that they are evaluated whether or not the tactic uses them.
    pub(super) fn tactic(
        &mut self,
        span: Span,
        &tree::Tactic { name, only, facts }: &tree::Tactic<'a>,
        goal: Delayed,
    ) -> Fallible<Derivation> {
        self.give_up_haste()?;
        self.tactic_named(name)?;
        let (outside, mut equations) = (self.checkpoint(), Vec::new());
        for node in facts {
            let label = path_of(self.spine(node).0).map_or("_", |(path, _)| path.name.text);
            for (fact, function) in self.listed_facts(Mention::Written(node), &goal, Guards::Kept)? {
                let level = self.keep(label, fact, false, node.span);
                equations.extend(function.map(|function| (level, function)));
            }
        }
        if self.scope.module.options.is_cancelled() {
            return Err(Failure::Silent);
        }
        if self.probe.is_some() {
            return Ok(self.discharge(outside, placeholder()));
        }
        self.write_out_hypotheses()?;
        let (goal, listed) = (goal.force(), self.hypotheses.len() - outside.hypotheses);
        let first = if only { outside.hypotheses } else { 0 };
        let call = Call { span, name: name.text, only, facts, first, listed, equations: &equations, is_tested: false };
        let tested = Call { is_tested: true, ..call };
        let found = match self.attempt(&call, &goal)? {
            Err(refusal) => match self.refutation(&goal) {
                Some(refutation) => return Err(self.refuted(&call, name, refusal, &goal, refutation)),
                None => self.persist(&tested, &goal, refusal)?,
            },
            found => found,
        };
        match found {
            Ok(derivation) => Ok(self.discharge(outside, derivation)),
            Err(refusal) => Err(self.unproved(&tested, name, refusal, &goal)),
        }
    }

    /// The searches that come before the goal is tested.
    pub(super) fn attempt(&mut self, call: &Call, goal: &Formula) -> Fallible<Found> {
        let by_rules = if call.name == "auto" { self.by_rules(call.first, goal) } else { None };
        let search = |this: &mut Self| match by_rules {
            Some(Ok(derivation)) => Ok(Ok(call.placed(derivation))),
            Some(Err(refusal)) => Ok(this.without_rules(call, goal, true)?.map_err(|later| match later {
                Refusal::Unproved { .. } => refusal,
                Refusal::Budget | Refusal::Limit(_) => later,
            })),
            None if call.name == "induct" => {
                Ok(this.automatic_induction(call.listed, call.equations, goal)?.map(|it| call.placed(it)))
            }
            None => this.without_rules(call, goal, true),
        };
        let found = self.hiding(call.first, search)?;
        // The others see through a recursive predicate by arithmetic.
        if call.name == "tauto"
            && matches!(found, Err(Refusal::Unproved { .. }))
            && let Some(computed) = self.with_arms_chosen(call.first, goal, call.span)?
        {
            self.write_out_hypotheses()?;
            return self.hiding(call.first, |this| this.without_rules(call, &computed, true));
        }
        Ok(found)
    }

    /// What `simp` and `auto` go on to, if tests do not refute the goal.
    pub(super) fn persist(&mut self, call: &Call, goal: &Formula, refusal: Refusal) -> Fallible<Found> {
        let is_open = self.written_out.iter().map(|(_, it)| it).chain([goal]).any(super::unknowns::has_unknown);
        // `auto` may have reached a limit at an instance or a witness that no other search tries.
        let goes_on = call.name == "auto" || call.name == "simp" && !matches!(refusal, Refusal::Limit(_));
        if !goes_on || is_open || self.scope.module.options.is_cancelled() {
            return Ok(Err(refusal));
        }
        // The last search of `auto` was that of `nlarith`. It covers that of `arith` and `simp`, unless it ran out.
        let ran_out = matches!(refusal, Refusal::Budget | Refusal::Limit(_)) && self.trial_steps.is_none();
        for (name, goes_further) in [("arith", false), ("nlarith", false), ("simp", ran_out)] {
            let other = |this: &mut Self| this.without_rules(&Call { name, ..*call }, goal, goes_further);
            if call.name == "auto"
                && let found @ Ok(_) = self.hiding(call.first, other)?
            {
                return Ok(found);
            }
        }
        let lemmas = if call.only { Vec::new() } else { self.default_lemmas(&goal.clone().into(), call.span) };
        let search = |problem: &Problem| match call.name {
            "auto" => auto_thoroughly(problem, &call.levels(), &lemmas, refusal),
            _ => simp_thoroughly(problem, &call.levels(), &lemmas).ok_or(refusal),
        };
        let found =
            self.hiding(call.first, |it| it.with_stand_ins(goal, |it, goal| Ok(it.pose(call.listed, goal, search))));
        Ok(found?.map(|derivation| call.placed(derivation)))
    }

    /// The search that knows the rules, from the hypotheses at level `first` and later, if it has any to apply.
    fn by_rules(&mut self, first: usize, goal: &Formula) -> Option<Found> {
        let is_hidden = |level: usize| self.written_out[level].1 != self.hypotheses[level].formula.force();
        if !self.stand_ins.mentions_relation(goal)
            && (!self.stand_ins.has_hidden() || !(first..self.hypotheses.len()).any(is_hidden))
        {
            return None;
        }
        let dormant: Vec<bool> = self.hypotheses.iter().map(|hypothesis| hypothesis.hidden).collect();
        Some(self.pose_as_written(goal, |problem| {
            let mut hypotheses = problem.hypotheses.to_vec();
            hypotheses[..first].iter_mut().for_each(|(_, formula)| *formula = Expression::truth(true));
            hae_tactics::by_rules(
                &Problem { hypotheses: &hypotheses, budget: problem.budget / 2, ..*problem },
                &dormant,
            )
        }))
    }

    fn without_rules(&mut self, call: &Call, goal: &Formula, goes_further: bool) -> Fallible<Found> {
        let tactic = known_tactic(call.name);
        self.with_stand_ins(goal, |this, goal| {
            let found = match this.search(call, goal)? {
                Err(refusal @ Refusal::Unproved { .. }) => {
                    this.pose(call.listed, goal, |it| tactic.under_binders(it)).ok_or(refusal)
                }
                found => found,
            };
            Ok(match found {
                Err(refusal) if goes_further => {
                    this.pose(call.listed, goal, |it| tactic.further(it, &call.levels(), call.is_tested, refusal))
                }
                found => found,
            })
        })
    }

    /// To any search that does not know the rules, an inductive relation is an arbitrary formula.
    pub(super) fn with_stand_ins(
        &mut self,
        goal: &Formula,
        search: impl FnOnce(&mut Self, &Formula) -> Fallible<Found>,
    ) -> Fallible<Found> {
        let goal = self.stand_ins.hide(goal, &mut self.budget)?;
        Ok(match search(self, &goal)? {
            Ok(derivation) => Ok(self.stand_ins.reveal(derivation, &mut self.budget)?),
            refusal => refusal,
        })
    }

    /// Shows a tactic `true` in the place of each of the first `count` hypotheses.
    pub(super) fn hiding<T>(&mut self, count: usize, search: impl FnOnce(&mut Self) -> T) -> T {
        if count == 0 {
            return search(self);
        }
        let blanks = std::iter::repeat_n((Name::new_static("_"), Expression::truth(true)), count);
        let (hidden, shortcuts): (Vec<_>, _) =
            (self.written_out.splice(..count, blanks).collect(), std::mem::take(&mut self.shortcuts));
        let result = search(self);
        self.written_out.splice(..count, hidden);
        self.shortcuts = shortcuts;
        result
    }

    /// What succeeds with the kernel's own equations, guards and all, keeps that derivation, and so its witnesses.
    fn search(&mut self, call: &Call, goal: &Formula) -> Fallible<Found> {
        let (Call { span, listed, equations, .. }, tactic, levels) = (*call, known_tactic(call.name), call.levels());
        let mut shortcuts = std::mem::take(&mut self.shortcuts);
        let is_first = !equations.iter().any(|(_, function)| self.has_own_equation(function, Guards::Kept));
        let placed = |derivation| call.placed(derivation);
        let first = is_first.then(|| {
            self.pose(listed, goal, |problem| match shortcuts.attempt(tactic, problem, span) {
                Some(derivation) => Ok(derivation),
                None => (tactic.search)(problem).map(placed),
            })
        });
        self.shortcuts = shortcuts;
        let refusal = match first {
            Some(Ok(derivation)) => return Ok(Ok(derivation)),
            Some(Err(refusal)) => Some(refusal),
            None => None,
        };
        let is_changed = self.drop_guards(equations)?;
        let found = self.pose(listed, goal, |problem| match refusal.filter(|_| !is_changed) {
            None => with_equations(tactic, problem, &levels),
            Some(refusal) => match tactic.by_cases(problem, &levels, true) {
                Some(Ok(derivation)) => Ok(derivation),
                // This one has not unfolded the goal beyond recognition.
                Some(Err(later @ Refusal::Unproved { .. })) => Err(later),
                _ => Err(refusal),
            },
        });
        Ok(found.map(placed))
    }

    /// `false`, if arithmetic finds it among the hypotheses.
    pub(super) fn contradiction(&mut self) -> Fallible<Option<Derivation>> {
        self.write_out_hypotheses()?;
        let mut steps = self.scope.module.options.tactic_budget / 16;
        let found = self.pose(0, &Expression::truth(false), |problem| hae_tactics::decide(problem, &mut steps));
        Ok(found.map(|derivation| self.stand_ins.reveal(derivation, &mut self.budget)).transpose()?)
    }

    /// With the inductive relations themselves, and not their stand-ins.
    pub(super) fn pose_as_written<T>(&self, goal: &Formula, solve: impl FnOnce(&Problem) -> T) -> T {
        let hypotheses: Vec<_> = self.hypotheses.iter().map(|it| (it.name.clone(), it.formula.force())).collect();
        self.pose(0, goal, |problem| solve(&Problem { hypotheses: &hypotheses, ..*problem }))
    }

    pub(super) fn pose<T>(&self, listed: usize, goal: &Formula, solve: impl FnOnce(&Problem) -> T) -> T {
        let options = &self.scope.module.options;
        solve(&Problem {
            variables: &self.variables,
            hypotheses: &self.written_out,
            listed,
            goal,
            printer: &Printer::new(&self.scope, &self.variables),
            limits: Limits { steps: options.limits.steps.min(self.trial_steps.unwrap_or(u64::MAX)), ..options.limits },
            budget: self.trial_steps.unwrap_or(options.tactic_budget),
            classical: self.is_classical,
        })
    }

    /// Puts the plain equation for each listed one whose guards cannot fail. Says whether there was one.
    fn drop_guards(&mut self, equations: &[(usize, Applied)]) -> Fallible<bool> {
        let mut is_changed = false;
        for (level, function) in equations {
            if let Ground::Pending(position) = self.hypotheses[*level].ground
                && self.shows_guards(function)
                && self.has_own_equation(function, Guards::Dropped)
            {
                let plain = self.defining_equation(function, Guards::Dropped, self.pending[position].1)?;
                self.pending[position].0 = Pending::Have(self.hypotheses[*level].name.clone(), plain.derivation);
                self.written_out[*level].1 = plain.formula.force();
                (self.hypotheses[*level].formula, is_changed) = (plain.formula, true);
            }
        }
        Ok(is_changed)
    }

    pub(super) fn tactic_named(&self, name: tree::Name<'a>) -> Fallible<&'static Tactic> {
        let found = TACTICS.iter().find(|(known, _)| *known == name.text).map(|(_, tactic)| tactic);
        found.ok_or_else(|| {
            let names = || TACTICS.iter().map(|(known, _)| *known);
            let help = unfinished_hint(name.text)
                .or_else(|| did_you_mean(name.text, names()))
                .unwrap_or_else(|| format!("the tactics are {}", listed(names())));
            mistake("unknown-tactic", name.span, format!("unknown tactic `{}`", name.text)).help(help)
        })
    }
}
