//! Completion of names and symbols.

use hae_ide::completion::{Candidate, candidates, word_start};
use hae_ide::describe;
use hae_syntax::tree::Keyword;
use hae_syntax::{Lexer, Span};
use serde_json::{Value, json};

use super::Answer;
use super::workspace::{Checked, Workspace};

const MOST: usize = 500;

pub fn complete(workspace: &mut Workspace, request: &Value) -> Answer {
    let subject = workspace.subject(request)?;
    let Checked { document, module } = &subject;
    let offset = document.offset(&request["position"])?;
    let before = &document.text()[..offset as usize];
    let word = Span::new(word_start(before) as u32, offset);
    // A `:` calls for names only as the end of a `::`.
    if request["context"]["triggerCharacter"] == ":" && !before.ends_with("::") {
        return Ok(json!({ "isIncomplete": false, "items": [] }));
    }

    let (goal, visible) = (module.goal_at(offset), module.visible_at(offset));
    let locals = match &goal {
        Some(goal) => goal.names.iter().rev().map(|name| name.as_str()).collect(),
        None => {
            let mut names = names_before(&subject, word.start);
            names.retain(|name| module.lookup(name).is_err());
            names
        }
    };
    let mut found = candidates(before, &locals, visible);
    found.retain(|candidate| has_letters(candidate.label(), &before[word.range()]));
    let items = found.iter().take(MOST).enumerate().map(|(rank, candidate)| {
        let (kind, detail, documentation) = match *candidate {
            Candidate::Symbol { symbol, .. } => (kind::OPERATOR, Some(symbol.to_owned()), None),
            Candidate::Local(name) => {
                let describes = |line: &&String| line.strip_prefix(name).is_some_and(|it| it.starts_with([':', ' ']));
                (kind::VARIABLE, goal.iter().flat_map(|goal| &goal.context).rfind(describes).cloned(), None)
            }
            Candidate::Declared(it) => {
                let kind = match it.keyword() {
                    Keyword::Data if it.constructor().is_some() => kind::CONSTRUCTOR,
                    Keyword::Data => kind::ENUM,
                    Keyword::Theorem => kind::METHOD,
                    _ => kind::FUNCTION,
                };
                (kind, Some(describe::heading(it)), it.documentation())
            }
            Candidate::Module(_) => (kind::MODULE, None, None),
            Candidate::Word(_) => (kind::KEYWORD, None, None),
        };
        let mut item = json!({
            "label": candidate.label(),
            "kind": kind,
            "sortText": format!("{rank:03}"),
            "textEdit": document.edit(word, candidate.text()),
        });
        // Some editors take a `null` here for text.
        detail.into_iter().for_each(|detail| item["detail"] = detail.into());
        documentation.into_iter().for_each(|documentation| item["documentation"] = documentation.into());
        item
    });
    Ok(json!({ "isIncomplete": found.len() > MOST, "items": items.collect::<Value>() }))
}

/// The names written so far in the declaration at `offset`. Half typed, it seldom parses, so it has no known scope.
fn names_before(Checked { document, module }: &Checked, offset: u32) -> Vec<&str> {
    const MOST_READ: usize = 2_000;
    let Some(declaration) = module.declarations().take_while(|it| it.span().start <= offset).last() else {
        return Vec::new();
    };
    if declaration.meaning().is_some() && declaration.span().end <= offset {
        return Vec::new();
    }
    let tokens = Lexer::at(document.text(), declaration.name_span().end).take_while(|token| token.span.end <= offset);
    let names = tokens.filter(|token| token.kind.is_name()).map(|token| &document.text()[token.span.range()]);
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).take(MOST_READ).collect()
}

/// Whether the letters of `typed` occur in `label` in their order, which is the least that any editor asks.
fn has_letters(label: &str, typed: &str) -> bool {
    let mut letters = label.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

/// The protocol's `CompletionItemKind`.
mod kind {
    pub const METHOD: u8 = 2;
    pub const FUNCTION: u8 = 3;
    pub const CONSTRUCTOR: u8 = 4;
    pub const VARIABLE: u8 = 6;
    pub const MODULE: u8 = 9;
    pub const ENUM: u8 = 13;
    pub const KEYWORD: u8 = 14;
    pub const OPERATOR: u8 = 24;
}
