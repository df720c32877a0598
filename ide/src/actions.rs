//! The edits that are offered: what a `?` can be filled with, and a line that gives a run its arguments.

use hae_elab::{Checker, Declaration, Diagnostic, Goal, Loader, Module, Source};
use hae_kernel::Theorem;
use hae_syntax::{Lexer, Span, TokenKind};

use crate::lens::{lenses_of, sample};
use crate::project::{Project, edited};
use crate::skeleton::skeletons;

/// The editor asks whenever the cursor passes a `?`, so a trial has far fewer steps than a check.
const TRIAL_STEPS: u64 = 3_000_000;

/// The proofs that are tried after the hypotheses, the plainest first.
const CLOSERS: [&str; 10] =
    ["trivial", "refl", "compute", "by ring", "by arith", "by tauto", "by nlarith", "by simp", "by auto", "by induct"];

pub struct Offer {
    pub title: String,
    pub place: Span,
    pub text: String,
    /// Whether it proves a goal.
    pub closes: bool,
}

/// The fillings of the first `?` that the selection meets.
pub fn fillings(project: &dyn Project, module: &Module, selection: Span) -> Vec<Offer> {
    let Some((goal, theorem)) = hole(module, selection) else { return Vec::new() };
    let new_line = new_line(&module.source().text, goal.span.start);
    let fill = |verb: &str, proof: &str, closes: bool| {
        let title = proof.split_whitespace().collect::<Vec<_>>().join(" ").replace(", }", " }");
        Offer { title: format!("{verb} `{title}`"), place: goal.span, text: proof.replace('\n', &new_line), closes }
    };
    let mut trial = project.spare_checker();
    let options = trial.options_mut();
    options.tactic_budget = options.tactic_budget.min(TRIAL_STEPS);
    options.limits.steps = options.limits.steps.min(TRIAL_STEPS);
    let closing = closer(&trial, project, module, &goal, theorem).map(|proof| fill("Prove it with", &proof, true));
    closing.into_iter().chain(skeletons(&goal, module).iter().map(|it| fill("Go on with", it, false))).collect()
}

/// The proof that closes the `?` at `place`, within the limits of `checker`, whose last check gave `module`.
pub fn suggestion(checker: &Checker, loader: &dyn Loader, module: &Module, place: Span) -> Option<String> {
    let (goal, theorem) = hole(module, place)?;
    closer(checker, loader, module, &goal, theorem)
}

/// Whether the `?` at `place` stands for a proof of a known formula.
pub fn has_goal(module: &Module, place: Span) -> bool {
    hole(module, place).is_some()
}

/// For a theorem that needs arguments and has no `run:` line, one with a sample, at the end of its doc comment.
pub fn run_line((declaration, theorem): (Declaration, &Theorem)) -> Option<Offer> {
    lenses_of((declaration, theorem)).first()?.arguments.as_ref().err()?;
    let (module, start) = (declaration.module(), declaration.span().start);
    let line = format!("/// run: {}", sample(module, theorem));
    let text = line.clone() + &new_line(&module.source().text, start);
    Some(Offer { title: format!("Add `{line}`"), place: Span::new(start, start), text, closes: false })
}

/// The end of a line, and the indentation of the one at `offset`.
fn new_line(text: &str, offset: u32) -> String {
    let line = text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    format!("{line_end}{}", &line[..line.len() - line.trim_start().len()])
}

pub fn meets(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// The goal of the first `?` that the selection meets, and the span of its theorem.
fn hole(module: &Module, selection: Span) -> Option<(Goal, Span)> {
    let mut theorems = module.declarations().map(|it| it.span()).filter(|&span| meets(span, selection));
    let (theorem, hole) = theorems.find_map(|theorem| {
        let mut tokens = Lexer::at(&module.source().text, theorem.start).take_while(|it| it.span.end <= theorem.end);
        Some((theorem, tokens.find(|token| token.kind == TokenKind::Question && meets(token.span, selection))?.span))
    })?;
    Some((module.goal_at(hole.start).filter(|goal| goal.span == hole)?, theorem))
}

/// The first proof that removes the hole's diagnostic and adds none.
fn closer(checker: &Checker, loader: &dyn Loader, module: &Module, goal: &Goal, theorem: Span) -> Option<String> {
    const HYPOTHESES_TRIED: usize = 12;
    let faults: Vec<_> = module.own_diagnostics().filter(|it| theorem.touches(it.span.start)).collect();
    // After an earlier error the check does not get as far as the hole, so no trial would mean anything.
    faults.iter().find(|fault| fault.span == goal.span && fault.counterexample.is_none())?;
    let source = module.source();
    let start = Source::new(&source.name, &source.text[..theorem.end as usize]).with_identity(&source.identity);
    let hypotheses = goal.hypotheses.iter().rev().take(HYPOTHESES_TRIED).map(|(name, _)| name.as_str());
    let mut pending: Vec<String> = hypotheses.chain(CLOSERS).map(str::to_owned).collect();
    pending.reverse();
    while let Some(proof) = pending.pop() {
        // Where `auto` fails, it may name the lemmas that it lacks.
        let mut trial = checker.clone();
        trial.options_mut().advises = proof == "by auto";
        let module = trial.check(edited(&start, &[goal.span], &proof), loader);
        let place = Span::new(goal.span.start, goal.span.start + proof.len() as u32);
        let left: Vec<_> = module.own_diagnostics().filter(|it| it.span.start >= theorem.start).collect();
        let is_old = |fault: &Diagnostic| {
            !place.touches(fault.span.start) && faults.iter().any(|old| old.message == fault.message)
        };
        if !module.was_cancelled() && left.len() < faults.len() && left.iter().all(is_old) {
            return Some(proof);
        }
        let advised = left.into_iter().find(|fault| fault.span == place).and_then(|fault| fault.suggestion);
        pending.extend(advised.filter(|it| *it != proof));
    }
    None
}
