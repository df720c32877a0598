//! `def`: one function, or several that call each other.

use std::rc::Rc;

use hae_kernel::{Binder, Definition, Expression, Head, Name, Parameter, Sort, Term};
use hae_package::{Function, Generic, Group, Slot, components, tuple, tuple_components};
use hae_syntax::Span;
use hae_syntax::tree::{self, Annotation, BinderGroup};

use super::recursion::Written;
use super::{Checkpoint, Elaborator, Local, Node};
use crate::diagnostic::{Failure, Fallible, mistake};

/// The functions whose bodies are being elaborated.
pub(super) struct Defining<'a> {
    pub headings: Vec<Heading<'a>>,
    pub joint: Option<Rc<Joint>>,
    pub in_measure: bool,
    /// The place of each recursive call, by its mark.
    pub calls: Vec<Span>,
}

pub(super) struct Heading<'a> {
    pub name: tree::Name<'a>,
    pub arguments: Vec<Argument<'a>>,
    pub result: Sort,
}

/// What a binder of a declaration introduces.
#[derive(Clone)]
pub(super) enum Argument<'a> {
    Term(tree::Name<'a>, Sort),
    Function(tree::Name<'a>, Parameter),
}

/// The one function that a mutual recursion is made of.
pub(super) struct Joint {
    pub group: Group,
    pub arguments: Vec<Binder>,
    pub result: Sort,
}

impl Heading<'_> {
    pub fn binders(&self) -> Vec<Binder> {
        binders(&self.arguments)
    }

    pub fn functions(&self) -> impl Iterator<Item = &Parameter> {
        self.arguments
            .iter()
            .filter_map(|it| if let Argument::Function(_, function) = it { Some(function) } else { None })
    }
}

fn binders(arguments: &[Argument]) -> Vec<Binder> {
    let binder = |it: &Argument| {
        if let Argument::Term(name, sort) = it { Some(Binder::new(name.text, sort.clone())) } else { None }
    };
    arguments.iter().filter_map(binder).collect()
}

impl<'a> Elaborator<'a> {
    /// A definition for each function.
    pub(super) fn functions(&mut self, functions: &'a [tree::Function<'a>]) -> Fallible<Vec<Definition>> {
        let mut parts = self.with_sorts(|this| this.bodies(functions), |inference| inference.functions(functions))?;
        let Some(Defining { headings, joint, calls, .. }) = self.defining.take() else { return Err(Failure::Silent) };
        let Some(Joint { group, arguments, result }) = joint.as_deref() else {
            let ((measure, body), arguments) = (parts.remove(0), headings[0].binders());
            let traits = Function {
                slots: self.slots(&headings[0].arguments),
                is_predicate: self.defines_predicate,
                ..Function::default()
            };
            let name = functions[0].name.text.into();
            return Ok(vec![self.define(Written { name, functions, arguments, measure, body, calls, traits })?]);
        };
        let (measures, bodies): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let joint = self.define(Written {
            name: headings.iter().map(|heading| heading.name.text).collect::<Vec<_>>().join("_and_").into(),
            functions,
            arguments: arguments.clone(),
            measure: joint_measure(functions, &measures, group, arguments)?,
            body: group.join(&bodies, arguments, result)?,
            calls,
            traits: Function { joins: Some(group.clone()), ..Function::default() },
        })?;
        headings.iter().enumerate().map(|(member, heading)| self.member(member, heading, group, &joint)).collect()
    }

    fn member(
        &mut self,
        member: usize,
        heading: &Heading<'a>,
        group: &Group,
        joint: &Definition,
    ) -> Fallible<Definition> {
        let (binders, limits) = (heading.binders(), self.budget.limits());
        let variables: Vec<Term> =
            super::unknowns::bound_variables(binders.iter().map(|binder| &binder.sort)).collect();
        let values = joint.parameters().iter().map(Parameter::as_value);
        let apply = |all: Vec<Term>| Expression::new(Head::Call(joint.clone()), values.chain(all));
        let body = group.call(member, &variables, joint.arguments(), apply);
        let definition = Definition::new(heading.name.text, joint.parameters(), binders, None, body, limits)?;
        let traits = Function {
            slots: self.slots(&heading.arguments),
            member: Some(member),
            is_predicate: self.defines_predicate,
            ..Function::default()
        };
        definition.declare(joint.sort_variables().to_vec(), traits, limits);
        self.recursive.iter_mut().for_each(|recursive| recursive.theory.add_member(definition.clone()));
        Ok(definition)
    }

    /// The measure and the body of each function.
    fn bodies(&mut self, functions: &'a [tree::Function<'a>]) -> Fallible<Vec<(Option<Term>, Term)>> {
        self.defining = None;
        let mut headings: Vec<Heading> = Vec::new();
        for function in functions {
            let result = match function.result {
                Some(sort) => self.sort(sort)?,
                None if self.defines_predicate => hae_package::bool_sort().clone(),
                None => self.omitted_sort(function.name.span),
            };
            let shared = headings.first().map(|first| first.functions().cloned().collect::<Vec<_>>());
            let heading = Heading {
                name: function.name,
                arguments: self.arguments(function.binders, shared.as_deref())?,
                result,
            };
            if shared.is_some_and(|shared| !shared.iter().all(|it| heading.functions().any(|own| own == it))) {
                return Err(other_functions(function.name.span));
            }
            headings.push(heading);
        }
        let signatures: Vec<(Name, _, _)> =
            headings.iter().map(|it| (it.name.text.into(), it.binders(), it.result.clone())).collect();
        let subjects = || functions.iter().zip(&signatures).map(|(it, (_, binders, _))| subject(it, binders));
        let joint = (headings.len() > 1).then(|| Group::new(&signatures, &Vec::from_iter(subjects()))).transpose()?;
        let joint = joint.map(|(group, arguments, result)| Rc::new(Joint { group, arguments, result }));
        let own: Vec<_> = headings.iter().map(|heading| (heading.arguments.clone(), heading.result.clone())).collect();
        self.defining = Some(Defining { headings, joint, in_measure: false, calls: Vec::new() });
        functions
            .iter()
            .zip(own)
            .map(|(function, (arguments, result))| self.body(function, &arguments, &result))
            .collect()
    }

    fn body(
        &mut self,
        function: &tree::Function<'a>,
        arguments: &[Argument<'a>],
        result: &Sort,
    ) -> Fallible<(Option<Term>, Term)> {
        let outside = self.checkpoint();
        self.enter_arguments(arguments);
        let inside = self.checkpoint();
        self.defining.iter_mut().for_each(|defining| defining.in_measure = true);
        let measure = function.measure.map(|measure| self.measure(measure)).transpose()?;
        self.defining.iter_mut().for_each(|defining| defining.in_measure = false);
        let body = self.expression_of(function.body, result).map_err(|failure| match function.result {
            None if self.defines_predicate && failure.code() == Some("not-decidable") => {
                failure.help("a recursive predicate must be decidable; `inductive` states any relation by its rules")
            }
            None if self.defines_predicate => failure,
            None if failure.code() == Some("wrong-sort") => self.blame_result_sort(failure, function, inside),
            None if failure.code() == Some("not-decidable") && result == hae_package::bool_sort() => {
                failure.help(format!("a formula is named by `pred {}`, not by `def`", function.name.text))
            }
            _ => failure,
        })?;
        self.restore(outside);
        Ok((measure, body))
    }

    /// A `Nat`, or a tuple of them.
    fn measure(&mut self, node: Node<'a>) -> Fallible<Term> {
        let tree::ExpressionKind::Tuple(parts) = node.kind else { return self.expression_of(node, &Sort::Nat) };
        let parts = parts.iter().map(|part| self.expression_of(part, &Sort::Nat)).collect::<Fallible<Vec<_>>>()?;
        Ok(tuple(&parts)?)
    }

    /// Points to the omitted result sort, if the body is an `Int`.
    fn blame_result_sort(&mut self, failure: Failure, function: &tree::Function<'a>, inside: Checkpoint) -> Failure {
        self.restore(inside);
        self.set_aside.clear();
        match self.expression(function.body).as_ref().map(|body| body.sort()) {
            Ok(Sort::Int) => failure.help("an omitted result sort is never `Int`: write `: Int` before `:=`"),
            _ if matches!(&failure, Failure::Mistake(it) if it.message.contains("`Nat`") && it.message.contains("`Int`")) => {
                failure.notes([format!(
                    "`{}` has no result sort, so it is no `Int`: that needs `: Int` before `:=`",
                    function.name.text
                )])
            }
            _ => failure,
        }
    }

    /// The binders of a `def` or a `pred`. In a mutual recursion the functions among them are the `shared` ones.
    pub(super) fn arguments(
        &mut self,
        groups: &'a [BinderGroup<'a>],
        shared: Option<&[Parameter]>,
    ) -> Fallible<Vec<Argument<'a>>> {
        let mut arguments = Vec::new();
        for position in 0..groups.len() {
            self.add_arguments(groups, position, shared, &mut arguments)?;
        }
        Ok(arguments)
    }

    pub(super) fn add_arguments(
        &mut self,
        groups: &'a [BinderGroup<'a>],
        position: usize,
        shared: Option<&[Parameter]>,
        arguments: &mut Vec<Argument<'a>>,
    ) -> Fallible<()> {
        let names = groups[position].names;
        if let Annotation::Sort(node) = groups[position].annotation
            && let Some((domain, result)) = self.function_sort(node)?
        {
            for name in names {
                let is_it = |it: &&Parameter| it.name() == name.text && it.domain() == domain && *it.result() == result;
                let function = match shared {
                    Some(shared) => shared.iter().find(is_it).cloned().ok_or_else(|| other_functions(name.span))?,
                    None => self.declare_in_place(*name, Parameter::new(name.text, domain.clone(), result.clone())?)?,
                };
                arguments.push(Argument::Function(*name, function));
            }
            return Ok(());
        }
        let sort = self.group_sort(groups, position)?;
        arguments.extend(
            names
                .iter()
                .map(|name| Argument::Term(*name, sort.clone().unwrap_or_else(|| self.omitted_sort(name.span)))),
        );
        Ok(())
    }

    fn declare_in_place(&mut self, name: tree::Name<'a>, function: Parameter) -> Fallible<Parameter> {
        if name.is_wildcard() || self.in_place.iter().any(|other| other.name() == name.text) {
            return Err(mistake("duplicate-name", name.span, "a function argument needs a name of its own"));
        }
        if self.parameters.iter().any(|other| other.name() == name.text) {
            let message = format!("what comes before this `{0}` depends on the file's parameter `{0}`", name.text);
            return Err(mistake("duplicate-name", name.span, message).help("put this argument first, or rename it"));
        }
        self.depend_on(&function);
        self.in_place.push(function.clone());
        Ok(function)
    }

    /// Takes back all but the first `count` parameters that were declared in place.
    pub(super) fn forget_in_place(&mut self, count: usize) {
        let forgotten = self.in_place.split_off(count);
        self.parameters.retain(|parameter| !forgotten.contains(parameter));
    }

    /// Goes under the binders of a declaration.
    pub(super) fn enter_arguments(&mut self, arguments: &[Argument<'a>]) -> Vec<Binder> {
        for argument in arguments {
            match argument {
                Argument::Term(name, sort) => _ = self.enter_binder(*name, sort.clone()),
                Argument::Function(name, function) => self.bind(*name, Local::Function(function.clone())),
            }
        }
        binders(arguments)
    }

    /// Where each argument is written, if some are functions. All the declaration's parameters must be known by now.
    pub(super) fn slots(&self, arguments: &[Argument]) -> Vec<Slot> {
        let slot = |argument: &Argument| match argument {
            Argument::Function(_, own) => {
                self.parameters.iter().position(|it| it == own).map_or(Slot::Argument, Slot::Function)
            }
            Argument::Term(..) => Slot::Argument,
        };
        if self.in_place.is_empty() { Vec::new() } else { arguments.iter().map(slot).collect() }
    }
}

/// The position of the argument that a function's body begins by taking apart.
fn subject(function: &tree::Function, binders: &[Binder]) -> Option<usize> {
    let tree::ExpressionKind::Match(matching) = function.body.kind else { return None };
    let tree::ExpressionKind::Name(name) = matching.subjects[0].kind else { return None };
    binders.iter().rposition(|binder| binder.name == name)
}

/// Each component is a `match` on which member is meant. A shorter measure is filled up with zeros.
fn joint_measure(
    functions: &[tree::Function],
    measures: &[Option<Term>],
    group: &Group,
    joint: &[Binder],
) -> Fallible<Option<Term>> {
    if measures.iter().all(Option::is_none) {
        return Ok(None);
    }
    if let Some(bare) = functions.iter().find(|function| function.measure.is_none()) {
        let message = format!("`{}` needs a measure too", bare.name.text);
        return Err(
            mistake("bad-recursion", bare.name.span, message).help("in a mutual recursion, all or none have one")
        );
    }
    let length = measures.iter().flatten().map(|it| tuple_components(it.sort()).map_or(1, <[Sort]>::len)).max();
    let component = |index: usize| {
        let arms: Vec<Term> = group
            .members
            .iter()
            .zip(measures.iter().flatten())
            .map(|(member, measure)| {
                components(measure).get(index).map_or(Expression::natural(0), |number| member.among(number, joint))
            })
            .collect();
        // A guard repeats the argument of its call in each arm.
        if arms.iter().all(|arm| *arm == arms[0]) {
            return arms[0].clone();
        }
        Expression::new(
            Head::Match,
            [Expression::bound(joint.len() - 1, joint[0].sort.clone())].into_iter().chain(arms),
        )
    };
    let mut all: Vec<Term> = (0..length.unwrap_or(1)).map(component).collect();
    Ok(if all.len() == 1 { all.pop() } else { Some(tuple(&all)?) })
}

fn other_functions(span: Span) -> Failure {
    mistake("bad-recursion", span, "the functions of a mutual recursion must take the same function arguments")
        .help("give each the same names and sorts for them")
}
