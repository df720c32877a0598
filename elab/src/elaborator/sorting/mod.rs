//! The inference of sorts: those of binders that have none, and those at which a generic declaration is used.
//!
//! A term is first elaborated without it, which is all that most need. If that fails, unification goes over the whole
//! term and leaves hints, and the term is elaborated again. Inference only proposes. It reports nothing, so that each
//! mistake is found by the elaborator, at its place.

mod citations;
mod terms;
mod unifier;

use hae_kernel::Sort;
use hae_syntax::Span;
use hashbrown::HashMap;

pub(super) use self::citations::{MOST_INSTANCES, Schema, parts};
use self::terms::Signature;
use self::unifier::{Open, Unifier};
use super::locals::Locals;
use super::{Elaborator, Node};
use crate::diagnostic::{Failure, Fallible};

/// How far the outermost term around this place has come.
#[derive(Default)]
pub(super) enum Sorting {
    #[default]
    Outside,
    WithoutHints,
    /// By the place of a binder, a generic name, or a form whose parts may not show its sort.
    Hinted(HashMap<Span, Vec<Sort>>),
}

pub(super) struct Inference<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    sorts: Unifier,
    /// The binders that the elaborator has not entered.
    locals: Locals<'a, Signature>,
    hints: Vec<(Span, Vec<Open>)>,
    /// Each tuple whose sort was unknown at a projection, with the index and the sort of the result.
    projections: Vec<(Open, usize, Open)>,
}

impl<'a> Elaborator<'a> {
    /// Runs `elaborate`, and if that fails and this is the outermost term, runs it again with what `infer` finds.
    #[inline]
    pub(super) fn with_sorts<T>(
        &mut self,
        elaborate: impl Fn(&mut Self) -> Fallible<T>,
        infer: impl FnOnce(&mut Inference<'_, 'a>),
    ) -> Fallible<T> {
        if !matches!(self.sorting, Sorting::Outside) {
            return elaborate(self);
        }
        let (outside, parameters) = (self.checkpoint(), self.in_place.len());
        self.sorting = Sorting::WithoutHints;
        let mut result = elaborate(self);
        if result.as_ref().is_err_and(|failure| !failure.is_limit()) {
            self.restore(outside);
            self.set_aside.clear();
            self.ended_lets.truncate(0);
            self.forget_in_place(parameters);
            result = self.infer_hints(infer).and_then(|()| elaborate(self));
        }
        self.sorting = Sorting::Outside;
        result
    }

    #[cold]
    fn infer_hints(&mut self, infer: impl FnOnce(&mut Inference<'_, 'a>)) -> Fallible<()> {
        let mut inference = self.inference();
        infer(&mut inference);
        inference.settle_projections();
        let (mut hints, mut resolved) = (HashMap::new(), HashMap::new());
        for (span, opens) in &inference.hints {
            let sorts = opens.iter().map(|open| inference.sorts.resolve(*open, &mut resolved));
            hints.insert(*span, sorts.collect::<Result<_, _>>().map_err(|it| Failure::from(it).at(*span))?);
        }
        self.sorting = Sorting::Hinted(hints);
        Ok(())
    }

    pub(super) fn inference(&mut self) -> Inference<'_, 'a> {
        let (sorts, hints, projections) = Default::default();
        Inference { elaborator: self, sorts, locals: Locals::with_capacity(0), hints, projections }
    }

    /// The sorts that were inferred for a place. Before there are any, it asks for them by failing.
    pub(super) fn hints(&self, span: Span, count: usize) -> Fallible<Vec<Sort>> {
        let Sorting::Hinted(hints) = &self.sorting else { return Err(Failure::Silent) };
        Ok(hints.get(&span).filter(|it| it.len() == count).cloned().unwrap_or_else(|| vec![Sort::Nat; count]))
    }

    /// The sort of a form that may not show it: the expected one, or else the inferred one.
    pub(super) fn sort_of_form(&self, node: Node<'a>, expected: Option<&Sort>) -> Fallible<Sort> {
        match expected.filter(|sort| **sort != Sort::Prop) {
            Some(sort) => Ok(sort.clone()),
            None => Ok(self.hints(node.span, 1)?.remove(0)),
        }
    }

    /// The sort of a binder or a result that has none written.
    #[inline]
    pub(super) fn omitted_sort(&self, name: Span) -> Sort {
        let Sorting::Hinted(hints) = &self.sorting else { return Sort::Nat };
        hints.get(&name).and_then(|sorts| sorts.first()).cloned().unwrap_or(Sort::Nat)
    }
}

impl Inference<'_, '_> {
    /// A projection may come before what shows the sort of its tuple.
    fn settle_projections(&mut self) {
        let mut waiting = usize::MAX;
        while self.projections.len() < waiting && self.elaborator.budget.spend(self.projections.len()).is_ok() {
            waiting = self.projections.len();
            for (tuple, index, result) in std::mem::take(&mut self.projections) {
                self.project(tuple, index, result);
            }
        }
    }

    fn project(&mut self, tuple: Open, index: usize, result: Open) {
        match self.sorts.components(tuple) {
            Some(components) => _ = components.get(index).map(|component| self.sorts.unify(*component, result)),
            None => self.projections.push((tuple, index, result)),
        }
    }
}
