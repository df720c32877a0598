//! What a name stands for: a binder shadows a declaration, which shadows a built-in name.

use std::sync::Arc;

use hae_kernel::{DataType, Definition, Expression, Formula, Parameter, Sort, Term, Theorem};
use hae_package::{Generic, Slot, bool_sort};
use hae_syntax::Span;
use hae_syntax::tree::{self, ExpressionKind as Kind, Path};

use super::{BOUND_VARIABLES_KEPT, Elaborator, Local, Node};
use crate::built_in::{BUILT_IN_NAMES, BUILT_IN_QUALIFIER, BuiltIn};
use crate::diagnostic::{Failure, Fallible, mistake};
use crate::entry::Unfinished;
use crate::scope::is_qualifier;
use crate::{Abbreviation, Declaration, Meaning, Reference};

pub(super) enum Named<'a> {
    Term(Term),
    Hypothesis(usize),
    /// The function at this position among those being defined.
    Itself(usize),
    Parameter(Parameter),
    /// A local function or predicate, with its domain.
    Abbreviation(Expression, Vec<Sort>),
    Definition(&'a Definition, Declaration<'a>),
    Constructor(&'a DataType, usize),
    Theorem(Cited<'a>),
    Sort(Sort),
    /// A sort in these variables.
    Family(&'a [Sort], Sort, Declaration<'a>),
    BuiltIn(BuiltIn),
}

/// A theorem, or the statement of one whose proof has a hole.
#[derive(Clone, Copy)]
pub(super) struct Cited<'a> {
    pub theorem: Option<&'a Theorem>,
    pub statement: &'a Formula,
    pub parameters: &'a [Parameter],
    pub variables: &'a [Sort],
    pub slots: &'a [Slot],
    pub declaration: Declaration<'a>,
}

/// The name that a node consists of, and any values that it gives to parameters.
#[inline]
pub(super) fn path_of<'a>(node: Node<'a>) -> Option<(Path<'a>, &'a [tree::Assignment<'a>])> {
    match node.kind {
        Kind::Name(text) => Some((Path { module: None, name: tree::Name { text, span: node.span } }, &[])),
        Kind::Qualified(path) => Some((*path, &[])),
        Kind::Instance(path, assignments) => Some((*path, assignments)),
        _ => None,
    }
}

impl<'a> Elaborator<'a> {
    /// Makes `name` refer to `local`, unless it is `_`.
    #[inline]
    pub(super) fn bind(&mut self, name: tree::Name<'a>, local: Local) {
        if !name.is_wildcard() {
            self.note_local(name, name.span, &local);
            self.locals.push(name, local);
        }
    }

    pub(super) fn resolve(&mut self, path: &Path<'a>) -> Fallible<Named<'a>> {
        let (qualifier, name) = (path.module.map(|module| module.text), path.name);
        if qualifier.is_none() {
            if !self.ended_lets.is_empty() {
                self.warn_of_ended_let(name);
            }
            if let Some(binding) = self.locals.find(name.text) {
                let (binder, local) = (binding.name.span, binding.local.clone());
                self.note_local(name, binder, &local);
                return Ok(match local {
                    Local::Term(term) => Named::Term(term),
                    Local::Bound(outside, sort) => Named::Term(Expression::bound(self.binders - outside - 1, sort)),
                    Local::Hypothesis(level) => Named::Hypothesis(level),
                    Local::Function(parameter) => Named::Parameter(parameter),
                    Local::Abbreviation(function, domain) => Named::Abbreviation(function, domain),
                    Local::Sort(sort) => Named::Sort(sort),
                });
            }
            if let Some(member) = self.being_defined(name.text) {
                self.note_use(name.span, self.scope.module.own(name.text));
                return Ok(Named::Itself(member));
            }
        }
        match self.find(qualifier, name.text, path.span())? {
            Some(declaration) => {
                self.note_use(name.span, Some(declaration));
                if self.scope.shadows_built_in(declaration) && qualifier.is_none_or(|stem| stem == BUILT_IN_QUALIFIER) {
                    self.warn(shadowed_built_in(declaration, path.span()));
                }
                self.declared(declaration, path.span())
            }
            None => match BuiltIn::of(name.text).filter(|_| qualifier.is_none_or(|stem| stem == BUILT_IN_QUALIFIER)) {
                Some(BuiltIn::Nat) => Ok(Named::Sort(Sort::Nat)),
                Some(BuiltIn::Int) => Ok(Named::Sort(Sort::Int)),
                Some(BuiltIn::Prop) => Ok(Named::Sort(Sort::Prop)),
                Some(BuiltIn::Bool) => Ok(Named::Sort(bool_sort().clone())),
                Some(built_in) => Ok(Named::BuiltIn(built_in)),
                None => Err(self.unknown_name(path)),
            },
        }
    }

    fn being_defined(&self, name: &str) -> Option<usize> {
        self.defining.as_ref()?.headings.iter().position(|heading| heading.name.text == name)
    }

    /// The same, at no cost for a name that stands for nothing.
    pub(super) fn peek(&mut self, path: &Path<'a>) -> Option<Named<'a>> {
        let (qualifier, name) = (path.module.map(|module| module.text), path.name.text);
        let is_known = qualifier.is_none() && self.locals.find(name).is_some()
            || BuiltIn::of(name).is_some()
            || matches!(self.scope.find(qualifier, name, path.span()), Ok(Some(_)));
        is_known.then(|| self.resolve(path).ok()).flatten()
    }

    /// The declaration that a notation stands for. No binder shadows it, and an editor sees no name there.
    pub(super) fn resolve_unwritten(&mut self, name: tree::Name<'a>) -> Fallible<Option<Named<'a>>> {
        if let Some(member) = self.being_defined(name.text) {
            return Ok(Some(Named::Itself(member)));
        }
        self.find(None, name.text, name.span)?.map(|declaration| self.declared(declaration, name.span)).transpose()
    }

    /// The commonest case of [`Self::resolve`], at less cost.
    #[inline]
    pub(super) fn local_term(&mut self, name: &str) -> Option<Term> {
        match &self.locals.find(name).filter(|_| self.probe.is_none() && self.ended_lets.is_empty())?.local {
            Local::Term(term) => Some(term.clone()),
            Local::Bound(outside, sort) => {
                let index = self.binders - outside - 1;
                let known = &mut self.bound_variables[index % BOUND_VARIABLES_KEPT];
                let is_it = |known: &Term| known.loose_range() == index + 1 && known.sort() == sort;
                known.take_if(|known| !is_it(known));
                Some(known.get_or_insert_with(|| Expression::bound(index, sort.clone())).clone())
            }
            _ => None,
        }
    }

    /// The level of the hypothesis that a node consists of.
    #[inline]
    pub(super) fn local_hypothesis(&self, node: Node<'a>) -> Option<usize> {
        let Kind::Name(name) = node.kind else { return None };
        if let Local::Hypothesis(level) = self.locals.find(name)?.local { Some(level) } else { None }
    }

    /// Looks a name up among the declarations, and records that the outcome depends on the answer.
    #[inline]
    pub(super) fn find(
        &mut self,
        qualifier: Option<&str>,
        name: &str,
        span: Span,
    ) -> Fallible<Option<Declaration<'a>>> {
        let found = self.scope.find(qualifier, name, span).inspect_err(|_| self.dependencies = None)?;
        if let Some(dependencies) = &mut self.dependencies {
            let outcome = || found.map(|declaration| Arc::downgrade(declaration.outcome()));
            dependencies.entry((qualifier.map(Into::into), name.into())).or_insert_with(outcome);
        }
        Ok(found)
    }

    pub(super) fn declared(&mut self, declaration: Declaration<'a>, span: Span) -> Fallible<Named<'a>> {
        Ok(match (declaration.meaning(), declaration.outcome().unfinished.as_deref()) {
            (Some(Meaning::Data(data)), _) => match declaration.constructor() {
                Some(index) => Named::Constructor(data, index),
                None if data.is_generic() => {
                    Named::Family(data.sort_variables(), Sort::Data(data.clone()), declaration)
                }
                None => Named::Sort(Sort::Data(data.clone())),
            },
            (Some(Meaning::Abbreviation(Abbreviation { variables, sort })), _) => {
                Named::Family(variables, sort.clone(), declaration)
            }
            (Some(Meaning::SortParameter(sort)), _) => {
                self.depend_on_sorts([sort]);
                Named::Sort(sort.clone())
            }
            (Some(Meaning::Parameter(parameter)), _) => {
                self.depend_on(parameter);
                Named::Parameter(parameter.clone())
            }
            (Some(Meaning::Definition(definition)), _) => Named::Definition(definition, declaration),
            (Some(Meaning::Theorem(theorem)), _) => {
                let (statement, parameters) = (theorem.statement(), theorem.parameters());
                let (variables, slots) = (theorem.sort_variables(), theorem.traits().map_or(&[][..], Vec::as_slice));
                Named::Theorem(Cited { theorem: Some(theorem), statement, parameters, variables, slots, declaration })
            }
            (None, Some(Unfinished { statement, parameters, variables, slots })) => {
                self.rests_on_hole = true;
                Named::Theorem(Cited { theorem: None, statement, parameters, variables, slots, declaration })
            }
            // The library's own errors are never listed, so this one has to be.
            (None, None) if declaration.module.in_library && !self.scope.module.in_library => {
                let message = format!("the library's `{}` does not check", declaration.qualified_name());
                return Err(mistake("rests-on-error", span, message).help("this is a bug in hae"));
            }
            (None, None) => return Err(Failure::Silent),
        })
    }

    #[inline]
    pub(super) fn depend_on(&mut self, parameter: &Parameter) {
        if let Err(position) = self.parameters.binary_search_by_key(&parameter.identity(), Parameter::identity) {
            self.parameters.insert(position, parameter.clone());
            let sorts = || parameter.domain().iter().chain([parameter.result()]);
            if sorts().any(|sort| matches!(sort, Sort::Data(_))) {
                self.depend_on_sorts(sorts());
            }
        }
    }

    /// The built-in name that a node consists of, unless it is shadowed.
    #[inline]
    pub(super) fn built_in(&mut self, node: Node<'a>) -> Option<BuiltIn> {
        let (qualifier, name) = match node.kind {
            Kind::Name(name) => (None, name),
            Kind::Qualified(Path { module: Some(stem), name }) if stem.text == BUILT_IN_QUALIFIER => {
                (Some(stem.text), name.text)
            }
            _ => return None,
        };
        let built_in = BuiltIn::of(name)?;
        let is_bound = qualifier.is_none() && self.locals.find(name).is_some();
        (!is_bound && matches!(self.find(qualifier, name, node.span), Ok(None))).then_some(built_in)
    }

    #[cold]
    fn unknown_name(&mut self, path: &Path<'a>) -> Failure {
        // The explanation depends on the rest of the file.
        self.dependencies = None;
        let (qualifier, name) = (path.module.map(|module| module.text), path.name.text);
        let locals = self.locals.visible(0).rev().map(|binding| binding.name.text);
        let failure = self.scope.unknown(qualifier, name, path.span(), locals.chain(BUILT_IN_NAMES.iter().copied()));
        let is_tactic = hae_tactics::TACTICS.iter().any(|(tactic, _)| *tactic == name);
        let failure = failure.maybe_help(
            is_tactic
                .then(|| format!("a tactic is called as `by {name}`"))
                .or_else(|| unfinished_hint(name))
                .or_else(|| habit_hint(name)),
        );
        match qualifier {
            None => self.blame_ended_let(path.name, failure),
            Some(stem) if self.locals.find(stem).is_some() => failure.help(super::aggregates::CONS_ADVICE),
            Some(_) => failure,
        }
    }

    #[inline]
    pub(super) fn note_use(&mut self, span: Span, declaration: Option<Declaration>) {
        if let (Some(probe), Some(declaration)) = (&mut self.probe, declaration) {
            let (source, target) = (declaration.module.source().clone(), declaration.name_span());
            probe.references.push(Reference { span, source, target, description: None });
        }
    }

    /// A variable of a pattern that an earlier alternative has bound at `target`.
    pub(super) fn note_namesake(&mut self, span: Span, target: Span) {
        if let Some(probe) = &mut self.probe {
            probe.references.push(Reference {
                span,
                source: self.scope.module.source().clone(),
                target,
                description: None,
            });
        }
    }

    #[inline]
    fn note_local(&mut self, name: tree::Name, binder: Span, local: &Local) {
        let Some(cursor) = self.probe.as_ref().map(|probe| probe.cursor) else { return };
        let description = cursor.filter(|cursor| name.span.touches(*cursor)).map(|_| self.describe(name.text, local));
        let source = self.scope.module.source().clone();
        if let Some(probe) = &mut self.probe {
            probe.references.push(Reference { span: name.span, source, target: binder, description });
        }
    }
}

/// Names that other languages have.
fn habit_hint(name: &str) -> Option<String> {
    match name {
        "not" => Some("negation is written `~`".to_owned()),
        "True" | "False" => Some(format!("write `{}`", name.to_lowercase())),
        "fst" | "snd" => Some("the parts of a tuple `t` are `t.1` and `t.2`".to_owned()),
        "Type" => Some("an arbitrary sort is declared as `param A: Sort;`".to_owned()),
        _ => None,
    }
}

/// What other systems write for a proof that is missing.
pub(super) fn unfinished_hint(name: &str) -> Option<String> {
    ["sorry", "admit", "Admitted", "oops", "todo", "undefined"]
        .contains(&name)
        .then(|| "write `?` for a proof that is still missing: it shows the goal".to_owned())
}

#[cold]
fn shadowed_built_in(declaration: Declaration, span: Span) -> Failure {
    let (name, stem) = (declaration.name(), declaration.module.qualifier());
    let message = format!("`{name}` is imported from `{stem}`, and is not the built-in `{name}`");
    mistake("shadowed-built-in", span, message).help(if stem == BUILT_IN_QUALIFIER || !is_qualifier(stem) {
        format!("rename that file, or its `{name}`")
    } else {
        format!("write `{stem}::{name}` for this one, or `{BUILT_IN_QUALIFIER}::{name}` for the built-in")
    })
}
