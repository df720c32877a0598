//! Calls of functions and predicates, and the values of parameters.

use hae_kernel::{Binder, Expression, Head, Operator, Parameter, Parts, Sort};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind, FunBinder, Keyword, Path, Pattern};
use smallvec::{SmallVec, smallvec};

use super::names::{Named, path_of};
use super::unknowns::bound_variables;
use super::{Elaborator, Node};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, counted, did_you_mean, listed, mistake};
use crate::{Declaration, Meaning};

/// Something that takes terms as arguments.
pub(super) struct Function {
    /// `None` for the successor, which the kernel writes as `+ 1`.
    head: Option<Head>,
    /// The values of its parameters.
    values: Parts,
    domain: SmallVec<[Sort; 3]>,
}

impl Function {
    pub fn apply(self, arguments: Parts) -> Expression {
        match self.head {
            Some(head) if self.values.is_empty() => Expression::from_parts(head, arguments),
            Some(head) => Expression::new(head, self.values.into_iter().chain(arguments)),
            None => Sort::Nat.construct(1, &arguments),
        }
    }
}

/// A value for each parameter of a declaration, where one is given.
pub(super) type Given = SmallVec<[Option<Expression>; 4]>;

impl<'a> Elaborator<'a> {
    /// `callee(arguments)`, or a name alone.
    pub(super) fn call(&mut self, node: Node<'a>, callee: Node<'a>, arguments: &[Node<'a>]) -> Fallible<Expression> {
        let Some((path, assignments)) = path_of(callee) else {
            let message = format!("{} is not the name of a function", self.quote(callee.span));
            return Err(mistake("wrong-kind", callee.span, message).help("a product is written with `*`"));
        };
        let function = match self.resolve(&path)? {
            Named::Term(term) if arguments.is_empty() && assignments.is_empty() => return Ok(term),
            Named::Parameter(parameter) if arguments.len() == parameter.domain().len() && assignments.is_empty() => {
                let terms = self.terms(arguments, parameter.domain())?;
                return Ok(Expression::from_parts(Head::Parameter(parameter.clone()), terms));
            }
            named => self.function(named, &path, assignments, node.span)?,
        };
        if function.domain.len() != arguments.len() {
            let (name, needed) = (path.name.text, counted(function.domain.len(), "argument"));
            let message = format!("`{name}` takes {needed}, but is given {}", arguments.len());
            return Err(mistake("argument-count", node.span, message));
        }
        let terms = self.terms(arguments, &function.domain)?;
        Ok(function.apply(terms))
    }

    #[inline]
    fn terms(&mut self, arguments: &[Node<'a>], domain: &[Sort]) -> Fallible<Parts> {
        let mut terms = Parts::new();
        for (argument, sort) in arguments.iter().zip(domain) {
            terms.push(self.expression_of(argument, sort)?);
        }
        Ok(terms)
    }

    pub(super) fn function(
        &mut self,
        named: Named<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        call: Span,
    ) -> Fallible<Function> {
        let (head, domain) = match named {
            Named::Definition(definition, declaration) => {
                let mut values = Parts::new();
                let given = self.given_values(declaration, definition.parameters(), assignments)?;
                for (parameter, given) in definition.parameters().iter().zip(given) {
                    let value = if given.is_some() { given } else { self.own_value(parameter)? };
                    values.push(value.ok_or_else(|| self.missing_value(path.name.text, parameter, path.span()))?);
                }
                let domain = definition.arguments().iter().map(|argument| argument.sort.clone()).collect();
                return Ok(Function { head: Some(Head::Call(definition.clone())), values, domain });
            }
            Named::Itself if let Some(defining) = &mut self.defining => {
                if defining.in_measure {
                    return Err(mistake("bad-recursion", call, "the measure cannot mention the function itself"));
                }
                if !assignments.is_empty() {
                    return Err(mistake("bad-recursion", call, "a definition cannot instantiate itself"));
                }
                defining.calls.push(call);
                (Some(Head::Recurse(defining.result.clone())), defining.domain.iter().cloned().collect())
            }
            Named::Parameter(parameter) => {
                (Some(Head::Parameter(parameter.clone())), parameter.domain().iter().cloned().collect())
            }
            Named::Constructor(data, index) => {
                (Some(Head::Construct(data.clone(), index)), Sort::Data(data.clone()).fields(index).into())
            }
            Named::BuiltIn(BuiltIn::Successor) => (None, smallvec![Sort::Nat]),
            Named::BuiltIn(BuiltIn::Embed) => (Some(Head::Operator(Operator::Embed)), smallvec![Sort::Nat]),
            Named::BuiltIn(BuiltIn::Clamp) => (Some(Head::Operator(Operator::Clamp)), smallvec![Sort::Int]),
            Named::Term(_) => return Err(self.wrong_kind(path.span(), &named, "a function")),
            _ => return Err(self.wrong_kind(path.span(), &named, "a term or a formula")),
        };
        self.refuse_assignments(path, assignments)?;
        Ok(Function { head, values: Parts::new(), domain })
    }

    #[inline]
    pub(super) fn refuse_assignments(&self, path: &Path, assignments: &[Assignment]) -> Fallible<()> {
        let Some(Assignment { parameter, .. }) = assignments.first() else { return Ok(()) };
        Err(mistake("unknown-parameter", parameter.span, format!("`{}` has no parameters", path.name.text))
            .help("only a `def`, a `pred` or a `theorem` can be instantiated"))
    }

    /// Reads `[f := …]` after the name of a declaration with these parameters.
    pub(super) fn given_values(
        &mut self,
        declaration: Declaration<'a>,
        parameters: &[Parameter],
        assignments: &'a [Assignment<'a>],
    ) -> Fallible<Given> {
        let mut given: Given = smallvec![None; parameters.len()];
        for Assignment { parameter: label, value } in assignments {
            let Some(position) = parameters.iter().position(|parameter| parameter.name() == label.text) else {
                // A proof with a hole may yet come to mention it.
                if declaration.meaning().is_none() {
                    continue;
                }
                let names = || parameters.iter().map(|parameter| parameter.name().as_str());
                let all = names().next().map(|_| format!("it depends on {}", listed(names())));
                let message = format!("`{}` does not depend on a parameter `{}`", declaration.name(), label.text);
                let help = did_you_mean(label.text, names()).or(all);
                return Err(mistake("unknown-parameter", label.span, message).maybe_help(help));
            };
            if given[position].is_some() {
                return Err(mistake("duplicate-name", label.span, format!("`{}` is given two values", label.text)));
            }
            self.note_use(label.span, declaration.module.own(label.text));
            given[position] = Some(self.value(value, &parameters[position])?);
        }
        Ok(given)
    }

    /// The file's own parameter of the same name and signature, as a value.
    pub(super) fn own_value(&mut self, wanted: &Parameter) -> Fallible<Option<Expression>> {
        let own = self.scope.own(wanted.name()).filter(|own| own.keyword() == Keyword::Param);
        if self.dependencies.is_some() && self.find(None, wanted.name(), Span::default()).is_err() {
            self.dependencies = None;
        }
        let Some(outcome) = own.map(Declaration::outcome) else { return Ok(None) };
        let Some(Meaning::Parameter(own)) = &outcome.meaning else { return Err(Failure::Silent) };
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
            let signature = || format!("the value is for `param {};`", self.signature(parameter));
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
        let (outside, mut binders, mut body) = (self.checkpoint(), Vec::new(), node);
        let wrong_count = |found: usize| {
            let message = format!("expected a function of {}, but this has {found}", counted(domain.len(), "argument"));
            mistake("argument-count", node.span, message)
        };
        let mut written: Vec<&FunBinder> = Vec::new();
        while let Kind::Fun(more, inner) = body.kind {
            written.extend(more);
            body = inner;
        }
        let body = if written.is_empty() {
            let Some((path, assignments)) = path_of(node) else {
                let message = format!("expected a function, but found {}", self.quote(node.span));
                return Err(mistake("wrong-kind", node.span, message).help("write it as `fun x => …`"));
            };
            let mut function =
                self.resolve(&path).and_then(|named| self.function(named, &path, assignments, node.span))?;
            if function.domain.len() != domain.len() {
                return Err(wrong_count(function.domain.len()));
            }
            if let Some((own, wanted)) = function.domain.iter().zip(domain).find(|(own, wanted)| own != wanted) {
                return Err(self.wrong_binder_sort(node.span, own, wanted));
            }
            function.values.iter_mut().for_each(|value| *value = value.lift(domain.len()));
            binders.extend(domain.iter().map(|sort| Binder::new("x", sort.clone())));
            let call = function.apply(bound_variables(domain.iter()).collect());
            match result {
                Some(sort) if sort != call.sort() => return Err(self.wrong_sort(node, call.sort(), sort)),
                _ => call,
            }
        } else {
            if written.len() != domain.len() {
                return Err(wrong_count(written.len()));
            }
            for (binder, sort) in written.into_iter().zip(domain) {
                let Pattern::Name(name) = binder.pattern else {
                    let span = binder.pattern.span();
                    return Err(mistake("bad-pattern", span, "an argument is bound to a name, or to `_`"));
                };
                self.expect_binder_sort(binder.sort, sort)?;
                binders.push(self.enter_binder(name, sort.clone()));
            }
            match result {
                Some(sort) => self.expression_of(body, sort)?,
                None => self.term(body)?,
            }
        };
        self.restore(outside);
        Ok(binders.into_iter().rfold(body, |body, binder| Expression::lambda(binder, body)))
    }

    /// Checks the sort that a `fun` writes after a name, if it writes one.
    #[inline]
    pub(super) fn expect_binder_sort(&mut self, written: Option<&Path<'a>>, sort: &Sort) -> Fallible<()> {
        let Some(path) = written else { return Ok(()) };
        let own = self.sort(path)?;
        if own == *sort { Ok(()) } else { Err(self.wrong_binder_sort(path.span(), &own, sort)) }
    }

    fn wrong_binder_sort(&self, span: Span, own: &Sort, wanted: &Sort) -> Failure {
        let (own, wanted) = (self.show_sort(own), self.show_sort(wanted));
        mistake("wrong-sort", span, format!("the argument has the sort `{wanted}` here, not `{own}`"))
    }

    #[cold]
    pub(super) fn missing_value(&self, owner: &str, parameter: &Parameter, span: Span) -> Failure {
        let (name, signature) = (parameter.name(), self.signature(parameter));
        let other = self.scope.own(name).map(|_| format!("this file's `{name}` is not `param {signature};`"));
        mistake("missing-parameter", span, format!("`{owner}` needs a value for its parameter `{name}`"))
            .notes(other)
            .help(format!("write `{owner}[{name} := …]`, or declare `param {signature};`"))
    }

    fn signature(&self, parameter: &Parameter) -> String {
        let domain: Vec<_> = parameter.domain().iter().map(|sort| self.show_sort(sort)).collect();
        let domain = if domain.is_empty() { String::new() } else { format!("({})", domain.join(", ")) };
        format!("{}{domain}: {}", parameter.name(), self.show_sort(parameter.result()))
    }
}
