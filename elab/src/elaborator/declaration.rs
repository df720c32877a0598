//! Declarations: each is elaborated, and then checked by the kernel.

use std::mem;

use hae_kernel::{Budget, Definition, Derivation, Expression, Formula, Parameter, Sort, Theorem};
use hae_package::{Generic, MOST_REPEATED_INSTANCES, repeated_instances, repeated_sorts, sort_variable};
use hae_syntax::tree::{self, Annotation, BinderGroup, DeclarationKind};

use super::definition::Argument;
use super::{Attempts, Checkpoint, Elaborator, Local, Node, Pending, open, sides};
use crate::Meaning;
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::{Outcome, Unfinished};
use crate::probe::Probe;

/// What a theorem states, with the binders that its proof finds in scope.
struct Claim<'a> {
    /// A hypothesis is a term of the sort `Prop` here.
    binders: Vec<Argument<'a>>,
    statement: Formula,
}

impl<'a> Elaborator<'a> {
    pub fn declaration(mut self, declaration: &tree::Declaration<'a>) -> Outcome {
        let mut outcome = Outcome { origin: declaration.span.start, ..Outcome::default() };
        let result = self.meaning(declaration, &mut outcome);
        outcome.mistakes = mem::take(&mut self.holes);
        outcome.recursive = self.recursive.take().filter(|_| result.is_ok());
        outcome.instances = mem::take(&mut self.instances);
        outcome.abbreviations = mem::take(&mut self.abbreviations);
        match result {
            Ok(meaning) => outcome.meaning = Some(meaning),
            Err(failure) => {
                let span = declaration.name().map_or(declaration.span, |name| name.span);
                outcome.mistakes.extend(failure.into_mistake(span));
                outcome.mistakes.sort_by_key(|mistake| mistake.span.start);
            }
        }
        outcome.warnings = self.take_warnings();
        outcome.dependencies = self.dependencies.filter(|_| !self.scope.module.options.is_cancelled());
        outcome
    }

    /// In order, and each once, though a text may be elaborated more often.
    pub(crate) fn take_warnings(&mut self) -> Vec<crate::diagnostic::Mistake> {
        self.warnings.sort_by_key(|warning| (warning.span.start, warning.code));
        self.warnings.dedup_by_key(|warning| (warning.span.start, warning.code));
        std::mem::take(&mut self.warnings)
    }

    /// Elaborates a declaration only for what an editor wants to know of it.
    pub fn inspect(mut self, declaration: &tree::Declaration<'a>, cursor: Option<u32>) -> Probe {
        self.probe = Some(Probe { cursor, ..Probe::default() });
        // The check has reported any failure.
        let _ = self.meaning(declaration, &mut Outcome::default());
        self.probe.unwrap_or_default()
    }

    fn meaning(&mut self, declaration: &tree::Declaration<'a>, outcome: &mut Outcome) -> Fallible<Meaning> {
        match declaration.kind {
            DeclarationKind::Data { name, variables, constructors } => {
                let data = self.data(name, variables, constructors)?;
                admit_instances(name, repeated_sorts(&data)).map(|()| Meaning::Data(data))
            }
            DeclarationKind::Abbreviation { variables, sort, .. } => {
                self.abbreviation(variables, sort).map(Meaning::Abbreviation)
            }
            DeclarationKind::Parameter { name, arguments: [], result }
                if self.built_in(result) == Some(BuiltIn::Sort) =>
            {
                Ok(Meaning::SortParameter(sort_variable(name.text)))
            }
            DeclarationKind::Parameter { name, arguments, result } => {
                let parameter = Parameter::new(name.text, self.sorts(arguments)?, self.any_sort(result)?)?;
                outcome.own_value = Some(parameter.as_value());
                Ok(Meaning::Parameter(parameter))
            }
            DeclarationKind::Definition { functions } | DeclarationKind::Predicate { functions } => {
                let is_predicate = matches!(declaration.kind, DeclarationKind::Predicate { .. });
                let definitions = if is_predicate { self.predicates(functions) } else { self.functions(functions) }?;
                self.limit_instances(functions[0].name, &definitions, &[])?;
                outcome.members = definitions.into_iter().map(Meaning::Definition).collect();
                Ok(outcome.members.remove(0))
            }
            DeclarationKind::Inductive { name, arguments, rules } => {
                let (relation, lemmas) = self.relation_by_rules(name, arguments, rules)?;
                self.limit_instances(name, std::slice::from_ref(&relation), &lemmas)?;
                outcome.members = lemmas.into_iter().map(Meaning::Theorem).collect();
                Ok(Meaning::Definition(relation))
            }
            DeclarationKind::Theorem { is_classical, name, binders, statement, proof } => {
                self.is_classical = is_classical;
                let claim =
                    self.with_sorts(|this| this.claim(binders, statement), |it| it.formula_under(binders, statement))?;
                let theorem = self.theorem(name, &claim, proof)?;
                if theorem.is_none() {
                    let (parameters, variables) = (self.parameters.clone(), self.sort_parameters.clone());
                    let slots = self.slots(&claim.binders);
                    outcome.unfinished =
                        Some(Box::new(Unfinished { statement: claim.statement, parameters, variables, slots }));
                }
                self.limit_instances(name, &[], theorem.as_slice())?;
                theorem.map(Meaning::Theorem).ok_or(Failure::Silent)
            }
            _ => Err(Failure::Silent),
        }
    }

    fn limit_instances(&self, name: tree::Name, definitions: &[Definition], theorems: &[Theorem]) -> Fallible<()> {
        let may_multiply = self.may_multiply && !self.scope.module.in_library;
        admit_instances(name, if may_multiply { repeated_instances(definitions, theorems) } else { 0 })
    }

    /// `(x, h: A) : B` states `forall x. A -> B`.
    fn claim(&mut self, groups: &'a [BinderGroup<'a>], conclusion: Node<'a>) -> Fallible<Claim<'a>> {
        let (outside, mut binders, mut prefix) = (self.checkpoint(), Vec::new(), Vec::new());
        for (position, group) in groups.iter().enumerate() {
            let first = binders.len();
            match group.annotation {
                Annotation::Sort(node) if !self.is_sort(node) => {
                    let premise = self.formula(node)?;
                    binders.extend(group.names.iter().map(|name| Argument::Term(*name, Sort::Prop)));
                    prefix.extend(group.names.iter().map(|_| Err(premise.clone())));
                }
                _ => {
                    self.add_arguments(groups, position, None, &mut binders)?;
                    prefix.extend(self.enter_arguments(&binders[first..]).into_iter().map(Ok));
                }
            }
        }
        let statement = prefix.into_iter().rfold(self.formula(conclusion)?, |rest, binder| match binder {
            Ok(variable) => Expression::forall(variable, rest),
            Err(premise) => Expression::implies(premise, rest),
        });
        self.restore(outside);
        Ok(Claim { binders, statement })
    }

    /// A derivation of the whole statement, from a proof that has the binders in scope.
    fn prove(&mut self, claim: &Claim<'a>, proof: Node<'a>) -> Fallible<Derivation> {
        let (outside, mut goal) = (self.checkpoint(), claim.statement.clone().into());
        for binder in &claim.binders {
            match binder {
                Argument::Function(name, function) => self.bind(*name, Local::Function(function.clone())),
                Argument::Term(name, Sort::Prop) => {
                    let premise;
                    (premise, goal) = sides(&goal);
                    self.pending.push((Pending::ImpliesIntroduction(name.text.into()), name.span));
                    let level = self.suppose(name.text, premise, false);
                    self.bind(*name, Local::Hypothesis(level));
                }
                Argument::Term(name, sort) => {
                    self.pending.push((Pending::ForallIntroduction(name.text.into()), name.span));
                    goal = open(&goal, self.declare_named(*name, sort.clone()));
                }
            }
        }
        let body = self.check(proof, goal)?;
        Ok(self.discharge(outside, body))
    }

    /// `None` if the proof is right as far as it goes, but has or rests on a hole.
    fn theorem(&mut self, name: tree::Name<'a>, claim: &Claim<'a>, proof: Node<'a>) -> Fallible<Option<Theorem>> {
        let mentioned = (self.parameters.clone(), self.sort_parameters.clone());
        self.hasty = self.probe.is_none();
        loop {
            match self.prove(claim, proof) {
                Ok(derivation) if self.holes.is_empty() && self.shortcuts.must_redo(&derivation) => {}
                checked => match checked.and_then(|derivation| self.conclude(name, claim, derivation)) {
                    Ok(None) | Err(_) if self.hasty => {}
                    result => return result,
                },
            }
            self.restore(Checkpoint::default());
            self.set_aside.clear();
            self.abbreviations.clear();
            (self.hasty, self.attempts) = (false, Attempts::default());
            (self.parameters, self.sort_parameters) = mentioned.clone();
            self.budget = Budget::new(self.budget.limits());
        }
    }

    fn conclude(&self, name: tree::Name<'a>, claim: &Claim, derivation: Derivation) -> Fallible<Option<Theorem>> {
        if self.rests_on_hole || !self.holes.is_empty() || self.probe.is_some() {
            return Ok(None);
        }
        let limits = self.budget.limits();
        let check = if self.is_classical { Theorem::check_classically } else { Theorem::check };
        let theorem = check(name.text, &self.parameters, claim.statement.clone(), derivation, limits)?;
        // Each instance is made from the derivation of its template, and a translation from those that use `em`.
        let is_kept = self.scope.module.options.keep_derivations
            || !self.sort_parameters.is_empty()
            || theorem.uses_excluded_middle();
        let theorem = if is_kept { theorem } else { theorem.without_derivation() };
        if !self.sort_parameters.is_empty() || !self.in_place.is_empty() {
            theorem.declare(self.sort_parameters.clone(), self.slots(&claim.binders), limits);
        }
        Ok(Some(theorem))
    }
}

fn admit_instances(name: tree::Name, repeated: usize) -> Fallible<()> {
    if repeated <= MOST_REPEATED_INSTANCES {
        return Ok(());
    }
    let message = format!("`{}` needs more than {MOST_REPEATED_INSTANCES} copies of generic declarations", name.text);
    Err(mistake("instance-limit", name.span, message).fixed_limit())
}
