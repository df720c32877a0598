//! Patterns, which name a fact or take `exists` and `/\` apart.

use hae_kernel::{Delayed, Head, Name, Rule, Side, deep};
use hae_package::tuple_components;
use hae_syntax::Span;
use hae_syntax::tree::Pattern;

use super::{Elaborator, Ground, Local, Pending, Proved, open, sides, step};
use crate::diagnostic::{Fallible, mistake};

/// One pattern, or the remaining parts of a tuple, which nests to the right.
pub(super) type Patterns<'a> = &'a [Pattern<'a>];

/// The name of the hypothesis that the patterns stand for.
pub(super) fn hypothesis_name(patterns: Patterns) -> Name {
    if let [Pattern::Name(name)] = patterns { Name::new(name.text) } else { Name::new_static("_") }
}

impl<'a> Elaborator<'a> {
    /// Adds the hypothesis that a rule brings, and matches it.
    pub(super) fn assume(&mut self, patterns: Patterns<'a>, formula: Delayed, ground: Ground) -> Fallible<()> {
        let level = self.suppose(hypothesis_name(patterns), formula, false);
        self.hypotheses[level].ground = ground;
        self.match_hypothesis(patterns, level)
    }

    /// Matches a hypothesis that is already in the sequent.
    pub(super) fn match_hypothesis(&mut self, patterns: Patterns<'a>, level: usize) -> Fallible<()> {
        match patterns {
            [] => Ok(()),
            [Pattern::Name(name)] => {
                self.bind(*name, Local::Hypothesis(level));
                Ok(())
            }
            [only] if !matches!(only, Pattern::Tuple(..)) => {
                Err(mistake("bad-pattern", only.span(), "a fact is bound to a name, or taken apart by a tuple"))
            }
            [first, ..] => {
                self.hypotheses[level].hidden = true;
                self.match_fact(patterns, self.hypothesis(level, first.span()), first.span())
            }
        }
    }

    /// Matches a fact, which is evaluated here whether or not its parts are used.
    pub(super) fn match_fact(&mut self, patterns: Patterns<'a>, fact: Proved, span: Span) -> Fallible<()> {
        match patterns {
            [Pattern::Tuple(parts, _)] => deep(|| self.match_fact(parts, fact, span)),
            [first, rest @ ..] if !rest.is_empty() => deep(|| self.take_apart(first, rest, fact, span)),
            _ => {
                let level = self.keep(hypothesis_name(patterns), fact, false, span);
                self.match_hypothesis(patterns, level)
            }
        }
    }

    fn take_apart(&mut self, first: &'a Pattern<'a>, rest: Patterns<'a>, fact: Proved, span: Span) -> Fallible<()> {
        let fact = self.computed_fact(fact)?;
        let formula = fact.formula;
        match (formula.head(), first) {
            (Head::Exists(binder), Pattern::Name(name)) => {
                let witness = self.declare_named(*name, binder.sort.clone());
                let rule = Pending::ExistsElimination(fact.derivation, Name::new(name.text), hypothesis_name(rest));
                self.pending.push((rule, span));
                self.assume(rest, open(&formula, witness), Ground::Pending(self.pending.len() - 1))
            }
            (Head::Exists(binder), Pattern::Tuple(..)) if tuple_components(&binder.sort).is_some() => {
                let witness = self.declare(&binder.name, binder.sort.clone());
                let rule = Pending::ExistsElimination(fact.derivation, binder.name.clone(), hypothesis_name(rest));
                self.pending.push((rule, span));
                let level = self.suppose(hypothesis_name(rest), open(&formula, witness.clone()), false);
                self.take_tuple_apart(&witness, first, &mut None)?;
                let restated = (level..self.hypotheses.len()).rfind(|level| !self.hypotheses[*level].hidden);
                self.match_hypothesis(rest, restated.unwrap_or(level))
            }
            (Head::Exists(_), _) => {
                Err(mistake("bad-pattern", first.span(), "the witness of an `exists` is bound to a name, or to `_`"))
            }
            (Head::And, _) => {
                let (left, right) = sides(&formula);
                let level = match fact.derivation.rule() {
                    Rule::Hypothesis(level) => *level,
                    _ => self.keep("_", Proved { derivation: fact.derivation, formula }, true, span),
                };
                let half = |side, formula| Proved {
                    derivation: step(Rule::AndElimination(side, step(Rule::Hypothesis(level), span)), span),
                    formula,
                };
                self.match_fact(std::slice::from_ref(first), half(Side::Left, left), span)?;
                self.match_fact(rest, half(Side::Right, right), span)
            }
            _ => {
                let span = rest.last().map_or(first.span(), |last| first.span().to(last.span()));
                Err(self.wrong_fact(span, "this pattern takes `exists` or `/\\` apart", &formula))
            }
        }
    }
}
