//! The values that a use gives to parameters: by name, among its arguments, or by leaving them out.

use hae_kernel::{Binder, Expression, Parameter, Sort};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind, FunBinder, Keyword, Path, Pattern};
use smallvec::{SmallVec, smallvec};

use super::function::Positional;
use super::names::{Named, path_of};
use super::unknowns::bound_variables;
use super::{Elaborator, Local, Node};
use crate::diagnostic::{Failure, Fallible, counted, did_you_mean, listed, mistake};
use crate::{Declaration, Meaning};

/// A value for each parameter of a declaration, where one is given.
pub(super) type Given = SmallVec<[Option<Expression>; 4]>;

impl<'a> Elaborator<'a> {
    #[inline]
    pub(super) fn refuse_assignments(&self, path: &Path, assignments: &[Assignment]) -> Fallible<()> {
        let Some(Assignment { parameter, .. }) = assignments.first() else { return Ok(()) };
        Err(mistake("unknown-parameter", parameter.span, format!("`{}` has no parameters", path.name.text))
            .help("only a `def`, a `pred` or a `theorem` can be instantiated"))
    }

    /// Reads `[f := …]` after the name of a declaration, and the functions among its arguments.
    pub(super) fn given_values(
        &mut self,
        declaration: Declaration<'a>,
        variables: &[Sort],
        parameters: &[Parameter],
        assignments: &'a [Assignment<'a>],
        positional: &Positional<'a>,
    ) -> Fallible<Given> {
        let mut given: Given = smallvec![None; parameters.len()];
        let twice = |label: &hae_syntax::tree::Name| {
            mistake("duplicate-name", label.span, format!("`{}` is given two values", label.text))
        };
        for (earlier, Assignment { parameter: label, value }) in assignments.iter().enumerate() {
            // Inference has taken the sort, so only its mistakes are left to find.
            if variables.iter().any(|variable| variable.to_string() == label.text) {
                if assignments[..earlier].iter().any(|other| other.parameter.text == label.text) {
                    return Err(twice(label));
                }
                self.note_use(label.span, declaration.module.own(label.text));
                self.sort(value)?;
                continue;
            }
            let Some(position) = parameters.iter().position(|parameter| parameter.name() == label.text) else {
                // A proof with a hole may yet come to mention it.
                if declaration.meaning().is_none() {
                    continue;
                }
                let names =
                    parameters.iter().map(|it| it.name().to_string()).chain(variables.iter().map(Sort::to_string));
                let names: Vec<String> = names.collect();
                let names = || names.iter().map(String::as_str);
                let all = names().next().map(|_| format!("it depends on {}", listed(names())));
                let message = format!("`{}` does not depend on a parameter `{}`", declaration.name(), label.text);
                let help = did_you_mean(label.text, names()).or(all);
                return Err(mistake("unknown-parameter", label.span, message).maybe_help(help));
            };
            if given[position].is_some() {
                return Err(twice(label));
            }
            let is_of_file = |it: &Declaration| matches!(it.meaning(), Some(Meaning::Parameter(own)) if declaration.parameters().contains(own));
            let namesake =
                declaration.module.own(label.text).filter(|it| self.probe.is_some() && it.keyword() == Keyword::Param);
            self.note_use(label.span, namesake.filter(is_of_file));
            given[position] = Some(self.value(value, &parameters[position])?);
        }
        for (position, node) in positional {
            given[*position] = Some(self.value(node, &parameters[*position])?);
        }
        Ok(given)
    }

    /// The parameter of this name that the declaration has in place, or else the file.
    pub(super) fn own_parameter(&self, name: &str) -> Option<Parameter> {
        let of_file = || match self.scope.own(name).filter(|own| own.keyword() == Keyword::Param)?.meaning()? {
            Meaning::Parameter(own) => Some(own),
            _ => None,
        };
        self.in_place.iter().find(|own| own.name() == name).or_else(of_file).cloned()
    }

    /// The same, as a value, if it has the wanted signature.
    pub(super) fn own_value(&mut self, wanted: &Parameter) -> Fallible<Option<Expression>> {
        if let Some(offered) = self.offered_value(wanted) {
            return Ok(Some(offered));
        }
        if let Some(own) = self.in_place.iter().find(|own| own.name() == wanted.name()) {
            return Ok((own.domain() == wanted.domain() && own.result() == wanted.result()).then(|| own.as_value()));
        }
        let own = self.scope.own(wanted.name()).filter(|own| own.keyword() == Keyword::Param);
        if self.dependencies.is_some() && self.find(None, wanted.name(), Span::default()).is_err() {
            self.dependencies = None;
        }
        let Some(outcome) = own.map(Declaration::outcome) else { return Ok(None) };
        let Meaning::Parameter(own) = outcome.meaning.as_ref().ok_or(Failure::Silent)? else { return Ok(None) };
        if own != wanted && (own.domain() != wanted.domain() || own.result() != wanted.result()) {
            return Ok(None);
        }
        self.depend_on(own);
        Ok(outcome.own_value.clone())
    }

    /// A value for a parameter: a `fun`, the name of a function, or an expression if there are no arguments.
    pub fn value(&mut self, node: Node<'a>, parameter: &Parameter) -> Fallible<Expression> {
        if parameter.domain().is_empty() && !matches!(node.kind, Kind::Fun(..)) {
            return self.expression_of(node, parameter.result());
        }
        self.abstraction(node, parameter.domain(), Some(parameter.result())).map_err(|failure| {
            let signature = || match self.own_parameter(parameter.name()) {
                Some(own) if own == *parameter && !self.in_place.contains(&own) => {
                    format!("the value is for `param {};`", self.signature(parameter))
                }
                _ => format!(
                    "the value is for `{}`",
                    self.describe(parameter.name(), &Local::Function(parameter.clone()))
                ),
            };
            let concerned = matches!(failure.code(), Some("argument-count" | "wrong-sort" | "wrong-kind"));
            failure.notes(concerned.then(signature))
        })
    }

    /// A function of `domain`, written as a `fun` or as a name.
    pub(super) fn abstraction(
        &mut self,
        node: Node<'a>,
        domain: &[Sort],
        result: Option<&Sort>,
    ) -> Fallible<Expression> {
        self.with_sorts(|this| this.function_of(node, domain, result), |it| it.abstraction(node, domain, result))
    }

    fn function_of(&mut self, node: Node<'a>, domain: &[Sort], result: Option<&Sort>) -> Fallible<Expression> {
        let (outside, mut binders, mut body) = (self.checkpoint(), Vec::new(), node);
        let wrong_count = |found: usize| {
            let message = format!("expected a function of {}, but this has {found}", counted(domain.len(), "argument"));
            let is_tuple =
                matches!(domain, [only] if hae_package::tuple_components(only).is_some_and(|it| it.len() == found));
            mistake("argument-count", node.span, message)
                .maybe_help(is_tuple.then(|| "`fun (a, b) => …` takes a tuple apart".to_owned()))
        };
        let mut written: Vec<&FunBinder> = Vec::new();
        while let Kind::Fun(more, inner) = body.kind {
            written.extend(more);
            body = inner;
        }
        let body =
            if written.is_empty() {
                let Some((path, assignments)) = path_of(node) else {
                    let message = format!("expected a function, but found {}", self.quote(node.span));
                    return Err(mistake("wrong-kind", node.span, message).help("write it as `fun x => …`"));
                };
                let named = self.resolve(&path)?;
                let is_recursive = matches!(named, Named::Itself(_));
                let mut function = self.function(named, &path, assignments, &Vec::new(), node.span, None)?;
                if function.domain.len() != domain.len() {
                    return Err(wrong_count(function.domain.len()));
                }
                if let Some((own, wanted)) = function.domain.iter().zip(domain).find(|(own, wanted)| own != wanted) {
                    return Err(self.wrong_binder_sort(node.span, own, wanted));
                }
                function.values.iter_mut().for_each(|value| *value = value.lift(domain.len()));
                binders.extend(domain.iter().map(|sort| Binder::new("x", sort.clone())));
                let call = function.apply(bound_variables(domain.iter()).collect());
                let call = self.noted(is_recursive, node.span, call);
                match result {
                    Some(sort) => self.coerced(node, call, sort)?,
                    None => call,
                }
            } else {
                if written.len() != domain.len() {
                    return Err(wrong_count(written.len()));
                }
                for (binder, sort) in written.iter().zip(domain) {
                    self.expect_binder_sort(binder.sort, sort)?;
                    let unnamed = hae_syntax::tree::Name { text: "_", span: binder.pattern.span() };
                    binders.push(self.enter_binder(
                        if let Pattern::Name(name) = binder.pattern { name } else { unnamed },
                        sort.clone(),
                    ));
                }
                let mut parts = Vec::new();
                for (binder, variable) in written.iter().zip(bound_variables(domain.iter())) {
                    if let Pattern::Tuple(..) = binder.pattern {
                        parts.extend(self.named_parts(&binder.pattern, variable)?);
                    }
                }
                self.with_parts_named(parts, |this| match result {
                    Some(sort) => this.expression_of(body, sort),
                    None => this.term(body),
                })?
            };
        self.restore(outside);
        Ok(binders.into_iter().rfold(body, |body, binder| Expression::lambda(binder, body)))
    }

    /// Checks the sort that a `fun` writes after a name, if it writes one.
    #[inline]
    pub(super) fn expect_binder_sort(&mut self, written: Option<Node<'a>>, sort: &Sort) -> Fallible<()> {
        let Some(node) = written else { return Ok(()) };
        let own = self.sort(node)?;
        if own == *sort { Ok(()) } else { Err(self.wrong_binder_sort(node.span, &own, sort)) }
    }

    fn wrong_binder_sort(&self, span: Span, own: &Sort, wanted: &Sort) -> Failure {
        let (own, wanted) = (self.show_sort(own), self.show_sort(wanted));
        mistake("wrong-sort", span, format!("the argument has the sort `{wanted}` here, not `{own}`"))
    }

    #[cold]
    pub(super) fn missing_value(&self, owner: &str, parameter: &Parameter, span: Span) -> Failure {
        let (name, signature) = (parameter.name(), self.signature(parameter));
        let other = self.scope.own(name).map(|_| format!("this file's `{name}` is not `param {signature};`"));
        let among = if parameter.domain().is_empty() { "" } else { ", give the function as an argument" };
        mistake("missing-parameter", span, format!("`{owner}` needs a value for its parameter `{name}`"))
            .notes(other)
            .help(format!("write `{owner}[{name} := …]`{among}, or declare `param {signature};`"))
    }

    fn signature(&self, parameter: &Parameter) -> String {
        let domain: Vec<_> = parameter.domain().iter().map(|sort| self.show_sort(sort)).collect();
        let domain = if domain.is_empty() { String::new() } else { format!("({})", domain.join(", ")) };
        format!("{}{domain}: {}", parameter.name(), self.show_sort(parameter.result()))
    }
}
