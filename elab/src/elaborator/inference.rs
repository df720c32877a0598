//! Finding unknowns: from the goal first, and then from the arguments that state their own formula.

use std::slice;

use hae_kernel::{Delayed, Derivation, Formula, Head, Sort};
use hae_sequent::build::apply;
use hae_syntax::Span;
use hae_syntax::tree::{ExpressionKind as Kind, Keyword};

use super::application::{Elimination, Expected};
use super::equality::general_call;
use super::matching::Manner;
use super::names::path_of;
use super::rewriting::equated;
use super::unknowns::{Origin, has_unknown, unknown_at};
use super::{Elaborator, Local, Node, Proved};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, mistake};

/// A proof that waits for the unknowns in its goal.
pub(super) struct Premise<'a> {
    node: Node<'a>,
    goal: Formula,
    /// What it proves, if it was elaborated early for what that shows.
    fact: Option<Proved>,
}

impl<'a> Premise<'a> {
    pub fn new(node: Node<'a>, goal: &Delayed) -> Self {
        Premise { node, goal: goal.force(), fact: None }
    }

    pub fn proved(node: Node<'a>, goal: &Delayed, fact: Proved) -> Self {
        Premise { node, goal: goal.force(), fact: Some(fact) }
    }
}

/// How surely a proof states its formula without help. Arguments are consulted in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Independence {
    Complete,
    /// It cites a theorem, whose parameters may have to be inferred.
    Likely,
    /// It has unknowns of its own.
    Partial,
    /// It needs a goal.
    None,
}

/// How far into a proof to look without elaborating it. Each level of a nested proof looks again.
const LEVELS_SEEN: usize = 8;

/// Two formulas that are to be the same, and the step to blame if they are not.
struct Constraint {
    pattern: Formula,
    target: Formula,
    span: Span,
    /// Whether `target` is the goal, and not what was found.
    is_goal: bool,
}

impl<'a> Elaborator<'a> {
    /// Solves every unknown from `first` on, or says which one it cannot.
    pub(super) fn infer_unknowns(
        &mut self,
        first: usize,
        premises: &mut [Premise<'a>],
        conclusion: Option<(Span, &Formula, Expected)>,
    ) -> Fallible<()> {
        let constraints = self.consult(first, premises, conclusion)?;
        for position in self.unknowns.unsolved(first).collect::<Vec<_>>() {
            if let Origin::Parameter(_, parameter) = self.unknowns.get(position).origin.clone()
                && let Some(value) = self.own_value(&parameter)?
            {
                self.unknowns.solve(position, value);
            }
        }
        self.settle(first, &constraints, Manner::Guessing)?;
        let unsolved = self.unknowns.unsolved(first).next();
        unsolved.map_or(Ok(()), |position| Err(self.unsolved(position, &constraints, conclusion)))
    }

    /// Where a formula is an unknown and is applied, the earlier arguments must tell what it is.
    pub(super) fn expose_unknown(
        &mut self,
        formula: Delayed,
        first: usize,
        premises: &mut [Premise<'a>],
    ) -> Fallible<Delayed> {
        let Some(position) = unknown_at(formula.head()) else { return Ok(formula) };
        let constraints = self.consult(first, premises, None)?;
        if self.unknowns.get(position).value.is_none() {
            return Err(self.unsolved(position, &constraints, None));
        }
        self.expose(self.unknowns.resolve(&formula.force()).into())
    }

    /// The derivations of the premises, once their goals have no unknowns.
    pub(super) fn prove_premises(&mut self, premises: Vec<Premise<'a>>) -> Fallible<Vec<Derivation>> {
        let mut derivations = Vec::with_capacity(premises.len());
        for Premise { node, goal, fact } in premises {
            let goal = self.unknowns.resolve(&goal).into();
            derivations.push(match fact {
                Some(fact) => match self.expect_formula(node.span, &goal, &fact.formula)? {
                    Some(implication) => apply(implication, fact.derivation),
                    None => fact.derivation,
                },
                None => self.check(node, goal)?,
            });
        }
        Ok(derivations)
    }

    fn consult(
        &mut self,
        first: usize,
        premises: &mut [Premise<'a>],
        conclusion: Option<(Span, &Formula, Expected)>,
    ) -> Fallible<Vec<Constraint>> {
        let mut constraints = Vec::new();
        if let Some((span, pattern, expected)) = conclusion {
            let target = match expected {
                Expected::Goal(goal) => Some(goal.force()),
                Expected::Shape(shape) => Some(shape.clone()),
                Expected::Nothing | Expected::Occurrence(..) => None,
            };
            constraints.extend(target.map(|target| Constraint {
                pattern: pattern.clone(),
                target,
                span,
                is_goal: true,
            }));
        }
        constraints.extend(premises.iter().filter_map(Constraint::of));
        for round in [Independence::Complete, Independence::Likely, Independence::Partial] {
            self.settle(first, &constraints, Manner::Cautious)?;
            if round == Independence::Partial {
                self.settle(first, &constraints, Manner::Guessing)?;
                if let Some((_, equation, Expected::Occurrence(side, whole))) = conclusion
                    && let Some((left, right)) = equated(equation)
                {
                    self.fit_somewhere(&self.unknowns.resolve(side.choose((left, right))), whole)?;
                }
            }
            for premise in premises.iter_mut().filter(|premise| premise.fact.is_none()) {
                let shape = self.unknowns.resolve(&premise.goal);
                if !has_unknown(&shape) || self.independence(premise.node) > round {
                    continue;
                }
                premise.fact = Some(self.state(premise.node, Expected::Shape(&shape))?);
                let known = constraints.len();
                constraints.extend(Constraint::of(premise));
                self.settle(first, &constraints[known..], Manner::Cautious)?;
            }
        }
        for Premise { node, goal, .. } in premises.iter().filter(|premise| premise.fact.is_none()) {
            self.read_off(slice::from_ref(node), goal, &mut constraints, LEVELS_SEEN)?;
        }
        self.settle(first, &constraints, Manner::Cautious)?;
        self.settle(first, &constraints, Manner::Guessing)?;
        Ok(constraints)
    }

    /// What a proof that needs a goal shows of it: where it has `refl` or a hypothesis, in tuples and disjuncts.
    fn read_off(
        &mut self,
        parts: &[Node<'a>],
        goal: &Formula,
        found: &mut Vec<Constraint>,
        levels: usize,
    ) -> Fallible<()> {
        let ([node, rest @ ..], Some(levels), true) = (parts, levels.checked_sub(1), has_unknown(goal)) else {
            return Ok(());
        };
        let (goal, span) = (self.expose(goal.clone().into())?.force(), node.span);
        let (callee, arguments) =
            if let Kind::Call(callee, arguments) = node.kind { (callee, arguments) } else { (*node, &[][..]) };
        match (goal.head(), goal.parts(), self.built_in(callee)) {
            (Head::And, [left, right], _) if !rest.is_empty() => {
                self.read_off(&parts[..1], left, found, levels)?;
                self.read_off(rest, right, found, levels)?;
            }
            _ if !rest.is_empty() => {}
            _ if let Kind::Tuple(parts) = node.kind => self.read_off(parts, &goal, found, levels)?,
            _ if let Some(level) = self.local_hypothesis(node) => {
                let target = self.hypotheses[level].formula.force();
                found.push(Constraint { pattern: goal.clone(), target, span, is_goal: false });
            }
            (Head::Or, [side, _], Some(BuiltIn::Left)) | (Head::Or, [_, side], Some(BuiltIn::Right)) => {
                self.read_off(arguments, side, found, levels)?;
            }
            (Head::Equal, [left, right], Some(BuiltIn::Reflexivity)) => {
                let both_ways = [(left.clone(), right.clone()), (right.clone(), left.clone())];
                found.extend(both_ways.map(|(pattern, target)| Constraint { pattern, target, span, is_goal: true }));
            }
            _ => {}
        }
        Ok(())
    }

    /// Matches each constraint, until that solves nothing more.
    fn settle(&mut self, first: usize, constraints: &[Constraint], manner: Manner) -> Fallible<()> {
        while self.unknowns.unsolved(first).next_back().is_some() {
            let solved = self.unknowns.solved();
            for Constraint { pattern, target, .. } in constraints {
                self.fit(pattern, &self.unknowns.resolve(target), manner)?;
            }
            if self.unknowns.solved() == solved {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn independence(&mut self, node: Node<'a>) -> Independence {
        self.independence_within(node, LEVELS_SEEN)
    }

    fn independence_within(&mut self, node: Node<'a>, levels: usize) -> Independence {
        let Some(levels) = levels.checked_sub(1) else { return Independence::Partial };
        let (head, spine) = self.spine(node);
        let mut of_all = |parts: &[Node<'a>]| parts.iter().map(|part| self.independence_within(part, levels)).max();
        let own = match head.kind {
            Kind::Unfold(call) if general_call(call).is_some() => Independence::Partial,
            Kind::Ascription(..) | Kind::Unfold(_) | Kind::Calc(_) => Independence::Complete,
            Kind::Tuple(parts) => of_all(parts).unwrap_or(Independence::None),
            Kind::Call(callee, _) if self.explicit_rule(callee).is_some() => Independence::Complete,
            Kind::Call(callee, arguments) => match (self.built_in(callee), arguments) {
                (Some(BuiltIn::ExcludedMiddle), _) => Independence::Complete,
                (Some(BuiltIn::Symmetry), [proof]) | (Some(BuiltIn::Congruence), [_, proof]) => {
                    self.independence_within(proof, levels)
                }
                (Some(BuiltIn::Transitivity), _) => Independence::Partial,
                _ => Independence::None,
            },
            _ => match path_of(head) {
                Some((path, _))
                    if let Some(binding) = self.locals.find(path.name.text).filter(|_| path.module.is_none()) =>
                {
                    if matches!(binding.local, Local::Hypothesis(_)) {
                        Independence::Complete
                    } else {
                        Independence::None
                    }
                }
                Some((path, _)) => match self.scope.find(path.module.map(|it| it.text), path.name.text, head.span) {
                    Ok(Some(declaration)) if declaration.keyword() != Keyword::Theorem => Independence::None,
                    // An unknown name is best reported at once.
                    _ if self.built_in(head).is_none() => Independence::Likely,
                    _ => Independence::None,
                },
                None => Independence::None,
            },
        };
        let is_wildcard =
            |it: &Elimination| matches!(it, Elimination::Argument(node) if matches!(node.kind, Kind::Wildcard));
        if spine.iter().any(is_wildcard) { own.max(Independence::Partial) } else { own }
    }

    /// Blames a constraint that cannot hold, if there is one, and otherwise the unknown itself.
    #[cold]
    fn unsolved(
        &mut self,
        position: usize,
        constraints: &[Constraint],
        conclusion: Option<(Span, &Formula, Expected)>,
    ) -> Failure {
        for Constraint { pattern, target, span, is_goal } in constraints {
            if *pattern.sort() == Sort::Prop && self.fit(pattern, target, Manner::Cautious) == Ok(false) {
                return if *is_goal {
                    self.mismatch(*span, target, pattern)
                } else {
                    self.mismatch(*span, pattern, target)
                };
            }
        }
        if let Some((span, equation, Expected::Occurrence(side, whole))) = conclusion {
            let Some((left, right)) = equated(equation) else {
                return self
                    .wrong_fact(span, "`rewrite` needs an equation or a `<->`", &equation.clone().into())
                    .help("give it its arguments, with `_` for the terms");
            };
            let pattern = self.unknowns.resolve(side.choose((left, right)));
            if has_unknown(&pattern) {
                return self.nothing_to_rewrite(span, &pattern, whole);
            }
        }
        let unknown = self.unknowns.get(position);
        match &unknown.origin {
            Origin::Term(binder) => {
                mistake("cannot-infer", unknown.span, format!("cannot infer the term for `{}`", binder.name))
                    .help("neither the goal nor an argument that states its formula determines it, so write it out")
            }
            Origin::Parameter(theorem, parameter) => self.missing_value(theorem, parameter, unknown.span),
        }
    }
}

impl Constraint {
    fn of(premise: &Premise) -> Option<Constraint> {
        let target = premise.fact.as_ref()?.formula.force();
        Some(Constraint { pattern: premise.goal.clone(), target, span: premise.node.span, is_goal: false })
    }
}
