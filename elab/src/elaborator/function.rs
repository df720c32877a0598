//! Calls of functions and predicates.

use std::rc::Rc;

use hae_kernel::{Definition, Expression, Head, Operator, Parameter, Parts, Sort};
use hae_package::{Generic, Slot, slots};
use hae_syntax::Span;
use hae_syntax::tree::{Assignment, ExpressionKind as Kind, Path};
use smallvec::{SmallVec, smallvec};

use super::definition::{Argument, Joint};
use super::names::{Named, path_of};
use super::{Elaborator, Local, Node};
use crate::Declaration;
use crate::built_in::BuiltIn;
use crate::diagnostic::{Failure, Fallible, counted, listed, mistake};

/// Something that takes terms as arguments.
pub(super) struct Function {
    callee: Callee,
    /// The values of its parameters.
    pub values: Parts,
    pub domain: SmallVec<[Sort; 3]>,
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
    pub(super) fn noted(&mut self, is_recursive: bool, span: Span, call: Expression) -> Expression {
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

    pub(super) fn function(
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
}
