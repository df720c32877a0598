//! The document as a whole: its outline and its layout.

use hae_ide::describe;
use hae_syntax::tree::Keyword;
use hae_syntax::{FormatError, Span, Spelling};
use serde_json::{Value, json};

use super::workspace::{Checked, Workspace};
use super::{Answer, refusal, string};

pub fn symbols(workspace: &mut Workspace, request: &Value) -> Answer {
    let Checked { document, module } = workspace.subject(request)?;
    let mut symbols = Vec::<Value>::new();
    for declaration in module.declarations() {
        let is_constructor = declaration.constructor().is_some();
        let (kind, detail) = match declaration.keyword() {
            _ if is_constructor => (kind::ENUM_MEMBER, String::new()),
            Keyword::Data => (kind::ENUM, "data".into()),
            Keyword::Param => (kind::VARIABLE, "param".into()),
            Keyword::Def => (kind::FUNCTION, "def".into()),
            Keyword::Pred => (kind::BOOLEAN, "pred".into()),
            Keyword::Theorem | Keyword::Import => (kind::METHOD, describe::statement(declaration).unwrap_or_default()),
        };
        let symbol = json!({
            "name": declaration.name(),
            "kind": kind,
            "detail": detail,
            "range": document.range(if is_constructor { declaration.name_span() } else { declaration.span() }),
            "selectionRange": document.range(declaration.name_span()),
            "children": [],
        });
        match symbols.last_mut().and_then(|data| data["children"].as_array_mut()) {
            Some(constructors) if is_constructor => constructors.push(symbol),
            _ => symbols.push(symbol),
        }
    }
    Ok(symbols.into())
}

/// One edit, over the lines that change, so that a cursor elsewhere stays where it is.
pub fn format(workspace: &mut Workspace, request: &Value) -> Answer {
    let document = workspace.open(string(&request["textDocument"], "uri")?)?;
    let new = match hae_syntax::format(document.text(), Spelling::Keep, workspace.limits.max_nesting) {
        Ok(new) => new,
        // The diagnostics say why already, and an editor may ask at every save.
        Err(FormatError::Syntax(_)) => return Ok(Value::Null),
        Err(FormatError::Unfaithful) => return Err(refusal("hae has a bug: formatting would change the meaning")),
    };
    if new == document.text() {
        return Ok(json!([]));
    }
    let lines = |text| str::split_inclusive(text, '\n');
    let agreed = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = lines(document.text()).zip(lines(&new)).map_while(agreed).sum();
    let (old, new) = (&document.text()[start..], &new[start..]);
    let rest: usize = lines(old).rev().zip(lines(new).rev()).map_while(agreed).sum();
    let changed = Span::new(start as u32, (start + old.len() - rest) as u32);
    Ok(json!([document.edit(changed, &new[..new.len() - rest])]))
}

/// The protocol's `SymbolKind`.
mod kind {
    pub const METHOD: u8 = 6;
    pub const ENUM: u8 = 10;
    pub const FUNCTION: u8 = 12;
    pub const VARIABLE: u8 = 13;
    pub const BOOLEAN: u8 = 17;
    pub const ENUM_MEMBER: u8 = 22;
}
