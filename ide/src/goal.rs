//! What is known at a place: the goal, and the meaning of a name.

use std::convert::Infallible;

use hae_elab::{Declaration, Meaning, Module};
use hae_kernel::{Formula, Logic, Sort};
use hae_notation::Printer;
use hae_syntax::Span;

use crate::describe;
use crate::signature::{self, Termination};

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

/// The goal, after each `?` that is shown, and the values at which it is false.
pub fn hints(module: &Module, shown: Span) -> Vec<Hint> {
    const LONGEST: usize = 80;
    let holes = module.own_diagnostics().filter(|it| it.code == "hole" && shown.touches(it.span.start));
    let hints = holes.filter_map(|hole| {
        let mut target = hole.notes.iter().rev().find_map(|note| note.strip_prefix("goal: "))?.to_owned();
        if let Some(assignments) = &hole.counterexample {
            let values = Vec::from_iter(assignments.iter().map(ToString::to_string)).join(", ");
            target += &format!(" is false{}{values}", if values.is_empty() { "" } else { " at " });
        }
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
    let mut prose = Vec::from_iter(declaration.documentation());
    let names = declaration.module().names();
    match declaration.meaning() {
        Some(Meaning::Definition(definition)) => {
            let signature = signature::of_definition(definition, &names);
            let mut sorts = definition.arguments().iter().map(|it| &it.sort).chain([definition.result()]);
            let may_be_inferred = sorts.any(|sort| matches!(sort, Sort::Data(_)));
            prose.extend(
                (may_be_inferred && !code.contains(&signature)).then(|| format!("With its sorts: `{signature}`")),
            );
            prose.extend(Termination::of(definition, &names).map(|it| format!("Termination: {it}.")));
        }
        Some(Meaning::Theorem(theorem)) => {
            let statement =
                binds_data(theorem.statement()).then(|| Printer::new(&names, &[]).brief(theorem.statement()));
            prose.extend(statement.filter(|it| !code.contains(it)).map(|it| format!("With its sorts: `{it}`")));
            let beyond = if theorem.logic() == Logic::Peano { ", beyond EM1" } else { "" };
            prose.extend(theorem.uses_excluded_middle().then(|| format!("The proof uses `em`{beyond}.")));
        }
        _ => {}
    }
    (code, prose)
}

/// Whether a quantifier has a sort that may have been inferred.
fn binds_data(formula: &Formula) -> bool {
    let Ok(found) = formula.fold::<bool, Infallible>(
        |part, _| (*part.sort() != Sort::Prop).then_some(false),
        |part, parts, _| Ok(parts.contains(&true) || part.head().binder().is_some_and(|it| !it.sort.is_number())),
    );
    found
}
