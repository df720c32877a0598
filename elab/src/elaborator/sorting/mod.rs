//! The inference of sorts: those of binders that have none, and those at which a generic declaration is used.
//!
//! A term is first elaborated without it, which is all that most need. If that fails, unification goes over the whole
//! term and leaves hints, and the term is elaborated again. Inference only proposes. It reports nothing, so that each
//! mistake is found by the elaborator, at its place.

mod citations;
mod patterns;
mod terms;
mod unifier;

use hae_kernel::Sort;
use hae_syntax::Span;
use hashbrown::HashMap;

pub(super) use self::citations::{MOST_INSTANCES, Schema, parts};
use self::terms::Signature;
use self::unifier::{Open, Unifier};
use super::locals::Locals;
use super::{Checkpoint, Elaborator, Node};
use crate::diagnostic::{Failure, Fallible};

/// How far the outermost term around this place has come.
#[derive(Default)]
pub(super) enum Sorting {
    #[default]
    Outside,
    WithoutHints,
    /// The hints are by the place of a binder, a generic name, or a form whose parts may not show its sort.
    Hinted {
        hints: HashMap<Span, Vec<Sort>>,
        is_last_try: bool,
    },
}

pub(super) struct Inference<'e, 'a> {
    elaborator: &'e mut Elaborator<'a>,
    sorts: Unifier,
    /// The binders that the elaborator has not entered.
    locals: Locals<'a, Signature>,
    hints: Vec<(Span, Vec<Open>)>,
    /// Each tuple whose sort was unknown at a projection, with the index and the sort of the result.
    projections: Vec<(Open, usize, Open)>,
    /// Whether a binder with no sort may be anything but a `Nat`.
    frees_binders: bool,
    /// Whether a name in a pattern was taken for a constructor, which it need not be, to find a sort.
    has_guessed: bool,
}

impl<'a> Elaborator<'a> {
    /// Runs `elaborate`, and if that fails and this is the outermost term, runs it again with what `infer` finds.
    #[inline]
    pub(super) fn with_sorts<T>(
        &mut self,
        elaborate: impl Fn(&mut Self) -> Fallible<T>,
        infer: impl Fn(&mut Inference<'_, 'a>),
    ) -> Fallible<T> {
        if !matches!(self.sorting, Sorting::Outside) {
            return elaborate(self);
        }
        let outside = (self.checkpoint(), self.in_place.len());
        self.sorting = Sorting::WithoutHints;
        let mut result = elaborate(self);
        if may_need_hints(&result) {
            result = self.with_hints(outside, &elaborate, &infer);
        }
        self.sorting = Sorting::Outside;
        result
    }

    /// A guess from a pattern counts only if the term is wrong with `Nat` for each omitted sort.
    #[cold]
    fn with_hints<T>(
        &mut self,
        (outside, in_place): (Checkpoint, usize),
        elaborate: &dyn Fn(&mut Self) -> Fallible<T>,
        infer: &dyn Fn(&mut Inference<'_, 'a>),
    ) -> Fallible<T> {
        let begin_again = |this: &mut Self| {
            this.restore(outside);
            this.set_aside.clear();
            this.ended_lets.truncate(0);
            this.forget_in_place(in_place);
        };
        begin_again(self);
        let (hints, has_guessed) = self.infer_hints(infer, true)?;
        if has_guessed {
            let warnings = self.warnings.len();
            self.sorting = Sorting::Hinted { hints: self.infer_hints(infer, false)?.0, is_last_try: false };
            let result = elaborate(self);
            if !may_need_hints(&result) {
                return result;
            }
            self.warnings.truncate(warnings);
            begin_again(self);
        }
        self.sorting = Sorting::Hinted { hints, is_last_try: true };
        elaborate(self)
    }

    fn infer_hints(
        &mut self,
        infer: &dyn Fn(&mut Inference<'_, 'a>),
        frees_binders: bool,
    ) -> Fallible<(HashMap<Span, Vec<Sort>>, bool)> {
        let mut inference = Inference { frees_binders, ..self.inference() };
        infer(&mut inference);
        inference.settle_projections();
        let (mut hints, mut resolved) = (HashMap::new(), HashMap::new());
        for (span, opens) in &inference.hints {
            let sorts = opens.iter().map(|open| inference.sorts.resolve(*open, &mut resolved));
            hints.insert(*span, sorts.collect::<Result<_, _>>().map_err(|it| Failure::from(it).at(*span))?);
        }
        Ok((hints, inference.has_guessed))
    }

    /// Whether a `Nat` here may be an omitted sort that inference has yet to find.
    pub(super) fn may_infer_more(&self) -> bool {
        matches!(self.sorting, Sorting::WithoutHints | Sorting::Hinted { is_last_try: false, .. })
    }

    pub(super) fn inference(&mut self) -> Inference<'_, 'a> {
        let (sorts, hints, projections) = Default::default();
        let locals = Locals::with_capacity(0);
        Inference { elaborator: self, sorts, locals, hints, projections, frees_binders: true, has_guessed: false }
    }

    /// The sorts that were inferred for a place. Before there are any, it asks for them by failing.
    pub(super) fn hints(&self, span: Span, count: usize) -> Fallible<Vec<Sort>> {
        let Sorting::Hinted { hints, .. } = &self.sorting else { return Err(Failure::Silent) };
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
        let Sorting::Hinted { hints, .. } = &self.sorting else { return Sort::Nat };
        hints.get(&name).and_then(|sorts| sorts.first()).cloned().unwrap_or(Sort::Nat)
    }
}

fn may_need_hints<T>(result: &Fallible<T>) -> bool {
    result.as_ref().is_err_and(|failure| !failure.is_limit())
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
