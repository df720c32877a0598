//! What is known at a place: the goal, and the meaning of a name.

use hae_elab::{Declaration, Module};
use hae_syntax::Span;

use crate::describe;

/// Text in the language, and paragraphs about it.
pub type Section = (String, Vec<String>);

/// The name at `offset`, and what there is to say of it and of the goal there.
pub fn hover(module: &Module, offset: u32) -> (Option<Span>, Vec<Section>) {
    let reference = module.reference_at(offset);
    let meaning = reference.as_ref().and_then(|reference| match module.referent(reference) {
        Some(declaration) => Some(explanation(declaration)),
        None => Some((reference.description.clone()?, Vec::new())),
    });
    let sequent = module.goal_at(offset).map(|goal| {
        let context: String = goal.context.iter().map(|line| format!("{line}\n")).collect();
        (format!("{context}⊢ {}", goal.target), Vec::new())
    });
    (reference.map(|reference| reference.span), meaning.into_iter().chain(sequent).collect())
}

pub struct Hint {
    pub offset: u32,
    pub label: String,
    pub tooltip: String,
}

/// The goal, after each `?` that is shown.
pub fn hints(module: &Module, shown: Span) -> Vec<Hint> {
    const LONGEST: usize = 80;
    let holes = module.own_diagnostics().filter(|it| it.code == "hole" && shown.touches(it.span.start));
    let hints = holes.filter_map(|hole| {
        let target = hole.notes.last()?.strip_prefix("goal: ")?;
        let start = &target[..target.floor_char_boundary(LONGEST)];
        let label = format!("⊢ {start}{}", if start == target { "" } else { "…" });
        Some(Hint { offset: hole.span.end, label, tooltip: hole.notes.join("\n") })
    });
    hints.collect()
}

fn explanation(declaration: Declaration) -> Section {
    let mut code = describe::heading(declaration);
    if declaration.module().is_in_library() {
        code = format!("// {}\n{code}", describe::origin(declaration.module()));
    }
    let is_classical = declaration.theorem().is_some_and(|theorem| theorem.uses_excluded_middle());
    (code, declaration.documentation().into_iter().chain(is_classical.then(|| "The proof uses `em`.".into())).collect())
}
