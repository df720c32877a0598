//! What an editor asks about a place in a file.
//!
//! A check records none of this. Each question elaborates one declaration again, with its tactics taken on trust and
//! with each wrong step passed over.

use std::sync::Arc;

use crate::elaborator::Elaborator;
use crate::probe::Probe;
use crate::scope::Scope;
use crate::{Declaration, Goal, Module, Reference};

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
