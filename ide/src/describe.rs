//! Declarations in their author's words. Nothing here needs a proof to have been checked.

use hae_elab::{Declaration, Module};
use hae_syntax::tree::{self, DeclarationKind, Keyword};
use hae_syntax::{Arena, Lexer, Parser, Span, reveal_names};

/// Calls `read` on the statement of a theorem that parses.
pub fn with_statement<T>(theorem: Declaration, read: impl FnOnce(&tree::Expression) -> T) -> Option<T> {
    // The check has applied the limit on nesting already.
    let mut parser = Parser::at(&theorem.module().source().text, theorem.span().start, u32::MAX);
    match parser.next_declaration(&Arena::new())?.declaration.kind {
        DeclarationKind::Theorem { statement, .. } => Some(read(statement)),
        _ => None,
    }
}

/// The statement of a theorem, on one line.
pub fn statement(theorem: Declaration) -> Option<String> {
    with_statement(theorem, |statement| one_line(&theorem.module().source().text, statement.span))
}

/// A theorem without its proof, or the whole of any other declaration.
pub fn heading(declaration: Declaration) -> String {
    match (declaration.keyword(), statement(declaration)) {
        (Keyword::Theorem, Some(statement)) => format!("theorem {} : {statement}", declaration.name()),
        (Keyword::Theorem, None) => format!("theorem {}", declaration.name()),
        _ => reveal_names(&declaration.module().source().text[declaration.span().range()]),
    }
}

/// The text at `span`, without its comments and line ends.
pub fn one_line(text: &str, span: Span) -> String {
    let (text, mut line, mut end) = (&text[span.range()], String::new(), 0);
    for token in Lexer::new(text).filter(|token| !token.kind.is_comment()) {
        line.extend((token.span.start > end && !line.is_empty()).then_some(' '));
        line += &text[token.span.range()];
        end = token.span.end;
    }
    reveal_names(&line)
}

/// `std.nat` for a module of the library, and otherwise the file's name.
pub fn origin(module: &Module) -> String {
    if module.is_in_library() { format!("std.{}", module.qualifier()) } else { module.source().name.clone() }
}

/// A doc comment, as it would be written.
pub fn comment(documentation: Option<&str>) -> String {
    let line = |line: &str| format!("/// {}", line.replace(char::is_control, " ")).trim_end().to_owned() + "\n";
    documentation.unwrap_or_default().lines().map(line).collect()
}
