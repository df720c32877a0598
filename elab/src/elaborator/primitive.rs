//! Proofs that state their formula without citing a hypothesis or a theorem.

use hae_kernel::{Expression, Head, Rule, deep};
use hae_sequent::abstracted;
use hae_syntax::Span;
use hae_syntax::tree::{ExpressionKind as Kind, FunBinder, Pattern};

use super::application::Expected;
use super::names::Named;
use super::{Elaborator, Node, Pending, Proved, step};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, mistake};

impl<'a> Elaborator<'a> {
    /// A head that is no name.
    pub(super) fn primitive(&mut self, node: Node<'a>, expected: Expected) -> Fallible<Proved> {
        match node.kind {
            Kind::Ascription(proof, formula) => self.ascribed(proof, formula, node.span),
            Kind::Unfold(call) => self.unfold(node.span, call, expected),
            Kind::Calc(steps) => self.calc(node.span, steps, expected),
            Kind::Call(callee, arguments) if let Some(built_in) = self.built_in(callee) => {
                self.built_in_fact(node, built_in, arguments, expected)
            }
            Kind::Call(callee, arguments) if let Some(rule) = self.explicit_rule(callee) => {
                self.explicit(node.span, rule, arguments)
            }
            Kind::Tuple(parts) => self.conjunction(node.span, parts, expected),
            Kind::Fun(binders, body) => self.generalization(node, binders, body),
            Kind::Block(..) | Kind::Let(..) | Kind::Cases(..) | Kind::If(_) | Kind::Match(_) => {
                let mut conclusion = None;
                let derivation = self.branching(node, &mut conclusion)?;
                Ok(Proved::stated(conclusion.ok_or_else(|| self.needs_goal(node))?.force(), derivation, node.span))
            }
            Kind::Hole => {
                Err(mistake("hole", node.span, "unfinished proof, of a formula that is not stated")
                    .notes(self.context()))
            }
            Kind::By(..) | Kind::ByContra(..) | Kind::Induction(..) | Kind::StrongInduction(_) | Kind::Wildcard => {
                Err(self.needs_goal(node))
            }
            _ => {
                let message = format!("expected a proof, but {} is a term or a formula", self.quote(node.span));
                Err(self.not_a_proof(mistake("wrong-kind", node.span, message), expected))
            }
        }
    }

    pub(super) fn not_a_proof(&self, failure: Failure, expected: Expected) -> Failure {
        let Expected::Goal(goal) = expected else { return failure };
        failure.notes([format!("goal: {}", self.show(&goal.force()))])
    }

    pub(super) fn built_in_fact(
        &mut self,
        node: Node<'a>,
        built_in: BuiltIn,
        arguments: &'a [Node<'a>],
        expected: Expected,
    ) -> Fallible<Proved> {
        let usage = match (built_in, arguments) {
            (BuiltIn::Trivial, []) => {
                return Ok(Proved::stated(Expression::truth(true), Rule::Truth.into(), node.span));
            }
            (BuiltIn::Symmetry, [proof]) => return self.symmetric(node.span, proof, expected),
            (BuiltIn::Transitivity, [_, _, ..]) => return self.transitive(node.span, arguments, expected),
            (BuiltIn::Congruence, [function, proof]) => return self.congruent(node.span, function, proof, expected),
            (BuiltIn::ExcludedMiddle, [claim]) => return self.excluded_middle(node.span, claim),
            (BuiltIn::Left | BuiltIn::Right, [_, ..])
            | (BuiltIn::Absurd, [_])
            | (BuiltIn::Reflexivity | BuiltIn::Compute, []) => {
                return Err(self.needs_goal(node));
            }
            (BuiltIn::Trivial | BuiltIn::Reflexivity | BuiltIn::Compute, _) => "no arguments",
            (BuiltIn::Left | BuiltIn::Right | BuiltIn::Absurd | BuiltIn::Symmetry, _) => "one proof",
            (BuiltIn::Transitivity, _) => "two or more equations",
            (BuiltIn::Congruence, _) => "a function and an equation",
            (BuiltIn::ExcludedMiddle, _) => "one formula",
            _ => {
                return Err(
                    self.not_a_proof(self.wrong_kind(node.span, &Named::BuiltIn(built_in), "a proof"), expected)
                );
            }
        };
        let name = if let Kind::Call(callee, _) = node.kind { callee } else { node };
        Err(mistake("argument-count", node.span, format!("{} takes {usage}", self.quote(name.span))))
    }

    /// With no goal, a tuple of facts is their conjunction.
    fn conjunction(&mut self, span: Span, parts: &'a [Node<'a>], expected: Expected) -> Fallible<Proved> {
        let (first, rest) = match parts {
            [first, rest @ ..] if !rest.is_empty() => (first, rest),
            _ => return self.state(parts[0], expected),
        };
        let [left, right] = match expected {
            Expected::Shape(shape) if let (Head::And, [a, b]) = (shape.head(), shape.parts()) => {
                [a, b].map(Expected::Shape)
            }
            _ => [Expected::Nothing; 2],
        };
        let first = self.state(first, left).map_err(|failure| match failure.code() {
            Some("wrong-kind") => failure.help("a witness needs the formula to be stated, as in `have h : A := …;`"),
            _ => failure,
        })?;
        let rest = deep(|| self.conjunction(span, rest, right))?;
        // One `Stated` at the top is enough, and keeps a long tuple linear.
        let bare = |fact: &Proved| match fact.derivation.rule() {
            Rule::Stated(_, inner) if matches!(inner.rule(), Rule::AndIntroduction(..)) => inner.clone(),
            _ => fact.derivation.clone(),
        };
        let pair = step(Rule::AndIntroduction(bare(&first), bare(&rest)), span);
        Ok(Proved::stated(Expression::and(first.formula.force(), rest.formula.force()), pair, span))
    }

    /// With no goal, a `fun` whose names all have sorts generalises a fact.
    fn generalization(&mut self, node: Node<'a>, written: &'a [FunBinder<'a>], body: Node<'a>) -> Fallible<Proved> {
        let (outside, mut variables) = (self.checkpoint(), Vec::new());
        for binder in written {
            let FunBinder { pattern: Pattern::Name(name), sort: Some(sort) } = binder else {
                return Err(self.needs_goal(node));
            };
            let sort = self.sort(sort)?;
            self.pending.push((Pending::ForallIntroduction(name.text.into()), name.span));
            variables.push(self.declare_named(*name, sort));
        }
        let Proved { derivation, formula } = self.state(body, Expected::Nothing)?;
        let binders = self.variables[outside.variables..].iter().cloned();
        let formula = binders.rfold(abstracted(&formula.force(), &variables), |body, it| Expression::forall(it, body));
        Ok(Proved::stated(formula, self.discharge(outside, derivation), node.span))
    }
}
