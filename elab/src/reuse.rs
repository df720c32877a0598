//! After an edit, a declaration keeps its outcome if its text is the same and every name in it means the same.

use std::sync::{Arc, OnceLock, Weak};

use hae_kernel::Sort;
use hae_syntax::Span;
use hae_syntax::tree::Keyword;

use crate::entry::{Entry, Outcome};
use crate::module::moved;
use crate::scope::Scope;
use crate::{Meaning, Module};

/// The outcome of this entry in the last check, if it still stands.
pub(crate) fn reusable(module: &Module, position: usize) -> Option<Arc<Outcome>> {
    let (earlier, scope) = (module.entries[position].earlier.as_ref()?, Scope { module, position });
    let stands = earlier.dependencies.as_ref()?.iter().all(|((qualifier, name), then)| {
        scope.find(qualifier.as_deref(), name, Span::default()).is_ok_and(|now| {
            now.map(|declaration| Arc::as_ptr(declaration.outcome())) == then.as_ref().map(Weak::as_ptr)
        })
    });
    (stands && keeps_order(module, position, earlier)).then(|| earlier.clone())
}

/// Parameters are ordered by when they were made, so one that follows a new one is made anew too.
fn keeps_order(module: &Module, position: usize, earlier: &Outcome) -> bool {
    let made = |outcome: &Outcome| match outcome.meaning.as_ref()? {
        Meaning::Parameter(parameter) => Some(parameter.identity()),
        Meaning::SortParameter(Sort::Data(variable)) => Some(variable.identity()),
        _ => None,
    };
    let before = || module.entries[..position].iter().rev().find_map(|entry| made(entry.outcome.get()?));
    made(earlier).is_none_or(|own| before().is_none_or(|before| before < own))
}

/// The last check of a file, followed alongside its new text.
pub(crate) struct Earlier<'a> {
    module: &'a Module,
    /// The entry that is expected to come next.
    next: usize,
}

impl<'a> Earlier<'a> {
    pub fn new(module: &'a Module) -> Self {
        Earlier { module, next: 0 }
    }

    /// The expected theorem, if `text` goes on with it unchanged at `offset`. It then needs no parsing.
    pub fn unchanged_theorem(&mut self, text: &str, offset: u32) -> Option<Entry> {
        let (before, entry) =
            (self.module.entries.get(self.next.checked_sub(1)?)?, self.module.entries.get(self.next)?);
        let outcome = entry.outcome.get().filter(|outcome| outcome.dependencies.is_some())?;
        let old = self.module.source().text.get(before.span.to(entry.span).range())?;
        let old = old.get(before.span.range().len()..)?;
        if entry.keyword != Some(Keyword::Theorem) || !old.ends_with(';') || !text[offset as usize..].starts_with(old) {
            return None;
        }
        self.next += 1;
        let place = |span| moved(span, before.span.end, offset);
        Some(Entry {
            keyword: entry.keyword,
            names: entry.names.iter().map(|(name, span)| (name.clone(), place(*span))).collect(),
            span: place(entry.span),
            documentation: entry.documentation.map(place),
            outcome: OnceLock::new(),
            earlier: Some(outcome.clone()),
        })
    }

    /// The outcome of the declaration of this name, if it had the same text.
    pub fn outcome(&mut self, name: &str, text: &str) -> Option<Arc<Outcome>> {
        let declaration = self.module.own(name)?;
        self.next = declaration.index + 1;
        let same = self.module.source().text[declaration.span().range()] == *text;
        declaration.entry().outcome.get().filter(|_| same).cloned()
    }
}
