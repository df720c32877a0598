//! Finding theorems by name, by words, or by the shape of the statement.

mod shape;

use hae_elab::{BUILT_IN_NAMES, Declaration, Module, Source, library};
use hae_ide::describe;
use hae_syntax::tree::Keyword;
use hae_syntax::{Arena, normalize_name, parse_expression};
use serde_json::{Value, json};

use self::shape::Shapes;
use crate::{Describe, Failure, Limits, Problem};

/// The best come first.
pub struct Found<'a>(pub Vec<Declaration<'a>>);

/// Searches the library, and any `file` with its imports.
pub fn search<'a>(pattern: &str, file: Option<&'a Module>, limits: &Limits) -> Result<Found<'a>, Failure> {
    if pattern.trim().is_empty() {
        return Err(Failure::usage("the pattern is empty").help("`_` lists every theorem"));
    }
    let files = file.into_iter().flat_map(|file| file.modules().into_iter().rev()).filter(|it| !it.is_in_library());
    let modules = files.chain(library().iter().map(|module| &**module));
    let declarations: Vec<_> = modules.flat_map(Module::declarations).collect();
    Ok(Found(if is_words(pattern) {
        by_words(pattern, &declarations)
    } else {
        by_shape(pattern, &declarations, limits)?
    }))
}

impl Describe for Found<'_> {
    fn json(&self) -> Value {
        json!({ "theorems": self.0.iter().copied().map(object).collect::<Value>() })
    }

    fn text(&self) -> String {
        self.0.iter().copied().map(paragraph).collect::<Vec<_>>().join("\n")
    }
}

/// Whether it reads as `Euclid's lemma`, `well-founded` or `add_*` do, with no operator and no wildcard.
fn is_words(pattern: &str) -> bool {
    let is_word = |word: &str| {
        let is_plain = |c: char| c.is_alphanumeric() || "_'’-.:".contains(c);
        !word.starts_with("_.")
            && word.contains(char::is_alphanumeric)
            && word.trim_matches('*').trim_end_matches(',').chars().all(is_plain)
    };
    pattern.split_whitespace().all(is_word)
}

/// The theorems that have every word, with those first that have the most in their names.
fn by_words<'a>(pattern: &str, declarations: &[Declaration<'a>]) -> Vec<Declaration<'a>> {
    let pattern = normalize_name(pattern).to_lowercase();
    let words: Vec<_> = pattern.split_whitespace().map(|word| word.trim_matches(['*', ','])).collect();
    ranked(declarations, |theorem| {
        let name = theorem.name().to_lowercase();
        let (documentation, statement) = (theorem.documentation().unwrap_or_default(), describe::statement(theorem)?);
        let module = if theorem.module().is_in_library() { describe::origin(theorem.module()) } else { String::new() };
        let (prose, qualified) = (format!("{name} {documentation} {statement}"), theorem.qualified_name());
        let prose = normalize_name(&prose).to_lowercase();
        let has = |word: &&str| prose.contains(word) || module == *word || qualified.to_lowercase() == *word;
        words.iter().all(has).then(|| (words != [&name], words.iter().filter(|word| !name.contains(**word)).count()))
    })
}

fn by_shape<'a>(
    pattern: &str,
    declarations: &[Declaration<'a>],
    limits: &Limits,
) -> Result<Vec<Declaration<'a>>, Failure> {
    let arena = Arena::new();
    let tree = parse_expression(pattern, &arena, limits.nesting)
        .map_err(|error| Problem::of_syntax(&error, &Source::new("<pattern>", pattern)))?;
    let constants = declarations.iter().filter(|it| !matches!(it.keyword(), Keyword::Theorem | Keyword::Param));
    let mut shapes = Shapes::new(constants.map(|it| it.name()).chain(BUILT_IN_NAMES.iter().copied()).collect());
    let pattern = shapes.read(tree);
    Ok(ranked(declarations, |theorem| {
        // The check has applied the limit on nesting already.
        let (text, arena) = (describe::statement(theorem)?, Arena::new());
        let statement = shapes.read(parse_expression(&text, &arena, u32::MAX).ok()?);
        shapes.find(pattern, statement)
    }))
}

/// The theorems that have a rank, from the lowest.
fn ranked<'a, Rank: Ord + Copy>(
    declarations: &[Declaration<'a>],
    mut rank: impl FnMut(Declaration<'a>) -> Option<Rank>,
) -> Vec<Declaration<'a>> {
    let theorems = declarations.iter().copied().filter(|it| it.keyword() == Keyword::Theorem);
    let mut found: Vec<_> = theorems.filter_map(|theorem| Some((rank(theorem)?, theorem))).collect();
    found.sort_by_key(|&(rank, _)| rank);
    found.into_iter().map(|(_, theorem)| theorem).collect()
}

fn object(theorem: Declaration) -> Value {
    json!({
        "name": theorem.name(),
        "statement": describe::statement(theorem),
        "documentation": theorem.documentation(),
        "module": describe::origin(theorem.module()),
        "line": theorem.module().source().position(theorem.name_span().start).line,
    })
}

fn paragraph(theorem: Declaration) -> String {
    let (comment, origin) = (describe::comment(theorem.documentation().as_deref()), describe::origin(theorem.module()));
    format!("{comment}{} : {}  // {origin}\n", theorem.name(), describe::statement(theorem).unwrap_or_default())
}
