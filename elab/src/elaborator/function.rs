//! Calls of functions and predicates, and the values of parameters.

use std::rc::Rc;

use hae_kernel::{Binder, Definition, Expression, Head, Operator, Parameter, Parts, Sort};
use hae_package::{Generic, Slot, slots};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind, FunBinder, Keyword, Path, Pattern};
use smallvec::{SmallVec, smallvec};

use super::definition::{Argument, Joint};
use super::names::{Named, path_of};
use super::unknowns::bound_variables;
use super::{Elaborator, Local, Node};
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, counted, did_you_mean, listed, mistake};
use crate::{Declaration, Meaning};

/// Something that takes terms as arguments.
pub(super) struct Function {
    callee: Callee,
    /// The values of its parameters.
    values: Parts,
    domain: SmallVec<[Sort; 3]>,
}

enum Callee {
    Head(Head),
    /// A `fun`, whose body takes the place of the call.
    Abbreviation(Expression),
    /// The kernel writes it as `+ 1`.
    Successor,
    /// One of the functions of the mutual recursion that is being defined.
    Member(Rc<Joint>, usize),
}

impl Function {
    pub fn apply(self, arguments: Parts) -> Expression {
        match self.callee {
            Callee::Head(head) if self.values.is_empty() => Expression::from_parts(head, arguments),
            Callee::Head(head) => Expression::new(head, self.values.into_iter().chain(arguments)),
            Callee::Abbreviation(function) => function.apply(&arguments),
            Callee::Successor => Sort::Nat.construct(1, &arguments),
            Callee::Member(joint, member) => {
                let recurse = |all| Expression::new(Head::Recurse(joint.result.clone()), all);
                joint.group.call(member, &arguments, &joint.arguments, recurse)
            }
        }
    }
}

/// A value for each parameter of a declaration, where one is given.
pub(super) type Given = SmallVec<[Option<Expression>; 4]>;

/// The functions that are written among the arguments, each with the position of its parameter.
pub(super) type Positional<'a> = Vec<(usize, Node<'a>)>;

/// Where the arguments of a use are written, if it gives every function: first those of the file, then its own.
pub(super) fn all_slots(parameters: &[Parameter], own: &[Slot], assignments: &[Assignment]) -> Vec<Slot> {
    let of_file = (0..parameters.len()).map(Slot::Function).filter(|slot| !own.contains(slot));
    let is_written = |slot: &Slot| match slot {
        Slot::Function(position) => {
            let parameter = &parameters[*position];
            !parameter.domain().is_empty() && assignments.iter().all(|it| it.parameter.text != parameter.name())
        }
        Slot::Argument => true,
    };
    of_file.chain(own.iter().copied()).filter(is_written).collect()
}

/// Parts the arguments of a call into functions and terms. Their number tells which functions are written.
pub(super) fn arranged<'a>(
    definition: &Definition,
    assignments: &[Assignment],
    arguments: &[Node<'a>],
) -> (Positional<'a>, Vec<Node<'a>>) {
    let (own, arity) = (slots(definition), definition.arguments().len());
    let mut all = all_slots(definition.parameters(), own, assignments);
    all.extend((0..arity).filter(|_| own.is_empty()).map(|_| Slot::Argument));
    let is_plausible = |(slot, node): (&Slot, &Node)| {
        *slot == Slot::Argument || own.contains(slot) || matches!(node.kind, Kind::Fun(..)) || path_of(node).is_some()
    };
    if all.len() != arguments.len() || !all.iter().zip(arguments).all(is_plausible) {
        all.retain(|slot| own.contains(slot));
    }
    let (mut positional, mut terms) = (Vec::new(), Vec::new());
    for (position, argument) in arguments.iter().enumerate() {
        match all.get(position).filter(|_| all.len() == arguments.len()) {
            Some(Slot::Function(parameter)) => positional.push((*parameter, *argument)),
            _ => terms.push(*argument),
        }
    }
    (positional, terms)
}

impl<'a> Elaborator<'a> {
    /// `callee(arguments)`, or a name alone.
    pub(super) fn call(
        &mut self,
        node: Node<'a>,
        callee: Node<'a>,
        arguments: &[Node<'a>],
        expected: Option<&Sort>,
    ) -> Fallible<Expression> {
        let Some((path, assignments)) = path_of(callee) else {
            let message = format!("{} is not the name of a function", self.quote(callee.span));
            let help = match callee.kind {
                Kind::Call(..) => "a function takes all its arguments at once, as in `f(x, y)`",
                Kind::Fun(..) => "a `fun` can only be given to a function argument; `let` names a value",
                _ => "a product is written with `*`",
            };
            return Err(mistake("wrong-kind", callee.span, message).help(help));
        };
        match self.resolve(&path)? {
            Named::Term(term) if arguments.is_empty() && assignments.is_empty() => Ok(term),
            Named::Parameter(parameter) if arguments.len() == parameter.domain().len() && assignments.is_empty() => {
                let terms = self.terms(arguments, parameter.domain())?;
                Ok(Expression::from_parts(Head::Parameter(parameter), terms))
            }
            Named::BuiltIn(BuiltIn::Default) if arguments.is_empty() && assignments.is_empty() => {
                Ok(self.sort_of_form(callee, expected)?.default_value())
            }
            named => self.call_named(node.span, named, &path, assignments, arguments, expected),
        }
    }

    pub(super) fn call_named(
        &mut self,
        span: Span,
        named: Named<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        written: &[Node<'a>],
        expected: Option<&Sort>,
    ) -> Fallible<Expression> {
        let (mut positional, mut terms, mut functions) = (Vec::new(), None, 0);
        let is_recursive = matches!(named, Named::Itself(_));
        match named {
            Named::Definition(definition, _) if !definition.parameters().is_empty() => {
                let (given, rest) = arranged(definition, assignments, written);
                functions = slots(definition).len().saturating_sub(definition.arguments().len());
                (positional, terms) = (given, Some(rest));
            }
            Named::Itself(member) if !self.in_place.is_empty() => {
                (terms, functions) = (Some(self.passed_on(member, written)?), self.in_place.len());
            }
            _ => {}
        }
        let arguments = terms.as_deref().unwrap_or(written);
        let wrong_count = |arity: usize| {
            let (name, needed) = (path.name.text, counted(arity + functions, "argument"));
            let help = "a function is given all its arguments; `fun x => …` leaves one open";
            mistake("argument-count", span, format!("`{name}` takes {needed}, but is given {}", written.len()))
                .maybe_help((1..arity).contains(&written.len()).then(|| help.to_owned()))
        };
        if let Named::Definition(definition, _) = named
            && definition.arguments().len() != arguments.len()
        {
            return Err(wrong_count(definition.arguments().len()));
        }
        let function = self.function(named, path, assignments, &positional, span, expected)?;
        if function.domain.len() != arguments.len() {
            return Err(wrong_count(function.domain.len()));
        }
        let terms = self.terms(arguments, &function.domain).map_err(|failure| {
            // Sorts that were inferred are written nowhere, so the user may not know them.
            let is_open = function.domain.iter().any(|sort| matches!(sort, Sort::Data(data) if data.is_generic()));
            if !is_open || !matches!(&failure, Failure::Mistake(it) if it.code == "wrong-sort" && it.notes.is_empty()) {
                return failure;
            }
            let domain: Vec<_> = function.domain.iter().map(|sort| self.show_sort(sort)).collect();
            failure.notes([format!("here `{}` takes {}", path.name.text, listed(domain))])
        })?;
        Ok(self.noted(is_recursive, span, function.apply(terms)))
    }

    /// A recursive call gets a mark, by which a message finds its place.
    fn noted(&mut self, is_recursive: bool, span: Span, call: Expression) -> Expression {
        let Some(defining) = self.defining.as_mut().filter(|_| is_recursive) else { return call };
        defining.calls.push(span);
        hae_descent::marked(&call, defining.calls.len() - 1)
    }

    /// The terms among the arguments of a recursive call, whose functions must be the definition's own.
    fn passed_on(&mut self, member: usize, written: &[Node<'a>]) -> Fallible<Vec<Node<'a>>> {
        let own = self.defining.as_ref().map(|it| it.headings[member].arguments.clone()).unwrap_or_default();
        if own.len() != written.len() {
            return Ok(written.to_vec());
        }
        let mut terms = Vec::new();
        for (node, argument) in written.iter().zip(own) {
            match argument {
                Argument::Term(..) => terms.push(*node),
                Argument::Function(_, function) if function.is_itself(&self.value(node, &function)?) => {}
                Argument::Function(name, _) => {
                    let message = format!("a recursive call must pass `{}` on unchanged", name.text);
                    return Err(mistake("bad-recursion", node.span, message)
                        .help("the logic is first order; keep what changes in an argument that is a term"));
                }
            }
        }
        Ok(terms)
    }

    #[inline]
    fn terms(&mut self, arguments: &[Node<'a>], domain: &[Sort]) -> Fallible<Parts> {
        let mut terms = Parts::new();
        for (argument, sort) in arguments.iter().zip(domain) {
            terms.push(self.expression_of(argument, sort)?);
        }
        Ok(terms)
    }

    fn function(
        &mut self,
        named: Named<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        positional: &Positional<'a>,
        call: Span,
        expected: Option<&Sort>,
    ) -> Fallible<Function> {
        let (callee, domain) = match named {
            Named::Definition(definition, declaration) if definition.is_generic() => {
                let sorts = self.hints(path.span(), definition.sort_variables().len())?;
                let instance = self.instance(definition, &sorts)?;
                return self.defined_function(&instance, declaration, path, assignments, positional);
            }
            Named::Definition(definition, declaration) => {
                return self.defined_function(definition, declaration, path, assignments, positional);
            }
            Named::Itself(member) if let Some(defining) = &self.defining => {
                if defining.in_measure {
                    return Err(mistake("bad-recursion", call, "the measure cannot mention the function itself"));
                }
                if !assignments.is_empty() {
                    return Err(mistake("bad-recursion", call, "a definition cannot instantiate itself"));
                }
                let heading = &defining.headings[member];
                let alone = || Callee::Head(Head::Recurse(heading.result.clone()));
                let callee = defining.joint.clone().map_or_else(alone, |joint| Callee::Member(joint, member));
                (callee, heading.binders().into_iter().map(|binder| binder.sort).collect())
            }
            Named::Parameter(parameter) => {
                let domain = parameter.domain().iter().cloned().collect();
                (Callee::Head(Head::Parameter(parameter)), domain)
            }
            Named::Abbreviation(function, domain) => {
                // One abbreviation may call another twice, which doubles the text that it stands for.
                self.budget.spend(function.size().saturating_mul(8))?;
                (Callee::Abbreviation(function), domain.into())
            }
            Named::Constructor(template, index) => {
                let data = match expected {
                    _ if !template.is_generic() => template.clone(),
                    Some(Sort::Data(data)) if data.template() == template => data.clone(),
                    _ => self.instance(template, &self.hints(path.span(), template.sort_variables().len())?)?,
                };
                (Callee::Head(Head::Construct(data.clone(), index)), Sort::Data(data).fields(index).into())
            }
            Named::BuiltIn(BuiltIn::Successor) => (Callee::Successor, smallvec![Sort::Nat]),
            Named::BuiltIn(BuiltIn::Embed) => (Callee::Head(Head::Operator(Operator::Embed)), smallvec![Sort::Nat]),
            Named::BuiltIn(BuiltIn::Clamp) => (Callee::Head(Head::Operator(Operator::Clamp)), smallvec![Sort::Int]),
            Named::Term(_) | Named::BuiltIn(BuiltIn::Default) => {
                let is_argument =
                    matches!(self.locals.find(path.name.text), Some(it) if matches!(it.local, Local::Bound(..)));
                let help =
                    format!("an argument that is a function needs its sort, as in `{}: Nat -> Nat`", path.name.text);
                return Err(self.wrong_kind(path.span(), &named, "a function").maybe_help(is_argument.then_some(help)));
            }
            _ => return Err(self.wrong_kind(path.span(), &named, "a term or a formula")),
        };
        self.refuse_assignments(path, assignments)?;
        Ok(Function { callee, values: Parts::new(), domain })
    }

    /// A definition whose sorts are settled, with a value for each of its parameters.
    pub(super) fn defined_function(
        &mut self,
        definition: &Definition,
        declaration: Declaration<'a>,
        path: &Path<'a>,
        assignments: &'a [Assignment<'a>],
        positional: &Positional<'a>,
    ) -> Fallible<Function> {
        let (mut values, parameters) = (Parts::new(), definition.parameters());
        let given = self.given_values(declaration, definition.sort_variables(), parameters, assignments, positional)?;
        for (parameter, given) in parameters.iter().zip(given) {
            let value = if given.is_some() { given } else { self.own_value(parameter)? };
            values.push(value.ok_or_else(|| self.missing_value(path.name.text, parameter, path.span()))?);
        }
        let domain = definition.arguments().iter().map(|argument| argument.sort.clone()).collect();
        Ok(Function { callee: Callee::Head(Head::Call(definition.clone())), values, domain })
    }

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
