//! A file as a whole: its outline and its layout.

use hae_elab::{Declaration, Meaning, Module};
use hae_package::Generic;
use hae_syntax::tree::{DeclarationKind, Keyword};
use hae_syntax::{FormatError, Span, Spelling};

use crate::describe;

/// The declarations in order, each with its constructors or its rules.
pub fn outline(module: &Module) -> Vec<(Declaration<'_>, Vec<Declaration<'_>>)> {
    let all: Vec<_> = module.declarations().collect();
    all.chunk_by(|_, next| next.constructor().is_some() || next.is_rule())
        .map(|group| (group[0], group[1..].to_vec()))
        .collect()
}

/// What an outline says beside the name, and the part of the text that it stands for.
pub fn summary(declaration: Declaration) -> (String, Span) {
    let detail = match declaration.keyword() {
        _ if declaration.constructor().is_some() => return (String::new(), declaration.name_span()),
        _ if declaration.is_rule() => {
            return (describe::statement(declaration).unwrap_or_default(), declaration.name_span());
        }
        Keyword::Theorem | Keyword::Import => describe::statement(declaration).unwrap_or_default(),
        keyword => format!("{keyword:?}").to_lowercase(),
    };
    (detail, own_part(declaration).unwrap_or(declaration.span()))
}

/// The text of one function of a mutual recursion.
fn own_part(member: Declaration) -> Option<Span> {
    let Some(Meaning::Definition(definition)) = member.is_function().then(|| member.meaning())? else {
        return None;
    };
    let position = definition.traits()?.member?;
    describe::with_tree(member, |tree| {
        let (DeclarationKind::Definition { functions } | DeclarationKind::Predicate { functions }) = tree else {
            return None;
        };
        functions.get(position).map(|function| function.name.span.to(function.body.span))
    })
}

/// One edit, over the lines that change, so that a cursor elsewhere stays where it is.
pub fn format(old: &str, max_nesting: u32) -> Result<Option<(Span, String)>, FormatError> {
    let new = hae_syntax::format(old, Spelling::Keep, max_nesting)?;
    let lines = |text| str::split_inclusive(text, '\n');
    let agreed = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = lines(old).zip(lines(&new)).map_while(agreed).sum();
    let rest: usize = lines(&old[start..]).rev().zip(lines(&new[start..]).rev()).map_while(agreed).sum();
    let span = Span::new(start as u32, (old.len() - rest) as u32);
    Ok((old != new).then(|| (span, new[start..new.len() - rest].to_owned())))
}
