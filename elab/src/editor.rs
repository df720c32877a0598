//! What an editor asks about a place in a file.
//!
//! A check records none of this. Each question elaborates one declaration again, with its tactics taken on trust and
//! with each wrong step passed over.

use std::sync::Arc;

use hae_kernel::{Binder, Formula, Name};
use hae_syntax::Span;

use crate::elaborator::Elaborator;
use crate::scope::Scope;
use crate::{Declaration, Module, Source};

/// The sequent at a place in a proof.
#[derive(Clone, Debug)]
pub struct Goal {
    /// The step that is to prove it.
    pub span: Span,
    /// What is in scope, as the user would write it: `x: Nat`, `m := x + 1`, `h : x < 5`.
    pub context: Vec<String>,
    /// The formula to prove, printed.
    pub target: String,
    /// The same formula for the kernel, over `variables`.
    pub formula: Formula,
    pub variables: Vec<Binder>,
    /// The local names that can be used.
    pub names: Vec<Name>,
    /// Those of them that are hypotheses, the newest last.
    pub hypotheses: Vec<(Name, Formula)>,
}

/// An occurrence of a name. One that declares the name refers to itself.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The name, without any qualifier.
    pub span: Span,
    /// The file and the place of the name's declaration or binder.
    pub source: Arc<Source>,
    pub target: Span,
    /// For a local name under the cursor, its sort or its formula, as in [`Goal::context`].
    pub description: Option<String>,
}

/// What is gathered while a declaration is elaborated for an editor.
#[derive(Default)]
pub(crate) struct Probe {
    pub cursor: Option<u32>,
    pub goal: Option<Goal>,
    pub references: Vec<Reference>,
}

impl Module {
    /// The sequent of the innermost proof step at `offset`.
    pub fn goal_at(&self, offset: u32) -> Option<Goal> {
        self.probe(self.entry_at(offset)?, Some(offset)).goal
    }

    /// The name at `offset`.
    pub fn reference_at(&self, offset: u32) -> Option<Reference> {
        let references = self.probe(self.entry_at(offset)?, Some(offset)).references;
        references.into_iter().find(|reference| reference.span.touches(offset))
    }

    /// Every occurrence of a name in this file, in order.
    pub fn references(&self) -> Vec<Reference> {
        (0..self.entries.len()).flat_map(|index| self.probe(index, None).references).collect()
    }

    /// The declaration that a reference leads to, unless it leads to a binder.
    pub fn referent(&self, reference: &Reference) -> Option<Declaration<'_>> {
        let module = self.modules().into_iter().find(|module| Arc::ptr_eq(module.source(), &reference.source))?;
        module.declarations().find(|declaration| declaration.name_span() == reference.target)
    }

    /// The declarations that can be used at `offset`.
    pub fn visible_at(&self, offset: u32) -> Vec<Declaration<'_>> {
        let position = self.entries.partition_point(|entry| entry.span.end < offset);
        Scope { module: self, position }.visible().collect()
    }

    fn entry_at(&self, offset: u32) -> Option<usize> {
        let index = self.entries.partition_point(|entry| entry.span.start <= offset).checked_sub(1)?;
        self.entries[index].span.touches(offset).then_some(index)
    }

    fn probe(&self, index: usize, cursor: Option<u32>) -> Probe {
        let scope = Scope { module: self, position: index };
        let probe = self.with_tree(index, |tree| Elaborator::new(scope, &self.source().text).inspect(tree, cursor));
        let mut probe = probe.unwrap_or_default();
        probe.references.extend(self.entries[index].names.iter().map(|&(_, span)| Reference {
            span,
            source: self.source().clone(),
            target: span,
            description: None,
        }));
        probe.references.sort_by_key(|reference| reference.span.start);
        probe.references.dedup_by_key(|reference| reference.span);
        probe
    }
}
