//! What a word that is being typed may become, for the language server and the REPL.

use hae_elab::{BUILT_IN_NAMES, Declaration, library};
use hae_syntax::RESERVED_WORDS;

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
        return visible
            .into_iter()
            .filter(|it| it.module().qualifier() == qualifier)
            .map(Candidate::Declared)
            .collect();
    }
    if before.ends_with(['\\', '.']) && word.is_empty() {
        return Vec::new();
    }
    let words = BUILT_IN_NAMES.iter().chain(RESERVED_WORDS).copied().map(Candidate::Word);
    let all = locals.iter().copied().map(Candidate::Local).chain(visible.into_iter().map(Candidate::Declared));
    let mut seen = std::collections::HashSet::new();
    all.chain(words).filter(|candidate| candidate.label() != "_" && seen.insert(candidate.label())).collect()
}
