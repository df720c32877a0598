//! Declarations in their author's words. Nothing here needs a proof to have been checked.

use hae_elab::{Declaration, Meaning, Module};
use hae_syntax::tree::{self, Annotation, BinderGroup, DeclarationKind, ExpressionKind as Kind, Keyword, Operator};
use hae_syntax::{Arena, Lexer, Parser, Span, TokenKind, reveal_names};

/// Calls `read` on the tree of a declaration.
pub fn with_tree<T>(declaration: Declaration, read: impl FnOnce(DeclarationKind) -> Option<T>) -> Option<T> {
    // The check has applied the limit on nesting already.
    let mut parser = Parser::at(&declaration.module().source().text, declaration.span().start, u32::MAX);
    read(parser.next_declaration(&Arena::new())?.declaration.kind)
}

/// The statement of a theorem that parses, on one line. Its binders are written as quantifiers and premises.
pub fn statement(theorem: Declaration) -> Option<String> {
    let (module, mut prefix) = (theorem.module(), String::new());
    let text = |span| one_line(&module.source().text, span);
    with_tree(theorem, |tree| {
        if let DeclarationKind::Inductive { rules, .. } = tree {
            return rules
                .iter()
                .find(|rule| rule.name.span == theorem.name_span())
                .map(|rule| text(rule.statement.span));
        }
        let DeclarationKind::Theorem { binders, statement, .. } = tree else { return None };
        for BinderGroup { names, annotation } in binders {
            let sort = match *annotation {
                Annotation::Sort(formula) if !is_sort(module, formula) => {
                    let premise = text(formula.span);
                    let is_loose = |kind| {
                        matches!(kind, TokenKind::Arrow | TokenKind::Iff | TokenKind::Forall | TokenKind::Exists)
                    };
                    let is_loose = Lexer::new(&premise).any(|token| is_loose(token.kind));
                    prefix += &if is_loose { format!("({premise}) -> ") } else { format!("{premise} -> ") }
                        .repeat(names.len());
                    continue;
                }
                // A function is a parameter.
                Annotation::Sort(tree::Expression { kind: Kind::Binary(..), .. }) => continue,
                Annotation::Sort(sort) => format!(": {}", text(sort.span)),
                _ => String::new(),
            };
            let group = names.iter().map(|name| text(name.span)).collect::<Vec<_>>().join(" ") + &sort;
            if prefix.ends_with(". ") {
                prefix.replace_range(prefix.len() - 2.., &format!(", {group}. "));
            } else {
                prefix += &format!("forall {group}. ");
            }
        }
        let needs_brackets = prefix.contains("-> ") && matches!(statement.kind, Kind::Binary(Operator::Iff, ..));
        let statement = text(statement.span);
        Some(if needs_brackets { format!("{prefix}({statement})") } else { format!("{prefix}{statement}") })
    })
}

/// Whether what follows the `:` of a theorem's binder is a sort, and not a formula.
fn is_sort(module: &Module, mut node: &tree::Expression) -> bool {
    while let Kind::Call(first, _) | Kind::Binary(Operator::Implies, first, _) = node.kind {
        node = first;
    }
    let (Kind::Name(last) | Kind::Qualified(&tree::Path { name: tree::Name { text: last, .. }, .. })) = node.kind
    else {
        return matches!(node.kind, Kind::Tuple(_));
    };
    match module.find(&one_line(&module.source().text, node.span)) {
        Some(found) if found.keyword() == Keyword::Param => matches!(found.meaning(), Some(Meaning::SortParameter(_))),
        Some(found) => matches!(found.keyword(), Keyword::Data | Keyword::Sort) && found.constructor().is_none(),
        None => matches!(last, "Nat" | "Int" | "Bool" | "ℕ" | "ℤ"),
    }
}

/// A theorem without its proof, or the whole of any other declaration.
pub fn heading(declaration: Declaration) -> String {
    let (name, text) = (declaration.name(), &declaration.module().source().text);
    if declaration.keyword() != Keyword::Theorem {
        return reveal_names(&text[declaration.span().range()]);
    }
    if let Some(statement) = declaration.is_rule().then(|| statement(declaration)).flatten() {
        return format!("theorem {name} : {statement}");
    }
    let heading = with_tree(declaration, |tree| {
        let DeclarationKind::Theorem { is_classical, binders, statement, .. } = tree else { return None };
        let group = |BinderGroup { names, annotation }: &BinderGroup| {
            let names = names.iter().map(|name| one_line(text, name.span)).collect::<Vec<_>>().join(" ");
            if let Annotation::Sort(sort) = annotation {
                format!("{names}: {}", one_line(text, sort.span))
            } else {
                names
            }
        };
        let groups: Vec<String> = binders.iter().map(group).collect();
        let binders = if groups.is_empty() { String::new() } else { format!("({})", groups.join(", ")) };
        let keyword = if is_classical { "classical theorem" } else { "theorem" };
        Some(format!("{keyword} {name}{binders} : {}", one_line(text, statement.span)))
    });
    heading.unwrap_or_else(|| format!("theorem {name}"))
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
