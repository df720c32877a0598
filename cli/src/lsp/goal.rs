//! What is known at a place: the goal, and the meaning of a name.

use hae_elab::{Declaration, Goal};
use hae_ide::describe;
use serde_json::{Value, json};

use super::workspace::{Checked, Workspace};
use super::{Answer, fenced};

/// `hae/goal`, which a goal panel asks whenever the cursor moves.
pub fn goal(workspace: &mut Workspace, request: &Value) -> Answer {
    let Checked { document, module } = workspace.subject(request)?;
    let Some(goal) = module.goal_at(document.offset(&request["position"])?) else { return Ok(Value::Null) };
    Ok(json!({ "range": document.range(goal.span), "context": goal.context, "target": goal.target }))
}

pub fn hover(workspace: &mut Workspace, request: &Value) -> Answer {
    let Checked { document, module } = workspace.subject(request)?;
    let offset = document.offset(&request["position"])?;
    let (reference, goal) = (module.reference_at(offset), module.goal_at(offset));
    let meaning = reference.as_ref().and_then(|reference| match module.referent(reference) {
        Some(declaration) => Some(explanation(declaration)),
        None => reference.description.as_deref().map(fenced),
    });
    let sections: Vec<_> = meaning.into_iter().chain(goal.as_ref().map(sequent)).collect();
    if sections.is_empty() {
        return Ok(Value::Null);
    }
    let mut hover = json!({ "contents": { "kind": "markdown", "value": sections.join("\n\n---\n\n") } });
    if let Some(reference) = reference {
        hover["range"] = document.range(reference.span);
    }
    Ok(hover)
}

/// The goal, after each `?`.
pub fn hints(workspace: &mut Workspace, request: &Value) -> Answer {
    const LONGEST: usize = 80;
    let Checked { document, module } = workspace.subject(request)?;
    let shown = document.span(&request["range"])?;
    let holes = module.own_diagnostics().filter(|it| it.code == "hole" && shown.touches(it.span.start));
    let hints = holes.filter_map(|hole| {
        let target = hole.notes.last()?.strip_prefix("goal: ")?;
        let start = &target[..target.floor_char_boundary(LONGEST)];
        let label = format!("⊢ {start}{}", if start == target { "" } else { "…" });
        let tooltip = hole.notes.join("\n");
        Some(json!({ "position": document.position(hole.span.end), "label": label, "tooltip": tooltip, "paddingLeft": true }))
    });
    Ok(hints.collect())
}

fn sequent(goal: &Goal) -> String {
    fenced(&format!("{}⊢ {}", goal.context.iter().map(|line| format!("{line}\n")).collect::<String>(), goal.target))
}

fn explanation(declaration: Declaration) -> String {
    let mut code = describe::heading(declaration);
    if declaration.module().is_in_library() {
        code = format!("// {}\n{code}", describe::origin(declaration.module()));
    }
    let is_classical = declaration.theorem().is_some_and(|theorem| theorem.uses_excluded_middle());
    let remarks = declaration.documentation().into_iter().chain(is_classical.then(|| "The proof uses `em`.".into()));
    [fenced(&code)].into_iter().chain(remarks).collect::<Vec<_>>().join("\n\n")
}
