//! `by tactic [facts]`

use hae_kernel::{Delayed, Derivation, Error, Expression, Formula, Head, Name, Recursion};
use hae_notation::Printer;
use hae_syntax::Span;
use hae_syntax::tree;
use hae_tactics::{Failure as Refusal, Problem, TACTICS, Tactic};

use super::names::{path_of, unfinished_hint};
use super::unfolding::{Applied, Guards};
use super::{Elaborator, Ground, Pending, placeholder, step};
use crate::diagnostic::{Failure, Fallible, did_you_mean, listed, mistake};

type Found = Result<Derivation, Refusal>;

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
        let (tactic, outside, mut equations) = (self.tactic_named(name)?, self.checkpoint(), Vec::new());
        for node in facts {
            let label = path_of(self.spine(node).0).map_or("_", |(path, _)| path.name.text);
            for (fact, function) in self.listed_facts(node, &goal, Guards::Kept)? {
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
        let by_rules = if name.text == "auto" { self.by_rules(first, &goal) } else { None };
        let search = |this: &mut Self| match by_rules {
            Some(Ok(derivation)) => Ok(Ok(step(derivation.rule().clone(), span))),
            Some(Err(refusal)) => Ok(this.without_rules(span, tactic, listed, &equations, &goal)?.map_err(|_| refusal)),
            None if name.text == "induct" => {
                Ok(this.automatic_induction(listed, &equations, &goal)?.map(|it| step(it.rule().clone(), span)))
            }
            None => this.without_rules(span, tactic, listed, &equations, &goal),
        };
        let mut found = self.hiding(first, search)?;
        // The others see through a recursive predicate by arithmetic.
        if name.text == "tauto"
            && matches!(found, Err(Refusal::Unproved { .. }))
            && let Some(computed) = self.with_arms_chosen(first, &goal, span)?
        {
            self.write_out_hypotheses()?;
            found = self.hiding(first, |this| this.without_rules(span, tactic, listed, &equations, &computed))?;
        }
        match found {
            Ok(derivation) => Ok(self.discharge(outside, derivation)),
            Err(refusal) => Err(self.unproved(span, name, refusal, &goal, &equations)),
        }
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

    fn without_rules(
        &mut self,
        span: Span,
        tactic: &Tactic,
        listed: usize,
        equations: &[(usize, Applied)],
        goal: &Formula,
    ) -> Fallible<Found> {
        self.with_stand_ins(goal, |this, goal| {
            let found = match this.search(span, tactic, listed, equations, goal)? {
                Err(refusal @ Refusal::Unproved { .. }) => {
                    this.pose(listed, goal, |it| tactic.under_binders(it)).ok_or(refusal)
                }
                found => found,
            };
            let levels = Vec::from_iter(equations.iter().map(|(level, _)| *level));
            Ok(found.or_else(|refusal| this.pose(listed, goal, |it| tactic.further(it, &levels, refusal))))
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

    /// Shows that the goal is false, or else says what is missing.
    #[cold]
    fn unproved(
        &self,
        span: Span,
        name: tree::Name,
        refusal: Refusal,
        goal: &Formula,
        equations: &[(usize, Applied)],
    ) -> Failure {
        let (notes, is_logical) = (vec![format!("goal: {}", self.show(goal))], matches!(name.text, "ring" | "tauto"));
        let is_unproved = matches!(refusal, Refusal::Unproved { .. });
        if let Some(refutation) = self.refutation(goal) {
            // What `ring` and `tauto` show is true of a false goal too, and tells more than the values alone.
            let failure = match is_logical && is_unproved {
                true => self.tactic_failure(span, name, refusal, notes),
                false => mistake("tactic-failed", span, format!("`{}` found a counterexample", name.text)).notes(notes),
            };
            return failure.notes([refutation.note]).counterexample(refutation.assignments);
        }
        let function = unlisted(goal, equations).filter(|_| is_unproved && !is_logical && name.text != "induct");
        let help = function.map(|it| format!("`{it}` is unfolded only if it is listed: `by {} [{it}]`", name.text));
        let is_blind = name.text != "auto" && self.stand_ins.has_hidden() && is_unproved;
        let blindness = format!(
            "to `{}` an inductive relation is an arbitrary formula; `match`, `induction` and `auto` know its rules",
            name.text
        );
        self.tactic_failure(span, name, refusal, notes).maybe_help(help.or(is_blind.then_some(blindness)))
    }

    /// Shows a tactic `true` in the place of each of the first `count` hypotheses.
    fn hiding<T>(&mut self, count: usize, search: impl FnOnce(&mut Self) -> T) -> T {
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
    fn search(
        &mut self,
        span: Span,
        tactic: &Tactic,
        listed: usize,
        equations: &[(usize, Applied)],
        goal: &Formula,
    ) -> Fallible<Found> {
        let levels = Vec::from_iter(equations.iter().map(|(level, _)| *level));
        let mut shortcuts = std::mem::take(&mut self.shortcuts);
        let is_first = !equations.iter().any(|(_, function)| self.has_own_equation(function, Guards::Kept));
        let placed = |derivation: Derivation| step(derivation.rule().clone(), span);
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
            limits: options.limits,
            budget: options.tactic_budget,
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

    /// `notes` say what was to be proved.
    #[cold]
    pub(super) fn tactic_failure(&self, span: Span, name: tree::Name, refusal: Refusal, notes: Vec<String>) -> Failure {
        match refusal {
            Refusal::Unproved { message, details } => {
                mistake("tactic-failed", span, message).notes(notes).notes(details.lines().map(str::to_owned))
            }
            Refusal::Budget => {
                let message =
                    format!("`{}` found no answer in {} steps", name.text, self.scope.module.options.tactic_budget);
                mistake("tactic-limit", span, message).notes(notes).limit("--tactic-budget")
            }
            Refusal::Limit(limit) => Error::Limit(limit).into(),
        }
    }
}

/// A function of the goal that does not compute on open terms, and whose equation is not among those listed.
fn unlisted(goal: &Formula, equations: &[(usize, Applied)]) -> Option<Name> {
    super::sorting::parts([goal]).find_map(|part| {
        let Head::Call(function) = part.head() else { return None };
        let is_stuck = matches!(function.recursion(), Recursion::Guarded(_)) && !part.is_closed();
        let is_listed = equations.iter().any(|(_, listed)| listed.definition == *function);
        (is_stuck && !is_listed && hae_package::Group::of(function).is_none()).then(|| function.name().clone())
    })
}
