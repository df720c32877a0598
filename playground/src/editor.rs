//! The answers to an editor's questions, as JSON.

use std::collections::HashSet;

use hae_elab::{Declaration, Module, Source};
use hae_ide::completion::{self, Candidate};
use hae_ide::project::Project;
use hae_ide::{actions, describe, diagnostics, goal, navigation, outline};
use hae_session::{Failure, Problem};
use hae_syntax::tree::Keyword;
use hae_syntax::{FormatError, Span};
use serde_json::{Value, json};

use crate::offsets::Offsets;

const MOST_COMPLETIONS: usize = 200;

pub fn check(module: &Module) -> Value {
    let (source, offsets) = (module.source(), Offsets::of(&module.source().text));
    let mark = |mark: diagnostics::Mark| {
        let related = mark.related.map(|(other, span, label)| {
            let file = if other.identity == source.identity { String::new() } else { format!("{}, ", other.name) };
            format!("\n{file}line {}: {label}", other.position(span.start).line)
        });
        json!({
            "span": offsets.span(mark.span),
            "line": source.position(mark.span.start).line,
            "code": mark.code,
            "isWarning": mark.is_warning,
            "message": mark.message + &related.unwrap_or_default(),
        })
    };
    // Those that `hae check` lists, and those that it would if they were proved.
    let listed: HashSet<_> = module.theorems().map(|(declaration, _)| declaration.name()).collect();
    let is_listed = |it: &Declaration| it.theorem().is_none() || listed.contains(it.name());
    let theorems = module.declarations().filter(|it| it.keyword() == Keyword::Theorem).filter(is_listed).map(|it| {
        let uses_em = it.theorem().is_some_and(|theorem| theorem.uses_excluded_middle());
        json!({ "name": it.name(), "isProved": it.theorem().is_some(), "usesEm": uses_em })
    });
    let files = module.modules().into_iter().filter(|it| !it.is_in_library());
    json!({
        "isAccepted": module.diagnostics().is_empty(),
        "marks": diagnostics::marks(module).into_iter().map(mark).collect::<Value>(),
        "theorems": theorems.collect::<Value>(),
        "files": files.map(|it| &*it.source().name).collect::<Value>(),
    })
}

pub fn goal(module: &Module, offset: u32) -> Value {
    module.goal_at(offset).map_or(Value::Null, |goal| {
        let is_hole = &module.source().text[goal.span.range()] == "?";
        json!({ "context": goal.context, "target": goal.target, "isHole": is_hole })
    })
}

pub fn hover(module: &Module, offset: u32) -> Value {
    let (name, sections) = goal::hover(module, offset);
    json!({
        "span": Offsets::of(&module.source().text).span(name.unwrap_or(Span::new(offset, offset))),
        "sections": sections.into_iter().map(|(code, prose)| json!({ "code": code, "prose": prose })).collect::<Value>(),
    })
}

pub fn complete(module: &Module, offset: u32) -> Value {
    let goal = module.goal_at(offset);
    let (word, found) = completion::complete(module, offset, goal.as_ref());
    let option = |candidate: &Candidate| {
        let documentation = if let Candidate::Declared(it) = candidate { it.documentation() } else { None };
        json!({
            "label": candidate.label(),
            "text": candidate.text(),
            "detail": candidate.detail(goal.as_ref()),
            "documentation": documentation,
        })
    };
    json!({
        "span": Offsets::of(&module.source().text).span(word),
        "options": found.iter().take(MOST_COMPLETIONS).map(option).collect::<Value>(),
    })
}

pub fn definition(module: &Module, offset: u32) -> Value {
    navigation::definition(module, offset).map_or(
        Value::Null,
        |(source, span)| json!({ "file": source.identity, "line": source.position(span.start).line }),
    )
}

pub fn fillings(project: &dyn Project, module: &Module, offset: u32) -> Value {
    let (offers, offsets) =
        (actions::fillings(project, module, Span::new(offset, offset)), Offsets::of(&module.source().text));
    offers
        .iter()
        .map(|it| json!({ "title": it.title, "closes": it.closes, "span": offsets.span(it.place), "text": it.text }))
        .collect()
}

/// One edit, or null if the text is in order.
pub fn format(source: &Source, max_nesting: u32) -> Result<Value, Failure> {
    match outline::format(&source.text, max_nesting) {
        Ok(edit) => {
            Ok(edit.map(|(span, text)| json!({ "span": Offsets::of(&source.text).span(span), "text": text })).into())
        }
        Err(FormatError::Syntax(_)) => {
            Err(Problem::new("syntax", "a file with a syntax error is not formatted").into())
        }
        Err(FormatError::Unfaithful) => Err(Failure::bug("formatting would change the meaning")),
    }
}

pub fn library() -> Value {
    let module =
        |it: &Module| json!({ "name": describe::origin(it), "file": it.source().identity, "text": it.source().text });
    hae_elab::library().iter().map(|it| module(it)).collect()
}
