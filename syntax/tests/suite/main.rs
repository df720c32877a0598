//! Tests of the lexer, the parser and the formatter.

mod formatting;
mod generator;
mod grammar;
mod limits;
mod recovery;
mod text;

use hae_syntax::{Arena, DEFAULT_MAX_NESTING, Parser, SyntaxError};

/// The declarations of a text without their places, so that two layouts of it compare equal.
fn structure(text: &str) -> Vec<String> {
    let (arena, mut parser) = (Arena::new(), Parser::new(text, DEFAULT_MAX_NESTING));
    let declarations = std::iter::from_fn(|| parser.next_declaration(&arena)).map(|parsed| {
        assert_eq!(parsed.error, None, "in {text}");
        let comment = parsed.declaration.documentation.map(|span| hae_syntax::documentation(text, span));
        let tree = format!("{comment:?} {:?}", parsed.declaration.kind);
        let mut parts = tree.split("Span {");
        let first = parts.next().unwrap_or_default();
        parts.fold(first.to_owned(), |tree, part| tree + part.split_once('}').unwrap().1)
    });
    declarations.collect()
}

fn errors(text: &str) -> Vec<SyntaxError> {
    let (arena, mut parser) = (Arena::new(), Parser::new(text, DEFAULT_MAX_NESTING));
    std::iter::from_fn(|| parser.next_declaration(&arena)).filter_map(|parsed| parsed.error).collect()
}
