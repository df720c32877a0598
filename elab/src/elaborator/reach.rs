//! A `let` ends at the next relation or connective, so a name after that may not mean what its author thought.

use hae_syntax::tree;
use hae_syntax::{Lexer, Span};

use super::Elaborator;
use crate::diagnostic::{Failure, mistake};

const ADVICE: &str = "a `let` ends before a relation or a connective; write `let x := t in (…)` to take those in";

impl<'a> Elaborator<'a> {
    /// Remembers a `let` if it is an operator, and no bracket or separator, that ends it.
    pub(super) fn note_let(&mut self, pattern: &tree::Pattern<'a>, whole: Span) {
        match *pattern {
            tree::Pattern::Name(name) if !name.is_wildcard() && self.is_before_operator(whole) => {
                self.ended_lets.push(name, whole)
            }
            tree::Pattern::Tuple(parts, _) => {
                parts.iter().for_each(|part| hae_kernel::deep(|| self.note_let(part, whole)))
            }
            _ => {}
        }
    }

    /// Forgets the `let`s in `whole`, unless its chain of operators goes on.
    #[inline]
    pub(super) fn leave_operators(&mut self, whole: Span) {
        let is_inside = |ended: &&Span| ended.start >= whole.start;
        if self.ended_lets.newest().filter(is_inside).is_some() && !self.is_before_operator(whole) {
            while self.ended_lets.newest().filter(is_inside).is_some() {
                self.ended_lets.truncate(self.ended_lets.len() - 1);
            }
        }
    }

    /// The `let` that would bind this use of a name if it reached as far as a quantifier does.
    fn ended_let(&self, name: tree::Name) -> Option<Span> {
        let ended = self.ended_lets.find(name.text)?.local;
        let is_rebound = self.locals.find(name.text).is_some_and(|binding| binding.name.span.start > ended.start);
        Some(ended).filter(|_| ended.end <= name.span.start && !is_rebound)
    }

    #[cold]
    pub(super) fn warn_of_ended_let(&mut self, name: tree::Name) {
        if let Some(ended) = self.ended_let(name) {
            let message = format!("this `{}` is not the one of the `let` before it, which has ended", name.text);
            self.warn(mistake("let-ended", name.span, message).related(ended, "this is all of the `let`").help(ADVICE));
        }
    }

    /// Where a `let` that has ended is why a name is unknown, the error says so in place of the warning.
    pub(super) fn blame_ended_let(&mut self, name: tree::Name, failure: Failure) -> Failure {
        let Some(ended) = self.ended_let(name) else { return failure };
        self.warnings.pop_if(|warning| warning.span == name.span);
        failure.related(ended, "this is all of the `let`").help(ADVICE)
    }

    fn is_before_operator(&self, span: Span) -> bool {
        let next = Lexer::at(self.text, span.end).find(|token| !token.kind.is_comment());
        next.is_some_and(|token| tree::Operator::of(token.kind).is_some())
    }
}
