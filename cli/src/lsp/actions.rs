//! Code actions: filling a `?`, and running a theorem in an editor that shows no lenses.

use hae_elab::Goal;
use hae_syntax::{Lexer, Span, TokenKind};
use serde_json::{Value, json};

use super::skeleton::skeletons;
use super::workspace::{Checked, Workspace};
use super::{Answer, lens};

/// The editor asks whenever the cursor passes a `?`, so a trial has far fewer steps than a check.
const TRIAL_STEPS: u64 = 3_000_000;

/// The proofs that are tried after the hypotheses, the plainest first.
const CLOSERS: [&str; 9] =
    ["trivial", "refl", "compute", "by ring", "by arith", "by tauto", "by nlarith", "by simp", "by auto"];

pub fn actions(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    let Checked { document, module } = &subject;
    let selection = document.span(&request["range"])?;
    let meets = |span: Span| span.start <= selection.end && selection.start <= span.end;
    let mut actions = Vec::new();
    if let Some((goal, theorem)) = hole(&subject, meets) {
        let line = document.text()[..goal.span.start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
        let line_end = if document.text().contains("\r\n") { "\r\n" } else { "\n" };
        let new_line = format!("{line_end}{}", &line[..line.len() - line.trim_start().len()]);
        let fill = |verb: &str, proof: &str, is_preferred: bool| {
            let title = proof.split_whitespace().collect::<Vec<_>>().join(" ").replace(", }", " }");
            let changes = json!({ &document.uri: [document.edit(goal.span, &proof.replace('\n', &new_line))] });
            let title = format!("{verb} `{title}`");
            json!({ "title": title, "kind": "quickfix", "isPreferred": is_preferred, "edit": { "changes": changes } })
        };
        actions.extend(closer(workspace, &subject, &goal, theorem).map(|proof| fill("Prove it with", proof, true)));
        actions.extend(skeletons(&goal, module).iter().map(|skeleton| fill("Go on with", skeleton, false)));
    }
    for (declaration, theorem) in module.theorems().filter(|(declaration, _)| meets(declaration.name_span())).take(1) {
        let commands = lens::commands(&document.uri, declaration, theorem).into_iter();
        actions.extend(commands.map(|command| json!({ "title": command["title"], "command": command })));
    }
    Ok(actions.into())
}

/// The goal of the first `?` that the selection meets, and the span of its theorem.
fn hole(Checked { document, module }: &Checked, meets: impl Fn(Span) -> bool) -> Option<(Goal, Span)> {
    let (theorem, hole) =
        module.declarations().map(|it| it.span()).filter(|&span| meets(span)).find_map(|theorem| {
            let mut tokens =
                Lexer::at(document.text(), theorem.start).take_while(|token| token.span.end <= theorem.end);
            Some((theorem, tokens.find(|token| token.kind == TokenKind::Question && meets(token.span))?.span))
        })?;
    Some((module.goal_at(hole.start).filter(|goal| goal.span == hole)?, theorem))
}

/// The first proof that removes the hole's diagnostic and adds none.
fn closer<'a>(workspace: &Workspace, subject: &Checked, goal: &'a Goal, theorem: Span) -> Option<&'a str> {
    const HYPOTHESES_TRIED: usize = 12;
    let Checked { document, module } = subject;
    let faults: Vec<_> = module.own_diagnostics().filter(|it| theorem.touches(it.span.start)).collect();
    // After an earlier error the check does not get as far as the hole, so no trial would mean anything.
    faults.iter().find(|fault| fault.span == goal.span)?;
    let mut trial = workspace.clone();
    let options = trial.checker.options_mut();
    options.tactic_budget = options.tactic_budget.min(TRIAL_STEPS);
    options.limits.steps = options.limits.steps.min(TRIAL_STEPS);
    let (before, after) = (..goal.span.start as usize, goal.span.end as usize..theorem.end as usize);
    let (before, after) = (&document.text()[before], &document.text()[after]);
    let hypotheses = goal.hypotheses.iter().rev().take(HYPOTHESES_TRIED).map(|(name, _)| name.as_str());
    hypotheses.chain(CLOSERS).find(|proof| {
        let module = trial.clone().check_text(document, &[before, proof, after].concat());
        let place = Span::new(goal.span.start, goal.span.start + proof.len() as u32);
        let left: Vec<_> = module.own_diagnostics().filter(|it| it.span.start >= theorem.start).collect();
        let is_old = |fault: &hae_elab::Diagnostic| {
            !place.touches(fault.span.start) && faults.iter().any(|old| old.message == fault.message)
        };
        !module.was_cancelled() && left.len() < faults.len() && left.iter().all(is_old)
    })
}
