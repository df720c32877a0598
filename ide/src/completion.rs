//! What a word that is being typed may become, in an editor or the REPL.

use std::collections::HashSet;

use hae_elab::{BUILT_IN_NAMES, Declaration, Goal, Module, library};
use hae_syntax::{Lexer, RESERVED_WORDS, Span};

use crate::describe;

/// The symbols of the language, by their names in LaTeX and a few shorter ones.
const SYMBOLS: &[(&str, &[&str])] = &[
    ("∀", &["\\forall", "\\all"]),
    ("∃", &["\\exists"]),
    ("¬", &["\\not", "\\neg", "\\lnot"]),
    ("∧", &["\\and", "\\wedge", "\\land"]),
    ("∨", &["\\or", "\\vee", "\\lor"]),
    ("→", &["\\to", "\\rightarrow", "\\implies"]),
    ("↔", &["\\iff", "\\leftrightarrow"]),
    ("≤", &["\\le", "\\leq"]),
    ("≥", &["\\ge", "\\geq"]),
    ("≠", &["\\ne", "\\neq"]),
    ("⊤", &["\\top"]),
    ("⊥", &["\\bot"]),
    ("·", &["\\cdot"]),
    ("λ", &["\\lambda", "\\fun"]),
    ("⇒", &["\\Rightarrow"]),
    ("ℕ", &["\\Nat"]),
    ("ℤ", &["\\Int"]),
];

pub enum Candidate<'a> {
    Symbol {
        abbreviation: &'static str,
        symbol: &'static str,
    },
    Local(&'a str),
    Declared(Declaration<'a>),
    Module(&'a str),
    /// A reserved word, a built-in name or a tactic.
    Word(&'static str),
}

impl<'a> Candidate<'a> {
    /// What the user types to get it.
    pub fn label(&self) -> &'a str {
        match *self {
            Self::Declared(declaration) => declaration.name(),
            Self::Local(label) | Self::Module(label) => label,
            Self::Symbol { abbreviation: label, .. } | Self::Word(label) => label,
        }
    }

    /// What takes the place of the word.
    pub fn text(&self) -> &'a str {
        if let Self::Symbol { symbol, .. } = self { symbol } else { self.label() }
    }

    pub fn detail(&self, goal: Option<&Goal>) -> Option<String> {
        let describes = |line: &&String| line.strip_prefix(self.label()).is_some_and(|it| it.starts_with([':', ' ']));
        match *self {
            Self::Symbol { symbol, .. } => Some(symbol.to_owned()),
            Self::Local(_) => goal?.context.iter().rfind(describes).cloned(),
            Self::Declared(declaration) => Some(describe::heading(declaration)),
            Self::Module(_) | Self::Word(_) => None,
        }
    }
}

/// Where the word at the end of `text` starts, with any `\` before it that is not the end of a `/\`.
pub fn word_start(text: &str) -> usize {
    let before = text.trim_end_matches(|c: char| c.is_alphanumeric() && c != 'λ' || "_'".contains(c));
    before.strip_suffix('\\').filter(|rest| !rest.ends_with('/')).unwrap_or(before).len()
}

/// All that can stand in place of the word at the end of `text`, the nearest in scope first.
pub fn candidates<'a>(text: &str, locals: &[&'a str], visible: Vec<Declaration<'a>>) -> Vec<Candidate<'a>> {
    let (before, word) = text.split_at(word_start(text));
    let last_word = |text: &str| text[word_start(text)..].to_owned();
    if word.starts_with('\\') {
        let named = SYMBOLS.iter().flat_map(|&(symbol, names)| names.iter().map(move |&name| (name, symbol)));
        return named.map(|(abbreviation, symbol)| Candidate::Symbol { abbreviation, symbol }).collect();
    }
    if before.strip_suffix('.').is_some_and(|before| last_word(before) == "std") {
        return library().iter().map(|module| Candidate::Module(module.qualifier())).collect();
    }
    if last_word(before.trim_end()) == "by" {
        return hae_tactics::TACTICS.iter().map(|&(name, _)| Candidate::Word(name)).collect();
    }
    if let Some(qualifier) = before.strip_suffix("::").map(last_word) {
        let own = visible.into_iter().filter(|it| it.module().qualifier() == qualifier);
        return own.map(Candidate::Declared).collect();
    }
    if before.ends_with(['\\', '.']) && word.is_empty() {
        return Vec::new();
    }
    let words =
        BUILT_IN_NAMES.iter().chain(RESERVED_WORDS).chain(&["sort", "and", "inductive"]).copied().map(Candidate::Word);
    let all = locals.iter().copied().map(Candidate::Local).chain(visible.into_iter().map(Candidate::Declared));
    let mut seen = HashSet::new();
    all.chain(words).filter(|candidate| candidate.label() != "_" && seen.insert(candidate.label())).collect()
}

/// The word that ends at `offset`, where `goal` holds, and the candidates that fit it, the closest first.
pub fn complete<'a>(module: &'a Module, offset: u32, goal: Option<&'a Goal>) -> (Span, Vec<Candidate<'a>>) {
    let before = &module.source().text[..offset as usize];
    let word = Span::new(word_start(before) as u32, offset);
    let locals = goal.map(|goal| goal.names.iter().rev().map(|name| name.as_str()).collect());
    let locals = locals.unwrap_or_else(|| names_before(module, word.start));
    let (typed, mut found) = (&before[word.range()], candidates(before, &locals, module.visible_at(offset)));
    found.retain(|candidate| has_letters(candidate.label(), typed));
    // `\le` is `≤`, although it also begins `\leftrightarrow`.
    if typed.starts_with('\\') && found.iter().any(|candidate| candidate.label() == typed) {
        found.retain(|candidate| candidate.label() == typed);
    }
    found.sort_by_key(|candidate| (candidate.label() != typed, !candidate.label().starts_with(typed)));
    (word, found)
}

/// The new names so far in the declaration at `offset`. Half typed, it seldom parses, so it has no known scope.
fn names_before(module: &Module, offset: u32) -> Vec<&str> {
    const MOST_READ: usize = 2_000;
    let last = module.declarations().take_while(|it| it.span().start <= offset).last();
    let Some(open) = last.filter(|it| it.meaning().is_none() || offset < it.span().end) else { return Vec::new() };
    let (text, mut seen) = (&module.source().text, HashSet::new());
    let tokens = Lexer::at(text, open.name_span().end).take_while(|token| token.span.end <= offset);
    let names = tokens.filter(|token| token.kind.is_name()).map(|token| &text[token.span.range()]);
    names.filter(|name| seen.insert(*name)).take(MOST_READ).filter(|name| module.lookup(name).is_err()).collect()
}

/// Whether the letters of `typed` occur in `label` in their order, which is the least that any editor asks.
fn has_letters(label: &str, typed: &str) -> bool {
    let mut letters = label.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}
