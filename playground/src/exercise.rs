//! The tutorial's exercises, each of which is known by its solution.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hae_elab::{Declaration, Module};
use hae_ide::describe;
use hae_kernel::Logic;
use hae_notation::Printer;
use hae_session::Failure;
use hae_syntax::tree::{DeclarationKind, Keyword};
use hae_syntax::{Lexer, Span, TokenKind};
use serde_json::{Value, json};

use crate::request::Exercise;

/// What the solution needs of its imports and its file, and its theorem with a `?` for a proof.
pub fn starter(solutions: &Module, exercise: &Exercise) -> Result<String, Failure> {
    let (solution, proof) = solution(solutions, exercise)?;
    let text = &solutions.source().text;
    let needed = mentioned(solutions, &text[solution.span().range()]);
    let is_needed =
        |module: &Module| needed.values().any(|it| it.module().source().identity == module.source().identity);
    let imports = solutions.placed_imports().filter(|(_, import)| import.modules().into_iter().any(is_needed));
    let mut spans: Vec<_> = needed.values().filter(|it| !it.module().is_in_library()).map(|it| it.span()).collect();
    spans.retain(|span| *span != solution.span());
    // Several names may be declared in one piece of text.
    spans.sort_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup_by(|inner, outer| inner.end <= outer.end);
    let lines = |spans: Vec<Span>| spans.iter().map(|span| format!("{}\n", &text[span.range()])).collect::<String>();
    let heading = text[solution.span().start as usize..proof.start as usize].trim_end();
    let parts = [lines(imports.map(|(span, _)| span).collect()), lines(spans), format!("{heading} ?;\n")];
    Ok(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"))
}

/// Whether the exercise is solved, and if not, why.
pub fn grade(attempt: &Module, solutions: &Module, exercise: &Exercise) -> Result<Value, Failure> {
    let obstacle = obstacle(attempt, solution(solutions, exercise)?.0, exercise).err();
    Ok(json!({ "obstacle": obstacle }))
}

fn obstacle(attempt: &Module, solution: Declaration, exercise: &Exercise) -> Result<(), String> {
    let name = &exercise.theorem;
    let own = attempt.declarations().find(|it| it.name() == name && it.keyword() == Keyword::Theorem);
    let own = own.ok_or_else(|| format!("the file has no theorem `{name}`"))?;
    let (theorem, wanted) =
        own.theorem().zip(solution.theorem()).ok_or_else(|| format!("`{name}` is not proved yet"))?;
    let printed = |module: &Module, formula| Printer::new(&module.names(), &[]).print(formula);
    let statement = printed(solution.module(), wanted.statement());
    if printed(attempt, theorem.statement()) != statement {
        return Err(format!("`{name}` must state `{statement}`"));
    }
    // The same words say something else if a name in them has been defined anew.
    let tokens = |it: Declaration| {
        let text = &it.module().source().text[it.span().range()];
        let tokens = Lexer::new(text).filter(|token| !token.kind.is_comment());
        let spelled = |token: hae_syntax::Token| token.kind.is_name() || token.kind == TokenKind::Numeral;
        tokens
            .map(|token| (token.kind, spelled(token).then(|| text[token.span.range()].to_owned())))
            .collect::<Vec<_>>()
    };
    for (word, meant) in mentioned(solution.module(), &statement) {
        let is_same = |it: Declaration| {
            // In an imported file, the same words could mean something else again.
            let is_own = it.module().source().identity == attempt.source().identity;
            (if meant.module().is_in_library() { it.module().is_in_library() } else { is_own })
                && tokens(it) == tokens(meant)
        };
        if meant.keyword() != Keyword::Theorem && !attempt.find(&word).is_some_and(is_same) {
            return Err(format!("`{word}` must stay as it was given"));
        }
    }
    if theorem.logic() > wanted.logic() {
        let ending = if wanted.logic() == Logic::Heyting { "" } else { " beyond one quantifier" };
        return Err(format!("`{name}` must do without the excluded middle{ending}"));
    }
    let written = mentioned(attempt, name).into_values().filter(|it| !it.module().is_in_library());
    let used: Vec<_> = written.flat_map(tokens).map(|(kind, _)| kind).collect();
    if !exercise.allows_tactics && used.contains(&TokenKind::By) {
        return Err(format!("`{name}` must do without a tactic"));
    }
    if exercise.needs_induction
        && !used.iter().any(|it| matches!(it, TokenKind::Induction | TokenKind::StrongInduction))
    {
        return Err(format!("`{name}` must be proved by induction"));
    }
    Ok(())
}

/// The solution, and the place of its proof.
fn solution<'a>(
    solutions: &'a Module,
    Exercise { theorem, .. }: &Exercise,
) -> Result<(Declaration<'a>, Span), Failure> {
    let proof =
        |tree: DeclarationKind| if let DeclarationKind::Theorem { proof, .. } = tree { Some(proof.span) } else { None };
    let found = solutions.find(theorem).filter(|it| it.theorem().is_some());
    let found = found.and_then(|it| Some((it, describe::with_tree(it, proof)?)));
    found.ok_or_else(|| Failure::bug(format!("the tutorial has no solution `{theorem}`")))
}

/// The declarations that `text` names, and in turn those that they name, unless they are the library's.
fn mentioned<'a>(module: &'a Module, text: &str) -> BTreeMap<String, Declaration<'a>> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![text]);
    while let Some(text) = pending.pop() {
        // A notation stands for whatever has its name.
        let names = |token: hae_syntax::Token| match &text[token.span.range()] {
            "++" => vec!["append"],
            "[" => vec!["nil", "cons"],
            word => Vec::from_iter(token.kind.is_name().then_some(word)),
        };
        for name in Lexer::new(text).flat_map(names) {
            if let Some(declaration) = module.find(name)
                && found.insert(name.to_owned(), declaration).is_none()
                && !declaration.module().is_in_library()
            {
                pending.push(&declaration.module().source().text[declaration.span().range()]);
            }
        }
    }
    found
}
